"""Searches and algorithms on a nameless graph. Nothing here sees a formula, a name or a gadget.

Start with `path_and_fence.py`, `one_path.py` and `bounds.py`. The paper's search is `enumeration.py`, which leads to
`ending.py`, `propagation.py` and `probing.py`. The default one is `learning/`. They share these words:

- "She" is the agent of `model/agent.py`.
- A *fence* is a penalty on an edge that leaves the path meant for her.
- A `Witness` is a path, penalties that keep her on it, and the `reward` that she then needs.
- A function marked `compilable` is a *kernel*, or a part of one. An engine (`runtime/jit/engine.py`) runs a kernel in
  slices: each call does the work from `start` up to `end`.
"""
