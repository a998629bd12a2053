"""The forms in which the Python API takes a graph."""

import warnings
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from cnf.input_bytes import InputFile, is_file
from reduction.formats.networkx_digraph import from_networkx
from reduction.model.numbers import Number
from reduction.model.task_graph import TaskGraph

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
