"""Counterexamples: finding a small one, shrinking one, and showing one with the command that replays it."""

import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from textwrap import wrap

from cnf.formula import Clause, Formula
from reduction.model.numbers import fraction_text
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import printable
from reduction.verification.checks import run_checks
from reduction.verification.result import Settings
from reduction.verification.standard import formulas_that_fit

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
    """Shrink a formula for as long as it fails `check`."""
    smallest = shrink(formula, lambda candidate: check in run_checks(candidate, settings).failed)
    result = run_checks(smallest, settings)
    return Counterexample(smallest, result.failed or [check], next((one.why for one in result.checks if one.why), None))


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


def replay_command(formula: Formula, settings: Settings) -> str | None:
    """Return a shell command that runs `verify` on the formula, or None if `--gadget` cannot name the gadget."""
    configured = settings.configured
    if configured.name.startswith("<"):
        return None
    words = ["pathfence", "verify", "-", "--gadget", configured.name]
    words += ["--beta", fraction_text(configured.beta), "--epsilon", fraction_text(configured.epsilon)]
    if configured.forced:
        words.append("--force")
    if settings.ratio != configured.ratio:
        words += ["--ratio", fraction_text(settings.ratio)]
    if settings.method != "learn":
        words += ["--method", settings.method]
    dimacs = formula.to_dimacs().replace("\n", r"\n")
    return f"printf '{dimacs}' | {shlex.join(words)}"


def counterexample_lines(clauses: list[list[int]], why: str | None, replay: str | None) -> Iterator[str]:
    """Yield a counterexample for the terminal: its DIMACS text, why it fails, and the command that replays it."""
    yield from Formula.of(clauses).to_dimacs().splitlines()
    if why:
        yield from ("", "Why:", "")
        for sentence in why.split("\n"):
            yield from wrap(
                printable(sentence), 80, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
            )
    unnamed = "No command replays it: the gadget has no name at the top level of a file."
    yield from ("", "To replay it:", "", printable(replay)) if replay else ("", unnamed)


def find_counterexample(settings: Settings) -> Counterexample | None:
    """Return the first standard formula on whose graph the claim fails, shrunk. Give up where the search gets slow."""
    settings = replace(settings, timeout=_SECONDS_EACH)
    for formula in formulas_that_fit([settings.configured]):
        checkpoint("looking for a counterexample")
        result = run_checks(formula, settings)
        if check := next((name for name in result.failed if name in GRAPH_CHECKS), None):
            return minimise(formula, check, settings)
        if result.verdict == "undecided":
            break
    return None
