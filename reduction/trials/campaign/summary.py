"""What a campaign found, as data and in words. The words serve the command and a user's failing test alike."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from textwrap import wrap

from cnf.formula import Formula
from reduction.model.names import printable
from reduction.model.numbers import brief
from reduction.model.results import public_result


@public_result("confirmed", lambda result: result.confirmed == result.formulas)
class Summary:
    """What a campaign found. Each formula counts once, with its worst verdict over the values of β.

    The counterexample is the shrunk form of the first formula refuted, `failed` its checks, `replay` its command.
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


def summary_lines(result: Summary) -> Iterator[str]:
    seed = "" if result.seed is None else f", seed {result.seed}"
    yield f"gadget {printable(result.gadget)}, beta {', '.join(map(brief, result.betas))}{seed}"
    yield f"{result.formulas:,} formulas: {result.satisfiable:,} satisfiable, {result.unsatisfiable:,} unsatisfiable"
    open_ones = f"{result.undecided:,} undecided, {result.errors:,} errors"
    yield f"{result.confirmed:,} confirmed, {result.refuted:,} refuted, {open_ones}"
    if result.counterexample is not None:
        yield from ("", f"The first failure, shrunk, fails {', '.join(result.failed)}:", "")
        yield from counterexample_lines(result.counterexample, result.why, result.replay)


def counterexample_lines(clauses: list[list[int]], why: str | None, replay: str | None) -> Iterator[str]:
    yield from Formula.of(clauses).to_dimacs().splitlines()
    if why:
        yield from ("", "Why:", "")
        for sentence in why.split("\n"):
            yield from wrap(
                printable(sentence), 80, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
            )
    unnamed = "No command replays it: the gadget has no name at the top level of a file."
    yield from ("", "To replay it:", "", printable(replay)) if replay else ("", unnamed)
