"""Writes a graph to the file that a user names. `graphs/writing.py` has the formats."""

from __future__ import annotations

import os

from cnf.input_files import FilePath
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.formats.graphs.writing import renderer_for
from reduction.formats.outputs import Output, check_outputs, write_output
from reduction.model.numbers import Number
from reduction.runtime.deadline import checkpoint, gc_paused


def write_graph(
    graph: GraphInput,
    path: FilePath,
    *,
    beta: Number | None = None,
    decide: bool = False,
    overwrite: bool = False,
) -> None:
    """Write a graph to a file, which appears whole or not at all.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        path: Its ending picks the format: .json, .graphml, .csv (edges only), .smt2 (the question at the
            graph's reward), or .mps or .lp (a MILP model whose minimum is the least reward).
        beta: The present bias β, in place of the graph's own.
        decide: For .mps and .lp, write the decision model. It has a solution if the graph's reward is enough.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        None.

    Raises:
        InputError: The ending is not known, or the file cannot be written or may not be replaced.

    Example:
        >>> import pathfence
        >>> pathfence.write_graph(pathfence.alice(), "alice.graphml")
        >>> pathfence.read_graph("alice.graphml") == pathfence.alice()
        True
    """
    render = renderer_for(path, decide)
    check_outputs([Output(path, "graph")], [graph] if isinstance(graph, str | os.PathLike) else [], overwrite=overwrite)
    checkpoint("writing the graph")
    with gc_paused():
        write_output(path, "graph", render(as_task_graph(graph, beta)), overwrite=overwrite)
