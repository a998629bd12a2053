"""The time limit.

Long loops call `checkpoint`. The deadline belongs to the calling context, so that the algorithms need not pass it
along.
"""

import gc
import math
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from reduction.runtime.context import setting
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.options import option
from reduction.runtime.progress import report

T = TypeVar("T")

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_alarm: ContextVar[bool] = ContextVar("alarm", default=False)

GRACE_SECONDS = 2.0
"""How long past its limit work may go on, to report what it has reached."""


def checkpoint(stage: str | None = None, done: int = 0, total: int | None = None) -> None:
    """Raise Undecided if time is up. Report that work goes on, and if given, at which stage and how far."""
    _check_time()
    report(stage, done, total)


def _check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise Undecided(f"out of time; raise {option('timeout')}")


def seconds_left() -> float | None:
    return None if _deadline.get() == math.inf else max(0, _deadline.get() - time.monotonic())


def batches(items: Iterable[T], size: int = 4096) -> Iterator[list[T]]:
    """Yield the items in lists, with a checkpoint before each list."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        checkpoint()
        yield batch


def paced(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, with a checkpoint every so often. This reads ahead, so they must not depend on the loop."""
    return chain.from_iterable(batches(items))


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Bound the work inside, and spare it the cycle collector.

    Graphs are millions of small containers with no cycles. Scanning them adds a fifth to reading a large one.
    """
    if seconds is not None and not seconds > 0:
        raise InputError("the timeout must be a positive number of seconds")
    collecting = gc.isenabled()
    gc.disable()
    try:
        with _until(min(_deadline.get(), time.monotonic() + (seconds or math.inf))):
            yield
    finally:
        if collecting:
            gc.enable()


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
        left = _deadline.get() - time.monotonic()
        signal.setitimer(signal.ITIMER_REAL, max(left, 0) + 1 if left < 1e8 else 0)
