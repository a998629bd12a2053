"""Checks the whole numbers that callers pass to the public functions."""

import math
import re
import sys
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

from reduction.runtime.errors import InputError, option, quoted


def whole_number(value: Any, name: str) -> int:
    """Return the argument `name` as a plain `int`. It may come as 3, 3.0, "3" or one of numpy's numbers.

    Seeds are turned into text to start a random stream, and stored in JSON. So 3.0 must not stay a float.
    """
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,100}", value):
        return int(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number: Any = value
        with suppress(ValueError, OverflowError):  # it is not finite
            if int(number) == number:
                return int(number)
    raise InputError(f"{option(name)} must be a whole number, not {quoted(value)}")


def whole_number_or_none(value: Any, name: str) -> int | None:
    return None if value is None else whole_number(value, name)


def whole_limit(value: Any, name: str) -> int:
    """Do as `whole_number`, but let infinity stand for no limit."""
    return sys.maxsize if value == math.inf else whole_number(value, name)
