"""The formulas that every campaign tries beyond its own, so that no pass is owed to small or one-sided formulas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cnf.formula import Formula
from cnf.generators import Family
from reduction.commands.campaign.summary import AddedFormula, Summary
from reduction.runtime.deadline import checkpoint
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import minimise, with_counterexample
from reduction.verification.result import Settings, is_final, with_a_limit
from reduction.verification.standard import ESSENTIAL, ESSENTIAL_NODES, fits, large_formulas_that_fit


def with_added_formulas(summary: Summary, family: Family, each_beta: Sequence[Settings]) -> Summary:
    """Try the added formulas at each β until one fails. Return the summary with their rows, and that failure."""
    for kind, formula, settings_for_it in _added_formulas(family, each_beta):
        checkpoint(f"trying {kind}")
        row, failure = _try(kind, formula, settings_for_it)
        summary = replace(summary, added=[*summary.added, row])
        if row.error and (row.verdict == "error" or not summary.error):
            untested = "not tested: " if row.verdict == "undecided" else ""
            summary = replace(summary, error=f"{untested}{kind}: {row.error}")
        if failure:
            failed, settings = failure
            return with_counterexample(summary, minimise(formula, failed, settings), settings)
    return summary


def _added_formulas(family: Family, each_beta: Sequence[Settings]) -> Iterator[tuple[str, Formula, list[Settings]]]:
    """Yield each formula to add, after the words for it, and with its settings at each β."""
    limited = list(map(with_a_limit, each_beta))
    for kind, formula in ESSENTIAL.items():
        if formula not in family.listed:
            yield kind, formula, limited
    learning = [replace(settings, method="learn") for settings in limited]  # `enumerate` does not reach so far
    large = large_formulas_that_fit([settings.configured for settings in each_beta])
    for answer, formula in zip(("a satisfiable", "an unsatisfiable"), large):
        size = f"{len(formula.occurring()):,} variables and {len(formula.clauses):,} clauses"
        yield f"{answer} formula of {size}", formula, learning


def _try(
    kind: str, formula: Formula, each_beta: Sequence[Settings]
) -> tuple[AddedFormula, tuple[list[str], Settings] | None]:
    """Return the formula's row. If it fails, also return the failed checks and the settings under which they do."""
    row = AddedFormula(kind=kind, verdict="confirmed")
    for settings in each_beta:
        if not fits(formula, [settings.configured], ESSENTIAL_NODES):
            row = AddedFormula(kind=kind, verdict="undecided", error=f"its graph has over {ESSENTIAL_NODES:,} nodes")
            continue
        result = run_checks(formula, replace(settings, gives_reasons=False))
        if not is_final(result):
            row = AddedFormula(kind=kind, verdict="undecided", error=result.error)
        elif result.verdict != "confirmed":
            return AddedFormula(kind=kind, verdict=result.verdict, error=result.error), (result.failed, settings)
    return row, None
