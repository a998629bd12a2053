"""From rows to a task graph. These rules for versions, direction and the two ends hold for every format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from reduction.formats.cost_attribute import edge_costs
from reduction.formats.drawing import without_drawing
from reduction.formats.graph_rows import Attributes, GraphRows, is_blank, spellings, value_of
from reduction.formats.json_data import json_name
from reduction.formats.node_names import NodeNames
from reduction.model.numbers import Number, fraction_text, known_version
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError, located, quoted
from reduction.runtime.options import option
from reduction.runtime.time_limit import paced

FORMAT, VERSION = "pathfence-graph", 1
# What attributes of these names say about an edge, or about the graph, that has no direction.
_NO_DIRECTION = {
    "directed": {"false", "0", "no"},
    "type": {"undirected", "mutual"},
    "direction": {"undirected", "mutual"},
}
_UNDIRECTED = "the graph is undirected; a task graph needs directed edges"


@dataclass(frozen=True)
class GraphOptions:
    """Values that win over the file's. `spare_beta` serves where the file has none and the value does not matter."""

    beta: Number | None = None
    reward: Number | None = None
    source: Node | None = None
    target: Node | None = None
    cost: str | None = None
    arrows: str | None = None
    spare_beta: Number | None = None


def build_graph(rows: GraphRows, options: GraphOptions) -> TaskGraph:
    """Apply the rules. A refusal also gives the first warning, since a doubtful reading may be its cause."""
    warnings: list[str] = []
    try:
        graph = _build(rows, options, warnings)
    except InputError as error:
        if not warnings or "\n" in str(error):
            raise
        raise InputError(f"{error}\nNote also: {warnings[0]}") from None
    return replace(graph, warnings=(*rows.warnings, *warnings, *graph.warnings))


def _build(rows: GraphRows, options: GraphOptions, warnings: list[str]) -> TaskGraph:
    own = _is_own_format(rows.attributes)
    rows = without_drawing(rows, options.arrows, warnings)
    present = list(dict.fromkeys(chain.from_iterable(edge.attributes for edge in paced(rows.edges))))
    _check_direction(rows, present)
    costs = edge_costs(rows, present, options.cost, warnings)
    names = NodeNames(rows, own, warnings)
    source, target = _ends(rows, names, options, own, warnings)
    beta = _setting(rows, "beta", options.beta)
    graph = TaskGraph.from_edges(
        ((names.id_of[edge.source], names.id_of[edge.target], cost) for edge, cost in zip(rows.edges, costs)),
        next(value for value in (beta, options.spare_beta, 1) if value is not None),
        reward=_setting(rows, "reward", options.reward),
        source=source,
        target=target,
        nodes=(names.id_of[node.id] for node in rows.nodes),
        labels=names.labels,
    )
    if beta is None and options.spare_beta is None:  # last, so that a fault in the graph itself is reported first
        raise InputError(f"no present bias is stated; give one, as in {option('beta', '1/2')}")
    return graph


def header(graph: TaskGraph) -> dict[str, str | int]:
    """Return the attributes that Pathfence writes for the graph as a whole."""
    attributes: dict[str, str | int] = {"format": FORMAT, "version": VERSION}
    attributes |= {"source": json_name(graph.source), "target": json_name(graph.target)}
    attributes["beta"] = fraction_text(graph.beta)
    if graph.reward is not None:
        attributes["reward"] = fraction_text(graph.reward)
    return attributes


def _is_own_format(attributes: Attributes) -> bool:
    """Say whether Pathfence wrote these attributes. Raise InputError for a version that is not known."""
    if attributes.get("format") != FORMAT:
        return False
    version = value_of(attributes, "version")
    if version is not None:
        known_version(version, VERSION, "graph format")
    return True


def _setting(rows: GraphRows, name: str, given: Any) -> Any:
    return value_of(rows.attributes, name) if given is None else given


def _check_direction(rows: GraphRows, present: Sequence[str]) -> None:
    for name, words in _NO_DIRECTION.items():
        for spelling in spellings(rows.attributes, name):
            if str(rows.attributes[spelling]).strip().lower() in words:
                raise InputError(_UNDIRECTED)
        for spelling in spellings(present, name):
            for edge in paced(rows.edges):
                if str(edge.attributes.get(spelling)).strip().lower() in words:
                    raise InputError(f"{edge.place()}: {_UNDIRECTED}")


def _ends(
    rows: GraphRows, names: NodeNames, options: GraphOptions, own: bool, warnings: list[str]
) -> tuple[Node | None, Node | None]:
    """Return the source and the target that the options or the file state, or else the nodes named s and t."""
    given = {"source": options.source, "target": options.target}
    stated = {end: _setting(rows, end, value) for end, value in given.items()}
    found = {}
    for end, value in stated.items():
        with located(end):
            found[end] = None if is_blank(value) and given[end] is None else names.find(value)
    # Many files have a "source" that says where they came from. It is a slip only beside a target that is a node.
    is_meant = own or any(found[end] is not None and given[end] is None for end in given)
    for end, usual in (("source", "s"), ("target", "t")):
        with located(end):
            if found[end] is None and not is_blank(stated[end]):
                if is_meant or given[end] is not None:
                    raise InputError(f"the graph has no node {quoted(stated[end])}")
                warnings.append(f"ignored the graph's attribute {end}, {quoted(stated[end])}, which names no node")
            if found[end] is None:
                stated[end] = None if names.find(usual) is None else usual
    if not own:
        names.check_letter_case(ends_are_stated=None not in found.values())
    ends = {end: name for end, name in stated.items() if name is not None}
    nodes = dict(zip(ends, names.find_together(list(ends.values()), list(ends))))
    return nodes.get("source"), nodes.get("target")
