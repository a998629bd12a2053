"""Counterexamples: finding a small one, shrinking one, and showing one with the command that replays it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from textwrap import wrap
from typing import Any, TypeVar

from cnf.formula import Clause, Formula
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import Undecided, printable
from reduction.verification.checks import run_checks
from reduction.verification.replay import KEEPS_STATE, error_on, has_a_name, passes_in_a_new_process, replay_command
from reduction.verification.result import Settings
from reduction.verification.standard import formulas_that_fit

Result = TypeVar("Result", bound=Any)

GRAPH_CHECKS = ("equivalence", "gap")
"""The checks that the exact search decides. The others concern a gadget's maps."""

_SECONDS_EACH = 10


@dataclass(frozen=True)
class Counterexample:
    formula: Formula
    failed: list[str]
    why: str | None = None

    def clauses(self) -> list[list[int]]:
        return [list(clause) for clause in self.formula.clauses]


def minimise(formula: Formula, check: str, settings: Settings) -> Counterexample:
    """Shrink a formula for as long as it fails `check`. Give the reasons of all checks that it then fails."""
    smallest = shrink(formula, lambda candidate: check in run_checks(candidate, settings).failed)
    result = run_checks(smallest, settings)
    checks_by_reason = defaultdict(list)
    for one in result.checks:
        if one.why:
            checks_by_reason[one.why].append(one.name)
    reasons = list(checks_by_reason)
    if len(reasons) > 1:
        reasons = [f"For {' and '.join(names)}:\n{why}" for why, names in checks_by_reason.items()]
    return Counterexample(smallest, result.failed or [check], "\n".join(reasons) or None)


def minimise_error(formula: Formula, settings: Settings) -> Counterexample:
    """Shrink a formula for as long as the gadget's code raises on it, or gives something invalid."""
    smallest = shrink(formula, lambda candidate: run_checks(candidate, settings).verdict == "error")
    return Counterexample(smallest, [], run_checks(smallest, settings).error)


def shrink(formula: Formula, fails: Callable[[Formula], bool]) -> Formula:
    """Return a smaller formula that still fails, and no longer does if any one clause or literal is removed.

    The last clause and the last literal of a clause are kept, so that the result shows something.
    """
    while True:
        smaller = next(filter(fails, _smaller_formulas(formula)), None)
        if smaller is None:
            return formula
        formula = smaller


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
    yield from Formula.of(clauses).to_dimacs().splitlines()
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
    """Return the first standard formula on whose graph the claim fails, shrunk, or None if it holds on them all.

    Raise Undecided where the search gets slow. An error of the gadget's is raised only if no counterexample turns up.
    """
    settings = replace(settings, timeout=_SECONDS_EACH)
    errors = []
    for formula in formulas_that_fit([settings.configured]):
        checkpoint("looking for a counterexample")
        result = run_checks(formula, settings)
        if check := next((name for name in result.failed if name in GRAPH_CHECKS), None):
            return minimise(formula, check, settings)
        if result.verdict == "undecided":
            checkpoint()  # if the user's own time is up, say that
            raise Undecided(f"a small formula was not decided in {_SECONDS_EACH} s")
        if result.error:
            errors.append((formula, result.error))
    if errors:
        formula, error = errors[0]
        raise error_on(formula, error, settings)
    return None
