"""Exact numbers, to and from text.

Long integers pass through `Decimal`, because `int` and `str` refuse to convert more than 4,300 digits.
"""

import re
from collections.abc import Collection, Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational, Real

from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, quoted

Number = Fraction | int | str | float | Decimal
"""What callers may pass for a number. A float means what was typed: 0.1 is 1/10, and 1/3 is a third."""

MAX_LENGTH = 200_000
"""Characters in a number. Exact optima, and penalties close to them, can be this long."""
MAX_EXPONENT = 1000
_TYPED_DIGITS = 12  # a float that prints with more was not typed as a decimal

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_LOOK_ALIKES = str.maketrans("−–⁄∕", "--//")
_PLAIN_FRACTION = 4  # characters, as in 25/3. A longer fraction is hard to read without its decimal.


def exact(value: object, what: str = "a number") -> Fraction:
    """Read `1/5`, `0.2`, `2e-1` or any Python number exactly. A float means the same in a file as in a program."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, bool) or not isinstance(value, str | Decimal | Real):
        raise InputError(f"{what} must be a number, not {quoted(value)}")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float) and (typed := _typed_fraction(value)):
        return typed
    text = str(value).strip().translate(_LOOK_ALIKES)
    if len(text) > MAX_LENGTH:
        raise InputError(f"{what} is longer than the limit of {MAX_LENGTH:,} characters")
    if len(text) > 1000:  # converting takes quadratic time
        checkpoint()
    if parts := _FRACTION.fullmatch(text):
        numerator, denominator = (int(Decimal(part)) for part in parts.groups())
        if not denominator:
            raise InputError(f"{what} divides by zero: {quoted(text)}")
        return Fraction(numerator, denominator)
    if parts := _DECIMAL.fullmatch(text):
        if isinstance(value, str) and _is_printed_float(text):
            return exact(float(text))
        if Decimal(parts[1] or 0).copy_abs() > MAX_EXPONENT:
            raise InputError(f"{what} has an exponent past the limit of {MAX_EXPONENT}: {quoted(text)}")
        return Fraction(Decimal(text))
    raise InputError(f"{what} must be written like 1/5, 0.2 or 2e-1, not {quoted(text)}")


def _is_printed_float(text: str) -> bool:
    """Say whether this long decimal is a float as Python prints it, or as numpy's `savetxt` does."""
    return len(text) > _TYPED_DIGITS and text in (repr(float(text)), f"{float(text):.18e}")


def is_rounded_float(value: object) -> bool:
    """Say whether the value is a float that nobody typed, such as the 0.16000000000000003 that 0.2 * 0.8 gives."""
    return isinstance(value, float) and not _is_short_decimal(value) and not _typed_fraction(value)


def _is_short_decimal(value: float) -> bool:
    return float(f"{value:.{_TYPED_DIGITS}g}") == value


def _typed_fraction(value: float) -> Fraction | None:
    """Return the short fraction, such as 1/3, that gives this float. Return None if it is a short decimal."""
    if not isfinite(value) or _is_short_decimal(value):
        return None
    # A fraction that is so short and so near is a convergent of the float's continued fraction.
    rest, divisor = abs(value).as_integer_ratio()
    numerator, previous_numerator = 1, 0
    denominator, previous_denominator = 0, 1
    while divisor:
        term, remainder = divmod(rest, divisor)
        rest, divisor = divisor, remainder
        numerator, previous_numerator = term * numerator + previous_numerator, numerator
        denominator, previous_denominator = term * denominator + previous_denominator, denominator
        if len(f"{numerator}{denominator}") > _TYPED_DIGITS:
            return None
        if numerator / denominator == abs(value):
            return Fraction(numerator if value > 0 else -numerator, denominator)
    return None


def non_negative(value: object, what: str) -> Fraction:
    """Read a cost, a penalty or a reward exactly, and refuse a negative one."""
    number = exact(value, what)
    if number.numerator < 0:
        raise InputError(f"{what} is negative: {brief(number)}")
    return number


def exact_list(values: Number | Iterable[Number] | None, what: str) -> list[Fraction]:
    """Read None, one number or many, as a list of exact numbers without repeats."""
    if values is None:
        return []
    many = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return list(dict.fromkeys(exact(value, what) for value in many))


def common_denominator(numbers: Iterable[Fraction], max_digits: int, what: str) -> int:
    """Return the least common denominator. Refuse it as soon as it is longer than `max_digits`."""
    common = 1
    for denominator in {number.denominator for number in numbers}:
        checkpoint()
        common = lcm(common, denominator)
        if common.bit_length() > max_digits * 10 // 3:
            raise InputError(f"{what} need a common denominator past the limit of {max_digits:,} digits; round them")
    return common


def fraction_text(number: Fraction | int) -> str:
    """Write the number in full, as `2753/500` or `5`."""
    numerator = str(Decimal(number.numerator))
    return numerator if number.denominator == 1 else f"{numerator}/{Decimal(number.denominator)}"


def decimal_text(number: Fraction | int, digits: int = 8) -> str:
    """Round the number to a decimal of at most `digits` significant digits."""
    value = Context(prec=digits).divide(Decimal(number.numerator), Decimal(number.denominator))
    return f"{value:f}" if -digits < value.adjusted() < max(digits, 6) else f"{value:e}"


def brief(number: Fraction | int) -> str:
    """Write the number as a fraction, and leave out the middle of a very long one."""
    parts = fraction_text(number).split("/")
    return "/".join(part if len(part) <= 24 else f"{part[:6]}...{part[-6:]}[{len(part)} digits]" for part in parts)


def readable(number: Fraction | int, digits: int = 8) -> str:
    """Write the fraction with its decimal: `2753/500 = 5.506`, `1/3 ≈ 0.33333333`, or just `5`."""
    fraction = brief(number)
    decimal = decimal_text(number, digits)
    if number.denominator == 1 and "." not in fraction:
        return fraction
    return f"{fraction} {'=' if Fraction(Decimal(decimal)) == number else '≈'} {decimal}"


def short_exact(number: Fraction) -> str:
    """Write the number as a decimal if a short one is exact, and else as a fraction."""
    decimal = decimal_text(number)
    return decimal if Fraction(Decimal(decimal)) == number else brief(number)


def with_decimals(text: str) -> str:
    """Put its decimal behind each long fraction in a result's sentence, which has only fractions in JSON."""

    def spelled(match: re.Match[str]) -> str:
        return readable(Fraction(match[0])) if len(match[0]) > _PLAIN_FRACTION else match[0]

    return re.sub(r"(?<= )[0-9]{1,24}/[1-9][0-9]{0,23}(?=[ ,.]|$)(?! [=≈])", spelled, text)


def short_number(number: Fraction, digits: int = 7) -> str:
    """Write a short decimal or a short fraction if one is exact, and else a rounded decimal behind a ≈."""
    decimal = decimal_text(number, digits)
    if Fraction(Decimal(decimal)) == number:
        return decimal
    return brief(number) if len(brief(number)) <= _PLAIN_FRACTION else f"≈{decimal}"


def optimum_text(lower: Fraction, upper: Fraction) -> str:
    """Say what is known of an optimum that a limit has left between these bounds."""
    if lower == upper:
        return f"optimum is {readable(lower)}, but it is not known whether that very reward works"
    digits = digits_to_tell_apart([lower, upper], 8)
    return f"optimum is from {readable(lower, digits)} to {readable(upper, digits)}"


def range_text(counts: Collection[int]) -> str:
    """Return the least and the greatest count, as "20 to 1,000". If they are equal, return it once."""
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def digits_to_tell_apart(numbers: Iterable[Fraction | int | None], digits: int = 7) -> int:
    """Return how many digits, `digits` or more, show no two of these numbers as equal unless they are."""
    different = {number for number in numbers if number is not None}
    while len({Decimal(decimal_text(number, digits)) for number in different}) < len(different):
        digits += 1 + digits // 20
    return digits


def known_version(value: object, newest: int, what: str) -> int:
    """Read a format's version, which other tools may have rewritten as 1.0 or "1". Refuse one that is not known."""
    version = exact(value, f"the {what} version")
    if version.denominator != 1 or not 1 <= version <= newest:
        advice = "; upgrade Pathfence" if version > newest else ""
        known = " and ".join(map(str, range(1, newest + 1)))
        raise InputError(f"{what} version {quoted(value)} is not known, only {known}{advice}")
    return int(version)
