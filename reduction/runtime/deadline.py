"""Checkpoints: where long work looks at the time limit, and reports its progress.

Cancellation is cooperative. A long loop calls `checkpoint`, or iterates through `interruptible`, and that raises
Undecided once time is up. The deadline and the listener are context variables, so no algorithm has to pass them on.
"""

import gc
import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from reduction.runtime.errors import InputError, Undecided, option

T = TypeVar("T")


Progress = Callable[[int, int], None]
"""Is told how many parts of a job are done, and how many there are."""
_note_taker: ContextVar[Callable[[str], None] | None] = ContextVar("note_taker", default=None)

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_alarm: ContextVar[bool] = ContextVar("alarm", default=False)

GRACE_SECONDS = 2.0
"""How long past its limit work may go on, to report what it has reached."""

POLL_SECONDS = 0.1


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    """Give the variable that value for the work inside."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


class Stage(NamedTuple):
    """What is being done, and how far that is if its `total` is known."""

    text: str
    done: int = 0
    total: int | None = None


Listener = Callable[[Stage | None], None]
"""Gets a new stage, or None for "still at it"."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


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


def checkpoint(stage: str | None = None, done: int = 0, total: int | None = None) -> None:
    """Raise Undecided if time is up. Report that work goes on, and if given, at which stage and how far."""
    _check_time()
    if listener := _listener.get():
        listener(None if stage is None else Stage(stage, done, total))


_uncounted_seconds = 0.0


def _now() -> float:
    """Read the clock by which time limits are kept."""
    return time.monotonic() - _uncounted_seconds


@contextmanager
def clock_stopped() -> Iterator[None]:
    """Keep the time of the work inside from counting against any time limit of this process."""
    global _uncounted_seconds
    start = time.monotonic()
    with _until(math.inf):
        try:
            yield
        finally:
            _uncounted_seconds += time.monotonic() - start


def _check_time() -> None:
    if _now() > _deadline.get():
        raise Undecided(f"out of time; raise {option('timeout')}")


def seconds_left() -> float | None:
    return None if _deadline.get() == math.inf else max(0, _deadline.get() - _now())


def batches(items: Iterable[T], size: int = 4096) -> Iterator[list[T]]:
    """Yield the items in lists, with a checkpoint before each list."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        checkpoint()
        yield batch


def interruptible(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, with a checkpoint every so often. This reads ahead, so they must not depend on the loop."""
    return chain.from_iterable(batches(items))


def time_limit(seconds: float | None) -> AbstractContextManager[None]:
    """Give the work inside so many seconds. A limit that is already in force, and ends sooner, still holds."""
    if seconds is not None and not seconds > 0:
        raise InputError("the timeout must be a positive number of seconds")
    return _until(min(_deadline.get(), _now() + (seconds or math.inf)))


@contextmanager
def gc_paused() -> Iterator[None]:
    """Pause Python's search for reference cycles. Graphs have none, and scanning them adds a fifth to reading one."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def with_progress(parts: Sequence[T], on_progress: Progress) -> Iterator[T]:
    """Yield the parts of a job, and before each, tell `on_progress` how many are done."""
    for done, part in enumerate(parts):
        on_progress(done, len(parts))
        yield part


def grace_period() -> AbstractContextManager[None]:
    """Let the work inside run a little past the time limit. It is for reading, and for reporting what was reached."""
    return _until(_deadline.get() + GRACE_SECONDS)


@contextmanager
def alarm_clock() -> Iterator[None]:
    """Back each time limit inside with a signal, which also ends a blocked read or a user's endless loop.

    The signal belongs to the whole process, so only the command does this, and never the Python API.
    """
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGALRM, lambda *_: _check_time())
    try:
        with setting(_alarm, True):
            yield
    finally:
        signal.signal(signal.SIGALRM, before)


@contextmanager
def _until(deadline: float) -> Iterator[None]:
    try:
        with setting(_deadline, deadline):
            _set_alarm()
            yield
    finally:
        _set_alarm()


def _set_alarm() -> None:
    """Set the alarm for a second past the deadline, so that work with checkpoints stops at one of those first."""
    if _alarm.get():
        left = _deadline.get() - _now()
        signal.setitimer(signal.ITIMER_REAL, max(left, 0) + 1 if left < 1e8 else 0)
