"""`gap`: where the true gap lies, measured by the solver."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

import click

from cnf.folders import find_formulas
from cnf.formula import Formula, clauses_text
from cnf.input_files import InputFile, is_file
from cnf.standard import standard_formulas
from reduction.commands.gap.measure import GapPoint, by_answer, measure_at
from reduction.commands.prove.command import prove
from reduction.commands.prove.one_point import Proof
from reduction.formats.file_access import FormulaInput, read_formula
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.gadgets.parameters import at_beta, configure_each, sweep
from reduction.gadgets.tower import TowerGadget
from reduction.model.numbers import Number, brief, decimal_text, digits_to_tell_apart, exact_list, range_text, readable
from reduction.model.results import Rows
from reduction.pictures.plots import check_picture, plot_floors, plot_gap
from reduction.runtime.deadline import Progress, gc_paused, grace_period, time_limit, with_progress
from reduction.runtime.errors import InputError, printable
from reduction.terminal.console import Console, yes_or_no
from reduction.terminal.exit_codes import finish
from reduction.terminal.options import was_given
from reduction.terminal.tables import paragraph, table
from reduction.verification.replay import KEEPS_STATE
from reduction.verification.standard import left_out_text


def measure_gap(
    formulas: Iterable[FormulaInput] | Formula | InputFile | None = None,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[GapPoint]:
    """Measure a gadget's true gap: the least ratio of the optimum to 1/β, over unsatisfiable formulas.

    Args:
        formulas: The formulas or their files. By default they are the standard formulas of `campaign`.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default, each multiple of 1/20 at which the gadget makes a claim.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        timeout: The time limit in seconds, for each formula.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        A `GapPoint` for each β.

    Raises:
        InputError: The gadget or an argument is bad, or every formula is satisfiable.

    Example:
        >>> import pathfence
        >>> (point,) = pathfence.measure_gap(beta="1/5")
        >>> float(point.claimed), float(point.measured)
        (1.08192, 1.1012)
    """
    given: Any = [formulas] if isinstance(formulas, Formula) or is_file(formulas) else formulas
    if not isinstance(given, Iterable | None):
        raise InputError("give a list of formulas, or one file")
    betas = exact_list(beta, "beta")
    each_beta = configure_each(gadget, betas, epsilon) if betas else sweep(gadget, 20, epsilon)
    own = None if given is None else by_answer(given, timeout)
    if own and not own.unsatisfiable and not own.stopped:
        raise InputError("the gap is measured on unsatisfiable formulas, and every one given is satisfiable")
    points: Rows[GapPoint] = Rows()
    standard = by_answer(standard_formulas(), None)
    for configured in with_progress(each_beta, on_progress):
        with at_beta(configured.beta):
            points.append(measure_at(configured, standard, own, timeout))
    return points


def run(
    console: Console,
    inputs: Sequence[str],
    gadget: str,
    beta: Sequence[Fraction],
    epsilon: Fraction | None,
    floors: int | None,
    plot: str | None,
    timeout: float | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence gap`: print a gadget's measured ratios beside its claim, or the tower's by height."""
    found = find_formulas(inputs)
    if plot:
        check_picture(plot, chain(found.files, code_files(gadget)), overwrite=overwrite)
    if floors:
        if inputs:
            raise click.UsageError("--floors is about the tower, and takes no files")
        if gadget != "tower" and was_given("gadget"):
            console.warn([f"--floors proves the towers of 1 to {floors} floors, so --gadget {gadget} was ignored"])
        return _run_on_towers(console, floors, plot, beta, partial(prove, epsilon=epsilon, timeout=timeout))
    formulas = []
    console.warn(found.warnings)
    for file in found.files:
        try:
            with time_limit(timeout), grace_period(), gc_paused():
                formulas.append(read_formula(file, **options))
            console.warn(formulas[-1].warnings, file)
        except InputError as error:
            console.complain("error", str(error))
    finish(bad_input=found.files and not formulas)
    progress = console.counting("values of beta")
    points = measure_gap(
        formulas or None, gadget=gadget, beta=beta, epsilon=epsilon, timeout=timeout, on_progress=progress
    )
    console.results(points, _gap_lines(points))
    if plot:
        measured = [(point.beta, point.measured) for point in points if point.measured is not None]
        plot_gap(gadget, measured, [(one.beta, one.ratio) for one in sweep(gadget, 200, epsilon)], plot)
    refuted = any(point.holds is False for point in points)
    undecided = any(point.stopped for point in points)
    return finish(refuted, len(formulas) < len(found.files), undecided)


def _run_on_towers(
    console: Console, floors: int, plot: str | None, beta: Sequence[Fraction], prove_one: Callable[..., Proof]
) -> None:
    """Prove the towers of 1 to `floors` floors at each β."""
    towers = [
        (bias, TowerGadget(count)) for bias in beta or [TowerGadget.default_beta] for count in range(1, floors + 1)
    ]
    points = []
    rows = [("beta", "floors", "stops", "ratio", "verdict")]
    for bias, tower in with_progress(towers, console.counting("towers")):
        proof = prove_one(tower, beta=bias)
        points.append(FloorPoint(bias, tower.floors, proof.verdict, proof.ratio, proof.stops))
        rows.append(
            (brief(bias), str(tower.floors), f"{proof.stops or 0:,}", decimal_text(proof.ratio or 0), proof.verdict)
        )
    console.results(points, table(rows, right=(1, 2)))
    proved = [(one.beta, one.floors, one.ratio) for one in points if one.verdict == "proved" and one.ratio]
    if plot:
        plot_floors(proved, plot)
    finish(undecided=len(proved) < len(points))


@dataclass(frozen=True)
class FloorPoint:
    beta: Fraction
    floors: int
    verdict: str
    ratio: Fraction | None
    stops: int | None


def _gap_lines(points: Sequence[GapPoint]) -> Iterator[str]:
    """Yield the table of claimed and measured ratios, and a formula that beats the claim if there is one."""
    gadget = printable(points[0].gadget)
    count = range_text([point.formulas for point in points])
    yield from paragraph(f"gadget {gadget}: the least exact ratio over {count} unsatisfiable formula(s)")
    yield ""
    rows = [("beta", "epsilon", "claimed", "holds", "measured")]
    for point in points:
        digits = digits_to_tell_apart([point.claimed, point.measured], 8)
        claimed = decimal_text(point.claimed, digits)
        measured = "-" if point.measured is None else readable(point.measured, digits)
        rows.append((brief(point.beta), brief(point.epsilon), claimed, yes_or_no(point.holds), measured))
    yield from table(rows)
    if left_out := max(point.left_out for point in points):
        yield from ("", *paragraph(f"{'Up to ' if len(points) > 1 else ''}{left_out_text(left_out)}."))
    if stateful := [point for point in points if point.keeps_state]:
        betas = ", ".join(brief(point.beta) for point in stateful)
        yield from ("", *paragraph(f"A formula fails at beta {betas}. {KEEPS_STATE}"))
    replayable = [point for point in points if point.counterexample is not None and not point.keeps_state]
    if beaten := [point for point in replayable if point.measured is not None]:
        yield ""
        yield from paragraph(
            f"At beta {brief(beaten[0].beta)} the claim holds on your formulas, but she gets through the graph of the "
            f"unsatisfiable formula {clauses_text(beaten[0].counterexample or [])}. `pathfence verify` on it says how."
        )
    if failing := [point for point in replayable if point.measured is None]:
        betas = ", ".join(brief(point.beta) for point in failing)
        formula = clauses_text(failing[0].counterexample or [])
        yield ""
        yield from paragraph(
            f"There is no gap at beta {betas}: a satisfiable formula's graph is not motivating for the reward 1/beta. "
            f"The first such formula is {formula or 'the empty one'}. `pathfence verify` on it says why."
        )
    if stopped := next((point.stopped for point in points if point.stopped), None):
        yield from ("", f"undecided: {stopped}")
