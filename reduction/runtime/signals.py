"""Keeps Ctrl-C away from libraries that it would leave broken: PySAT, z3, and numba while it compiles."""

import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from types import FrameType
from typing import TypeVar

from reduction.runtime.deadline import checkpoint

T = TypeVar("T")


def defer_sigint(work: Callable[[], T]) -> T:
    """Run a short stretch of PySAT calls after a checkpoint. Ctrl-C takes effect when it is over.

    On the main thread PySAT takes Ctrl-C for itself and jumps out of the solver, which corrupts it. Blocking the
    signal saves a campaign a fifth, but is safe only if no other thread could get it. Else the work moves to a new one.
    """
    checkpoint()
    if threading.current_thread() is not threading.main_thread():
        return work()
    if not _is_only_thread():
        return on_another_thread(work)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return work()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def signals_held_back(within: str = "") -> Iterator[Callable[[], None]]:
    """Make Ctrl-C, and the alarm of a time limit, wait until the work inside is over or calls the function it gets.

    If `within` names a library's folder, a signal waits only if it arrives during a call of that library.
    """
    received: list[int] = []
    handlers: dict[int, Callable[[int, FrameType | None], object]] = {}

    def receive(number: int, frame: FrameType | None) -> None:
        received.append(number)
        if not any(caller.f_code.co_filename.startswith(within) for caller, _ in traceback.walk_stack(frame)):
            deliver()

    def deliver() -> None:
        while received:
            number = received.pop(0)
            handlers[number](number, None)

    try:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in ("SIGINT", "SIGALRM") if hasattr(signal, name)):
                if callable(handler := signal.getsignal(number)):
                    handlers[number] = handler
                    signal.signal(number, receive)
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


def on_another_thread(work: Callable[[], T], interrupt: Callable[[], None] = lambda: None) -> T:
    """Do the work on a new thread. If a signal ends the wait, `interrupt` asks the work to stop."""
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
        while thread.is_alive() and not done.wait(0.01):  # the caller is about to free the solver
            interrupt()
    if errors:
        raise errors[0]
    return results[0]
