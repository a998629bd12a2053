"""Printing: results to standard output, everything else to standard error, and users' text only ever as text."""

import json
import os
import sys
import time
from collections.abc import Iterable, Sequence

import click

from reduction.formats.file_access import display_name
from reduction.formats.json_data import to_json

_COLOURS = {"confirmed": "green", "refuted": "red", "error": "red", "undecided": "yellow"}
_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


def safe(value: object) -> str:
    """Text with every control character spelled out, so that it cannot steer the terminal or forge a line."""
    text = str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def coloured(text: str, verdict: str) -> str:
    return text if os.environ.get("NO_COLOR") else click.style(text, fg=_COLOURS[verdict], bold=True)


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Rows as columns aligned to the left."""
    widths = [max(len(click.unstyle(row[at])) for row in rows) for at in range(len(rows[0]))]
    return [indent + aligned(row, widths) for row in rows]


def aligned(row: Sequence[str], widths: Sequence[int], right: Sequence[int] = ()) -> str:
    """One row. The cells whose numbers are in `right` are aligned to the right."""
    cells = []
    for at, (cell, width) in enumerate(zip(row, widths)):
        padding = " " * (width - len(click.unstyle(cell)))
        cells.append(padding + cell if at in right else cell + padding)
    return "  ".join(cells).rstrip()


class Console:
    """The command's output, with a progress line on a terminal once work has taken a moment."""

    def __init__(self) -> None:
        self._heading = self._stage = ""
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._showing = False

    def say(self, lines: Iterable[str]) -> None:
        self.clear()
        click.echo("\n".join(lines))

    def result(self, result: object, as_json: bool, lines: Iterable[str]) -> None:
        self.results([result], as_json, lines)

    def results(self, results: Iterable[object], as_json: bool, lines: Iterable[str]) -> None:
        """Each result as one line of JSON, or else `lines`."""
        self.say((json.dumps(to_json(result)) for result in results) if as_json else lines)

    def warn(self, warnings: Iterable[str], about: str | None = None) -> None:
        for warning in warnings:
            self.complain("warning", warning if about is None else f"{safe(display_name(about))}: {warning}")

    def complain(self, kind: str, message: str) -> None:
        self.clear()
        first, _, rest = message.partition("\n")
        click.echo(f"{kind}: {safe(first)}" + (f"\n{safe(rest)}" if rest else ""), err=True)

    def heading(self, text: str) -> None:
        self._heading = safe(text)
        self.tick(None)

    def counted(self, done: int, total: int) -> None:
        self.heading(f"{done:,} of {total:,} ({100 * done // total}%)")

    def tick(self, stage: str | None) -> None:
        """The listener for checkpoints."""
        self._stage = stage or self._stage
        now = time.monotonic()
        if now >= self._due:
            self._due, self._showing = now + _REDRAW_SECONDS, True
            line = "  ".join(filter(None, (f"{now - self._started:.0f} s", self._heading, self._stage)))
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            click.echo(f"\r{line[: width - 1]}\x1b[K", err=True, nl=False)

    def clear(self) -> None:
        if self._showing:
            self._showing = False
            click.echo("\r\x1b[K", err=True, nl=False)
