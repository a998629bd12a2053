"""Writes a graph to a file, in the format that the ending names, or hands it to networkx."""

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from cnf.input_bytes import FilePath
from reduction.formats import csv_table, graphml, node_link_json, smtlib
from reduction.formats.file_access import check_ending, check_output, ending, write_text
from reduction.formats.graph_input import GraphInput, as_task_graph
from reduction.model.numbers import Number
from reduction.model.task_graph import TaskGraph
from reduction.runtime.time_limit import checkpoint

if TYPE_CHECKING:
    import networkx

Renderer = Callable[[TaskGraph], Iterator[str]]

RENDERERS: dict[str, Renderer] = {
    "json": node_link_json.render,
    "graphml": graphml.render,
    "csv": csv_table.render,
    "smt2": smtlib.render,
}


def renderer_for(path: FilePath) -> Renderer:
    check_ending(path, RENDERERS)
    return RENDERERS[ending(path)]


def write_graph(graph: GraphInput, path: FilePath, *, beta: Number | None = None) -> None:
    """Write `.json`, `.graphml`, `.csv` (edges only) or `.smt2` (the question at the graph's reward)."""
    checkpoint("writing the graph")
    if isinstance(graph, str | os.PathLike):
        check_output(path, graph)
    write_text(path, renderer_for(path)(as_task_graph(graph, beta)))


def to_networkx(graph: GraphInput, *, beta: Number | None = None) -> "networkx.DiGraph[Any]":
    """Make a DiGraph whose edges have a Fraction as `cost`. Its `.graph` has the ends, `beta` and any `reward`."""
    import networkx  # takes longer than verifying a small formula

    graph = as_task_graph(graph, beta)
    digraph: networkx.DiGraph[Any] = networkx.DiGraph(source=graph.source, target=graph.target, beta=graph.beta)
    if graph.reward is not None:
        digraph.graph["reward"] = graph.reward
    digraph.add_nodes_from(graph.nodes())
    for node, label in graph.labels.items():
        digraph.nodes[node]["label"] = label
    digraph.add_edges_from((tail, head, {"cost": cost}) for tail, head, cost in graph.edges())
    return digraph
