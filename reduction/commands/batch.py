"""The one batch runner, for `verify`, `solve` and `campaign`.

`run_batch` applies a function to many tasks: here, in local processes, or on a cluster. `run_files` builds on that for
files, which are read here, worked on anywhere, and reported in the order given.
"""

import os
import re
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from cnf.input_files import STDIN
from reduction.formats.file_access import display_name
from reduction.formats.result_table import holds_result_table, write_table
from reduction.runtime.arguments import whole_number
from reduction.runtime.deadline import grace_period, note, setting, taking_notes, time_limit
from reduction.runtime.errors import InputError, Undecided, death_message, in_command, missing_extra, option, printable
from reduction.terminal.console import Console

if TYPE_CHECKING:
    from reduction.runtime.workers.pool import Pool

Task = TypeVar("Task")
Result = TypeVar("Result")
MakeFailure = Callable[[Literal["error", "undecided"], str], Result]
"""Makes the result for a file that could not be worked on, given the verdict and the cause."""

MAX_JOBS = 1024
CRASHED = death_message("worker")


@dataclass(frozen=True)
class Workers:
    """Where work runs: here, in `jobs` local processes, or on the Dask cluster at `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", whole_number(self.jobs, "jobs"))
        if not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}")
        if self.jobs > 1 and self.scheduler is not None:
            raise InputError(
                f"give {option('jobs')} or {option('scheduler')}, not both; a cluster's workers set its size"
            )

    @property
    def inline(self) -> bool:
        """Whether the work runs in this process."""
        return self.scheduler is None and (self.jobs == 1 or _is_daemon())


def _is_daemon() -> bool:
    """Say whether this process may start no others, like a worker of `multiprocessing.Pool`."""
    from multiprocessing import current_process  # a run with one job starts faster without it

    return current_process().daemon


def run_batch(
    work: Callable[[Task], Result], batches: Iterable[list[Task]], workers: Workers, modules: tuple[str, ...] = ()
) -> Generator[tuple[Task, Result | None], None, None]:
    """Yield each task with its result as it arrives, or with None if it kills its worker even when run alone.

    `modules` names users' modules that `work` refers to.
    """
    if workers.inline:
        yield from ((task, work(task)) for batch in batches for task in batch)
        return
    from reduction.runtime.workers.pool import pack, run_on_pool  # a run with one job starts faster without it

    packed = pack(partial(_work_with_notes, in_command.get(), work), modules)
    later = iter(batches)
    first = list(islice(later, workers.jobs))  # so that no more processes are started than there are batches
    with closing(_open_pool(len(first), workers.scheduler)) as pool:
        for task, outcome in run_on_pool(pool, packed, chain(first, later)):
            result, notes = outcome or (None, ())
            for advice in notes:
                note(advice)
            yield task, result


def _work_with_notes(is_command: bool, work: Callable[[Task], Result], task: Task) -> tuple[Result, set[str]]:
    """Do the work with its messages worded for the caller. Return its notes too, since a worker cannot print them."""
    notes: set[str] = set()
    with setting(in_command, is_command), taking_notes(notes.add):
        return work(task), notes


def _open_pool(jobs: int, scheduler: str | None) -> "Pool":
    """Return the Dask cluster if one is named, or else local processes. Each library is loaded only if it is used."""
    if scheduler is None:
        from reduction.runtime.workers.local import LocalProcesses

        return LocalProcesses(jobs)
    try:
        from reduction.runtime.workers.cluster import Cluster
    except ImportError:
        raise missing_extra(f"{option('scheduler')} needs Dask", "cluster") from None
    return Cluster(scheduler)


@dataclass(frozen=True)
class Job(Generic[Result]):
    """File number `index`, with its bytes and what is left of its time limit, or else with its `known` result."""

    index: int
    file: str
    data: bytes = b""
    timeout: float | None = None
    known: Result | None = None

    def data_again(self, read: Callable[[str], bytes]) -> bytes:
        """Return the file's bytes, and read them again if the job has none. Refuse a pipe, which gives them once."""
        if not self.data and not os.path.isfile(self.file):
            raise InputError("the file cannot be read again")
        return self.data or read(self.file)


def read_job(
    index: int, file: str, read: Callable[[str], bytes], timeout: float | None, failure: MakeFailure[Result]
) -> Job[Result]:
    """Read the file, which counts toward its time limit. If that fails, the job's result is known."""
    start = time.monotonic()
    try:
        with time_limit(timeout), grace_period():  # so that even a tiny limit leaves something to report
            data = read(file)
    except (InputError, Undecided) as error:
        return Job(index, file, known=failure("error" if isinstance(error, InputError) else "undecided", str(error)))
    return Job(index, file, data, timeout and max(timeout - (time.monotonic() - start), 1e-9))


def run_files(
    work: Callable[[Job[Result]], Result],
    jobs: Iterable[Job[Result]],
    store: Callable[[Job[Result], Result], Result],
    crashed: Result,
    workers: Workers,
    modules: tuple[str, ...] = (),
) -> Generator[Result, None, None]:
    """Yield the results in the order of the jobs. `store` gets each one as it arrives, so a crash loses none.

    `crashed` is the result for a file that kills its worker.
    """
    early: dict[int, Result] = {}
    due = 0
    with closing(run_batch(work, ([job] for job in jobs), workers, modules)) as arrivals:
        for job, result in arrivals:
            early[job.index] = store(job, crashed if result is None else result)
            while due in early:
                yield early.pop(due)
                due += 1


def announce(console: Console, files: Sequence[str], done: int) -> None:
    """Show which file is next, if any."""
    if done < len(files):
        console.job(os.path.basename(display_name(files[done])), done, len(files) if len(files) > 1 else None)


def show_result(console: Console, result: Any, lines: Iterable[str]) -> None:
    """Print one file's result, which has a `file`, a `verdict`, `warnings`, and perhaps an `error`."""
    name = display_name(result.file)
    console.warn(result.warnings, name)
    if result.error:
        console.complain(
            "undecided" if result.verdict == "undecided" else "error", f"{printable(name)}: {result.error}"
        )
    if console.as_json or (lines := list(lines)):
        console.results([result], lines)


def save_table(console: Console, rows: Sequence[object], path: str | None, all_failed: bool) -> None:
    """Write the rows as a table, if one is asked for. If every input has failed, leave an earlier table alone."""
    if path and all_failed and holds_result_table(path):
        console.warn([f"{path}: was left as it is, since no input could be used"])
    elif path:
        write_table(rows, path)


def stems_of(files: Sequence[str], ending: re.Pattern[str]) -> list[str]:
    """Name each file's certificate for its path below the folder that all files share, without the ending."""
    paths = [os.path.abspath(file) for file in files if file != STDIN]
    shared = os.path.commonpath([os.path.dirname(path) for path in paths]) if paths else ""
    names = ["stdin" if file == STDIN else os.path.relpath(os.path.abspath(file), shared) for file in files]
    stems = [ending.sub("", name) for name in names]
    uses = Counter(stem.casefold() for stem in stems)
    stems = [stem if uses[stem.casefold()] == 1 else name for stem, name in zip(stems, names)]  # a.cnf and a.cnf.gz
    taken: set[str] = set()
    for index, stem in enumerate(stems):
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        stems[index] = stem
    return stems


def total_line(totals: Counter[str], verdicts: Iterable[str]) -> str:
    """Return a batch's last line, such as "3 files: 2 confirmed, 1 refuted"."""
    counts = ", ".join(f"{totals[verdict]} {verdict}" for verdict in verdicts if totals[verdict])
    return f"{totals.total()} file{'s' if totals.total() > 1 else ''}: {counts}"
