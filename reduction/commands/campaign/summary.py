"""What a campaign has found, and how that reads."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction

from reduction.commands.campaign.other_parameters import OtherPoint, failing, other_point_lines, ratio_text
from reduction.model.numbers import brief
from reduction.model.results import decided, public_result
from reduction.runtime.errors import printable
from reduction.terminal.tables import paragraph
from reduction.verification.counterexample import counterexample_lines
from reduction.verification.result import Verdict
from reduction.verification.standard import left_out_text


@public_result
class AddedFormula:
    """The verdict on a formula that a campaign has added to its own. `kind` says what it is for."""

    kind: str
    verdict: Verdict
    error: str | None = None

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "undecided" else self.verdict == "confirmed", self.error)


@public_result
class Summary:
    """What a campaign found. Each formula counts once, with its worst verdict over the values of β.

    `ratios` has the ratio that was tested at each of the `betas`. The `family` of formulas is "standard", "exhaustive"
    or "random". They have up to so many `variables` and `clauses`, and `widths` lists how many variables a clause has.
    `left_out` counts the standard formulas that were too large.

    If none of them fails, a few are `added`, and then a few are tried at `other_parameters`. Neither kind is counted.
    The campaign has `passed` if all of these are confirmed.

    The counterexample is the shrunk form of the first formula refuted, `failed` its checks, `replay` its command.
    If none was refuted, it is that of the first formula on which the gadget's code went wrong.
    """

    gadget: str
    betas: list[Fraction]
    ratios: list[Fraction]
    passed: bool = False

    formulas: int
    satisfiable: int
    unsatisfiable: int
    confirmed: int
    refuted: int
    undecided: int
    errors: int

    family: str
    seed: int | None
    variables: int
    clauses: int
    widths: list[int]
    left_out: int
    added: list[AddedFormula] = field(default_factory=list)
    other_parameters: list[OtherPoint] = field(default_factory=list)

    counterexample: list[list[int]] | None = None
    failed: list[str] = field(default_factory=list)
    why: str | None = None
    replay: str | None = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of all. At other parameters, an error in the gadget's code refutes its claim."""
        added = {row.verdict for row in self.added}
        if self.refuted or "refuted" in added or failing(self.other_parameters):
            return "refuted"
        if self.errors or "error" in added:
            return "error"
        if self.undecided or "undecided" in added | {row.verdict for row in self.other_parameters}:
            return "undecided"
        return "confirmed"

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "undecided" else self.passed, self.error)


def summary_lines(result: Summary) -> Iterator[str]:
    """Yield a campaign's result for the terminal: what it covered, the counts, and the first failure."""
    seed = "" if result.seed is None else f", seed {result.seed}"
    yield f"gadget {printable(result.gadget)}{seed}"
    for beta, ratio in zip(result.betas, result.ratios):
        yield f"beta {brief(beta)}, ratio {ratio_text(ratio)}"
    yield f"{result.formulas:,} formulas: {result.satisfiable:,} satisfiable, {result.unsatisfiable:,} unsatisfiable"
    yield from paragraph(_coverage(result), 0, 2)
    open_ones = f"{result.undecided:,} undecided, {result.errors:,} errors"
    yield f"{result.confirmed:,} confirmed, {result.refuted:,} refuted, {open_ones}"
    if result.added:
        yield "added to those:"
        yield from (f"  {row.kind}: {row.verdict}" for row in result.added)
    if result.counterexample is not None:
        outcome = f"fails {', '.join(result.failed)}" if result.failed else "breaks the gadget's code"
        yield from ("", f"The first failure, shrunk, {outcome}:", "")
        yield from counterexample_lines(result.counterexample, result.why, result.replay, result.gadget)
    elif not result.errors:
        yield from other_point_lines(result.other_parameters, result.gadget)
    if result.passed:
        yield "passed"


def _coverage(result: Summary) -> str:
    """Say which formulas the campaign covered."""
    parts = [f"{result.family} formulas"]
    if result.widths:
        parts.append(f"variables up to {result.variables:,}, clauses up to {result.clauses:,}")
        parts.append(f"clause widths {', '.join(map(str, result.widths))}")
    if result.left_out:
        parts.append(left_out_text(result.left_out))
    return "; ".join(parts)
