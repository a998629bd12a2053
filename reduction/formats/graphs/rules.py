"""From rows to a task graph. These rules for versions, direction, names and the two ends hold for every format."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from reduction.formats.graphs.costs import edge_costs
from reduction.formats.graphs.drawing import without_drawing
from reduction.formats.graphs.rows import TWICE, Attributes, GraphRows, NodeRow, is_blank, spellings, value_of
from reduction.model.names import Meanings, comparable, graph_option, resolve
from reduction.model.numbers import Number, fraction_text, known_version
from reduction.model.results import json_name
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, located, option, quoted, two_readings

FORMAT = "pathfence-graph"
VERSION = 1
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


class NodeNames:
    """`id_of` maps each spelling to the node's id, and `labels` an id to the name that the file keeps beside it.

    With `as_written`, for the files that Pathfence wrote, every spelling is a node of its own.
    """

    def __init__(self, rows: GraphRows, as_written: bool, warnings: list[str]) -> None:
        self._rows = rows
        self.warnings = warnings
        ends = chain.from_iterable(edge[:2] for edge in interruptible(rows.edges))
        self.id_of: dict[Node, Node] = {name: name for name in chain((node.id for node in rows.nodes), ends)}
        if not as_written:
            self._join_twins(rows)
        self._all_labels = {self.id_of[node.id]: _labels(node) for node in interruptible(rows.nodes) if node.attributes}
        self.labels = {node: texts[0] for node, texts in self._all_labels.items() if texts and texts[0] != str(node)}

    def find(self, name: object) -> Node | None:
        """Return the node with that id, or else with that label, or None."""
        return self._meanings(name).node()

    def find_together(self, names: Sequence[object], options: Sequence[str]) -> list[Node]:
        """Return the nodes that the values of these options mean, and warn where one could mean another."""
        return resolve(list(map(self._meanings, names)), list(map(graph_option, options)), self.warnings)

    def _meanings(self, name: object) -> Meanings:
        text = str(tuple(name) if isinstance(name, list) else name)  # JSON has only lists
        wanted = comparable(text)
        alike = (node for printed, node in self._printed.items() if comparable(printed) == wanted)
        by_id = self._printed[text] if text in self._printed else next(alike, None)
        by_label = [node for node, labels in self._all_labels.items() if wanted in map(comparable, labels)]
        return Meanings(text, by_id, by_label)

    @cached_property
    def _printed(self) -> dict[str, Node]:
        return {str(name): node for name, node in interruptible(self.id_of.items())}

    def _join_twins(self, rows: GraphRows) -> None:
        """Make one node of names that look the same. Its id is the first spelling."""
        first: dict[str, str] = {}
        for name in interruptible([name for name in self.id_of if isinstance(name, str)]):
            self.id_of[name] = first.setdefault(comparable(name), name)
        if twin := next((node.id for node in rows.nodes if self.id_of[node.id] != node.id), None):
            self.warnings.append(f"{self.id_of[twin]!a} and {twin!a} look the same, and were read as one node")

    def check_letter_case(self, ends_are_stated: bool) -> None:
        """Warn of names that differ only in letter case. Refuse them if one could be taken for the source or target."""
        cases = defaultdict(list)
        for name, node in interruptible(self.id_of.items()):
            if isinstance(name, str) and name == node:
                cases[comparable(name).casefold()].append(name)
        all_twins = sorted(sorted(names) for names in cases.values() if len(names) > 1)
        if not all_twins:
            return
        tails, heads = ({self.id_of[edge[end]] for edge in self._rows.edges} for end in (0, 1))
        loose = {name for side in (tails - heads, heads - tails) if len(side) > 1 for name in side}
        twins = next((twins for twins in all_twins if not loose.isdisjoint(twins)), all_twins[0])
        pair = f"{quoted(twins[0])} and {quoted(twins[1])} differ only in letter case"
        if not loose.isdisjoint(twins) and not ends_are_stated:
            raise InputError(f"{pair}, and one is a loose end; spell them alike if they are one node")
        self.warnings.append(two_readings(pair, "different nodes", "one node", "spell them alike"))


def _labels(node: NodeRow) -> list[str]:
    """List the node's names for people. igraph and Cytoscape call that `name`; yEd, Gephi and networkx `label`."""
    values = (node.attributes[key] for name in ("name", "label") for key in spellings(node.attributes, name))
    texts = (
        re.sub(r"\s*\n\s*", " ", str(value).strip()) for value in values if value is not None and value is not TWICE
    )
    return list(filter(None, texts))


def build_graph(rows: GraphRows, options: GraphOptions) -> TaskGraph:
    """Apply the rules. A refusal also gives the first warning, since a doubtful reading may be its cause."""
    warnings: list[str] = []
    try:
        graph = _build(rows, options, warnings)
    except InputError as error:
        if not warnings or "\n" in str(error):
            raise
        raise InputError(f"{error}. Note also: {warnings[0]}") from None
    return replace(graph, warnings=(*rows.warnings, *warnings, *graph.warnings))


def _build(rows: GraphRows, options: GraphOptions, warnings: list[str]) -> TaskGraph:
    own = _is_own_format(rows.attributes)
    rows = without_drawing(rows, options.arrows, warnings)
    present = list(dict.fromkeys(chain.from_iterable(edge.attributes for edge in interruptible(rows.edges))))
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
            for edge in interruptible(rows.edges):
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
