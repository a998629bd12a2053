"""Searches and algorithms on a nameless graph. Nothing here sees a formula, a name or a gadget.

"She" is the agent of `model/agent.py`. A *fence* is a penalty on an edge that leaves the path meant for her. Start with
`path_and_fence.py`, then `one_path.py` and `enumeration.py`, and then `learning/`.
"""
