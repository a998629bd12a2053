"""`gap`: where the true gap lies, measured by the solver."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.generators import all_signs
from cnf.input_bytes import InputFile, is_file
from cnf.split import split
from reduction.formats.file_access import FormulaInput, as_formula
from reduction.gadgets.configured import ConfiguredGadget, at_beta, configure_each, sweep
from reduction.gadgets.loading import GadgetChoice
from reduction.model.numbers import Number, exact_list
from reduction.model.results import Rows, public_result
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import time_limit
from reduction.solver.goal import Goal
from reduction.solver.learning import Learning
from reduction.solver.optimum import find_infimum
from reduction.trials.verify.small_formulas import NODES_EACH, suspects

BUILT_IN_FAMILY = [
    Formula.of([[1], [-1]]),
    Formula.of([[1], [1], [-1], [-1]]),
    Formula.of([[1], [-1, 2], [-2]]),
    Formula.of([[1], [2], [-1, -2], [-2]]),
    all_signs(2),
    all_signs(3),
]


@public_result("holds")
class GapPoint:
    """`measured` is the least exact ratio over `formulas` unsatisfiable formulas, or None if a limit `stopped` one.

    The claim `holds` unless one of them is motivating for the claimed ratio, or a satisfiable formula is not for 1/β.
    In that second case `counterexample` is the satisfiable formula, and there is no gap to measure.
    """

    gadget: str
    beta: Fraction
    epsilon: Fraction
    claimed: Fraction
    measured: Fraction | None
    attained: bool | None
    holds: bool | None
    formulas: int
    stopped: str | None = None
    counterexample: list[list[int]] | None = None


def measure_gap(
    formulas: Iterable[FormulaInput] | Formula | InputFile | None = None,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[GapPoint]:
    """Measure the gadget's true ratio at each β: by default, each multiple of 1/20 where it makes a claim."""
    given: Any = [formulas] if isinstance(formulas, Formula) or is_file(formulas) else formulas
    if not isinstance(given, Iterable | None):
        raise InputError("give a list of formulas, or one file")
    betas = exact_list(beta, "beta")
    each_beta = configure_each(gadget, betas, epsilon) if betas else sweep(gadget, 20, epsilon)
    satisfiable: list[Formula] = []
    unsatisfiable: list[Formula] = []
    stopped = None
    for source in BUILT_IN_FAMILY if given is None else given:
        try:
            with time_limit(timeout):
                formula = as_formula(source)
                (unsatisfiable if find_model(formula) is None else satisfiable).append(formula)
        except Undecided as limit:
            stopped = str(limit)
    if not unsatisfiable and not stopped:
        raise InputError("the gap is measured on unsatisfiable formulas, and every one given is satisfiable")
    points: Rows[GapPoint] = Rows()
    samples = [formula for formula in suspects() if find_model(formula) is not None]
    for done, configured in enumerate(each_beta):
        on_progress(done, len(each_beta))
        with at_beta(configured.beta):
            small = [formula for formula in samples[1:] if configured.has_at_most(NODES_EACH, split(formula))]
            points.append(_measure(configured, [samples[0], *small, *satisfiable], unsatisfiable, timeout, stopped))
    return points


def claim_curve(gadget: GadgetChoice, epsilon: Number | None) -> list[tuple[Fraction, Fraction]]:
    """Return pairs of β and the claimed ratio, at fine steps, wherever the gadget makes a claim."""
    return [(configured.beta, configured.ratio) for configured in sweep(gadget, 200, epsilon)]


def _measure(
    configured: ConfiguredGadget,
    satisfiable: list[Formula],
    unsatisfiable: list[Formula],
    timeout: float | None,
    stopped: str | None,
) -> GapPoint:
    point = GapPoint(
        configured.name, configured.beta, configured.epsilon, configured.ratio, None, None, None, len(unsatisfiable)
    )
    for formula in satisfiable:
        try:
            with time_limit(timeout):
                if Learning(configured.graph(split(formula)).dag).find(Goal(1 / configured.beta)) is None:
                    return replace(point, holds=False, counterexample=list(map(list, formula.clauses)))
        except Undecided as limit:
            stopped = str(limit)
    optima: list[tuple[Fraction, bool]] = []  # each a ratio, and whether only those above it are known to motivate
    for formula in unsatisfiable:
        try:
            with time_limit(timeout):
                dag = configured.graph(split(formula)).dag
                infimum = find_infimum(dag, Learning(dag))
        except Undecided as limit:
            stopped = str(limit)
            continue
        stopped = stopped or infimum.stopped
        optima.append((infimum.upper * configured.beta, not infimum.attained))
    least = min(optima, default=None)
    holds = False if least and least <= (configured.ratio, False) else None if stopped else True
    measured, attained = (least[0], not least[1]) if least and not stopped else (None, None)
    return replace(point, measured=measured, attained=attained, holds=holds, stopped=stopped)
