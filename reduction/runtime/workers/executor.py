"""The one interface behind `--jobs` and `--scheduler`, and how work is sent to its workers."""

import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, Protocol, TypeVar

from reduction.runtime.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)

_HINT = "define the gadget in a file of its own and give it as file.py:NAME, or run it with one job"


class Executor(Protocol[Task, Result_co]):
    """Applies one function, fixed when the executor is made, to batches of tasks."""

    def capacity(self) -> int:
        """Say how many batches should be under way at once."""

    def submit(self, batch: list[Task]) -> None: ...

    def collect(self) -> tuple[list[Task], tuple[Result_co, ...] | None]:
        """Wait for any batch. Its results are None if its worker died."""

    def close(self) -> None:
        """End all work at once."""


def pack(work: Callable[[Any], Any], modules: tuple[str, ...]) -> bytes:
    """Pickle the function with the code of the user's `modules` inside, or if that fails, with only their names."""
    import cloudpickle

    with suppress(Exception), ExitStack() as registered:
        for name in modules:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return bytes(cloudpickle.dumps(work))
    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        raise InputError(f"the gadget cannot be sent to a worker ({error}); {_HINT}") from error


def unpack(work: bytes) -> Any:
    try:
        return pickle.loads(work)
    except Exception as error:
        raise InputError(f"a worker cannot load the gadget ({type(error).__name__}: {error}); {_HINT}") from error
