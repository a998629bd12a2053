"""The factor within which the lenient path is sure to come. docs/gap.md derives it.

With a = 1 − β, start from y = 0 and repeat while the gain is positive. V is the sum of those gains.

    gain = β·(step − y − β·(top − y))        y ← y + β·(top − y) + gain

The guarantee is the least `top`, in thousandths, for which some lower `step` in thousandths has 1 + V ≤ step.
"""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, floor

FOR_EVERY_BETA = Fraction(191, 100)
_SMALLEST_BETA = Fraction(1, 1000)


class _TooClose(Exception):
    """The bounds on a number are too far apart to decide a comparison."""


@lru_cache(maxsize=256)
def guarantee_at(beta: Fraction) -> Fraction:
    """Return the guarantee, exactly."""
    return Fraction(1001 + bisect_left(range(1001, 2000), True, key=partial(_is_enough, beta)), 1000)


def is_above_guarantee(beta: Fraction, factor: Fraction) -> bool:
    """Say whether `factor > guarantee_at(beta)`. This tries one top, where finding the guarantee tries ten."""
    top_below = ceil(1000 * factor) - 1
    return top_below >= 2000 or (top_below > 1000 and _is_enough(beta, top_below))


def _is_enough(beta: Fraction, top: int, bits: int = 128) -> bool:
    """Say whether some step meets the condition. 1 + V − step is convex in the step, so bisection finds its least.

    Long numbers are bounded from both sides, with ever more bits until that decides.
    """
    if beta < _SMALLEST_BETA:
        return top >= 1000 * FOR_EVERY_BETA

    def excess(step: int) -> tuple[Fraction, Fraction]:
        low, high = _sum_of_gains(beta, Fraction(top, 1000), Fraction(step, 1000), bits)
        return 1 + low - Fraction(step, 1000), 1 + high - Fraction(step, 1000)

    try:
        best = 1000 + bisect_left(range(1000, top - 1), True, key=lambda step: _at_most(excess(step), excess(step + 1)))
        return _at_most(excess(best), (Fraction(0), Fraction(0)))
    except _TooClose:
        return _is_enough(beta, top, 4 * bits)


def _at_most(one: tuple[Fraction, Fraction], other: tuple[Fraction, Fraction]) -> bool:
    if one[1] > other[0] and one[0] <= other[1]:
        raise _TooClose
    return one[1] <= other[0]


def _sum_of_gains(beta: Fraction, top: Fraction, step: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Bound V from below and from above. The gain of round k = 0, 1, ... is β·(first·a²ᵏ − δ)/(1 + a)."""
    a, delta = 1 - beta, top - step
    first = a * (a * top + step)
    if first <= delta:
        return Fraction(0), Fraction(0)
    (rounds, low), (more, high) = (_power_down_to(a * a, delta / first, bits, way) for way in (floor, ceil))
    if rounds != more:
        raise _TooClose
    sums = [(first * (1 - power) / (1 + a) - beta * rounds * delta) / (1 + a) for power in (high, low)]
    return sums[0], sums[1]


def _power_down_to(base: Fraction, limit: Fraction, bits: int, way: Callable[[Fraction], int]) -> tuple[int, Fraction]:
    """Return the least n with baseⁿ ≤ limit < 1, and baseⁿ. Whatever is longer than `bits` is rounded in that way."""

    def short(number: Fraction) -> Fraction:
        return number if number.denominator.bit_length() <= bits else Fraction(way(number * 2**bits), 2**bits)

    squares = [short(base)]
    while squares[-1] > limit:
        squares.append(short(squares[-1] ** 2))
    count, power = 0, Fraction(1)
    for at, square in reversed(list(enumerate(squares))):
        if (product := short(power * square)) > limit:
            count, power = count + 2**at, product
    return count + 1, short(power * squares[0])
