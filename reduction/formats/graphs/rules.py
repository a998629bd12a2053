"""From rows to a task graph. These rules for versions, direction, names and the two ends hold for every format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from reduction.formats.graphs.costs import edge_costs
from reduction.formats.graphs.drawing import without_drawing
from reduction.formats.graphs.rows import TWICE, Attributes, GraphRows, NodeRow, is_blank, spellings, value_of
from reduction.model.names import comparable, graph_option, node_meant
from reduction.model.numbers import Number, fraction_text, known_version
from reduction.model.results import json_name
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, located, option, quoted

FORMAT = "pathfence-graph"
VERSION = 1
# What attributes of these names say about an edge, or about the graph, that has no direction.
_NO_DIRECTION = {
    "directed": {"false", "0", "no"},
    "type": {"undirected", "mutual"},
    "direction": {"undirected", "mutual"},
}
_SHORT_NAME = 3  # characters; no citation is so short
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
    case_sensitive: bool = False
    spare_beta: Number | None = None


class NodeNames:
    """`id_of` maps each spelling to the node's id, and `labels` an id to the name that the file keeps beside it.

    With `as_written`, for the files that Pathfence wrote, every spelling is a node of its own.
    """

    def __init__(self, rows: GraphRows, as_written: bool, warnings: list[str]) -> None:
        self.warnings = warnings
        ends = chain.from_iterable(edge[:2] for edge in interruptible(rows.edges))
        self.id_of: dict[Node, Node] = {name: name for name in chain((node.id for node in rows.nodes), ends)}
        if not as_written:
            self._join_twins(rows)
        self._all_labels = {self.id_of[node.id]: _labels(node) for node in interruptible(rows.nodes) if node.attributes}
        self.labels = {node: texts[0] for node, texts in self._all_labels.items() if texts and texts[0] != str(node)}

    def find(self, name: object) -> Node | None:
        """Return the node with that id or label, or None."""
        text = str(tuple(name) if isinstance(name, list) else name)  # JSON has only lists
        return node_meant(text, self._with_id, self._with_label)

    def near_miss(self, text: str) -> str | None:
        """Return an id or a label of which the text may be a misspelling, or None."""
        names = {name.casefold(): name for name in chain(self._printed, *self._all_labels.values())}
        return next(map(names.get, get_close_matches(text.casefold(), interruptible(names), 1)), None)

    def _with_id(self, text: str) -> Node | None:
        wanted = comparable(text)
        alike = (node for printed, node in self._printed.items() if comparable(printed) == wanted)
        return self._printed[text] if text in self._printed else next(alike, None)

    def _with_label(self, text: str) -> list[Node]:
        wanted = comparable(text)
        return [node for node, labels in self._all_labels.items() if wanted in map(comparable, labels)]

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

    def check_letter_case(self) -> None:
        """Refuse names that differ only in letter case, since they may be one node or two."""
        first: dict[str, str] = {}
        for name, node in interruptible(self.id_of.items()):
            if isinstance(name, str) and name == node and first.setdefault(comparable(name).casefold(), name) != name:
                raise InputError(
                    f"{quoted(first[comparable(name).casefold()])} and {quoted(name)} differ only in letter case; "
                    f"spell them alike if they are one node, or give {graph_option('case_sensitive', True)}"
                )


def _labels(node: NodeRow) -> list[str]:
    """List the node's names for people. igraph and Cytoscape call that `name`; yEd, Gephi and networkx `label`."""
    values = (node.attributes[key] for name in ("name", "label") for key in spellings(node.attributes, name))
    texts = (
        re.sub(r"\s*\n\s*", " ", str(value).strip()) for value in values if value is not None and value is not TWICE
    )
    return list(filter(None, texts))


def build_graph(rows: GraphRows, options: GraphOptions) -> TaskGraph:
    """Apply the rules. A refusal also gives the first warning, since that may tell its cause."""
    warnings: list[str] = []
    try:
        graph = _build(rows, options, warnings)
    except InputError as error:
        if not warnings or "\n" in str(error):
            raise
        raise InputError(f"{error}. Note also: {warnings[0]}") from None
    return replace(graph, warnings=(*warnings, *graph.warnings))


def _build(rows: GraphRows, options: GraphOptions, warnings: list[str]) -> TaskGraph:
    own = _is_own_format(rows.attributes)
    rows = without_drawing(rows, options.arrows, warnings)
    present = list(dict.fromkeys(chain.from_iterable(edge.attributes for edge in interruptible(rows.edges))))
    _check_direction(rows, present)
    costs = edge_costs(rows, present, options.cost, warnings)
    names = NodeNames(rows, own, warnings)
    if not own and not options.case_sensitive:
        names.check_letter_case()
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
    if options.beta is None and not own:
        _check_rounding(graph.beta)
    return graph


def _check_rounding(beta: Fraction) -> None:
    """Refuse a file's β such as 0.333333333333333, which a spreadsheet may have made of a third."""
    if beta.denominator > 10**14 and abs(beta - (simple := beta.limit_denominator(1000))) * 10**14 < beta:
        remedy = f"give the one that is meant, as in {option('beta', str(simple))}"
        raise InputError(f"beta is not quite {simple}, and may have been rounded from that; {remedy}")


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
        with located(graph_option(end)):
            found[end] = None if is_blank(value) and given[end] is None else names.find(value)
    for end, usual in (("source", "s"), ("target", "t")):
        if found[end] is None and not is_blank(stated[end]):
            text = str(stated[end])
            alike = names.near_miss(text)
            # Many files have a "source" that says where they came from. They have no "target" beside it.
            is_a_citation = end == "source" and given[end] is None and is_blank(value_of(rows.attributes, "target"))
            if own or alike or not is_a_citation or len(text) <= _SHORT_NAME:
                hint = f", but it has {quoted(alike)}" if alike else ""
                raise InputError(
                    f"{end}: the graph has no node {quoted(text)}{hint}; name one with {graph_option(end)}"
                )
            warnings.append(f"ignored the graph's attribute {end}, {quoted(text)}, which names no node")
        if found[end] is None:
            with located(graph_option(end)):
                found[end] = names.find(usual)
    return found["source"], found["target"]
