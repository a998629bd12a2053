"""Graphs in DOT, read by Graphviz itself.

Graphviz prints its complaints instead of raising them, cannot be interrupted, and is not safe across threads. So it
runs in a child process.
"""

import re
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reduction.formats.graphs.drawing import direction, without_markup
from reduction.formats.graphs.rows import TWICE, EdgeRow, GraphRows, NodeRow
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, missing_extra

_COMMENTS = r"(?>(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*)"
_NAME = r'(?:"(?>(?:[^"\\]|\\(?s:.))*)"|<[^>]*+>|[\w.-]++)'
OPENING = re.compile(
    rf"{_COMMENTS}(?P<strict>strict\s+)?(?P<kind>(?:di)?graph)\b{_COMMENTS}{_NAME}?{_COMMENTS}{{", re.IGNORECASE
)
_CHARSET = re.compile(r'\bcharset(?="?\s*=)')
_ESCAPES = {"n": "\n", "l": "\n", "r": "\n", "\\": "\\"}
_LABELS = ("label", "xlabel", "headlabel", "taillabel")
_NO_COLOUR = re.compile("transparent|invis|none|#[0-9a-f]{6}00", re.IGNORECASE)
_DRAWING = ("style", "color", "dir", "arrowhead", "arrowtail")

_Edge = tuple[str, str, dict[str, Any]]


def parse(text: str) -> GraphRows:
    opening = OPENING.match(text)
    assert opening is not None
    if opening["kind"].lower() == "graph":
        return GraphRows([], attributes={"directed": False})
    if find_spec("pygraphviz") is None:
        raise missing_extra("this is DOT, and reading it needs Graphviz", "layout")
    # The text is decoded already, so Graphviz must not see a charset.
    body = "\n" * opening[0].count("\n") + _CHARSET.sub("_charset", text[opening.end() :])
    attributes, nodes, edges = _ask_graphviz(body, is_strict=bool(opening["strict"]))
    node_rows = [NodeRow(name, _with_plain_labels(data, name)) for name, data in interruptible(nodes)]
    edge_rows = [EdgeRow(tail, head, _edge_attributes(data)) for tail, head, data in interruptible(edges)]
    return GraphRows(edge_rows, node_rows, attributes)


def _ask_graphviz(body: str, is_strict: bool) -> tuple[dict[str, str], list[Any], list[_Edge]]:
    """Return the attributes, the nodes and the edges of the graph whose text follows its opening brace."""
    from reduction.runtime.child import Child  # other formats are read faster without it

    with closing(Child(str(Path(__file__).with_name("graphviz_parser.py")), "Graphviz", ["pygraphviz"])) as graphviz:

        def parsed(text: str) -> Any:
            graphviz.ask("parse", text)
            return graphviz.reply()

        complaints, graph = parsed("digraph {" + body)
        if complaints or graph is None:  # a mere warning, as for the name 2b, can mean that a name was cut in two
            complaint = complaints.partition("\n")[0].partition(": ")[2] or "Graphviz failed"
            raise InputError(f'not valid DOT: {complaint[:200]}; put names and fractions in quotes, as in label="1/2"')
        attributes, nodes, edges = graph
        # Graphviz ignores whatever follows the closing brace. Inside one more pair of braces, that shows.
        _, wrapped = parsed("digraph {{" + body + "\n}")
        if wrapped is None or len(wrapped[2]) != len(edges):
            raise InputError("something follows the graph's closing brace; keep one graph to a file")
        if is_strict and len({edge[:2] for edge in edges}) < len(edges):
            edges = _restyled(edges, parsed("strict digraph {" + body)[1][2])
    return attributes, nodes, edges


def _restyled(mentions: list[_Edge], merged: list[_Edge]) -> list[_Edge]:
    """Return a strict graph's edges, as Graphviz has `merged` them. A value that it overwrote counts as given twice."""
    first = {(tail, head): data for tail, head, data in reversed(mentions)}
    for tail, head, data in interruptible(merged):
        for name, value in first[tail, head].items():
            if data.get(name) != value and name not in _DRAWING:
                data[name] = TWICE
    return merged


def _edge_attributes(data: dict[str, Any]) -> dict[str, Any]:
    """Say in `style` and `dir` alone whether the edge shows, and where it has arrowheads."""
    if _NO_COLOUR.fullmatch(data.get("color", "")) and not any(name in data for name in _LABELS):
        data["style"] = "invis"
    stated = data.get("dir", "forward")
    at_tail = stated in ("back", "both") and data.get("arrowtail") != "none"
    at_head = stated in ("forward", "both") and data.get("arrowhead") != "none"
    if (drawn := direction(at_tail, at_head)) != stated:
        data["dir"] = drawn
    if stated in ("none", "both") and at_tail == at_head:
        data["directed"] = False
    return _with_plain_labels(data, "")


def _with_plain_labels(data: dict[str, Any], node: str) -> dict[str, Any]:
    r"""Take the markup out of the labels, and undo Graphviz's escapes: `\N` is the node's id, and `\l` ends a line."""
    for name in _LABELS:
        if isinstance(label := data.get(name), str):
            if data.get("shape") in ("record", "Mrecord"):  # {<port> a|b}
                label = re.sub(r"(?<!\\)(?:[{|}]|<\w+>)", "\n", label)
            label = re.sub(
                r"\\(.)", lambda escape: node if escape[1] == "N" else _ESCAPES.get(escape[1], escape[0]), label
            )
            data[name] = without_markup(label)
    return data
