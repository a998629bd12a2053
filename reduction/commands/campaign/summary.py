"""What a campaign has found, and how that reads."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction

from reduction.commands.campaign.other_parameters import OtherPoint, other_point_lines
from reduction.model.numbers import brief
from reduction.model.results import public_result
from reduction.runtime.errors import printable
from reduction.terminal.tables import paragraph
from reduction.verification.counterexample import counterexample_lines
from reduction.verification.standard import left_out_text


@public_result("confirmed", lambda result: result.passed)
class Summary:
    """What a campaign found. Each formula counts once, with its worst verdict over the values of β.

    The counterexample is the shrunk form of the first formula refuted, `failed` its checks, `replay` its command.
    If none was refuted, it is that of the first formula on which the gadget's code went wrong.

    The `family` of formulas is "standard", "exhaustive" or "random". They have up to so many `variables` and `clauses`,
    and `widths` lists how many variables a clause has. `left_out` counts the standard formulas that were too large.

    If none of them fails, a few more are tried at `other_parameters`. Those are not counted. The campaign has `passed`
    if all its formulas are confirmed, and in a strict one those too.
    """

    gadget: str
    betas: list[Fraction]
    formulas: int
    satisfiable: int
    unsatisfiable: int
    confirmed: int
    refuted: int
    undecided: int
    errors: int
    seed: int | None
    counterexample: list[list[int]] | None = None
    failed: list[str] = field(default_factory=list)
    replay: str | None = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    why: str | None = None
    family: str = "standard"
    variables: int = 0
    clauses: int = 0
    widths: list[int] = field(default_factory=list)
    left_out: int = 0
    other_parameters: list[OtherPoint] = field(default_factory=list)
    passed: bool = False


def summary_lines(result: Summary) -> Iterator[str]:
    """Yield a campaign's result for the terminal: what it covered, the counts, and the first failure."""
    seed = "" if result.seed is None else f", seed {result.seed}"
    yield f"gadget {printable(result.gadget)}, beta {', '.join(map(brief, result.betas))}{seed}"
    yield f"{result.formulas:,} formulas: {result.satisfiable:,} satisfiable, {result.unsatisfiable:,} unsatisfiable"
    yield from paragraph(_coverage(result), 0, 2)
    open_ones = f"{result.undecided:,} undecided, {result.errors:,} errors"
    yield f"{result.confirmed:,} confirmed, {result.refuted:,} refuted, {open_ones}"
    if result.counterexample is not None:
        outcome = f"fails {', '.join(result.failed)}" if result.failed else "breaks the gadget's code"
        yield from ("", f"The first failure, shrunk, {outcome}:", "")
        yield from counterexample_lines(result.counterexample, result.why, result.replay, result.gadget)
    elif not result.errors:
        yield from other_point_lines(result.other_parameters, result.gadget)


def _coverage(result: Summary) -> str:
    """Say which formulas the campaign covered."""
    parts = [f"{result.family} formulas"]
    if result.widths:
        parts.append(f"variables up to {result.variables:,}, clauses up to {result.clauses:,}")
        parts.append(f"clause widths {', '.join(map(str, result.widths))}")
    if result.left_out:
        parts.append(left_out_text(result.left_out))
    return "; ".join(parts)
