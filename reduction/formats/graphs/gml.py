"""Graphs in GML, as networkx, igraph, yEd and Gephi write them.

networkx's reader turns decimals into floats, and refuses any letter outside ASCII, so this reads the text itself.
"""

import html
import re
from collections.abc import Iterator

from reduction.formats.graphs.drawing import direction, yed_label
from reduction.formats.graphs.rows import MAX_NESTING, EdgeRow, GraphRows, NodeRow, gather, value_of, with_labels
from reduction.model.task_graph import Node
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, located, quoted

_KEY_BEFORE_THE_GRAPH = r'(?:Creator|Version)(?>(?:(?!\sgraph\s*\[).)*)|[a-z]\w*+[ \t]++(?:"[^"]*+"|[-+0-9.]++)'
OPENING = re.compile(rf"\s*+(?>(?:(?:#.*+|{_KEY_BEFORE_THE_GRAPH})\s++)*)graph\s*\[", re.IGNORECASE)

_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d]\w*")

Pairs = list[tuple[str, "str | Pairs"]]
"""The keys and values between two brackets."""


def parse(text: str) -> GraphRows:
    document = _pairs(text)
    graphs = list(_lists(document, "graph"))
    if len(graphs) > 1:
        raise InputError("the file holds several graphs; keep one graph to a file")
    nodes = []
    edges = []
    for number, pairs in enumerate(interruptible(_lists(graphs[0], "node")), 1):
        attributes = _attributes(pairs)
        with located(f"node {number}"):
            nodes.append(NodeRow(_id(attributes, "id"), attributes))
    for number, pairs in enumerate(interruptible(_lists(graphs[0], "edge")), 1):
        attributes = _attributes(pairs)
        with located(f"edge {number}"):
            ends = _id(attributes, "source"), _id(attributes, "target")
        edges.append(
            EdgeRow(*ends, {key: value for key, value in attributes.items() if key not in ("source", "target")})
        )
    stated = {key: value for key, value in document if key.lower() == "directed"} | _attributes(graphs[0])
    if value_of(stated, "directed") is None:
        raise InputError("the graph is undirected, as GML is without the line `directed 1`; add that if it is meant")
    return GraphRows(edges, nodes, stated)


def _pairs(text: str) -> Pairs:
    """Read the whole file. Numbers stay as they are written."""
    open_lists: list[Pairs] = [[]]
    key = None
    for match in interruptible(_TOKEN.finditer(text)):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and _KEY.fullmatch(token):
            key = token
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key and token == "[" and len(open_lists) < MAX_NESTING:
            open_lists.append([])
            open_lists[-2].append((key, open_lists[-1]))
            key = None
        elif key and token not in '[]"':
            open_lists[-1].append((key, html.unescape(token.strip('"'))))
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"line {line}: not valid GML: {quoted(token)} is out of place")
    if key or len(open_lists) > 1:
        raise InputError("not valid GML: the file ends too early, and may be cut off")
    return open_lists[0]


def _lists(pairs: Pairs, wanted: str) -> Iterator[Pairs]:
    return (value for key, value in pairs if key.lower() == wanted and isinstance(value, list))


def _attributes(pairs: Pairs) -> dict[str, object]:
    """Collect the plain values, and what yEd keeps among its drawing instructions: labels and arrowheads."""
    plain = ((key, value) for key, value in pairs if isinstance(value, str))
    attributes = gather((key, yed_label(value) if key == "label" else value) for key, value in plain)
    for graphics in map(dict, _lists(pairs, "graphics")):
        arrow = str(graphics.get("arrow", "none"))
        at_source = arrow in ("first", "both") or graphics.get("sourceArrow", "none") != "none"
        at_target = arrow in ("last", "both") or graphics.get("targetArrow", "none") != "none"
        if at_source or (not at_target and graphics.keys() & {"arrow", "targetArrow"}):
            attributes["dir"] = direction(at_source, at_target)
        if graphics.get("visible") == "0":
            attributes["style"] = "invis"
    drawn = (yed_label(str(dict(label).get("text", ""))) for label in _lists(pairs, "labelgraphics"))
    return with_labels(attributes, drawn)


def _id(attributes: dict[str, object], key: str) -> Node:
    value = value_of(attributes, key)
    if value is None:
        raise InputError(f"its {key} is missing")
    return int(str(value)) if re.fullmatch("-?[0-9]{1,18}", str(value)) else value
