"""Runs a gadget's own code on numbers that are not yet known.

A symbolic number carries a z3 term and a sample value. Comparisons go by the samples, and are noted as conditions.
So one run holds for the whole region of β and ε where those conditions are true. Any other look at the value, such as
rounding it, loses the trail.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn

import z3

_MAX_CONDITIONS = 2000
_MAX_POWER = 64


class TrailLost(Exception):
    """The code did something that a term cannot describe."""


@dataclass
class Trail:
    """What one run has relied on. `lost` stays set even if the gadget's code swallows the exception."""

    conditions: list[Any] = field(default_factory=list)
    lost: str | None = None
    printed: list[str] = field(default_factory=list)

    def lose(self, cause: str) -> NoReturn:
        self.lost = self.lost or cause
        raise TrailLost(cause)

    def admit(self, number: object) -> None:
        if isinstance(number, Symbolic) and number.trail is not self:
            self.lose("it keeps numbers from an earlier call")


def term(number: Fraction | int) -> Any:
    return number.term if isinstance(number, Symbolic) else z3.RealVal(f"{number.numerator}/{number.denominator}")


def sample(number: Fraction | int) -> Fraction:
    return number.sample if isinstance(number, Symbolic) else Fraction(number)


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: "Symbolic", other: Any) -> Any:
        if not isinstance(other, int | Fraction):
            self.trail.lose(f"it computes with a {type(other).__name__}")
        self.trail.admit(other)
        left, right = (other, self) if reflected else (self, other)
        if operation is operator.truediv and right == 0:  # the comparison is noted as a condition
            raise ZeroDivisionError("division by zero")
        return Symbolic(operation(term(left), term(right)), operation(sample(left), sample(right)), self.trail)

    return method


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def method(self: "Symbolic", other: Any) -> bool:
        if not isinstance(other, int | Fraction | float):
            self.trail.lose(f"it compares a number with a {type(other).__name__}")
        self.trail.admit(other)
        other = Fraction(other) if isinstance(other, float) else other  # exactly as Python compares them
        if len(self.trail.conditions) > _MAX_CONDITIONS:
            self.trail.lose(f"it makes more than {_MAX_CONDITIONS:,} comparisons")
        holds, condition = bool(operation(self.sample, sample(other))), operation(self.term, term(other))
        self.trail.conditions.append(condition if holds else z3.Not(condition))
        return holds

    return method


class Symbolic(Fraction):
    """It is a Fraction, so that code which asks for one treats it alike. Every inherited method loses the trail."""

    term: Any
    sample: Fraction
    trail: Trail

    def __new__(cls, term: Any, sample: Fraction, trail: Trail) -> "Symbolic":
        number = object.__new__(cls)
        number.term, number.sample, number.trail = term, sample, trail
        return number

    @property
    def _numerator(self) -> NoReturn:
        self.trail.lose("it rounds, converts or hashes a number that depends on beta or epsilon")

    _denominator = _numerator

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, reflected=True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, reflected=True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __hash__ = Fraction.__hash__

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if type(exponent) not in (int, Fraction) or exponent.denominator != 1 or abs(exponent) > _MAX_POWER:
            self.trail.lose(f"it takes a power other than a whole one of up to {_MAX_POWER}")
        power: Any = self if exponent else Fraction(1)
        for _ in range(abs(int(exponent)) - 1):
            power *= self
        return 1 / power if exponent < 0 else power

    def __format__(self, _specification: str = "") -> str:
        """Text is harmless in the message that refuses a β, and loses the trail anywhere else."""
        self.trail.printed.append(f"<number {len(self.trail.printed)}>")
        return self.trail.printed[-1]

    __str__ = __repr__ = __format__
