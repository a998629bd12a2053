"""Concolic execution of a gadget's own code, to get its route for every β and ε.

The code runs on *symbolic* numbers, which are z3 terms in β and ε, while a concrete point decides its branches.
Arithmetic gives another term. A comparison is answered at the point, and is recorded in the path condition, the run's
*case*. So one run stands for all points at which its case is true. z3 then finds a point that no case covers, and the
code runs again, until there is none. The cases that give the same route and ratio form a *region*.

Unlike a tester, a prover must not fall back on concrete values. So an unsupported operation, such as rounding or
hashing a number, ends the proof, even if the gadget catches the error. As a further guard, the code also runs on plain
fractions at many points, and must give what the symbolic runs predict.

For example, `min(beta, 1 - beta)` at β = 1/5 gives the term β and the case β ≤ 1 − β. z3 then offers β = 3/4, which
gives the term 1 − β. Now the two cases cover everything.

Reference: Godefroid, Klarlund and Sen, DART: Directed Automated Random Testing, PLDI 2005.
"""

import dis
import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from types import FrameType
from typing import Any, NoReturn

import z3

from reduction.model.numbers import exact
from reduction.prover.z3.session import NotShown, Point, Session, as_fraction
from reduction.routes.outline import Outline, shape_of
from reduction.routes.parts import Part
from reduction.runtime.errors import InputError, Undecided

_MAX_CONDITIONS = 2000
_MAX_POWER = 64


_field = object.__getattribute__  # reads a symbolic number's own fields, which it shows to nobody else

MAX_RUNS = 40
MAX_STOPS = 200

# Code that tells plain fractions from symbolic numbers most likely does so at values that people type.
_BETAS = sorted({Fraction(top, bottom) for bottom in (*range(2, 11), 20) for top in range(1, bottom)})
_ROUND_POINTS = [Point(beta, Fraction(1, 10**digits)) for beta in _BETAS for digits in (1, 3, 9)]


class UnsupportedOperation(Exception):
    """The code has asked a symbolic number something that cannot be recorded."""


class Recorder:
    """Makes the symbolic numbers for each run, and records the present run's path condition in `conditions`.

    `unsupported` names the first operation that could not be recorded. Once it is set, it stays set.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.unsupported: str | None = None

    def start(self, point: Point) -> tuple[Fraction, Fraction]:
        """Begin a run whose comparisons are answered at the point. Return its β and ε."""
        self.point = point
        self.conditions = [*self.session.domain]
        return Symbolic(self.session.beta, self), Symbolic(self.session.epsilon, self)

    def reject(self, cause: str) -> NoReturn:
        """Raise UnsupportedOperation, and note the cause, so that the proof fails even if that is caught."""
        self.unsupported = self.unsupported or cause
        raise UnsupportedOperation(cause)

    def term(self, number: object) -> Any:
        """Return the z3 term for an operand.

        Reject anything but an integer, a Fraction, or this run's symbolic number.
        """
        if isinstance(number, float):
            self.reject(f"it computes with the float {number!r}; write a fraction, as in Fraction(4, 5), instead")
        if not isinstance(number, int | Fraction):
            self.reject(f"it computes with a {type(number).__name__}")
        if isinstance(number, Symbolic) and _field(number, "run") is not self.conditions:
            self.reject("it keeps numbers from an earlier call")
        return term(number, self.session)

    def decide(self, condition: Any) -> bool:
        """Say whether the z3 condition holds at this run's point, and record that in the path condition."""
        if len(self.conditions) > _MAX_CONDITIONS:
            self.reject(f"it makes more than {_MAX_CONDITIONS:,} comparisons")
        holds = self.session.holds_at(self.point, condition)
        self.conditions.append(condition if holds else z3.Not(condition))
        return holds


def term(number: Fraction | int, session: Session) -> Any:
    """Return the z3 term for a number, symbolic or not."""
    return _field(number, "term") if isinstance(number, Symbolic) else session.constant(number)


def _guarded(answer: Callable[[Recorder, "Symbolic", Any], Any]) -> Any:
    """Make an operator's method of `answer(recorder, self, other)`. Any error but a division by zero ends the proof."""

    def method(self: "Symbolic", other: Any) -> Any:
        recorder: Recorder = _field(self, "recorder")
        try:
            recorder.session.checkpoint()
            return answer(recorder, self, other)
        except ZeroDivisionError:
            raise
        except (Undecided, KeyboardInterrupt):
            recorder.unsupported = recorder.unsupported or "it was interrupted, and went on"
            raise
        except Exception as error:
            recorder.reject(f"an operation on beta or epsilon fails ({type(error).__name__}: {error})")

    return method


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    """Make the method of `Symbolic` for an arithmetic operator.

    With `reflected`, the symbolic number is on the right.
    """

    def answer(recorder: Recorder, number: "Symbolic", other: Any) -> "Symbolic":
        left, right = map(recorder.term, (other, number) if reflected else (number, other))
        if operation is operator.truediv and recorder.decide(right == 0):
            raise ZeroDivisionError("division by zero")
        return Symbolic(operation(left, right), recorder)

    return _guarded(answer)


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    """Make the method of `Symbolic` for a comparison. It is answered at the run's point, and recorded."""

    def answer(recorder: Recorder, number: "Symbolic", other: Any) -> bool:
        if isinstance(other, float):  # Python compares a fraction and a float exactly
            if not math.isfinite(other):
                return bool(operation(0, other))
            other = Fraction(other)
        return recorder.decide(operation(recorder.term(number), recorder.term(other)))

    return _guarded(answer)


def _power(recorder: Recorder, base: "Symbolic", exponent: Any) -> Any:
    """Raise a symbolic number to a small whole power, by multiplying. Any other power is unsupported."""
    if type(exponent) not in (int, Fraction) or exponent.denominator != 1 or abs(exponent) > _MAX_POWER:
        recorder.reject(f"it takes a power other than a whole one of up to {_MAX_POWER}")
    power = math.prod([base] * abs(int(exponent)), start=Fraction(1))
    return 1 / power if exponent < 0 else power


class Symbolic(Fraction):
    """A number that depends on β and ε. It is a Fraction, so that code which asks for one treats it alike.

    Every method that it inherits reads an attribute, and is so caught as an unsupported operation.
    """

    def __new__(cls, term: Any, recorder: Recorder) -> "Symbolic":
        number = object.__new__(cls)
        _field(number, "__dict__").update(term=term, recorder=recorder, run=recorder.conditions)
        return number

    def __getattribute__(self, name: str) -> Any:
        if name != "__class__":  # `isinstance` asks for this
            _field(self, "recorder").reject(
                "it rounds, converts, hashes or inspects a number that depends on beta or epsilon"
            )
        return Symbolic

    __add__ = _arithmetic(operator.add)
    __radd__ = _arithmetic(operator.add, reflected=True)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(operator.sub, reflected=True)
    __mul__ = _arithmetic(operator.mul)
    __rmul__ = _arithmetic(operator.mul, reflected=True)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(operator.truediv, reflected=True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__ = _comparison(operator.eq)
    __ne__ = _comparison(operator.ne)
    __pow__ = _guarded(_power)
    __hash__ = Fraction.__hash__

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __format__(self, _specification: str = "") -> str:
        """Give text only for an error's message, as in `raise InputError(f"no claim at {beta}")`."""
        if not _is_about_to_raise(sys._getframe(1)):
            _field(self, "recorder").reject("it turns a number into text")
        return "<a number>"

    __str__ = __repr__ = __format__


def _is_about_to_raise(frame: FrameType) -> bool:
    """Say whether the code in this frame goes straight on to a `raise` that it cannot catch.

    A number's text can then only end up in an error's message, so it does no harm to give a placeholder.
    This looks at the bytecode, and not at the source, since a gadget that is typed at the prompt has no source.
    """
    ahead = (step for step in dis.get_instructions(frame.f_code) if step.offset > frame.f_lasti)
    turn = next(
        step for step in ahead if step.opcode in dis.hasjrel or step.opname.startswith(("RAISE", "RE", "YIELD"))
    )
    caller: FrameType | None = frame
    while caller and caller.f_globals.get("__package__") != __package__:
        if caller.f_code.co_exceptiontable:  # it has a `try` or a `with`
            return False
        caller = caller.f_back
    return turn.opname == "RAISE_VARARGS"


@dataclass(frozen=True)
class RangeClaim:
    """For every ε above 0 and below `epsilon_bound`, the route separates the two kinds of formula by `ratio`."""

    title: str
    epsilon_bound: Callable[[Fraction], Fraction]
    ratio: Callable[[Fraction, Fraction], Fraction]
    route: Callable[[Fraction, Fraction], Iterable[Part]]


@dataclass
class Region:
    """Where any of `cases` is true, the code gives this outline and ratio, whose numbers are symbolic."""

    outline: Outline
    ratio: Fraction
    cases: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class _Run:
    """The code ran at `point`, and runs alike wherever `case` is true. Outside the range it gives no `region`."""

    point: Point
    case: Any
    region: Region | None


def cover(claim: RangeClaim, session: Session) -> tuple[list[Region], Point]:
    """Run the gadget's code at a point that no earlier run covers, until z3 shows that there is none.

    Return the regions, and one rational point that lies in the claim's range.
    """
    recorder = Recorder(session)
    regions: dict[str, Region] = {}
    runs: list[_Run] = []
    question = f"{claim.title}: a point that no case of the code covers"
    while point := session.find(question, [*session.domain, *(z3.Not(run.case) for run in runs)]):
        if len(runs) == MAX_RUNS:
            raise NotShown(f"its code has more than {MAX_RUNS} cases, perhaps because the route grows without end")
        with _running_gadget_code(recorder, point):
            region = _run_claim(claim, *recorder.start(point))
            text = _fingerprint(region, lambda number: recorder.term(number).sexpr())
        runs.append(_Run(point, z3.And(*recorder.conditions), region))
        if region is not None:
            regions.setdefault(text, region).cases.append(runs[-1].case)
    inside = [point for point in _trial_points(runs) if _run_on_fractions(claim, runs, recorder, point)]
    if not inside:
        raise NotShown("the gadget's range holds no beta and epsilon at all")
    return list(regions.values()), inside[0]


def _trial_points(runs: list[_Run]) -> list[Point]:
    """List the points at which to compare a run on plain fractions with the symbolic ones.

    They are each run's own, the same with a lower β or ε, and values that people type, such as 1/5 and 1/1000.
    """
    nudges = (1, 1), (1, Fraction(1, 3)), (Fraction(999, 1000), 1)
    near = [Point(run.point.beta * x, run.point.epsilon * y) for x, y in nudges for run in runs]
    return [point for point in [*near, *_ROUND_POINTS] if 0 < point.beta < 1 and point.epsilon > 0]


def _run_on_fractions(claim: RangeClaim, runs: list[_Run], recorder: Recorder, point: Point) -> bool:
    """Raise NotShown unless plain fractions give the predicted route at the point. Say whether it is in the range."""
    session = recorder.session
    session.checkpoint()
    predicted = next(run.region for run in runs if session.holds_at(point, run.case))
    with _running_gadget_code(recorder, point):
        found = _run_claim(claim, point.beta, point.epsilon)
        text = partial(_fingerprint, form=lambda number: as_fraction(session.value_at(point, term(number, session))))
        agrees = text(found) == text(predicted)
    if not agrees:
        raise NotShown("its code treats plain fractions differently from the numbers of the proof", point)
    return found is not None


@contextmanager
def _running_gadget_code(recorder: Recorder, point: Point) -> Iterator[None]:
    """Turn an error in the gadget's code inside, or an unsupported operation, into NotShown."""
    try:
        yield
    except Undecided:
        raise
    except Exception as error:
        if not recorder.unsupported:
            raise NotShown(f"its code fails within its range ({type(error).__name__}: {error})", point) from None
    if recorder.unsupported:
        raise NotShown(f"its code cannot be followed: {recorder.unsupported}")


def _run_claim(claim: RangeClaim, beta: Fraction, epsilon: Fraction) -> Region | None:
    """Call the gadget's code for its route and ratio at β and ε. Return None if it makes no claim there."""
    try:
        bound = claim.epsilon_bound(beta)
    except InputError:
        return None
    if not epsilon < exact(bound, "its bound on epsilon"):
        return None
    outline = shape_of(claim.route(beta, epsilon))
    if len(outline.stops) > MAX_STOPS:
        raise InputError(f"the route has more than the limit of {MAX_STOPS} stops for all parameters")
    return Region(outline, exact(claim.ratio(beta, epsilon), "its ratio"))


def _fingerprint(region: Region | None, form: Callable[[Fraction], object]) -> str:
    """Return a text that is equal just for equal routes and ratios. `form` writes each number."""
    if region is None:
        return ""
    stops = []
    for stop in region.outline.stops:
        shortcuts = [(jump.to, *map(form, jump.costs)) for jump in stop.shortcuts]
        stops.append((stop.name, [loop.over_clauses for loop in stop.lanes], stop.steps, form(stop.cost), shortcuts))
    return repr((stops, form(region.ratio)))
