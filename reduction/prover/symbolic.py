"""Runs a gadget's own code on numbers that are not yet known.

A symbolic number is a z3 term. It can be asked two things: to do arithmetic, which gives another term, and to compare
itself. A comparison is answered at one point of β and ε, and is recorded as a condition. So one run holds wherever
those conditions are true. Whatever else the number is asked spoils the proof, even if the gadget catches the error.
"""

import dis
import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import Any, NoReturn

import z3

from reduction.prover.z3_questions import Point, Session
from reduction.runtime.errors import Undecided

_MAX_CONDITIONS = 2000
_MAX_POWER = 64


class Spoilt(Exception):
    """The code has asked a number something that cannot be recorded."""


class Recorder:
    """Makes the numbers for each run, and records the `conditions` that the present run has relied on.

    `spoilt` says what could not be recorded. Once it is set, it stays set.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.spoilt: str | None = None

    def start(self, point: Point) -> tuple[Fraction, Fraction]:
        """Begin a run whose comparisons are answered at the point. Return its β and ε."""
        self.point, self.conditions = point, [*self.session.domain]
        return Symbolic(self.session.beta, self), Symbolic(self.session.epsilon, self)

    def spoil(self, cause: str) -> NoReturn:
        self.spoilt = self.spoilt or cause
        raise Spoilt(cause)

    def term(self, number: object) -> Any:
        """Return the term for an ordinary number, or for a symbolic number of the present run."""
        if isinstance(number, float):
            self.spoil(f"it computes with the float {number!r}; write a fraction, as in Fraction(4, 5), instead")
        if not isinstance(number, int | Fraction):
            self.spoil(f"it computes with a {type(number).__name__}")
        if isinstance(number, Symbolic) and _field(number, "run") is not self.conditions:
            self.spoil("it keeps numbers from an earlier call")
        return term(number, self.session)

    def decide(self, condition: Any) -> bool:
        """Say whether the condition holds at this run's point, and record that."""
        if len(self.conditions) > _MAX_CONDITIONS:
            self.spoil(f"it makes more than {_MAX_CONDITIONS:,} comparisons")
        holds = self.session.holds_at(self.point, condition)
        self.conditions.append(condition if holds else z3.Not(condition))
        return holds


def term(number: Fraction | int, session: Session) -> Any:
    """Return the z3 term for a number, symbolic or not."""
    return _field(number, "term") if isinstance(number, Symbolic) else session.constant(number)


_field = object.__getattribute__  # reads a symbolic number's own fields, which it shows to nobody else


def _recorded(answer: Callable[[Recorder, "Symbolic", Any], Any]) -> Any:
    """Make an operator's method. If it fails in any way but by a recorded division by zero, the proof is spoilt."""

    def method(self: "Symbolic", other: Any) -> Any:
        recorder: Recorder = _field(self, "recorder")
        try:
            recorder.session.checkpoint()
            return answer(recorder, self, other)
        except ZeroDivisionError:
            raise
        except (Undecided, KeyboardInterrupt):
            recorder.spoilt = recorder.spoilt or "it was interrupted, and went on"
            raise
        except Exception as error:
            recorder.spoil(f"an operation on beta or epsilon fails ({type(error).__name__}: {error})")

    return method


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def answer(recorder: Recorder, number: "Symbolic", other: Any) -> "Symbolic":
        left, right = map(recorder.term, (other, number) if reflected else (number, other))
        if operation is operator.truediv and recorder.decide(right == 0):
            raise ZeroDivisionError("division by zero")
        return Symbolic(operation(left, right), recorder)

    return _recorded(answer)


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def answer(recorder: Recorder, number: "Symbolic", other: Any) -> bool:
        if isinstance(other, float):  # Python compares a fraction and a float exactly
            if not math.isfinite(other):
                return bool(operation(0, other))
            other = Fraction(other)
        return recorder.decide(operation(recorder.term(number), recorder.term(other)))

    return _recorded(answer)


def _power(recorder: Recorder, base: "Symbolic", exponent: Any) -> Any:
    if type(exponent) not in (int, Fraction) or exponent.denominator != 1 or abs(exponent) > _MAX_POWER:
        recorder.spoil(f"it takes a power other than a whole one of up to {_MAX_POWER}")
    power = math.prod([base] * abs(int(exponent)), start=Fraction(1))
    return 1 / power if exponent < 0 else power


class Symbolic(Fraction):
    """A number that depends on β and ε. It is a Fraction, so that code which asks for one treats it alike.

    Every method that it inherits reads an attribute, and so spoils the proof.
    """

    def __new__(cls, term: Any, recorder: Recorder) -> "Symbolic":
        number = object.__new__(cls)
        _field(number, "__dict__").update(term=term, recorder=recorder, run=recorder.conditions)
        return number

    def __getattribute__(self, name: str) -> Any:
        if name != "__class__":  # `isinstance` asks for this
            _field(self, "recorder").spoil(
                "it rounds, converts, hashes or inspects a number that depends on beta or epsilon"
            )
        return Symbolic

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, reflected=True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, reflected=True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __pow__ = _recorded(_power)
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
            _field(self, "recorder").spoil("it turns a number into text")
        return "<a number>"

    __str__ = __repr__ = __format__


def _is_about_to_raise(frame: FrameType) -> bool:
    """Say whether the gadget's code goes straight on to a `raise` that it cannot catch, whatever the text says."""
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
