"""To and from `networkx.DiGraph`."""

import sys
import warnings
from typing import TYPE_CHECKING, Any, TypeAlias

from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow
from reduction.formats.graph_rules import GraphOptions, build_graph
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import paced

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
    cost: str | None = None,
) -> TaskGraph:
    """`cost` names the edges' attribute, by default `cost` or `weight`. The rest defaults to `digraph.graph`."""
    module = sys.modules.get("networkx")  # whoever has a DiGraph has imported it
    if module is None or not isinstance(digraph, module.Graph):
        raise InputError(
            f"expected a TaskGraph or a networkx.DiGraph, not {type(digraph).__name__}; "
            "read a file with read_graph, and make a graph of triples with TaskGraph.from_edges"
        )
    rows = GraphRows(
        [EdgeRow(*edge) for edge in paced(digraph.edges(data=True))],
        [NodeRow(*node) for node in digraph.nodes(data=True)],
        digraph.graph | {"directed": digraph.is_directed()},
    )
    return build_graph(rows, GraphOptions(beta, reward, source, target, cost))


def to_networkx(graph: TaskGraph) -> "networkx.DiGraph[Any]":
    """Each edge has its `cost` as a Fraction, and `.graph` has `source`, `target`, `beta` and any `reward`."""
    import networkx  # takes longer than verifying a small formula

    digraph: networkx.DiGraph[Any] = networkx.DiGraph(source=graph.source, target=graph.target, beta=graph.beta)
    if graph.reward is not None:
        digraph.graph["reward"] = graph.reward
    digraph.add_nodes_from(graph.nodes())
    for node, label in graph.labels.items():
        digraph.nodes[node]["label"] = label
    digraph.add_edges_from((tail, head, {"cost": cost}) for tail, head, cost in graph.edges())
    return digraph


def as_task_graph(graph: GraphInput, beta: Number | None = None) -> TaskGraph:
    if isinstance(graph, TaskGraph):
        return graph
    converted = from_networkx(graph, beta=beta)
    for message in converted.warnings:  # the caller never gets to see `converted`
        warnings.warn(message, stacklevel=3)
    return converted
