"""`reduce`: a formula's graph, as built or in disguise."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import chain
from random import Random

from cnf.split import split
from reduction.formats.file_access import FormulaInput, as_formula, ending, read_formula
from reduction.formats.graphs.milp import check_gap_for_floats
from reduction.formats.graphs.writing import MILP_RENDERERS, renderer_for
from reduction.formats.marks import sealed
from reduction.formats.outputs import Output, check_outputs, write_output
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, brief
from reduction.model.task_graph import TaskGraph
from reduction.runtime.arguments import whole_number_or_none
from reduction.runtime.deadline import checkpoint, gc_paused
from reduction.runtime.errors import printable
from reduction.terminal.console import Console
from reduction.terminal.tables import graph_size


def reduce(
    formula: FormulaInput,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    reward: Number | None = None,
    scramble: int | None = None,
) -> TaskGraph:
    """Build a formula's task graph. Clauses of over three literals are split first.

    Args:
        formula: A `Formula`, a DIMACS file, or a list of clauses.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        reward: The reward that the graph states; 1/β by default.
        scramble: A seed, to rename and shuffle the nodes.

    Returns:
        A `TaskGraph`. Its `warnings` include those of the formula's file.

    Raises:
        InputError: The formula, the gadget or an argument is bad, or the graph would be past the size limit.

    Example:
        >>> import pathfence
        >>> pathfence.reduce([[1, -2], [2]])
        TaskGraph(18 nodes, 29 edges, from 's' to 't', beta 1/5, reward 5)
    """
    configured = configure(gadget, beta, epsilon)
    scramble = whole_number_or_none(scramble, "scramble")
    with gc_paused():
        formula = as_formula(formula)
        pieces = split(formula)
        checkpoint("building the graph")
        graph = GadgetGraph(configured, pieces).graph.with_values(reward=reward)
        graph = replace(graph, warnings=(*formula.warnings, *graph.warnings))
        return graph if scramble is None else scrambled(graph, scramble)


def run(
    console: Console,
    file: str,
    output: str | None,
    gadget: str,
    beta: Fraction | None,
    epsilon: Fraction | None,
    reward: Fraction | None,
    scramble: int | None,
    decide: bool | None,
    relaxed: bool,
    max_size: int,
    overwrite: bool,
) -> None:
    """Run `pathfence reduce`: write a formula's graph to a file, or to standard output."""
    path = None if output == "-" else output
    if is_a_model := path is not None and ending(path) in MILP_RENDERERS:
        check_gap_for_floats(configure(gadget, beta, epsilon).ratio)
    is_implied = decide is None and is_a_model and reward is not None
    render = renderer_for(path or "graph.json", decide or is_implied)
    check_outputs([Output(path, "reduction")], reads=chain([file], code_files(gadget)), overwrite=overwrite)
    formula = read_formula(file, relaxed=relaxed, max_size=max_size)
    graph = reduce(formula, gadget=gadget, beta=beta, epsilon=epsilon, reward=reward, scramble=scramble)
    console.warn(graph.warnings, file)
    if path is None:
        console.write(map(bytes.decode, sealed("reduction", "graph.json", map(str.encode, render(graph)))))
        return
    checkpoint("writing the graph")
    with gc_paused():
        write_output(path, "reduction", render(graph), overwrite=overwrite)
    console.complain("wrote", f"{printable(path)}: {graph_size(graph)}")
    if ending(path) == "csv":
        console.warn([f"CSV holds only the edges; read it with --beta {brief(graph.beta)} and a --reward"], path)


def scrambled(graph: TaskGraph, seed: int) -> TaskGraph:
    """Return the same graph with its nodes shuffled and named by their new places, and its edges shuffled too."""
    checkpoint("scrambling")
    draw = Random(f"scramble {seed}").random  # unlike `shuffle`, the same in every Python version
    names = {old: f"n{place}" for place, old in enumerate(sorted(graph.nodes(), key=lambda _: draw()))}
    edges = sorted(graph.edges(), key=lambda _: draw())
    disguised = TaskGraph.from_edges(
        ((names[tail], names[head], cost) for tail, head, cost in edges),
        graph.beta,
        reward=graph.reward,
        source=names[graph.source],
        target=names[graph.target],
        nodes=names.values(),
    )
    return replace(disguised, warnings=graph.warnings)
