"""Tables and paragraphs that fit the terminal. In a pipe, no cell is ever broken."""

import io
import os
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile

from reduction.formats.file_access import display_name
from reduction.model.numbers import brief, short_number
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import printable

_UNBOUNDED = 100_000
_PARAGRAPH = 80

YES_NO = {True: "yes", False: "no", None: "-"}
_NUMBERS = ("vars", "clauses", "seconds")
_NARROWEST_NAME = 12


def terminal_width() -> int | None:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None


def table(
    rows: Sequence[Sequence[str]], *, indent: int = 0, right: Collection[int] = (), widths: Sequence[int] = ()
) -> list[str]:
    """Lay the rows out as lines. The columns numbered in `right` are aligned right, and cells may be `coloured`.

    Fixed `widths` let a table be printed row by row.
    """
    # rich takes as long to import as a small formula takes to verify, so only a command with a table pays for it.
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[Text.from_ansi(cell) for cell in row] for row in rows]  # as Text, nothing in a name is markup
    room = (terminal_width() or _UNBOUNDED) - indent
    natural = [max(cell.cell_len for cell in column) for column in zip(*cells)]
    grid = Table.grid(padding=(0, 2))
    for at, width in enumerate(widths or _narrowed(natural, room - 2 * (len(natural) - 1))):
        grid.add_column(justify="right" if at in right else "left", overflow="fold", width=width)
    for row in cells:
        grid.add_row(*row)
    page = io.StringIO()
    # With no environment to look at, rich lays the table out alike whatever TERM, COLUMNS or FORCE_COLOR say.
    console = Console(
        file=page, width=max(room, 20), force_terminal=True, force_jupyter=False, color_system="standard", _environ={}
    )
    console.print(grid)
    return [(" " * indent + line).rstrip() for line in page.getvalue().splitlines()]


def _narrowed(widths: list[int], room: int) -> list[int]:
    """Take what is too much from the widest columns alone, so that short cells stay whole."""
    cap = min(max(widths), max(room, 1))
    while cap > 1 and sum(min(width, cap) for width in widths) > room:
        cap -= 1
    return [max(1, min(width, cap)) for width in widths]


def paragraph(text: str, indent: int = 0, hanging: int | None = None) -> list[str]:
    """Wrap sentences into lines that are easy to read, in a pipe too."""
    return textwrap.wrap(
        text,
        min(terminal_width() or _PARAGRAPH, _PARAGRAPH),
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent if hanging is None else hanging),
        break_long_words=False,
        break_on_hyphens=False,
    )


def labelled(label: str, text: str, width: int) -> list[str]:
    """Write a label and its text. On a terminal, a long text goes on under itself, and not under the label."""
    room = terminal_width()
    lines = textwrap.wrap(text, max(room - width, 20), break_on_hyphens=False) if room else [text]
    return [label + lines[0], *(" " * width + line for line in lines[1:])]


def graph_size(graph: TaskGraph) -> str:
    return f"nodes {len(graph.names):,}, edges {graph.dag.count_edges():,}, beta {brief(graph.beta)}"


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


def sentences(text: str | None, indent: int) -> Iterator[str]:
    """Wrap a text that has one sentence to a line, such as the reason why a check failed."""
    for sentence in (text or "").split("\n"):
        yield from paragraph(printable(sentence), indent, indent + 2 * sentence.startswith("- "))


def short_or_dash(number: Fraction | None, digits: int = 7) -> str:
    return "-" if number is None else short_number(number, digits)
