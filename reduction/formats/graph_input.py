"""The forms in which the Python API takes a graph: a TaskGraph, a `networkx.DiGraph`, or a file."""

import sys
import warnings
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from cnf.input_bytes import InputFile, is_file
from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow
from reduction.formats.graph_rules import GraphOptions, build_graph
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import paced

if TYPE_CHECKING:
    import networkx

GraphInput: TypeAlias = "TaskGraph | networkx.DiGraph[Any] | InputFile"


def as_task_graph(graph: GraphInput, beta: Number | None = None) -> TaskGraph:
    """Take a graph in any form that the Python API accepts. `beta` overrides the graph's own."""
    if isinstance(graph, TaskGraph):
        return graph if beta is None else graph.with_values(beta=beta)
    from reduction.formats.graph_files import read_graph  # `verify` starts faster without the readers

    converted = read_graph(graph, beta=beta) if is_file(graph) else from_networkx(cast("Any", graph), beta=beta)
    for message in converted.warnings:  # the caller never gets to see `converted`
        warnings.warn(message, stacklevel=3)
    return converted


def from_networkx(
    digraph: "networkx.DiGraph[Any]",
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
    cost: str | None = None,
    arrows: str | None = None,
) -> TaskGraph:
    """Make a task graph of a DiGraph. `cost` names the edges' attribute, and the rest overrides `digraph.graph`."""
    module = sys.modules.get("networkx")  # whoever has a DiGraph has imported it
    if module is None or not isinstance(digraph, module.Graph):
        raise InputError(
            f"expected a networkx.DiGraph, not {type(digraph).__name__}; "
            "read_graph makes a graph of a file, and TaskGraph.from_edges of triples"
        )
    rows = GraphRows(
        [EdgeRow(*edge) for edge in paced(digraph.edges(data=True))],
        [NodeRow(*node) for node in digraph.nodes(data=True)],
        digraph.graph | {"directed": digraph.is_directed()},
    )
    return build_graph(rows, GraphOptions(beta, reward, source, target, cost, arrows))
