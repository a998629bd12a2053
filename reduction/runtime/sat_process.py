"""The process in which a long SAT call runs. It is a plain program, so that any thread or worker can start one."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import pysat
import pysolvers

from reduction.runtime import cadical
from reduction.runtime.dispatch import CRASHED
from reduction.runtime.errors import InputError
from reduction.runtime.executor import POLL_SECONDS
from reduction.runtime.time_limit import checkpoint


def _library_folders() -> list[str]:
    """Return where PySAT was found, which a new Python may not know. The rest of the path may hold users' scripts."""
    return [str(Path(pysat.__file__).parents[1]), str(Path(pysolvers.__file__).parent)]


class SatProcess:
    """Calls methods of a `Cadical` in another process. A thread works the pipes, so that the caller need not wait."""

    def __init__(self, *settings: object) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", cadical.__file__, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(_library_folders())},
            )
        except OSError as error:
            raise InputError(f"a process for the SAT solver could not be started: {error.strerror}") from None
        self._pipes = ThreadPoolExecutor(1)
        self._reply: Future[Any] = self._pipes.submit(self._write, settings)

    def send(self, method: str, *arguments: object) -> None:
        """Call a method that has no result. The arguments must not change afterward."""
        self._pipes.submit(self._write, (method, arguments))

    def ask(self, method: str, *arguments: object) -> None:
        """Call a method whose result `reply` will return."""
        self.send(method, *arguments)
        self._reply = self._pipes.submit(self._read)

    def has_replied(self) -> bool:
        return self._reply.done()

    def reply(self) -> Any:
        while not wait([self._reply], POLL_SECONDS).done:
            checkpoint()
        if isinstance(result := self._reply.result(), Exception):
            raise result
        return result

    def close(self) -> None:
        self._process.kill()
        self._pipes.shutdown(cancel_futures=True)
        with suppress(OSError), self._process:  # this closes the pipes, and waits for the process
            pass

    def _write(self, message: object) -> None:
        assert self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _read(self) -> Any:
        assert self._process.stdout
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            return InputError(CRASHED)
