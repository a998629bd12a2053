"""Graphs as JSON, in networkx's node-link form."""

import json
from collections.abc import Iterable, Iterator
from functools import cache

from reduction.formats.graphs.rows import TWICE, EdgeRow, GraphRows, NodeRow, end_names, gather, value_of
from reduction.formats.graphs.rules import header
from reduction.formats.json_data import parse_json
from reduction.model.numbers import fraction_text
from reduction.model.results import json_name
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted


def parse(text: str) -> GraphRows:
    data = parse_json(text, on_repeat=gather)
    parts = data if isinstance(data, dict) and "motivating" not in data else {}
    edges, links, nodes, stated = (value_of(parts, key) for key in ("edges", "links", "nodes", "graph"))
    if (edges is None) == (links is None):
        raise InputError('not a graph: the JSON must be an object with one list of edges, named "edges" or "links"')
    edges = edges if links is None else links
    nodes = nodes or []
    stated = stated or {}
    if not (isinstance(edges, list) and isinstance(nodes, list) and isinstance(stated, dict)):
        raise InputError('"edges" and "nodes" must be lists, and "graph" an object')
    if parts.get("directed") is TWICE:
        raise InputError("'directed' is given twice; keep one")
    node_rows = [_node(place, entry) for place, entry in enumerate(interruptible(nodes))]
    edge_rows = list(_edges(edges))
    if _by_position(node_rows, edge_rows, links is not None, by_networkx="multigraph" in parts):
        ids: dict[Node, Node] = {place: node.id for place, node in enumerate(node_rows)}
        edge_rows = [EdgeRow(ids[edge.source], ids[edge.target], edge.attributes) for edge in edge_rows]
    return GraphRows(edge_rows, node_rows, parts | stated)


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


def _node(place: int, entry: object) -> NodeRow:
    """Read one node. D3 gives it no id, and then its name or else its position serves as one."""
    if not isinstance(entry, dict):
        return NodeRow(_name(entry, "a node's id"), {})
    if len(entry) == 1 and type(entry.get("id")) is str:  # our own files read a fifth faster for this
        return NodeRow(entry["id"], {})
    known_as = next((value for key in ("id", "name") if (value := value_of(entry, key)) is not None), place)
    return NodeRow(_name(known_as, "a node's id"), entry)


def _edges(entries: list[object]) -> Iterator[EdgeRow]:
    for number, entry in enumerate(interruptible(entries), 1):
        if not isinstance(entry, dict):
            raise InputError(f'edge {number} must be an object with "source", "target" and "cost"')
        usual = "source" in entry and "target" in entry  # asking this first saves a large file a fifth
        keys = ("source", "target") if usual else end_names(entry) or ("source", "target")
        source = entry.pop(keys[0], None)
        target = entry.pop(keys[1], None)
        if type(source) is not str or type(target) is not str:
            source = _name(source, f"edge {number}'s source")
            target = _name(target, f"edge {number}'s target")
        yield EdgeRow(source, target, entry)


def _by_position(nodes: list[NodeRow], edges: list[EdgeRow], called_links: bool, by_networkx: bool) -> bool:
    """Say whether the edges give their ends as positions in the list of nodes, as D3 does, and not as ids."""
    if not all(type(end) is int and 0 <= end < len(nodes) for edge in interruptible(edges) for end in edge[:2]):
        return False
    place = {str(node.id): place for place, node in enumerate(nodes)}
    if len(place) < len(nodes):
        raise InputError("two nodes have the same id or name, and edges give positions; give each node its own id")
    ends = {end for edge in edges for end in edge[:2]}
    as_ids = [place.get(str(end)) for end in ends]
    if as_ids == list(ends) or set(as_ids) == {None} or (None in as_ids and called_links):
        return True
    if None not in as_ids:
        # networkx lists the edges in the order of their sources, which can show that positions are not meant.
        by_id = [place[str(edge.source)] for edge in edges]
        by_position = [int(str(edge.source)) for edge in edges]
        if not called_links or (by_networkx and by_id == sorted(by_id) and by_position != sorted(by_position)):
            return False
    raise InputError(
        "the edges' ends could be the nodes' ids or their positions in the list. For ids, list every node and call "
        'the list of edges "edges"; for positions, remove the ids'
    )


def _name(value: object, what: str) -> Node:
    """Return a node's name from JSON: text, an integer, or a tuple for a list. Refuse any other value."""
    if isinstance(value, list):  # how networkx writes a tuple
        return tuple(_name(part, what) for part in value)
    if value is TWICE:
        raise InputError(f"{what} is given twice; keep one")
    if type(value) not in (str, int):
        raise InputError(f"{what} is missing" if value is None else f"{what} must be text, not {quoted(value)}")
    return value
