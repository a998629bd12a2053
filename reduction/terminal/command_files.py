"""Reading and writing a command's files, with the messages that go with it."""

from collections.abc import Sequence

from cnf.folders import find_formulas
from cnf.formula import Formula
from reduction.formats.file_access import read_formula
from reduction.formats.graph_rules import GraphOptions
from reduction.model.names import printable
from reduction.model.numbers import brief
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import grace_period, time_limit
from reduction.terminal.console import Console
from reduction.trials.verify.many_files import Reading


def read_graph(console: Console, file: str, options: GraphOptions) -> TaskGraph:
    from reduction.formats import graph_files  # here and below, so that `verify` starts without the readers

    with grace_period():  # so that even a tiny time limit leaves a small graph's bounds to report
        graph = graph_files.read_graph_with(file, options)
    console.warn(graph.warnings, file)
    return graph


def find_files(console: Console, inputs: Sequence[str]) -> list[str]:
    found = find_formulas(inputs)
    console.warn(found.warnings)
    return found.files


def read_formulas(console: Console, files: Sequence[str], reading: Reading, timeout: float | None) -> list[Formula]:
    """Read the files, and report each one that cannot be read instead of stopping at it."""
    formulas = []
    for file in files:
        try:
            with time_limit(timeout), grace_period():
                formulas.append(read_formula(file, relaxed=reading.relaxed, max_size=reading.max_size))
            console.warn(formulas[-1].warnings, file)
        except InputError as error:
            console.complain("error", str(error))
    return formulas


def graph_size(graph: TaskGraph) -> str:
    return f"nodes {len(graph.names):,}, edges {graph.dag.count_edges():,}, beta {brief(graph.beta)}"


def write_graph(console: Console, graph: TaskGraph, output: str | None) -> None:
    """Write the graph to a file and say so, or print it as JSON."""
    from reduction.formats import csv_table, graph_output, node_link_json

    if output is None or output == "-":
        console.write(node_link_json.render(graph))
        return
    graph_output.write_graph(graph, output)
    console.complain("wrote", f"{printable(output)}: {graph_size(graph)}")
    if graph_output.renderer_for(output) is csv_table.render:
        console.warn([f"CSV holds only the edges; read it with --beta {brief(graph.beta)} and a --reward"], output)
