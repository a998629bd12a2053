"""The two ways in which work ends without an answer."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input cannot be used. The message gives the place, the cause and what to do."""


class Undecided(Exception):
    """A limit was reached first. This never means "no"."""


@contextmanager
def located(place: str, *also: type[Exception]) -> Iterator[None]:
    """Put `place` in front of the message of an InputError, or of the other kinds given, raised inside."""
    kinds: tuple[type[Exception], ...] = (InputError, *also)
    try:
        yield
    except kinds as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, short, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")
