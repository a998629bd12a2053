"""The one interface behind `--jobs` and `--scheduler`."""

from collections.abc import Callable
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)

POLL_SECONDS = 0.1


class Executor(Protocol[Task, Result_co]):
    """Applies one function, fixed when the executor is made, to batches of tasks."""

    def capacity(self) -> int:
        """Say how many batches should be under way at once."""

    def submit(self, batch: list[Task]) -> None: ...

    def collect(self) -> tuple[list[Task], tuple[Result_co, ...] | None]:
        """Wait for any batch. Its results are None if its worker died."""

    def close(self) -> None:
        """End all work at once."""


def apply(work: Callable[[Task], Result], batch: list[Task]) -> tuple[Result, ...]:
    return tuple(map(work, batch))
