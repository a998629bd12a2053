"""What `verify` prints: each check for one file, or a row for each of many."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from reduction.formats.file_access import display_name
from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, readable
from reduction.terminal.console import Console, coloured
from reduction.terminal.tables import labelled, paragraph
from reduction.trials.verify.results import CHECKS, Verdict, Verification

_SHOWN_LITERALS = 20
_SHOWN_CLAUSES = 40


def show_verifications(
    console: Console, files: Sequence[str], results: Iterable[Verification], as_json: bool, with_optimum: bool
) -> Counter[Verdict]:
    """Print each result as it comes, and return the totals."""
    totals: Counter[Verdict] = Counter()
    table = None
    if len(files) > 1 and not as_json:
        from reduction.terminal.results_table import ResultsTable

        table = ResultsTable(files, with_optimum)
    _announce(console, files, 0)
    for result in results:
        name = display_name(result.file or "")
        console.warn(result.warnings, name)
        if result.error:
            console.complain(
                "undecided" if result.verdict == "undecided" else "error", f"{printable(name)}: {result.error}"
            )
        if as_json or table or result.verdict != "error":
            console.result(result, as_json, table.row(result) if table else _details(result))
        totals[result.verdict] += 1
        _announce(console, files, totals.total())
    if table:
        console.say(table.end())
    return totals


def parameters(result: Verification) -> str:
    return f"{printable(result.gadget)}, beta {brief(result.beta)}, epsilon {brief(result.epsilon)}"


def reason(why: str | None, indent: int) -> Iterator[str]:
    for sentence in (why or "").split("\n"):
        yield from paragraph(printable(sentence), indent)


def core_text(result: Verification) -> str:
    assert result.core is not None
    numbers = ", ".join(map(str, result.core[:_SHOWN_CLAUSES])) + ", ... (all with --json)" * bool(
        result.core[_SHOWN_CLAUSES:]
    )
    sure = "and none can be left out" if result.core_minimal else "but time ran out, so some may not be needed"
    return f"{len(result.core):,} of {result.clauses:,} clauses are unsatisfiable together, {sure}: {numbers}"


def _announce(console: Console, files: Sequence[str], done: int) -> None:
    if done < len(files):
        console.job(os.path.basename(display_name(files[done])), done, len(files) if len(files) > 1 else None)


def _details(result: Verification) -> Iterator[str]:
    yield printable(display_name(result.file or ""))
    for label, text in _facts(result):
        yield from labelled(f"  {label:<13}", text, 15)
    yield ""
    made = {check.name: check for check in result.checks}
    told: set[str | None] = {None}
    for name in CHECKS:
        if (check := made.get(name)) is None:
            yield f"  {name:<13}-     {'not reached' if result.error else 'does not apply'}"
        else:
            mark = coloured("ok  ", "confirmed") if check.holds else coloured("FAIL", "refuted")
            yield from labelled(f"  {name:<13}{mark}  ", printable(check.detail), 21)
            if check.why not in told:
                told.add(check.why)
                yield from reason(check.why, 21)
    failed = f": {', '.join(result.failed)} failed" if result.failed else ""
    yield from ("", f"{coloured(result.verdict, result.verdict)} in {result.seconds.total:.2f} s{failed}")


def _facts(result: Verification) -> Iterator[tuple[str, str]]:
    if result.variables is not None:
        yield "formula", f"variables {result.variables:,}, clauses {result.clauses:,}"
    yield "gadget", parameters(result)
    if result.nodes is not None:
        yield "graph", f"nodes {result.nodes:,}, edges {result.edges:,}"
    digits = digits_to_tell_apart([result.ratio, result.optimum_ratio], 8)
    yield "ratio", readable(result.ratio, digits)
    if result.optimum is not None and result.optimum_ratio is not None:
        attained = "attained" if result.attained else "not attained"
        yield "optimum", f"{readable(result.optimum)}, ratio {readable(result.optimum_ratio, digits)}, {attained}"
    if result.core is not None:
        yield "core", core_text(result)
    if literals := result.assignment:
        more = " ... (all with --json)" if len(literals) > _SHOWN_LITERALS else ""
        yield "assignment", " ".join(map(str, literals[:_SHOWN_LITERALS])) + more
