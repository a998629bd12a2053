"""Workers on a Dask cluster."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import distributed

from reduction.runtime.errors import InputError
from reduction.version import build

_CONNECT_SECONDS = 4
_NO_WORKER_SECONDS = 30
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"

# Dask sends a function as bytecode, which crashes another version of Python, and a worker may join at any time. So this
# travels as text. It runs the batch if the worker has our Python and our build, and else says what the worker has.
_SOURCE = """
def run():
    import sys
    from importlib import import_module, metadata

    try:
        import_module("pathfence")  # first, in case a user's file hides our package
        from reduction.version import build
    except ImportError:
        return next((found.version for found in metadata.distributions(name="pathfence")), "none at all")
    if (own := "%s on Python %d.%d" % (build(), *sys.version_info[:2])) != expected:
        return own
    from reduction.runtime.workers.pool import run_packed

    return run_packed(work, batch) if work else own
"""
_ON_WORKER = f"exec({_SOURCE!r}, globals()) or run()"


class Cluster:
    """The pool of the Dask scheduler at `address`. Dask reruns a lost worker's batch a few times before it gives up."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._threads = 0
        self._counted = -float("inf")
        self._staffed = time.monotonic()
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(f"no Dask scheduler answers at {address}; start one with `dask scheduler`") from None
        self._executor = self._client.get_executor(pure=False)
        try:
            versions = self._ask(self._client.get_versions)
            members = {f"the scheduler at {address}": versions["scheduler"], **_named(versions["workers"])}
            for who, theirs in members.items():
                _check_python(theirs["host"]["python"], who)
            for worker, theirs in _named(self._ask(lambda: self._client.run(eval, _ON_WORKER, _job()))).items():
                _check_build(theirs, worker)
        except BaseException:
            self.close()
            raise

    def capacity(self) -> int:
        """Say how many batches should be under way. Give up on a scheduler that stays without workers."""
        if time.monotonic() > self._counted + 2:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._counted = time.monotonic()
            if self._threads:
                self._staffed = self._counted
            elif self._counted > self._staffed + _NO_WORKER_SECONDS:
                raise InputError(f"the scheduler at {self._address} has no workers; start some with `dask worker`")
        return 2 * max(self._threads, 1)  # one more for each thread hides the round trip

    def submit(self, work: bytes, batch: bytes) -> Future[Any]:
        future: Future[Any] = self._ask(lambda: self._executor.submit(eval, _ON_WORKER, _job(work, batch)))
        return future

    def results(self, future: Future[Any]) -> list[Any] | None:
        try:
            results = self._ask(future.result)
        except distributed.KilledWorker:
            return None
        if isinstance(results, str):
            _check_build(results, "a worker")
        return list(results)

    def close(self) -> None:
        self._client.close(timeout=_CONNECT_SECONDS)

    def _ask(self, request: Callable[[], Any]) -> Any:
        """Make a request of the cluster, and turn its failure into a message with advice."""
        try:
            with self._client.as_current():
                return request()
        except (TimeoutError, InputError, distributed.KilledWorker):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
            advice = "Check that it is up and that its workers have this version of Pathfence"
            raise InputError(f"the cluster at {self._address} failed ({cause}). {advice}") from error


def _job(work: bytes = b"", batch: bytes = b"") -> dict[str, str | bytes]:
    """Return the global variables for `_SOURCE`."""
    return {"expected": f"{build()} on Python {_PYTHON}", "work": work, "batch": batch}


def _named(by_address: dict[str, Any]) -> dict[str, Any]:
    return {f"the worker at {address}": value for address, value in by_address.items()}


def _check_python(theirs: str, who: str) -> None:
    if not theirs.startswith(f"{_PYTHON}."):
        version = ".".join(theirs.split(".")[:2])
        raise InputError(f"{who} runs Python {version}, and this is Python {_PYTHON}; use one version on all of them")


def _check_build(theirs: str, worker: str) -> None:
    if theirs != (ours := _job()["expected"]):
        raise InputError(
            f"{worker} has another version of Pathfence: {theirs}, and this is {ours!s}; "
            "install the same version on every worker, and restart them"
        )
