"""Values that belong to the calling context, such as its deadline."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    """Give the variable that value for the work inside."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
