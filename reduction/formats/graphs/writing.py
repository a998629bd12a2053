"""Writes a graph to a file, in the format that the ending names, or hands it to networkx."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from cnf.input_files import FilePath
from reduction.formats.file_access import check_ending, ending
from reduction.formats.graphs import graphml, node_link_json
from reduction.formats.graphs.delimited import render_csv
from reduction.formats.graphs.milp import render_lp, render_mps
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.model.numbers import Number, fraction_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, option

if TYPE_CHECKING:
    import networkx


SMTLIB_VERSION = 1

Renderer = Callable[[TaskGraph], Iterator[str]]


def _smtlib(graph: TaskGraph) -> Iterator[str]:
    """Write a QF_LRA script that is satisfiable exactly if some penalties motivate her for the graph's reward.

    It is written from the definition and knows nothing of fences, so an SMT solver is a second opinion.
    """
    if graph.reward is None:
        raise InputError(f"SMT-LIB asks about one reward, and the graph has none; give one with {option('reward')}")
    dag = graph.dag
    beta = _real(graph.beta)
    number = {node: place for place, node in enumerate(graph.listing)}
    yield f"; pathfence-smtlib, version {SMTLIB_VERSION}: is there a motivating cost configuration?\n"
    yield "; x: penalty on an edge, d: cheapest cost to the target, z: lowest perceived cost, r: she may get here\n"
    yield "(set-logic QF_LRA)\n"
    for node in interruptible(graph.listing):
        v = number[node]
        yield f"; node {v} is {str(graph.names[node])!a}\n"
        yield f"(declare-const d{v} Real)\n(declare-const z{v} Real)\n(declare-const r{v} Bool)\n"
    yield f"(assert r{number[0]})\n(assert (= d{number[dag.target]} 0.0))\n"
    for node in interruptible(graph.listing):
        v = number[node]
        cheapest = []
        lowest = []
        for head, cost in dag.out[node]:
            w = number[head]
            price = f"{_real(Fraction(cost, dag.scale))} x{v}_{w}"
            total = f"(+ {price} d{w})"
            perceived = f"(+ {price} (* {beta} d{w}))"
            cheapest.append(f"(= d{v} {total})")
            lowest.append(f"(= z{v} {perceived})")
            yield f"(declare-const x{v}_{w} Real)\n(assert (>= x{v}_{w} 0.0))\n"
            yield f"(assert (<= d{v} {total}))\n(assert (<= z{v} {perceived}))\n"
            yield f"(assert (=> (and r{v} {lowest[-1]}) r{w}))\n"
        if node != dag.target:
            yield f"(assert {_any(cheapest)})\n(assert {_any(lowest)})\n"
            yield f"(assert (=> r{v} (<= z{v} {_real(graph.beta * graph.reward)})))\n"
    yield "(check-sat)\n"


def _real(number: Fraction) -> str:
    numerator, _, denominator = fraction_text(number).partition("/")
    return f"(/ {numerator} {denominator})" if denominator else f"{numerator}.0"


def _any(terms: list[str]) -> str:
    return terms[0] if len(terms) == 1 else f"(or {' '.join(terms)})"


MILP_RENDERERS = {"mps": render_mps, "lp": render_lp}
RENDERERS: dict[str, Renderer] = {
    "json": node_link_json.render,
    "graphml": graphml.render,
    "csv": render_csv,
    "smt2": _smtlib,
    **MILP_RENDERERS,
}
FOR_OTHER_SOLVERS = ("smt2", "mps", "lp")
"""The formats that are only written."""


def renderer_for(path: FilePath, decide: bool = False) -> Renderer:
    """Return the function that writes the format of this file's ending. With `decide` it writes the decision model."""
    check_ending(path, RENDERERS)
    if not decide:
        return RENDERERS[ending(path)]
    if ending(path) not in MILP_RENDERERS:
        raise InputError(
            f"{option('decide', True)} is for the formats mps and lp; the others state their reward anyway"
        )
    return partial(MILP_RENDERERS[ending(path)], decide=True)


def to_networkx(graph: GraphInput, *, beta: Number | None = None) -> networkx.DiGraph[Any]:
    """Make a `networkx.DiGraph` of a task graph.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        beta: The present bias β, in place of the graph's own.

    Returns:
        A DiGraph whose edges have a Fraction as `cost`. Its `.graph` has `source`, `target`, `beta` and any `reward`.

    Raises:
        InputError: The graph or an argument is bad.

    Example:
        >>> import pathfence
        >>> pathfence.to_networkx(pathfence.alice()).edges["v1", "t"]
        {'cost': Fraction(3, 1)}
    """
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
