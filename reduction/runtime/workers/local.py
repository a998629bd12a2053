"""Worker processes on this machine.

ProcessPoolExecutor would fail every pending task when one worker dies, and has no way to kill a busy one.
"""

import multiprocessing
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache, partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from types import ModuleType
from typing import Generic

from reduction.runtime.child import exit_with_children
from reduction.runtime.deadline import POLL_SECONDS, checkpoint, note
from reduction.runtime.errors import InputError, option
from reduction.runtime.signals import is_only_thread
from reduction.runtime.workers.executor import Result, Task, pack, unpack

# A spawned process must import `pathfence` first, in case a user's file has the name of this package.
_START = f"import pathfence; from {__name__} import serve; serve(work, pipe)"
_FILES_PER_WORKER = 3
_SPARE_FILES = 24
_SECONDS_TO_END = 1
_MAX_JOBS_ON_WINDOWS = 60  # `multiprocessing.connection.wait` takes only some 60 handles there


class LocalProcesses(Generic[Task, Result]):
    """Up to `jobs` processes, started as they are needed, each with one batch at a time."""

    def __init__(self, work: Callable[[Task], Result], jobs: int, modules: tuple[str, ...] = ()) -> None:
        # A fork starts at once and inherits a gadget defined anywhere. It is safe only on Linux.
        method = multiprocessing.get_start_method(allow_none=True) or ("fork" if sys.platform == "linux" else "spawn")
        self._can_fork = method == "fork"
        self._work = work
        self._packed = cache(partial(pack, work, modules))
        self._jobs = _as_many_as_fit(jobs)
        self._processes: dict[Connection, BaseProcess] = {}
        self._busy: dict[Connection, list[Task]] = {}

    def capacity(self) -> int:
        return self._jobs

    def submit(self, batch: list[Task]) -> None:
        for connection in [idle for idle in self._processes if idle not in self._busy]:
            if self._processes[connection].is_alive():
                break
            self._end(connection)
        else:
            try:
                connection = self._start()
            except OSError as error:
                cause = f"worker {len(self._processes) + 1} could not be started ({(error.strerror or '').lower()})"
                raise InputError(f"{cause}; lower {option('jobs')}, or raise the system's limit") from None
        self._busy[connection] = batch
        with suppress(OSError):  # `collect` will find the worker dead
            connection.send(batch)

    def collect(self) -> tuple[list[Task], tuple[Result, ...] | None]:
        while not (ready := wait(self._busy, POLL_SECONDS)):
            checkpoint()
        connection = next(busy for busy in self._busy if busy in ready)
        batch = self._busy.pop(connection)
        try:
            results = connection.recv()
        except (EOFError, OSError):
            self._end(connection)
            return batch, None
        if isinstance(results, InputError):
            raise results
        return batch, results

    def close(self) -> None:
        """Ask each worker to end, so that it can end its SAT processes first. Kill those that are slow about it."""
        for connection in self._processes:
            with suppress(OSError):
                connection.send(None)
        deadline = time.monotonic() + _SECONDS_TO_END
        for connection, process in list(self._processes.items()):
            process.join(max(0, deadline - time.monotonic()))
            self._end(connection)

    def _forks(self) -> bool:
        """Say whether to fork. Beside other threads that may deadlock, so it is left for work that cannot be sent."""
        if not self._can_fork or is_only_thread():
            return self._can_fork
        try:
            self._packed()
        except InputError:
            return True
        return False

    def _start(self) -> Connection:
        forks = self._forks()
        work = self._work if forks else self._packed()
        context = multiprocessing.get_context("fork") if forks else multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=exec, args=(_START, {"work": work, "pipe": theirs}), daemon=True)
        with nullcontext() if forks else _without_main():
            process.start()
        self._processes[ours] = process
        theirs.close()
        return ours

    def _end(self, connection: Connection) -> None:
        process = self._processes.pop(connection)
        process.kill()
        process.join()
        connection.close()


def _as_many_as_fit(jobs: int) -> int:
    """Return fewer jobs if the system has no room for so many workers."""
    if sys.platform == "win32":
        if jobs > _MAX_JOBS_ON_WINDOWS:
            note(f"Windows can wait for only {_MAX_JOBS_ON_WINDOWS} of the {jobs} jobs, so no more are started")
        return min(jobs, _MAX_JOBS_ON_WINDOWS)
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    fit = max(1, (limit - _SPARE_FILES) // _FILES_PER_WORKER)
    if limit == resource.RLIM_INFINITY or jobs <= fit:
        return jobs
    note(f"the limit of {limit} open files leaves room for only {fit} of the {jobs} jobs; `ulimit -n` raises it")
    return fit


@contextmanager
def _without_main() -> Iterator[None]:
    """Hide the user's script. A spawned process would run it again, which without a main guard never ends well."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def serve(work: Callable[[Task], Result] | bytes, connection: Connection) -> None:
    """Work on a second thread, where PySAT leaves signals alone. On this one, listen until the parent is done."""
    batches: SimpleQueue[list[Task]] = SimpleQueue()

    def loop() -> None:
        try:
            function = unpack(work) if isinstance(work, bytes) else work
            while True:
                connection.send(tuple(map(function, batches.get())))
        except InputError as error:
            connection.send(error)  # the parent raises it, and ends this worker
            return
        except OSError:
            pass
        except BaseException as error:
            sys.stderr.write(f"error in a worker: {traceback.format_exception_only(error)[-1]}")
        exit_with_children()

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    threading.Thread(target=loop, daemon=True).start()
    parent = multiprocessing.parent_process()
    assert parent is not None
    with suppress(EOFError, OSError):
        while parent.sentinel not in wait([connection, parent.sentinel]) and (batch := connection.recv()):
            batches.put(batch)
    exit_with_children()
