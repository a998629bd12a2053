"""Keeps Ctrl-C away from libraries that it would leave broken: PySAT, and numba while it compiles."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

from reduction.runtime.time_limit import checkpoint

T = TypeVar("T")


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


@contextmanager
def signals_held_back() -> Iterator[Callable[[], None]]:
    """Ctrl-C, and the alarm of a time limit, wait until the work inside is over or calls the function that it gets."""
    received: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():
        for number in (getattr(signal, name) for name in ("SIGINT", "SIGALRM") if hasattr(signal, name)):
            if callable(handler := signal.getsignal(number)):
                handlers[number] = handler
                signal.signal(number, lambda number, _: received.append(number))

    def deliver() -> None:
        while received:
            number = received.pop(0)
            handlers[number](number, None)

    try:
        yield deliver
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        deliver()


def _is_only_thread() -> bool:
    try:
        return len(os.listdir("/proc/self/task")) == 1  # unlike `threading`, this sees the threads of C libraries
    except OSError:
        return False


def _on_another_thread(work: Callable[[], T]) -> T:
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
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
