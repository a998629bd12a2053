"""From a formula that fails a check to a minimal one, and the command that shows it."""

import shlex
from dataclasses import dataclass

from cnf.formula import Formula
from cnf.shrink import shrink
from reduction.model.numbers import fraction_text
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.results import Settings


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
