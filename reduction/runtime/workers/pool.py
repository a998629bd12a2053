"""Runs batches of tasks on worker processes, and finds the task that kills one.

Local workers and a cluster's are both a `Pool`, which gives out the futures of `concurrent.futures`.
"""

import pickle
import sys
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from functools import lru_cache
from itertools import islice
from typing import Any, Protocol, TypeVar

from reduction.runtime.deadline import POLL_SECONDS, checkpoint
from reduction.runtime.errors import InputError
from reduction.runtime.signals import on_another_thread

Task = TypeVar("Task")

_HINT = "define the gadget in a file of its own and give it as file.py:NAME, or run it with one job"


class Pool(Protocol):
    def capacity(self) -> int:
        """Say how many batches should be under way at once."""

    def submit(self, work: bytes, batch: bytes) -> Future[Any]:
        """Have a worker call `run_packed`."""

    def results(self, future: Future[Any]) -> list[Any] | None:
        """Return what a finished call gave, or None if a worker's death has ended it."""

    def close(self) -> None:
        """End all work at once."""


def run_on_pool(pool: Pool, work: bytes, batches: Iterator[list[Task]]) -> Iterator[tuple[Task, Any]]:
    """Yield each task with its result as it arrives, or with None if it kills a worker even when it runs alone."""
    while suspects := (yield from _run_until_a_death(pool, work, batches)):
        for task in suspects:
            if (yield from _run_until_a_death(pool, work, iter([[task]]))):
                yield task, None


def _run_until_a_death(
    pool: Pool, work: bytes, batches: Iterator[list[Task]]
) -> Generator[tuple[Task, Any], None, list[Task]]:
    """Yield tasks with their results. After a worker's death take no more batches, and return the lost tasks.

    Those may include tasks that only waited, or that ran on another worker.
    """
    running: dict[Future[Any], list[Task]] = {}
    lost: list[Task] = []
    while True:
        room = max(0, pool.capacity() - len(running))
        for batch in islice(batches, 0 if lost else room):
            running[pool.submit(work, pack(batch))] = batch
        if not running:
            return lost
        checkpoint()
        for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
            batch = running.pop(future)
            if (results := pool.results(future)) is None:
                lost += batch
            else:
                yield from zip(batch, results)


def pack(value: object, modules: tuple[str, ...] = ()) -> bytes:
    """Pickle the value with the code of the user's `modules` inside, or if that fails, with only their names."""
    import cloudpickle

    with suppress(Exception), ExitStack() as registered:
        for name in modules:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return bytes(cloudpickle.dumps(value))
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"the gadget cannot be sent to a worker ({error}); {_HINT}") from error


def run_packed(work: bytes, batch: bytes) -> list[Any]:
    """Apply a pickled function to each of the pickled tasks. Off the main thread, PySAT leaves signals alone."""
    return on_another_thread(lambda: list(map(_unpacked(work), pickle.loads(batch))))


@lru_cache(maxsize=1)
def _unpacked(work: bytes) -> Callable[[Any], Any]:
    try:
        function: Callable[[Any], Any] = pickle.loads(work)
    except Exception as error:
        raise InputError(f"a worker cannot load the gadget ({type(error).__name__}: {error}); {_HINT}") from error
    return function
