"""Graphs in DOT, read by Graphviz itself.

Graphviz prints its complaints instead of raising them, cannot be interrupted, and is not safe across threads. So it
runs in a process of its own, `dot_process.py`.
"""

import html
import json
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow
from reduction.runtime.errors import InputError, missing_extra
from reduction.runtime.time_limit import checkpoint, paced, seconds_left

_COMMENTS = r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+"
_NAME = r'(?:"(?:[^"\\]|\\(?s:.))*+"|<[^>]*+>|[\w.-]++)'
OPENING = re.compile(
    rf"{_COMMENTS}(?P<strict>strict\s+)?(?P<kind>(?:di)?graph)\b{_COMMENTS}{_NAME}?{_COMMENTS}{{", re.IGNORECASE
)
_ESCAPES = {"n": " ", "l": " ", "r": " ", "\\": "\\"}


def parse(text: str) -> GraphRows:
    opening = OPENING.match(text)
    assert opening is not None
    if opening["kind"].lower() == "graph":
        return GraphRows([], attributes={"directed": False})
    if find_spec("pygraphviz") is None:
        raise missing_extra("this is DOT, and reading it needs Graphviz", "layout")
    # Without the word `strict`, a repeated edge stays repeated, and is refused as in every format.
    attributes, nodes, edges = _ask_graphviz("\n" * opening[0].count("\n") + text[opening.end() :])
    for name, data in paced(nodes):
        if "label" in data:
            data["label"] = _label(data["label"], name)
    for *_, data in paced(edges):
        if data.get("dir") in ("none", "both"):
            data["directed"] = False
    warnings = []
    if any(data.get("dir") == "back" for *_, data in edges):
        warnings.append("an edge is drawn backward (dir=back); it was read as it is written, from left to right")
    return GraphRows([EdgeRow(*edge) for edge in edges], [NodeRow(*node) for node in nodes], attributes, None, warnings)


def _ask_graphviz(body: str) -> tuple[dict[str, str], list[Any], list[Any]]:
    """Return the attributes, the nodes and the edges of the graph whose text follows its opening brace."""
    program = [sys.executable, "-P", str(Path(__file__).with_name("dot_process.py"))]
    try:
        done = subprocess.run(program, input=body.encode(), capture_output=True, timeout=seconds_left())
    except subprocess.TimeoutExpired:
        checkpoint()
        raise
    if done.stderr or done.returncode:  # a mere warning, as for the name 2b, can mean that a name was cut in two
        complaint = done.stderr.decode(errors="replace").partition("\n")[0].partition(": ")[2] or "Graphviz failed"
        raise InputError(f'not valid DOT: {complaint[:200]}; put names and fractions in quotes, as in label="1/2"')
    if not done.stdout:
        raise InputError("something follows the graph's closing brace; keep one graph to a file")
    attributes, nodes, edges = json.loads(done.stdout)
    return attributes, nodes, edges


def _label(label: str, name: str) -> str:
    r"""Undo Graphviz's escapes: `\N` stands for the node's id, and `\n` for a line break."""
    return html.unescape(
        re.sub(r"\\(.)", lambda escape: name if escape[1] == "N" else _ESCAPES.get(escape[1], escape[0]), label)
    )
