"""Workers on a Dask cluster."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic

import cloudpickle
import distributed

from reduction.model.clock import checkpoint
from reduction.model.errors import InputError
from reduction.workers.executor import POLL_SECONDS, Result, Task, apply

_CONNECT_SECONDS = 4
_NO_WORKER_SECONDS = 30


class Cluster(Generic[Task, Result]):
    """Dask itself reruns the batch of a lost worker. It gives up on one that keeps killing them."""

    def __init__(self, work: Callable[[Task], Result], address: str, modules: tuple[str, ...]) -> None:
        self._address = address
        self._work = _packed(work, modules)
        self._batches: dict[Any, list[Task]] = {}
        self._threads, self._counted = 0, -float("inf")
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(f"no Dask scheduler answers at {address}; start one with `dask scheduler`") from None

    def capacity(self) -> int:
        if time.monotonic() > self._counted + 2:
            self._threads, self._counted = sum(self._ask(self._client.nthreads).values()), time.monotonic()
        return 2 * max(self._threads, 1)  # one more for each thread hides the round trip

    def submit(self, batch: list[Task]) -> None:
        packed = cloudpickle.dumps(batch)  # as bytes, so that Dask looks for no tasks of its own inside
        self._batches[self._ask(lambda: self._client.submit(_run, self._work, packed, pure=False))] = batch

    def collect(self) -> tuple[list[Task], tuple[Result, ...] | None]:
        staffed = time.monotonic()
        while (future := next((future for future in self._batches if future.done()), None)) is None:
            checkpoint()
            self.capacity()
            if self._threads:
                staffed = time.monotonic()
            elif time.monotonic() > staffed + _NO_WORKER_SECONDS:
                raise InputError(f"the scheduler at {self._address} has no workers; start some with `dask worker`")
            with suppress(TimeoutError):
                self._ask(lambda: distributed.wait(list(self._batches), POLL_SECONDS, "FIRST_COMPLETED"))
        batch = self._batches.pop(future)
        try:
            return batch, self._ask(future.result)
        except distributed.KilledWorker:
            return batch, None

    def close(self) -> None:
        self._client.close(timeout=_CONNECT_SECONDS)

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            with self._client.as_current():
                return request()
        except (TimeoutError, distributed.KilledWorker):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
            advice = "Check that it is up and that its workers have this version of Pathfence"
            raise InputError(f"the cluster at {self._address} failed ({cause}).\n{advice}") from error


def _packed(work: Callable[[Task], Result], modules: tuple[str, ...]) -> bytes:
    """The function, with the code of the user's modules inside, since workers may not have those."""
    for name in modules:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        return bytes(cloudpickle.dumps(work))
    finally:
        for name in modules:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


def _run(work: bytes, batch: bytes) -> tuple[object, ...]:
    return apply(cloudpickle.loads(work), cloudpickle.loads(batch))
