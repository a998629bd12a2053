"""Keeps signals away from work that they would leave broken: PySAT, z3, numba while it compiles, and writing files."""

import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from types import FrameType
from typing import TypeVar

from reduction.runtime.deadline import POLL_SECONDS, checkpoint

T = TypeVar("T")

_TERMINATING = ("SIGTERM", "SIGHUP")  # from a batch system at its time limit, and from a terminal that is closed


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
    """Make Ctrl-C and the other signals that Python handles wait until the work inside is over.

    The work may also let them through, by calling the function that it gets.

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
            for number in _signals("SIGINT", "SIGALRM", *_TERMINATING):
                if callable(handler := signal.getsignal(number)):
                    handlers[number] = handler
                    signal.signal(number, receive)
        yield deliver
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        deliver()


class _Terminated(BaseException):
    """A signal asks this process to end."""


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """Let the work inside clean up, as after Ctrl-C, before SIGTERM ends the process. A program's own handler stays."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [
        number for number in _signals(*_TERMINATING) if is_main_thread and signal.getsignal(number) == signal.SIG_DFL
    ]
    received: list[int] = []

    def unwind(number: int, _frame: FrameType | None) -> None:
        received.append(number)
        if len(received) == 1:  # a second one must not cut the cleaning up short
            raise _Terminated

    try:
        try:
            for number in numbers:
                signal.signal(number, unwind)
            yield
        finally:
            for number in numbers:
                signal.signal(number, signal.SIG_DFL)
    finally:
        if received:
            signal.signal(received[0], signal.SIG_DFL)  # in case the signal has cut the loop above short
            signal.raise_signal(received[0])
            raise SystemExit(128 + received[0])  # a container's main process outlives its own signal


def _signals(*names: str) -> list[int]:
    """Return the numbers of those signals that this system has."""
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def _is_only_thread() -> bool:
    """Say whether this process is known to have no other thread."""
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
        while not done.wait(POLL_SECONDS):  # on Windows, Ctrl-C does not interrupt a wait that has no timeout
            pass
    finally:
        while thread.is_alive() and not done.wait(0.01):  # the caller is about to free the solver
            interrupt()
    if errors:
        raise errors[0]
    return results[0]
