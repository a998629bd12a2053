"""Prints the results for many files as they come, for `verify` and `solve` alike."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Protocol, TypeVar

from reduction.formats.file_access import display_name
from reduction.model.names import printable
from reduction.terminal.console import Console
from reduction.terminal.tables import table, terminal_width

YES_NO = {True: "yes", False: "no", None: "-"}
_NUMBERS = ("vars", "clauses", "seconds")
_NARROWEST_NAME = 12


class FileResult(Protocol):
    @property
    def file(self) -> str | None: ...
    @property
    def verdict(self) -> str: ...
    @property
    def error(self) -> str | None: ...
    @property
    def warnings(self) -> list[str]: ...


Result = TypeVar("Result", bound=FileResult)


def show_each(
    console: Console,
    files: Sequence[str],
    results: Iterable[Result],
    as_json: bool,
    lines: Callable[[Result], list[str]],
) -> Counter[str]:
    """Print each result with its warnings and its error, show the progress, and return how often each verdict came."""
    totals: Counter[str] = Counter()
    _announce(console, files, 0)
    for result in results:
        name = display_name(result.file or "")
        console.warn(result.warnings, name)
        if result.error:
            kind = "undecided" if result.verdict == "undecided" else "error"
            console.complain(kind, f"{printable(name)}: {result.error}")
        text = [] if as_json else lines(result)
        if as_json or text:
            console.result(result, as_json, text)
        totals[result.verdict] += 1
        _announce(console, files, totals.total())
    return totals


def _announce(console: Console, files: Sequence[str], done: int) -> None:
    if done < len(files):
        console.job(os.path.basename(display_name(files[done])), done, len(files) if len(files) > 1 else None)


def total_line(totals: Counter[str], verdicts: Iterable[str]) -> str:
    counts = ", ".join(f"{totals[verdict]} {verdict}" for verdict in verdicts if totals[verdict])
    return f"{totals.total()} file{'s' if totals.total() > 1 else ''}: {counts}"


class FileTable:
    """A table whose widths are fixed beforehand, so that its rows can be printed as they come."""

    def __init__(self, files: Sequence[str], widths: Mapping[str, int]) -> None:
        from rich.cells import cell_len  # as in `table`, rich is imported only where it is needed

        levels = zip(*(file.split(os.sep)[:-1] for file in files))
        self._folder = "".join(names[0] + os.sep for names in takewhile(lambda names: len(set(names)) == 1, levels))
        longest = max(len("file"), *(cell_len(self._name(file)) for file in files))
        if room := terminal_width():
            longest = min(longest, max(_NARROWEST_NAME, room - sum(width + 2 for width in widths.values())))
        self._widths = {"file": longest, **widths}
        self._has_begun = False

    def row(self, file: str, cells: dict[str, str], heading: Sequence[str] = ()) -> Iterator[str]:
        """Yield a row's lines. Before the first come the `heading`, the files' folder and the titles."""
        if not self._has_begun:
            self._has_begun = True
            above = [*heading, f"in {printable(self._folder)}"] if self._folder else heading
            yield from (*above, "") if above else ()
            yield from self._lines({title: title for title in self._widths})
        yield from self._lines(cells | {"file": self._name(file)})

    def _name(self, file: str) -> str:
        return printable(display_name(file).removeprefix(self._folder))

    def _lines(self, cells: dict[str, str]) -> list[str]:
        right = [at for at, title in enumerate(self._widths) if title in _NUMBERS]
        # Only a file's name is folded. A number that is wider than its column pushes the rest of its row aside.
        widths = [
            width if title in ("file", "verdict") else max(width, len(cells[title]))
            for title, width in self._widths.items()
        ]
        return table([[cells[title] for title in self._widths]], right=right, widths=widths)
