"""Counterexamples: finding a small one, shrinking one, and showing one with the command that replays it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from textwrap import wrap
from typing import Any, TypeVar

from cnf.formula import Clause, Formula
from reduction.runtime.deadline import checkpoint, time_limit
from reduction.runtime.errors import Undecided, printable
from reduction.verification.checks import run_checks
from reduction.verification.replay import KEEPS_STATE, error_on, has_a_name, passes_in_a_new_process, replay_command
from reduction.verification.result import BY_SEVERITY, Settings, Verification
from reduction.verification.standard import formulas_that_fit, large_formulas_that_fit

Result = TypeVar("Result", bound=Any)

GRAPH_CHECKS = ("equivalence", "gap")
"""The checks that the exact search decides. The others concern a gadget's maps."""

_SECONDS_EACH = 10
_SHRINKING_SECONDS = 10
_SHOWN_LINES = 20


@dataclass(frozen=True)
class Counterexample:
    formula: Formula
    failed: list[str]
    why: str | None = None

    def clauses(self) -> list[list[int]]:
        return [list(clause) for clause in self.formula.clauses]


def minimise(formula: Formula, failed: Sequence[str], settings: Settings) -> Counterexample:
    """Shrink a formula for as long as it fails the first of the checks that it has `failed`, and give the reasons.

    With no such check, shrink it for as long as the gadget's code raises on it, or gives something invalid.
    """
    quick = replace(settings, gives_reasons=False)

    def still_fails(candidate: Formula) -> bool:
        result = run_checks(candidate, quick)
        return failed[0] in result.failed if failed else result.verdict == "error"

    smallest, is_minimal = shrink(formula, still_fails)
    result = run_checks(smallest, replace(settings, gives_reasons=True))
    sentences = _reasons(result) if failed else [result.error or ""]
    if not is_minimal:
        sentences.append("Shrinking ran out of time, so a smaller formula may fail too.")
    why = "\n".join(filter(None, sentences)) or None
    return Counterexample(smallest, (result.failed or [failed[0]]) if failed else [], why)


def _reasons(result: Verification) -> list[str]:
    """List the different reasons of the failed checks. If there are several, each says which checks it is for."""
    checks_by_reason = defaultdict(list)
    for check in result.checks:
        if check.why:
            checks_by_reason[check.why].append(check.name)
    if len(checks_by_reason) == 1:
        return list(checks_by_reason)
    return [f"For {' and '.join(names)}:\n{why}" for why, names in checks_by_reason.items()]


def shrink(formula: Formula, fails: Callable[[Formula], bool]) -> tuple[Formula, bool]:
    """Return a smaller formula that still fails, and whether it is minimal. It may not be if time has run out.

    Minimal means that it no longer fails if any one clause or literal is removed. The last clause and the last literal
    of a clause are kept, so that the result shows something.
    """
    with suppress(Undecided), time_limit(_SHRINKING_SECONDS):
        candidates = _smaller_formulas(formula)
        while candidate := next(candidates, None):
            if fails(candidate):
                formula = candidate
                candidates = _smaller_formulas(formula)
            checkpoint("shrinking")
        return formula, True
    return formula, False


def _smaller_formulas(formula: Formula) -> Iterator[Formula]:
    """Yield the formulas that shrinking tries next: with a part removed, or with the variables renumbered."""
    for clauses in _removals(formula.clauses):
        yield Formula(clauses, formula.variables)
    compact = formula.compacted()
    if compact != formula:
        yield compact


def _removals(clauses: tuple[Clause, ...]) -> Iterator[tuple[Clause, ...]]:
    """Yield smaller lists of clauses: without a run of clauses, then with a variable set, then without a literal."""
    run = len(clauses) // 2
    while run:
        for start in range(0, len(clauses), run):
            yield clauses[:start] + clauses[start + run :]
        run //= 2
    for true in dict.fromkeys(literal for clause in clauses for literal in clause):
        rest = tuple(tuple(other for other in clause if other != -true) for clause in clauses if true not in clause)
        if rest and all(rest):
            yield rest
    for i, clause in enumerate(clauses):
        for j in range(len(clause) if len(clause) > 1 else 0):
            yield (*clauses[:i], clause[:j] + clause[j + 1 :], *clauses[i + 1 :])


def with_counterexample(result: Result, found: Counterexample, settings: Settings) -> Result:
    """Return the result with its `counterexample`, `failed` and `why` filled in, and the command to `replay` it.

    If that command passes, give none, and say instead that the gadget seems to keep state.
    """
    result = replace(result, counterexample=found.clauses(), failed=found.failed, why=found.why)
    if passes_in_a_new_process(found.formula, settings):
        here = ["In this process it failed so:", found.why] if found.why else []
        return replace(result, why="\n".join([KEEPS_STATE, *here]))
    return replace(result, replay=replay_command(found.formula, settings))


def counterexample_lines(clauses: list[list[int]], why: str | None, replay: str | None, gadget: str) -> Iterator[str]:
    """Yield a counterexample for the terminal: its DIMACS text, why it fails, and the command that replays it."""
    lines = Formula.of(clauses).to_dimacs().splitlines()
    if replay and len(lines) > _SHOWN_LINES:
        lines[_SHOWN_LINES // 2 :] = ["... (the command below has all clauses)"]
    yield from lines
    if why:
        yield from ("", "Why:", "")
        for sentence in why.split("\n"):
            hanging = "    " if sentence.startswith("- ") else "  "
            yield from wrap(
                printable(sentence), 80, initial_indent="  ", subsequent_indent=hanging, break_on_hyphens=False
            )
    if replay:
        yield from ("", "To replay it:", "", printable(replay))
    elif not has_a_name(gadget):
        yield from ("", "No command replays it: the gadget has no name at the top level of a file.")


def find_counterexample(settings: Settings) -> Counterexample | None:
    """Return a formula that fails a check, shrunk, or None if the standard and the large formulas all pass.

    One on whose graph the claim fails comes before one on which only the gadget's maps do. Raise Undecided where the
    search gets slow. An error of the gadget's is raised only if no counterexample turns up.
    """
    settings = replace(settings, timeout=_SECONDS_EACH, gives_reasons=False)
    others = []
    for formula in [*formulas_that_fit([settings.configured]), *large_formulas_that_fit([settings.configured])]:
        checkpoint("looking for a counterexample")
        result = run_checks(formula, settings)
        if failed := [name for name in result.failed if name in GRAPH_CHECKS]:
            return minimise(formula, failed, settings)
        if result.verdict != "confirmed":
            others.append((formula, result))
        if result.verdict == "undecided":
            break
    if not others:
        return None
    formula, result = min(others, key=lambda pair: BY_SEVERITY.index(pair[1].verdict))
    if result.failed:
        return minimise(formula, result.failed, settings)
    if result.verdict == "error":
        raise error_on(formula, result.error, settings)
    checkpoint()  # if the user's own time is up, say that
    raise Undecided(f"a small formula was not decided in {_SECONDS_EACH} s")
