"""Graphs in GML, as networkx, igraph, yEd and Gephi write them.

networkx's reader turns decimals into floats, and refuses any letter outside ASCII, so this reads the text itself.
"""

import html
import re
from collections.abc import Iterator

from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow, gather, value_of
from reduction.formats.json_data import MAX_NESTING
from reduction.model.task_graph import Node
from reduction.runtime.errors import InputError, located, quoted
from reduction.runtime.time_limit import paced

OPENING = re.compile(r"\s*+(?:(?:Creator|Version|#).*+\s++)*+graph\s*\[", re.IGNORECASE)

_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d]\w*")

Pairs = list[tuple[str, "str | Pairs"]]
"""The keys and values between two brackets."""


def parse(text: str) -> GraphRows:
    graphs = list(_lists(_pairs(text), "graph"))
    if len(graphs) > 1:
        raise InputError("the file holds several graphs; keep one graph to a file")
    nodes, edges = [], []
    for number, pairs in enumerate(paced(_lists(graphs[0], "node")), 1):
        attributes = _attributes(pairs)
        with located(f"node {number}"):
            nodes.append(NodeRow(_id(attributes, "id"), attributes))
    for number, pairs in enumerate(paced(_lists(graphs[0], "edge")), 1):
        attributes = _attributes(pairs)
        with located(f"edge {number}"):
            ends = _id(attributes, "source"), _id(attributes, "target")
        edges.append(
            EdgeRow(*ends, {key: value for key, value in attributes.items() if key not in ("source", "target")})
        )
    stated = _attributes(graphs[0])
    if value_of(stated, "directed") is None:
        raise InputError("the graph is undirected, as GML is without the line `directed 1`; add that if it is meant")
    return GraphRows(edges, nodes, stated)


def _pairs(text: str) -> Pairs:
    """Read the whole file. Numbers stay as they are written."""
    open_lists: list[Pairs] = [[]]
    key = None
    for match in paced(_TOKEN.finditer(text)):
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
    """Collect the plain values. yEd may keep a label only among its drawing instructions."""
    attributes = gather((key, value) for key, value in pairs if isinstance(value, str))
    for drawn in _lists(pairs, "labelgraphics"):
        attributes.setdefault("label", dict(drawn).get("text"))
    return attributes


def _id(attributes: dict[str, object], key: str) -> Node:
    value = value_of(attributes, key)
    if value is None:
        raise InputError(f"its {key} is missing")
    return int(str(value)) if re.fullmatch("-?[0-9]{1,18}", str(value)) else value
