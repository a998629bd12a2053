"""Progress events and notes. The listener belongs to the calling context, so the algorithms need not pass it on."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import NamedTuple

from reduction.runtime.context import setting


class Stage(NamedTuple):
    """What is being done, and how far that is if its `total` is known."""

    text: str
    done: int = 0
    total: int | None = None


Progress = Callable[[int, int], None]
"""Is told how many parts of a job are done, and how many there are."""
Listener = Callable[[Stage | None], None]
"""Gets a new stage, or None for "still at it"."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_note_taker: ContextVar[Callable[[str], None] | None] = ContextVar("note_taker", default=None)


def report(text: str | None, done: int, total: int | None) -> None:
    if listener := _listener.get():
        listener(None if text is None else Stage(text, done, total))


def listening(listener: Listener | None) -> AbstractContextManager[None]:
    """Send the progress of the work inside to `listener`."""
    return setting(_listener, listener)


def note(advice: str) -> None:
    """Give advice on how the work could go faster. The command prints it once, and the Python API never."""
    if taker := _note_taker.get():
        taker(advice)


def taking_notes(taker: Callable[[str], None]) -> AbstractContextManager[None]:
    """Send the notes of the work inside to `taker`."""
    return setting(_note_taker, taker)
