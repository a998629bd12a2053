"""How the result of `verify` reads: in full for one file, and as a row of a table for many."""

from collections.abc import Iterator
from fractions import Fraction

from reduction.formats.file_access import display_name
from reduction.model.numbers import brief, decimal_text, digits_to_tell_apart, readable
from reduction.runtime.errors import printable
from reduction.terminal.console import coloured
from reduction.terminal.search_text import search_line, trace_lines
from reduction.terminal.tables import YES_NO, FileTable, labelled, paragraph, sentences
from reduction.verification.result import CHECKS, Verification

_SHOWN_LITERALS = 20
_SHOWN_CLAUSES = 40

_ANSWERS = {True: "sat", False: "unsat", None: "-"}
COLUMN_WIDTHS = {"vars": 7, "clauses": 7, "PySAT": 5, "motivates": 9, "measured": 8, "seconds": 7, "verdict": 9}


def parameters(result: Verification) -> str:
    """Name the gadget, β and ε of a result."""
    return f"{printable(result.gadget)}, beta {brief(result.beta)}, epsilon {brief(result.epsilon)}"


def core_text(result: Verification) -> str:
    """Name the clauses that are unsatisfiable together, and say whether all of them are needed."""
    assert result.core is not None
    numbers = ", ".join(map(str, result.core[:_SHOWN_CLAUSES])) + (
        ", ... (all with --json)" if result.core[_SHOWN_CLAUSES:] else ""
    )
    sure = "and none can be left out" if result.core_minimal else "but time ran out, so some may not be needed"
    return f"{len(result.core):,} of {result.clauses:,} clauses are unsatisfiable together, {sure}: {numbers}"


def details(result: Verification) -> Iterator[str]:
    """Yield the full report on one file: its facts, the trace if asked for, each check, and the verdict."""
    yield printable(display_name(result.file or ""))
    for label, text in _facts(result):
        yield from labelled(f"  {label:<13}", text, 15)
    yield from _trace(result)
    yield ""
    made = {check.name: check for check in result.checks}
    told: set[str | None] = {None}
    for name in CHECKS:
        if (check := made.get(name)) is None:
            if result.error and _may_apply(name, result):
                yield f"  {name:<13}-     not reached"
        else:
            mark = coloured("ok  ", "confirmed") if check.holds else coloured("FAIL", "refuted")
            yield from labelled(f"  {name:<13}{mark}  ", printable(check.detail), 21)
            if check.why not in told:
                told.add(check.why)
                yield from sentences(check.why, 21)
    yield from ("", f"{coloured(result.verdict, result.verdict)} in {result.seconds.total:.2f} s{_summary(result)}")


def _summary(result: Verification) -> str:
    """Return what the last line adds to the verdict: which checks failed, or that all held before a limit came."""
    if result.failed:
        return f": {', '.join(result.failed)} failed"
    made = {check.name for check in result.checks}
    if result.verdict == "undecided" and all(name in made for name in CHECKS if _may_apply(name, result)):
        return ", but all checks held"
    return ""


def _may_apply(check: str, result: Verification) -> bool:
    """Say whether the check can still apply, given the answers that PySAT and the search have reached."""
    if check in ("witness", "backward"):
        return result.motivating is not False
    if check == "forward":
        return result.satisfiable is not False
    if check == "gap":
        return result.satisfiable is not True
    return True


def _trace(result: Verification) -> Iterator[str]:
    """Yield the search's steps, if a trace was asked for."""
    if result.search and result.trace is not None:
        yield from trace_lines(result.trace, result.events or 0, accepted=Fraction(1))


def _facts(result: Verification) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each fact that a result has, such as its graph's size."""
    if result.variables is not None:
        yield "formula", f"variables {result.variables:,}, clauses {result.clauses:,}"
    if result.split_variables is not None:
        sizes = f"variables {result.split_variables:,}, clauses {result.split_clauses:,}"
        if result.split_clauses != result.clauses:
            yield "after split", sizes
        elif result.split_variables != result.variables:
            yield "in use", sizes
    yield "gadget", parameters(result)
    if result.nodes is not None:
        yield "graph", f"nodes {result.nodes:,}, edges {result.edges:,}"
    digits = digits_to_tell_apart([result.ratio, result.optimum_ratio], 8)
    yield "ratio", readable(result.ratio, digits)
    if result.search:
        yield "search", search_line(result.search, result.motivating)
    if result.verdict == "undecided" and result.satisfiable is not None:
        yield "PySAT", "satisfiable" if result.satisfiable else "unsatisfiable"
    if result.verdict == "undecided" and result.motivating is not None:
        yield "the search", f"{'some' if result.motivating else 'no'} penalties motivate at {readable(1 / result.beta)}"
    if result.optimum is not None and result.optimum_ratio is not None:
        attained = "attained" if result.attained else "not attained"
        yield "optimum", f"{readable(result.optimum)}, ratio {readable(result.optimum_ratio, digits)}, {attained}"
    if result.core is not None:
        yield "core", core_text(result)
    if literals := result.assignment:
        more = " ... (all with --json)" if len(literals) > _SHOWN_LITERALS else ""
        yield "assignment", " ".join(map(str, literals[:_SHOWN_LITERALS])) + more


def table_row(table: FileTable, result: Verification) -> Iterator[str]:
    """Yield one file's row in the table of several, and below it any failed checks."""
    digits = digits_to_tell_apart([result.optimum_ratio, result.ratio, 1], 6)
    ratio = "-" if result.optimum_ratio is None else decimal_text(result.optimum_ratio, digits)
    cells = {
        "vars": "-" if result.variables is None else str(result.variables),
        "clauses": "-" if result.clauses is None else str(result.clauses),
        "PySAT": _ANSWERS[result.satisfiable],
        "motivates": YES_NO[result.motivating],
        "measured": ratio + ("*" if result.attained is False else ""),
        "seconds": f"{result.seconds.total:.2f}",
        "verdict": coloured(result.verdict, result.verdict),
    }
    heading = paragraph(f"gadget {parameters(result)}, ratio {readable(result.ratio)}")
    yield from table.row(result.file or "", cells, heading)
    if result.failed:
        yield f"  failed: {', '.join(result.failed)}"
        yield from sentences(next((check.why for check in result.checks if check.why), None), 4)
    elif result.verdict == "undecided" and result.checks:
        yield f"  held: {', '.join(check.name for check in result.checks)}"
    if result.core is not None:
        yield from paragraph(f"core: {core_text(result)}", 2, 4)
    if result.search and result.trace is not None:
        yield from paragraph(search_line(result.search, result.motivating), 2, 4)
        yield from (*_trace(result), "")
