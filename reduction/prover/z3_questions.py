"""Puts questions about β and ε to z3, and keeps those that it finds unsatisfiable for another solver to check."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import z3

from reduction.runtime.time_limit import checkpoint, seconds_left

BETA, EPSILON = z3.Reals("beta epsilon")
FORMAT, VERSION = "pathfence-proof-smtlib", 1

_SECONDS_PER_QUESTION = 30  # where there is no time limit


@dataclass(frozen=True)
class Point:
    beta: Fraction
    epsilon: Fraction


class NotShown(Exception):
    """The proof for all parameters did not go through. `point` is where it may fail, if that is known."""

    def __init__(self, cause: str, point: Point | None = None) -> None:
        super().__init__(cause)
        self.point = point


class Session:
    """`settled` holds each unsatisfiable question as an SMT-LIB script. Together they are the proof."""

    def __init__(self) -> None:
        self.settled: list[str] = []

    def find(self, what: str, facts: Sequence[Any]) -> Point | None:
        """A point where all the facts can be true, or None if there is none."""
        checkpoint(f"asking z3, question {len(self.settled) + 1}")
        left = seconds_left()
        solver = z3.SolverFor("QF_NRA")
        solver.set(timeout=int(1000 * min(_SECONDS_PER_QUESTION if left is None else left, 10**6)) + 1)
        solver.add(*facts)
        answer = solver.check()
        if answer == z3.unsat:
            self.settled.append(_script(what, facts))
            return None
        if answer == z3.sat:
            return Point(*(_rational(solver.model().eval(unknown, True)) for unknown in (BETA, EPSILON)))
        if "keyboard" in solver.reason_unknown():  # z3 takes Ctrl-C for itself
            raise KeyboardInterrupt
        checkpoint()
        raise NotShown(f"z3 gave up ({solver.reason_unknown()}) on this question: {what}")


def _rational(value: Any) -> Fraction:
    """An irrational answer is rounded. A point is only ever a hint, at which the code is then run."""
    return Fraction((value if z3.is_rational_value(value) else value.approx(20)).as_fraction())


def _script(what: str, facts: Sequence[Any]) -> str:
    lines = [f"; {FORMAT}, version {VERSION}: the proof needs the answer unsat", f"; {ascii(what)[1:-1]}"]
    lines += ["(set-logic QF_NRA)", *(f"(declare-const {name} Real)" for name in unknowns_in(facts))]
    return "\n".join([*lines, *(f"(assert {fact.sexpr()})" for fact in facts), "(check-sat)", ""])


def unknowns_in(facts: Iterable[Any]) -> list[str]:
    names, seen, waiting = set(), set(), list(facts)
    while waiting:
        part = waiting.pop()
        if part.get_id() not in seen:
            seen.add(part.get_id())
            waiting += part.children()
            if z3.is_const(part) and part.decl().kind() == z3.Z3_OP_UNINTERPRETED:
                names.add(str(part))
    return sorted(names)
