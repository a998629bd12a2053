"""To and from `networkx.DiGraph`."""

import warnings
from typing import TYPE_CHECKING, Any, TypeAlias

from reduction.formats.draft import UNDIRECTED, Draft, Overrides, cost_in
from reduction.model.errors import InputError
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import Number

if TYPE_CHECKING:
    import networkx

GraphInput: TypeAlias = "TaskGraph | networkx.DiGraph[Any]"


def from_networkx(
    digraph: "networkx.DiGraph[Any]",
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
) -> TaskGraph:
    """Edges need a `cost` or a `weight`. Arguments left out are taken from `digraph.graph`."""
    if not hasattr(digraph, "is_directed"):
        raise InputError("expected a TaskGraph or a networkx.DiGraph; read a file with read_graph first")
    if not digraph.is_directed():
        raise InputError(UNDIRECTED)
    edges = ((tail, head, cost_in(data)) for tail, head, data in digraph.edges(data=True))
    return Draft(edges, list(digraph), digraph.graph).build(Overrides(beta, reward, source, target))


def to_networkx(graph: TaskGraph) -> "networkx.DiGraph[Any]":
    """Each edge has its `cost` as a Fraction, and `.graph` has `source`, `target`, `beta` and any `reward`."""
    import networkx  # takes longer than verifying a small formula

    digraph: networkx.DiGraph[Any] = networkx.DiGraph(source=graph.source, target=graph.target, beta=graph.beta)
    if graph.reward is not None:
        digraph.graph["reward"] = graph.reward
    digraph.add_nodes_from(graph.nodes())
    digraph.add_edges_from((tail, head, {"cost": cost}) for tail, head, cost in graph.edges())
    return digraph


def as_task_graph(graph: GraphInput) -> TaskGraph:
    if isinstance(graph, TaskGraph):
        return graph
    converted = from_networkx(graph)
    for message in converted.warnings:  # the caller never gets to see `converted`
        warnings.warn(message, stacklevel=3)
    return converted
