"""Progress on standard error. The console imports this only for a terminal, once work has taken a moment."""

import os
import time
from datetime import timedelta

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TaskID
from rich.table import Column
from rich.text import Text

from reduction.runtime.deadline import Stage


class _Words(ProgressColumn):
    def render(self, task: Task) -> Text:
        return Text(task.description, no_wrap=True, overflow="ellipsis")  # as Text, a file's name is never markup


class _Times(ProgressColumn):
    """The time so far, or where the total is known, how much is done and the time left."""

    def render(self, task: Task) -> Text:
        if not task.total:
            return Text(str(timedelta(seconds=int(time.monotonic() - task.fields["started"]))))
        left = "" if task.time_remaining is None else f", {timedelta(seconds=int(task.time_remaining))} left"
        return Text(f"{int(task.completed):,} of {int(task.total):,}{left}")


class ProgressBars:
    """One line for the whole job, and one for the present stage. They are drawn by the caller's thread alone."""

    def __init__(self, started: float) -> None:
        self._started = started
        self._display = Progress(
            _Words(table_column=Column(ratio=1)),
            BarColumn(bar_width=16),
            _Times(table_column=Column(no_wrap=True)),
            console=Console(stderr=True, color_system=None if os.environ.get("NO_COLOR") else "auto"),
            expand=True,
            speed_estimate_period=300,
        )
        self._live: Live | None = None
        self._lines: dict[int, tuple[TaskID, int | None]] = {}

    def show(self, *stages: Stage | None) -> None:
        for at, stage in enumerate(stages):
            if at in self._lines and (stage is None or stage.total != self._lines[at][1]):
                self._display.remove_task(self._lines.pop(at)[0])
            if stage is not None:
                self._update(at, stage)
        if self._live is None:  # a new one, since an old one would erase as many lines as it last had
            self._live = Live(
                self._display,
                console=self._display.console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        self._live.refresh()

    def _update(self, at: int, stage: Stage) -> None:
        """Show the stage on that line."""
        text, done, total = stage
        if at not in self._lines:
            task = self._display.add_task("", total=total, completed=done, started=self._started)
            self._lines[at] = task, stage.total
        self._display.update(self._lines[at][0], description=text, completed=done)

    def hide(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None
