"""Feeds an executor as it has room, so that memory stays flat however many tasks there are."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from reduction.runtime.context import setting
from reduction.runtime.errors import InputError, death_message, missing_extra
from reduction.runtime.executor import Executor, Result, Task
from reduction.runtime.options import in_command, option
from reduction.runtime.progress import note, taking_notes

MAX_JOBS = 1024
CRASHED = death_message("worker")


@dataclass(frozen=True)
class Workers:
    """Where work runs: here, in `jobs` local processes, or on the Dask cluster at `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}")
        if self.jobs > 1 and self.scheduler is not None:
            raise InputError(
                f"give {option('jobs')} or {option('scheduler')}, not both; a cluster's workers set its size"
            )

    @property
    def inline(self) -> bool:
        return self.jobs == 1 and self.scheduler is None


def dispatch(
    work: Callable[[Task], Result], batches: Iterable[list[Task]], workers: Workers, modules: tuple[str, ...] = ()
) -> Generator[tuple[Task, Result | None], None, None]:
    """Yield each task with its result as it arrives, or with None if it kills its worker even when run alone.

    `modules` names users' modules that `work` refers to.
    """
    if workers.inline:
        yield from ((task, work(task)) for batch in batches for task in batch)
        return
    fresh = iter(batches)
    suspects: deque[list[Task]] = deque()
    pending = 0
    with closing(_open_executor(partial(_as_here, in_command.get(), work), workers, modules)) as executor:
        while True:
            while pending < executor.capacity() and (batch := suspects.popleft() if suspects else next(fresh, None)):
                executor.submit(batch)
                pending += 1
            if not pending:
                return
            batch, results = executor.collect()
            pending -= 1
            if results is not None:
                for task, (result, notes) in zip(batch, results):
                    for advice in notes:
                        note(advice)
                    yield task, result
            elif len(batch) > 1:
                suspects.extend([task] for task in batch)
            else:
                yield batch[0], None


def _as_here(is_command: bool, work: Callable[[Task], Result], task: Task) -> tuple[Result, set[str]]:
    """Do the work with its messages worded for the caller. Return its notes too, since a worker cannot print them."""
    notes: set[str] = set()
    with setting(in_command, is_command), taking_notes(notes.add):
        return work(task), notes


def _open_executor(
    work: Callable[[Task], Result], workers: Workers, modules: tuple[str, ...]
) -> Executor[Task, Result]:
    # Both kinds of worker are imported only when they are used, to keep the start of a small run short.
    if workers.scheduler is not None:
        try:
            from reduction.runtime.dask_workers import Cluster
        except ImportError:
            raise missing_extra(f"{option('scheduler')} needs Dask", "cluster") from None
        return Cluster(work, workers.scheduler, modules)
    from reduction.runtime.local_workers import LocalProcesses

    return LocalProcesses(work, workers.jobs, modules)
