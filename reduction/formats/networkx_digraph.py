"""From a `networkx.DiGraph` to a task graph."""

import sys
from typing import TYPE_CHECKING, Any

from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow
from reduction.formats.graph_rules import GraphOptions, build_graph
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import paced

if TYPE_CHECKING:
    import networkx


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
            f"expected a networkx.DiGraph, not {type(digraph).__name__}; "
            "read_graph makes a graph of a file, and TaskGraph.from_edges of triples"
        )
    rows = GraphRows(
        [EdgeRow(*edge) for edge in paced(digraph.edges(data=True))],
        [NodeRow(*node) for node in digraph.nodes(data=True)],
        digraph.graph | {"directed": digraph.is_directed()},
    )
    return build_graph(rows, GraphOptions(beta, reward, source, target, cost))
