"""Printing: results to standard output, and everything else to standard error."""

import json
import os
import sys
import textwrap
import time
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import click

from reduction.formats.file_access import display_name, writing
from reduction.model.results import to_json
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import Progress, Stage, batches, grace_period, listening
from reduction.runtime.errors import printable

if TYPE_CHECKING:
    from reduction.formats.graphs.rules import GraphOptions
    from reduction.terminal.progress_bars import ProgressBars

_COLOURS = {"confirmed": "green", "refuted": "red", "error": "red", "undecided": "yellow"}
_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


def coloured(text: str, verdict: str) -> str:
    return text if os.environ.get("NO_COLOR") or _is_dumb() else click.style(text, fg=_COLOURS[verdict], bold=True)


def yes_or_no(good: bool | None) -> str:
    if good is None:
        return coloured("undecided", "undecided")
    return coloured("yes", "confirmed") if good else coloured("NO", "refuted")


def _is_dumb() -> bool:
    """Say whether the terminal has declared that it knows no colours, and cannot move its cursor."""
    return os.environ.get("TERM", "").lower() in ("dumb", "unknown")


class Console:
    """The command's output, with progress on a terminal once work has taken a moment."""

    def __init__(self) -> None:
        self.as_json = False
        self.has_files_to_write = False
        self.has_lost_its_reader = False
        self._job: Stage | None = None
        self._stage: Stage | None = None
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS if sys.stderr.isatty() and not _is_dumb() else float("inf")
        self._bars: ProgressBars | None = None
        self._notes: set[str] = set()

    def say(self, lines: Iterable[str]) -> None:
        """Print the lines on standard output."""
        text = "\n".join(lines)
        self.write([text, "\n"])

    def write(self, pieces: Iterable[str]) -> None:
        """Print the pieces. If the reader has gone, as after `| head`, go on in silence while files are still due."""
        self.clear()
        try:
            with writing("standard output"), listening(None):
                for batch in () if self.has_lost_its_reader else batches(pieces):
                    click.echo("".join(batch), nl=False)
        except BrokenPipeError:
            if not self.has_files_to_write:
                raise
            self.has_lost_its_reader = True

    def results(self, results: Iterable[object], lines: Iterable[str]) -> None:
        """Print each result as one line of JSON if that was asked for, and else print `lines`."""
        self.say((json.dumps(to_json(result)) for result in results) if self.as_json else lines)

    def counting(self, things: str) -> Progress:
        """Return an `on_progress` that shows how many of these things are done."""
        return partial(self.job, things)

    def warn(self, warnings: Iterable[str], about: str | None = None) -> None:
        for warning in warnings:
            self.complain("warning", warning if about is None else f"{printable(display_name(about))}: {warning}")

    def complain(self, kind: str, message: str, advice: str = "") -> None:
        """Print a message on standard error. It has one line, and a second for any `advice`."""
        self.clear()
        for line in filter(None, (f"{kind}: {printable(message)}", advice)):
            if sys.stderr.isatty():
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                line = textwrap.fill(
                    line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
                )
            click.echo(line, err=True)

    def note(self, advice: str) -> None:
        if advice not in self._notes:
            self._notes.add(advice)
            self.complain("note", advice)

    def job(self, text: str, done: int = 0, total: int | None = None) -> None:
        """Say how far the whole job is."""
        self._job = Stage(printable(text), done, total)
        self.tick(None)

    def tick(self, stage: Stage | None) -> None:
        """Take a progress event, and redraw the progress if that is due."""
        self._stage = stage or self._stage
        if time.monotonic() >= self._due:
            from reduction.terminal.progress_bars import ProgressBars

            self._bars = self._bars or ProgressBars(self._started)
            self._bars.show(self._job, self._stage)
            self._due = time.monotonic() + _REDRAW_SECONDS

    def clear(self) -> None:
        if self._bars:
            self._bars.hide()


def load_graph(console: Console, file: str, options: "GraphOptions") -> TaskGraph:
    """Read a command's graph, and print its warnings."""
    from reduction.formats.graphs.reading import read_graph_with  # `verify` starts faster without the readers

    with grace_period():  # so that even a tiny time limit leaves a small graph's bounds to report
        graph = read_graph_with(file, options)
    console.warn(graph.warnings, file)
    return graph
