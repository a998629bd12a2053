"""Prints `verify`'s results as they come: in full for one file, and as a table for many."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from reduction.formats.file_access import display_name
from reduction.model.names import printable
from reduction.model.numbers import decimal_text, digits_to_tell_apart, readable
from reduction.terminal.console import Console, coloured
from reduction.terminal.tables import paragraph, table, terminal_width
from reduction.terminal.verify_text import core_text, details, parameters, reason
from reduction.trials.verify.results import BY_SEVERITY, Verdict, Verification

_ANSWERS = {True: "sat", False: "unsat", None: "-"}
_YES_NO = {True: "yes", False: "no", None: "-"}
_WIDTHS = {"vars": 7, "clauses": 7, "PySAT": 5, "motivates": 9, "ratio": 8, "seconds": 7, "verdict": 9}
_NUMBERS = ("vars", "clauses", "seconds")
_NARROWEST_NAME = 12


def show_verifications(
    console: Console, files: Sequence[str], results: Iterable[Verification], as_json: bool, with_optimum: bool
) -> Counter[Verdict]:
    """Print each result as it comes, and return the totals."""
    totals: Counter[Verdict] = Counter()
    table = ResultsTable(files, with_optimum) if len(files) > 1 and not as_json else None
    _announce(console, files, 0)
    for result in results:
        name = display_name(result.file or "")
        console.warn(result.warnings, name)
        if result.error:
            console.complain(
                "undecided" if result.verdict == "undecided" else "error", f"{printable(name)}: {result.error}"
            )
        if as_json or table or result.verdict != "error":
            console.result(result, as_json, table.row(result) if table else details(result))
        totals[result.verdict] += 1
        _announce(console, files, totals.total())
    if table:
        console.say(table.end())
    return totals


def _announce(console: Console, files: Sequence[str], done: int) -> None:
    if done < len(files):
        console.job(os.path.basename(display_name(files[done])), done, len(files) if len(files) > 1 else None)


class ResultsTable:
    """A table whose widths are fixed beforehand, so that its rows can be printed as they come."""

    def __init__(self, files: Sequence[str], with_optimum: bool) -> None:
        from rich.cells import cell_len  # as in `table`, rich is imported only where it is needed

        levels = zip(*(file.split(os.sep)[:-1] for file in files))
        self._folder = "".join(names[0] + os.sep for names in takewhile(lambda names: len(set(names)) == 1, levels))
        widths = {title: width for title, width in _WIDTHS.items() if title != ("vars" if with_optimum else "ratio")}
        longest = max(len("file"), *(cell_len(self._name(file)) for file in files))
        if room := terminal_width():
            longest = min(longest, max(_NARROWEST_NAME, room - sum(width + 2 for width in widths.values())))
        self._widths = {"file": longest, **widths}
        self._totals: Counter[str] = Counter()
        self._unattained = False

    def row(self, result: Verification) -> Iterator[str]:
        if not self._totals:
            yield from paragraph(f"gadget {parameters(result)}, ratio {readable(result.ratio)}")
            yield from (f"in {printable(self._folder)}", "") if self._folder else ("",)
            yield from self._lines({title: title for title in self._widths})
        self._totals[result.verdict] += 1
        self._unattained |= result.attained is False
        digits = digits_to_tell_apart([result.optimum_ratio, result.ratio, 1], 6)
        ratio = "-" if result.optimum_ratio is None else decimal_text(result.optimum_ratio, digits)
        yield from self._lines(
            {
                "file": self._name(result.file or ""),
                "vars": "-" if result.variables is None else str(result.variables),
                "clauses": "-" if result.clauses is None else str(result.clauses),
                "PySAT": _ANSWERS[result.satisfiable],
                "motivates": _YES_NO[result.motivating],
                "ratio": ratio + ("*" if result.attained is False else ""),
                "seconds": f"{result.seconds.total:.2f}",
                "verdict": coloured(result.verdict, result.verdict),
            }
        )
        if result.failed:
            yield f"  failed: {', '.join(result.failed)}"
            yield from reason(next((check.why for check in result.checks if check.why), None), 4)
        if result.core is not None:
            yield from paragraph(f"core: {core_text(result)}", 2, 4)

    def end(self) -> Iterator[str]:
        yield ""
        if self._unattained:
            yield "* not attained: every higher ratio motivates her, and this one does not"
        counts = (f"{self._totals[verdict]} {verdict}" for verdict in reversed(BY_SEVERITY) if self._totals[verdict])
        yield f"{self._totals.total()} files: {', '.join(counts)}"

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
