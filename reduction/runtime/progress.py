"""Progress events. The listener belongs to the calling context, so that the algorithms need not pass it along."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Stage(NamedTuple):
    """What is being done, and how far that is if its `total` is known."""

    text: str
    done: int = 0
    total: int | None = None


Listener = Callable[[Stage | None], None]
"""Gets a new stage, or None for "still at it"."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(text: str | None, done: int, total: int | None) -> None:
    if listener := _listener.get():
        listener(None if text is None else Stage(text, done, total))


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the progress of the work inside to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
