"""MCC as SMT-LIB 2, written from the definition. It knows nothing of fences, so a solver is a second opinion."""

from collections.abc import Iterator
from fractions import Fraction

from reduction.model.numbers import fraction_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.options import option
from reduction.runtime.time_limit import paced

VERSION = 1


def render(graph: TaskGraph) -> Iterator[str]:
    """Write a QF_LRA script that is satisfiable exactly if some penalties motivate her for the graph's reward."""
    if graph.reward is None:
        raise InputError(f"SMT-LIB asks about one reward, and the graph has none; give one with {option('reward')}")
    dag, beta = graph.dag, _real(graph.beta)
    number = {node: place for place, node in enumerate(graph.listing)}
    yield f"; pathfence-smtlib, version {VERSION}: is there a motivating cost configuration?\n"
    yield "; x: penalty on an edge, d: cheapest cost to the target, z: lowest perceived cost, r: she may get here\n"
    yield "(set-logic QF_LRA)\n"
    for node in paced(graph.listing):
        v = number[node]
        yield f"; node {v} is {str(graph.names[node])!a}\n"
        yield f"(declare-const d{v} Real)\n(declare-const z{v} Real)\n(declare-const r{v} Bool)\n"
    yield f"(assert r{number[0]})\n(assert (= d{number[dag.target]} 0.0))\n"
    for node in paced(graph.listing):
        v = number[node]
        cheapest, lowest = [], []
        for head, cost in dag.out[node]:
            w = number[head]
            price = f"{_real(Fraction(cost, dag.scale))} x{v}_{w}"
            total, perceived = f"(+ {price} d{w})", f"(+ {price} (* {beta} d{w}))"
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
