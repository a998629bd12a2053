"""Time limits, progress and Ctrl-C for long work.

Long loops call `checkpoint`. The deadline and the listener belong to the calling context, so that the
algorithms need not pass them along.
"""

import gc
import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from itertools import chain, islice
from typing import TypeVar

from reduction.runtime.errors import InputError, Undecided

T = TypeVar("T")
Listener = Callable[[str | None], None]

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_alarm: ContextVar[bool] = ContextVar("alarm", default=False)

GRACE_SECONDS = 2.0
"""How long past its limit work may go on, to report what it has reached."""


def checkpoint(stage: str | None = None) -> None:
    """Raise Undecided if time is up. Tell the listener that work goes on, and at which stage if that is new."""
    _check_time()
    if listener := _listener.get():
        listener(stage)


def _check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise Undecided("out of time; raise --timeout")


def batches(items: Iterable[T], size: int = 4096) -> Iterator[list[T]]:
    """The items in lists, with a checkpoint before each."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        checkpoint()
        yield batch


def paced(items: Iterable[T]) -> Iterator[T]:
    """The items, with a checkpoint every so often. It reads ahead, so the items must not depend on the loop."""
    return chain.from_iterable(batches(items))


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Bound the work inside, and spare it the cycle collector.

    Graphs are millions of small containers with no cycles. Scanning them again and again doubles the time.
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
        with _setting(_alarm, True):
            yield
    finally:
        signal.signal(signal.SIGALRM, before)


def listening(listener: Listener | None) -> AbstractContextManager[None]:
    """Send the checkpoints of the work inside to `listener`."""
    return _setting(_listener, listener)


def shielded(work: Callable[[], T]) -> T:
    """Run a short stretch of PySAT calls after a checkpoint. Ctrl-C takes effect when it is over.

    On the main thread PySAT takes Ctrl-C for itself and jumps out of the solver, which corrupts it. Blocking the
    signal is cheap, but safe only if no other thread could receive it. Otherwise the work moves to a new thread.
    """
    checkpoint()
    if threading.current_thread() is not threading.main_thread():
        return work()
    if not _is_only_thread():
        return _on_another_thread(work)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return work()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _is_only_thread() -> bool:
    try:
        return len(os.listdir("/proc/self/task")) == 1  # unlike `threading`, this sees the threads of C libraries
    except OSError:
        return False


def _on_another_thread(work: Callable[[], T]) -> T:
    results: list[T] = []
    errors: list[Exception] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except Exception as error:
            errors.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=copy_context().run, args=(run,))
    try:
        thread.start()
        done.wait()
    finally:
        if thread.is_alive():  # the caller is about to free the solver
            thread.join()
    if errors:
        raise errors[0]
    return results[0]


@contextmanager
def _setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def _until(deadline: float) -> Iterator[None]:
    if not _alarm.get() or deadline == math.inf:
        with _setting(_deadline, deadline):
            yield
        return
    try:
        with _setting(_deadline, deadline):
            _set_alarm()
            yield
    finally:
        _set_alarm()


def _set_alarm() -> None:
    """It rings a second late, so that work with checkpoints of its own stops at one of those."""
    left = _deadline.get() - time.monotonic()
    signal.setitimer(signal.ITIMER_REAL, max(left, 0) + 1 if left < 1e8 else 0)
