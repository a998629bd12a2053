"""Puts questions about β and ε to z3, and keeps those that it finds unsatisfiable for another solver to check."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import z3

from reduction.model.numbers import exact, fraction_text
from reduction.runtime.deadline import checkpoint, seconds_left
from reduction.runtime.errors import Undecided, option
from reduction.runtime.signals import on_another_thread, signals_held_back

FORMAT = "pathfence-proof-smtlib"
VERSION = 1

_SECONDS_PER_QUESTION = 30  # where there is no time limit


@dataclass(frozen=True)
class Point:
    """Values of β and ε. If z3 gave an irrational one, it is rounded here, and `irrational` has z3's own values."""

    beta: Fraction
    epsilon: Fraction
    irrational: tuple[Any, Any] | None = field(default=None, compare=False)


class NotShown(Exception):
    """The proof for all parameters did not go through. `point` is where it may fail, if that is known."""

    def __init__(self, cause: str, point: Point | None = None) -> None:
        super().__init__(cause)
        self.point = point


class Session:
    """One proof's use of z3. `settled` holds each unsatisfiable question as an SMT-LIB script.

    It has a z3 context of its own, since two threads must not share one.
    """

    def __init__(self, deliver_signals: Callable[[], None]) -> None:
        self.settled: list[str] = []
        self.context = z3.Context()
        self.beta, self.epsilon = z3.Reals("beta epsilon", self.context)
        self.domain = [self.beta > 0, self.beta < 1, self.epsilon > 0]
        self._deliver_signals = deliver_signals

    def checkpoint(self, stage: str | None = None) -> None:
        """Let Ctrl-C and the time limit take effect."""
        self._deliver_signals()
        checkpoint(stage)

    def constant(self, number: Fraction | int) -> Any:
        """Return the number as a z3 term."""
        return z3.RealVal(fraction_text(number), self.context)

    def value_at(self, point: Point, term: Any) -> Any:
        """Evaluate a z3 term in β and ε at the point."""
        values = point.irrational or map(self.constant, (point.beta, point.epsilon))
        return z3.simplify(z3.substitute(term, *zip((self.beta, self.epsilon), values)))

    def holds_at(self, point: Point, condition: Any) -> bool:
        """Say whether a z3 condition on β and ε is true at the point."""
        value = self.value_at(point, condition)
        if not z3.is_true(value) and not z3.is_false(value):
            raise NotShown("z3 cannot work out one of its comparisons")
        return bool(z3.is_true(value))

    def is_satisfiable(self, solver: Any, *assumptions: Any) -> bool:
        """Run a solver on a question that z3 can always decide. Raise Undecided if time runs out first."""
        self.checkpoint()
        answer = self._check(solver, seconds_left() or 10**6, assumptions)
        if answer == z3.unknown:
            raise Undecided(f"out of time; raise {option('timeout')}")
        return bool(answer == z3.sat)

    def _check(self, solver: Any, seconds: float, assumptions: Sequence[Any] = ()) -> Any:
        """Return z3's answer within so many seconds. It runs on another thread, so that Ctrl-C can interrupt it."""
        solver.set(timeout=int(1000 * min(seconds, 10**6)) + 1, ctrl_c=False)
        return on_another_thread(lambda: solver.check(*assumptions), interrupt=self.context.interrupt)

    def find(self, what: str, facts: Sequence[Any], keep: bool = True) -> Point | None:
        """Return values of β and ε at which all the facts can be true, or None if there are none.

        `what` describes the question. If it is unsatisfiable and `keep` is set, its script is added to `settled`.
        """
        self.checkpoint(f"asking z3, question {len(self.settled) + 1}")
        left = seconds_left()
        solver = z3.SolverFor("QF_NRA", self.context)
        solver.add(*facts)
        answer = self._check(solver, _SECONDS_PER_QUESTION if left is None else left)
        if answer == z3.unsat:
            self.settled += [_script(what, facts)] if keep else []
            return None
        if answer == z3.sat:
            beta, epsilon = (solver.model().eval(unknown, True) for unknown in (self.beta, self.epsilon))
            is_rational = z3.is_rational_value(beta) and z3.is_rational_value(epsilon)
            return Point(as_fraction(beta), as_fraction(epsilon), None if is_rational else (beta, epsilon))
        self.checkpoint()
        raise NotShown(f"z3 gave up ({solver.reason_unknown()}) on this question: {what}")


@contextmanager
def z3_session() -> Iterator[Session]:
    """Start a session. A signal waits while z3's own Python code runs, which would swallow or disguise it."""
    with signals_held_back(within=os.path.dirname(z3.__file__)) as deliver_signals:
        yield Session(deliver_signals)


def as_fraction(value: Any) -> Fraction:
    """Convert one of z3's numbers to a Fraction. An irrational one is rounded."""
    return exact((value if z3.is_rational_value(value) else value.approx(20)).as_string())


def _script(what: str, facts: Sequence[Any]) -> str:
    """Write the facts as an SMT-LIB script, with `what` as a comment."""
    lines = [f"; {FORMAT}, version {VERSION}: the proof needs the answer unsat", f"; {ascii(what)[1:-1]}"]
    lines += ["(set-logic QF_NRA)", *(f"(declare-const {name} Real)" for name in unknowns_in(facts))]
    return "\n".join([*lines, *(f"(assert {fact.sexpr()})" for fact in facts), "(check-sat)", ""])


def unknowns_in(facts: Iterable[Any]) -> list[str]:
    """List the names of the variables that occur in these z3 terms."""
    names = set()
    seen = set()
    waiting = list(facts)
    while waiting:
        part = waiting.pop()
        if part.get_id() not in seen:
            seen.add(part.get_id())
            waiting += part.children()
            if z3.is_const(part) and part.decl().kind() == z3.Z3_OP_UNINTERPRETED:
                names.add(part.decl().name())  # `str` would use a printer that all threads share
    return sorted(names)
