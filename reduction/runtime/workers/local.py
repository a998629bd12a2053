"""Worker processes on this machine, from loky. Unlike Python's own, they need no main guard, and can be killed."""

import gc
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any

import loky
import psutil

from reduction.runtime.errors import InputError, option
from reduction.runtime.signals import signals_held_back
from reduction.runtime.workers.pool import run_packed

# A worker must import `pathfence` first, in case a user's file has the name of this package.
_START = f"import pathfence; from {__name__} import begin; begin(parent, thresholds)"


class LocalProcesses:
    """A pool of `jobs` processes. If one dies, loky ends them all, and the next batch starts new ones."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._executor: Any = None

    def capacity(self) -> int:
        return 2 * self._jobs  # one more for each worker hides the round trip

    def submit(self, work: bytes, batch: bytes) -> Future[Any]:
        try:
            with signals_held_back():
                self._executor = self._executor or self._start()
                future: Future[Any] = self._executor.submit(run_packed, work, batch)
        except BrokenExecutor:
            self.close()
            return self.submit(work, batch)
        except OSError as error:
            cause = f"the workers could not be started ({(error.strerror or '').lower()})"
            raise InputError(f"{cause}; lower {option('jobs')}, or raise the system's limit") from None
        return future

    def results(self, future: Future[Any]) -> list[Any] | None:
        return None if isinstance(future.exception(), BrokenExecutor) else list(future.result())

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)
        self._executor = None

    def _start(self) -> Any:
        start = _START, {"parent": os.getpid(), "thresholds": gc.get_threshold()}
        no_imports_from_here = {"PYTHONSAFEPATH": "1"}  # until the worker has been given our own import path
        return loky.ProcessPoolExecutor(self._jobs, initializer=exec, initargs=start, env=no_imports_from_here)


def begin(parent: int, thresholds: tuple[int, int, int]) -> None:
    """Make this worker leave Ctrl-C to its parent, and end with its own children if the parent is killed.

    It also looks for reference cycles as rarely as the parent does, by its `thresholds`.
    """

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process().children():
                child.kill()
        os._exit(1)

    gc.set_threshold(*thresholds)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
