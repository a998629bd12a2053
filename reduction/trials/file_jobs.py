"""Work on many files, as `verify` and `solve` do it: read here, worked on by any workers, and reported in order."""

import os
import re
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, Literal, TypeVar

from cnf.input_bytes import STDIN
from reduction.runtime.dispatch import CRASHED, Workers, dispatch
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.time_limit import time_limit

Result = TypeVar("Result")
Failure = Callable[[Literal["error", "undecided"], str], Result]
"""Makes the result for a file that could not be worked on, given why."""


@dataclass(frozen=True)
class Job(Generic[Result]):
    """The file at this `place` in the list, with what is left of its time limit, or else its `known` result."""

    place: int
    name: str = ""
    data: bytes = b""
    timeout: float | None = None
    known: Result | None = None


def read_jobs(
    files: Sequence[str], read: Callable[[str], bytes], timeout: float | None, failure: Failure[Result]
) -> Iterator[Job[Result]]:
    """Read each file only when a worker is ready for it. Reading counts toward its time limit."""
    for place, file in enumerate(files):
        start = time.monotonic()
        try:
            with time_limit(timeout):
                data = read(file)
        except (InputError, Undecided) as error:
            yield Job(place, known=failure("error" if isinstance(error, InputError) else "undecided", str(error)))
        else:
            yield Job(place, file, data, timeout and max(timeout - (time.monotonic() - start), 1e-9))


def work_on(
    jobs: Iterable[Job[Result]],
    work: Callable[[Job[Result]], Result],
    failure: Failure[Result],
    finish: Callable[[Job[Result], Result], Result],
    workers: Workers,
    modules: tuple[str, ...] = (),
) -> Generator[Result, None, None]:
    """Yield the results in the order of the jobs. `finish` gets each one here as soon as it arrives, to store it."""
    early: dict[int, Result] = {}
    due = 0
    batches = ([job if job.known is None else replace(job, data=b"")] for job in jobs)
    with closing(dispatch(partial(_unless_known, work), batches, workers, modules)) as arrivals:
        for job, outcome in arrivals:
            early[job.place] = finish(job, failure("error", CRASHED) if outcome is None else outcome)
            while due in early:
                yield early.pop(due)
                due += 1


def _unless_known(work: Callable[[Job[Result]], Result], job: Job[Result]) -> Result:
    return work(job) if job.known is None else job.known


def stems_of(files: Sequence[str], ending: re.Pattern[str]) -> list[str]:
    """Name each file's certificate for its path below the folder that all files share, without the ending."""
    paths = [os.path.abspath(file) for file in files if file != STDIN]
    shared = os.path.commonpath([os.path.dirname(path) for path in paths]) if paths else ""
    names = ["stdin" if file == STDIN else os.path.relpath(os.path.abspath(file), shared) for file in files]
    stems = [ending.sub("", name) for name in names]
    uses = Counter(stem.casefold() for stem in stems)
    stems = [stem if uses[stem.casefold()] == 1 else name for stem, name in zip(stems, names)]  # a.cnf and a.cnf.gz
    taken: set[str] = set()
    for place, stem in enumerate(stems):
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        stems[place] = stem
    return stems
