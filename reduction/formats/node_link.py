"""Graphs as JSON, in networkx's node-link form."""

import json
from collections.abc import Iterable, Iterator
from functools import cache

from reduction.formats.draft import UNDIRECTED, Draft, cost_in, header
from reduction.formats.json_data import json_name, parse_json
from reduction.model.errors import InputError, quoted
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import fraction_text


def parse(text: str) -> Draft:
    data = parse_json(text)
    if not isinstance(data, dict) or ("edges" in data) == ("links" in data) or "motivating" in data:
        raise InputError('not a graph: the JSON must be an object with one list of edges, named "edges" or "links"')
    if data.get("directed", True) is not True:
        raise InputError(UNDIRECTED)
    edges, nodes, attributes = data.get("edges", data.get("links")), data.get("nodes", []), data.get("graph") or {}
    if not (isinstance(edges, list) and isinstance(nodes, list) and isinstance(attributes, dict)):
        raise InputError('"edges" and "nodes" must be lists, and "graph" an object')
    stated = {key: attributes.get(key, data.get(key)) for key in ("beta", "reward", "source", "target")}
    for end in ("source", "target"):
        if stated[end] is not None:
            stated[end] = _name(stated[end], f"the graph's {end}")
    names = [_name(node.get("id") if isinstance(node, dict) else node, "a node's id") for node in nodes]
    return Draft(_edges(edges), names, {**attributes, **stated})


def render(graph: TaskGraph) -> Iterator[str]:
    name = {node: json.dumps(json_name(node)) for node in graph.names}
    cost_text = cache(fraction_text)
    yield f'{{"directed": true, "multigraph": false,\n "graph": {json.dumps(header(graph))},\n "nodes": ['
    yield from _lines(f'{{"id": {name[node]}}}' for node in graph.nodes())
    yield '],\n "edges": ['
    yield from _lines(
        f'{{"source": {name[source]}, "target": {name[target]}, "cost": "{cost_text(cost)}"}}'
        for source, target, cost in graph.edges()
    )
    yield "]}\n"


def _lines(items: Iterable[str]) -> Iterator[str]:
    separator = "\n  "
    for item in items:
        yield separator + item
        separator = ",\n  "


def _edges(entries: list[object]) -> Iterator[tuple[Node, Node, object]]:
    shared: dict[str, str] = {}  # one object for equal costs, so that each is read once
    for number, entry in enumerate(entries, 1):
        if not isinstance(entry, dict):
            raise InputError(f'edge {number} must be an object with "source", "target" and "cost"')
        source, target = entry.get("source", entry.get("from")), entry.get("target", entry.get("to"))
        if type(source) is not str or type(target) is not str:
            source, target = _name(source, f"edge {number}'s source"), _name(target, f"edge {number}'s target")
        cost = cost_in(entry)
        yield source, target, shared.setdefault(cost, cost) if type(cost) is str else cost


def _name(value: object, what: str) -> Node:
    if isinstance(value, list):  # how networkx writes a tuple
        return tuple(_name(part, what) for part in value)
    if type(value) not in (str, int):
        raise InputError(f"{what} is missing" if value is None else f"{what} must be text, not {quoted(value)}")
    return value
