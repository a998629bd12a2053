"""From rows to a task graph. These rules for versions, costs, direction and the two ends hold for every format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from reduction.formats.csv_numbers import read_costs
from reduction.formats.graph_rows import TWICE, Attributes, EdgeRow, GraphRows, spellings, value_of
from reduction.formats.json_data import json_name
from reduction.formats.node_names import NodeNames
from reduction.model.edge_rules import edge_text
from reduction.model.numbers import Number, exact, fraction_text
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError, located, quoted, quoted_list
from reduction.runtime.options import option
from reduction.runtime.time_limit import paced

FORMAT, VERSION = "pathfence-graph", 1
_COST_NAMES = ("cost", "weight", "label")  # in a drawing tool, people type the cost as the edge's label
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
    spare_beta: Number | None = None


def build_graph(rows: GraphRows, options: GraphOptions) -> TaskGraph:
    own = _is_own_format(rows.attributes)
    warnings = list(rows.warnings)
    present = list(dict.fromkeys(chain.from_iterable(edge.attributes for edge in paced(rows.edges))))
    _check_direction(rows, present)
    costs = _costs(rows, present, options.cost, warnings)
    names = NodeNames(rows, as_written=own)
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
    return replace(graph, warnings=(*warnings, *names.warnings, *graph.warnings))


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
    if version is not None and exact(version, "the version") != VERSION:
        raise InputError(
            f"graph format version {quoted(version)} is not known, only version {VERSION}; upgrade Pathfence"
        )
    return True


def _setting(rows: GraphRows, name: str, given: Any) -> Any:
    return value_of(rows.attributes, name) if given is None else given


def _place(edge: EdgeRow) -> str:
    return edge_text(edge.source, edge.target) if edge.line is None else f"line {edge.line}"


def _check_direction(rows: GraphRows, present: Sequence[str]) -> None:
    for name, words in _NO_DIRECTION.items():
        for spelling in spellings(rows.attributes, name):
            if str(rows.attributes[spelling]).strip().lower() in words:
                raise InputError(_UNDIRECTED)
        for spelling in spellings(present, name):
            for edge in paced(rows.edges):
                if str(edge.attributes.get(spelling)).strip().lower() in words:
                    raise InputError(f"{_place(edge)}: {_UNDIRECTED}")


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _costs(rows: GraphRows, present: Sequence[str], chosen: str | None, warnings: list[str]) -> Sequence[object]:
    """Return each edge's cost. One attribute holds the costs of the whole graph, and no other fills its gaps."""
    if not rows.edges:
        return []
    pick = f"pick the attribute that holds the costs with {option('cost', 'NAME')}"
    for name in _COST_NAMES if chosen is None else (chosen,):
        columns = [[edge.attributes.get(key) for edge in paced(rows.edges)] for key in spellings(present, name)]
        if columns := [column for column in columns if not all(map(_is_blank, column))]:
            break
    else:
        found = f"only {quoted_list(present)}; {pick}" if present else "no attribute at all"
        wanted = "'cost' or 'weight'" if chosen is None else quoted(chosen)
        raise InputError(f"{_place(rows.edges[0])}: the cost is missing: no edge has {wanted}, and they have {found}")

    costs = columns[0]
    if len(columns) > 1 and name in present and not any(map(_is_blank, costs)):
        if chosen is None:
            warnings.append(f"the edges have {quoted_list(spellings(present, name))}, and the first was read; {pick}")
    elif len(columns) > 1:
        given = ([value for value in values if not _is_blank(value)] for values in paced(zip(*columns)))
        costs = [TWICE if len(values) > 1 else values[0] if values else None for values in given]
    shared: dict[str, str] = {}  # equal texts are then read as a number once, which saves a large file a third
    for at, cost in enumerate(paced(costs)):
        if cost is TWICE:
            raise InputError(f"{_place(rows.edges[at])}: {quoted(name)} is given twice; keep one")
        if _is_blank(cost):
            advice = f"other edges have {quoted(name)}, so give this one its own, or {pick}"
            raise InputError(f"{_place(rows.edges[at])}: the cost is missing; {advice}")
        if type(cost) is str:
            costs[at] = shared.setdefault(cost, cost)

    if chosen is None and name == "label":
        warnings.append("no edge has a cost or a weight, so the edges' labels were read as their costs")
        try:
            return _typed_costs(rows, costs)
        except InputError as error:
            cause = f"no edge has 'cost' or 'weight', and the labels are no costs ({error})"
            raise InputError(f"{cause}; the edges have {quoted_list(present)}; {pick}") from None
    return _typed_costs(rows, costs) if rows.delimiter or name.lower() == "label" else costs


def _typed_costs(rows: GraphRows, costs: Sequence[object]) -> Sequence[object]:
    return read_costs([str(cost).strip() for cost in costs], lambda at: _place(rows.edges[at]), rows.delimiter or ",")


def _ends(
    rows: GraphRows, names: NodeNames, options: GraphOptions, own: bool, warnings: list[str]
) -> tuple[Node | None, Node | None]:
    """Return the source and the target that the options or the file state, or else the nodes named s and t."""
    given = {"source": options.source, "target": options.target}
    stated = {end: _setting(rows, end, value) for end, value in given.items()}
    found = {}
    for end, value in stated.items():
        with located(end):
            found[end] = None if _is_blank(value) and given[end] is None else names.find(value)
    # Many files have a "source" that says where they came from. It is a slip only beside a target that is a node.
    is_meant = own or any(found[end] is not None and given[end] is None for end in given)
    for end, usual in (("source", "s"), ("target", "t")):
        with located(end):
            if found[end] is None and not _is_blank(stated[end]):
                if is_meant or given[end] is not None:
                    raise InputError(f"the graph has no node {quoted(stated[end])}")
                warnings.append(f"ignored the graph's attribute {end}, {quoted(stated[end])}, which names no node")
            if found[end] is None:
                found[end] = names.find(usual)
    return found["source"], found["target"]
