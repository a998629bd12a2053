"""A child process for a C library that cannot be interrupted: CaDiCaL, or Graphviz.

The child is a plain program, so that any thread or worker can start one. It makes one object, calls the methods that
its parent names, and sends back each result that is not None. `child_main.py` is its side.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reduction.runtime.deadline import POLL_SECONDS, checkpoint
from reduction.runtime.errors import Mishap, death_message


class Child:
    """An object of the class `kind` from the source file `file`, made of `arguments`, in a process of its own.

    That file may import the standard library and the `libraries`, but nothing of Pathfence. Threads work the pipes, so
    that the caller need not wait. Close it after use.
    """

    def __init__(self, file: str, kind: str, libraries: Sequence[str], *arguments: object) -> None:
        self._kind = kind
        # With these options the child begins with the standard library alone, and runs no .pth file.
        command = [sys.executable, "-P", "-S", str(Path(__file__).with_name("child_main.py")), str(os.getpid())]
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
        except OSError as error:
            raise Mishap(f"a process for {kind} could not be started: {error.strerror}") from None
        assert self._process.stderr
        self._pipes = ThreadPoolExecutor(1)
        self._listener = ThreadPoolExecutor(1)
        self._said = self._listener.submit(self._process.stderr.read)
        folders = [*map(_folder_of, libraries), *import_path()]
        self._reply: Future[Any] = self._pipes.submit(self._write, (folders, file, kind, arguments))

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
        """Wait for the result, within the time limit. If the child has died, raise a Mishap with its last words."""
        while not wait([self._reply], POLL_SECONDS).done:
            checkpoint()
        if isinstance(result := self._reply.result(), Exception):
            raise result
        return result

    def close(self) -> None:
        self._process.kill()
        self._pipes.shutdown(cancel_futures=True)
        self._listener.shutdown()
        with suppress(OSError), self._process:  # this closes the pipes, and waits for the process
            pass

    def _write(self, message: object) -> None:
        assert self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _read(self) -> Any:
        """Return the child's next reply, or a Mishap with its last words if it has died."""
        assert self._process.stdout
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # it may still be writing its traceback
            self._process.kill()
            return Mishap(death_message(self._kind, self._said.result().decode(errors="replace")))


def import_path() -> list[str]:
    """Return the folders from which Python imports. It passes over an entry that is no string, such as a `Path`."""
    return [folder for folder in sys.path if isinstance(folder, str)]


def _folder_of(library: str) -> str:
    """Return the folder from which this process would import the library, however that was installed."""
    spec = find_spec(library)
    assert spec is not None
    return str(Path(spec.origin or "").parents[1 if spec.submodule_search_locations else 0])
