"""What `verify` prints for one file: its facts, and each check."""

from collections.abc import Iterator

from reduction.formats.file_access import display_name
from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, readable
from reduction.terminal.console import coloured
from reduction.terminal.tables import labelled, paragraph
from reduction.trials.verify.results import CHECKS, Verification

_SHOWN_LITERALS = 20
_SHOWN_CLAUSES = 40


def parameters(result: Verification) -> str:
    return f"{printable(result.gadget)}, beta {brief(result.beta)}, epsilon {brief(result.epsilon)}"


def reason(why: str | None, indent: int) -> Iterator[str]:
    for sentence in (why or "").split("\n"):
        yield from paragraph(printable(sentence), indent)


def core_text(result: Verification) -> str:
    assert result.core is not None
    numbers = ", ".join(map(str, result.core[:_SHOWN_CLAUSES])) + (
        ", ... (all with --json)" if result.core[_SHOWN_CLAUSES:] else ""
    )
    sure = "and none can be left out" if result.core_minimal else "but time ran out, so some may not be needed"
    return f"{len(result.core):,} of {result.clauses:,} clauses are unsatisfiable together, {sure}: {numbers}"


def details(result: Verification) -> Iterator[str]:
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
