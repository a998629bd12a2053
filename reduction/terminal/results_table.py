"""Prints `verify`'s results: in full for one file, and as a table for many."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from reduction.model.numbers import decimal_text, digits_to_tell_apart, readable
from reduction.terminal.console import Console, coloured
from reduction.terminal.file_table import YES_NO, FileTable, show_each, total_line
from reduction.terminal.tables import paragraph
from reduction.terminal.verify_text import core_text, details, parameters, reason
from reduction.trials.verify.results import BY_SEVERITY, Verification

_ANSWERS = {True: "sat", False: "unsat", None: "-"}
_WIDTHS = {"vars": 7, "clauses": 7, "PySAT": 5, "motivates": 9, "ratio": 8, "seconds": 7, "verdict": 9}


def show_verifications(
    console: Console, files: Sequence[str], results: Iterable[Verification], as_json: bool, with_optimum: bool
) -> Counter[str]:
    """Print each result as it comes, and return the totals."""
    if len(files) == 1 or as_json:
        return show_each(
            console, files, results, as_json, lambda one: [] if one.verdict == "error" else [*details(one)]
        )
    left_out = "vars" if with_optimum else "ratio"
    table, attained = FileTable(files, {title: width for title, width in _WIDTHS.items() if title != left_out}), set()

    def lines(result: Verification) -> list[str]:
        attained.add(result.attained)
        return list(_row(table, result))

    totals = show_each(console, files, results, False, lines)
    note = ["* not attained: every higher ratio motivates her, and this one does not"] if False in attained else []
    console.say(["", *note, total_line(totals, reversed(BY_SEVERITY))])
    return totals


def _row(table: FileTable, result: Verification) -> Iterator[str]:
    digits = digits_to_tell_apart([result.optimum_ratio, result.ratio, 1], 6)
    ratio = "-" if result.optimum_ratio is None else decimal_text(result.optimum_ratio, digits)
    cells = {
        "vars": "-" if result.variables is None else str(result.variables),
        "clauses": "-" if result.clauses is None else str(result.clauses),
        "PySAT": _ANSWERS[result.satisfiable],
        "motivates": YES_NO[result.motivating],
        "ratio": ratio + ("*" if result.attained is False else ""),
        "seconds": f"{result.seconds.total:.2f}",
        "verdict": coloured(result.verdict, result.verdict),
    }
    heading = paragraph(f"gadget {parameters(result)}, ratio {readable(result.ratio)}")
    yield from table.row(result.file or "", cells, heading)
    if result.failed:
        yield f"  failed: {', '.join(result.failed)}"
        yield from reason(next((check.why for check in result.checks if check.why), None), 4)
    if result.core is not None:
        yield from paragraph(f"core: {core_text(result)}", 2, 4)
