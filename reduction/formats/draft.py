"""What a graph file says, before the user's options are laid over it and the graph is checked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from reduction.formats.json_data import json_name
from reduction.model.errors import InputError, quoted
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import Number, exact, fraction_text

FORMAT = "pathfence-graph"
VERSION = 1
UNDIRECTED = "the graph is undirected; a task graph needs directed edges"


@dataclass(frozen=True)
class Overrides:
    """Values that win over the file's. `spare_beta` serves where the file has none and the value does not matter."""

    beta: Number | None = None
    reward: Number | None = None
    source: Node | None = None
    target: Node | None = None
    spare_beta: Number | None = None


@dataclass(frozen=True)
class Draft:
    edges: Iterable[tuple[Node, Node, object]]
    nodes: Sequence[Node] = ()
    attributes: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def build(self, overrides: Overrides) -> TaskGraph:
        stated = self.attributes
        if stated.get("format") == FORMAT and exact(stated.get("version", VERSION), "the version") != VERSION:
            version = quoted(stated["version"])
            raise InputError(f"graph format version {version} is not known, only version {VERSION}; upgrade Pathfence")
        beta = _first(overrides.beta, stated.get("beta"), overrides.spare_beta)
        graph = TaskGraph.from_edges(
            self.edges,
            _first(beta, 1),
            reward=_first(overrides.reward, stated.get("reward")),
            source=_first(overrides.source, stated.get("source")),
            target=_first(overrides.target, stated.get("target")),
            nodes=self.nodes,
        )
        if beta is None:  # last, so that a fault in the graph itself is reported first
            raise InputError("no present bias is stated; give one with --beta, such as --beta 1/2")
        return replace(graph, warnings=self.warnings + graph.warnings)


def cost_in(attributes: Mapping[str, object]) -> object:
    """An edge's `cost`, or its `weight` as other tools call it."""
    return _first(attributes.get("cost"), attributes.get("weight"))


def header(graph: TaskGraph) -> dict[str, str | int]:
    """The graph's own attributes, as JSON and GraphML store them."""
    attributes: dict[str, str | int] = {"format": FORMAT, "version": VERSION}
    attributes |= {"source": json_name(graph.source), "target": json_name(graph.target)}
    attributes["beta"] = fraction_text(graph.beta)
    if graph.reward is not None:
        attributes["reward"] = fraction_text(graph.reward)
    return attributes


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
