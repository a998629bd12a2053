"""Measures a gadget's gap at each β and ε, and tests its claim on the standard formulas.

The standard formulas come first. Their least ratio is then the first guess for each of the user's unsatisfiable
formulas. Nearly all have just that ratio, and two searches show it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, partial
from typing import TypeVar

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.split import split
from cnf.standard import standard_formulas
from reduction.commands.batch import CRASHED, Workers, run_batch
from reduction.commands.gap.result import FileRatio, GapPoint
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import modules_to_ship
from reduction.gadgets.parameters import at_beta
from reduction.model.dag import Dag
from reduction.runtime.deadline import gc_paused, time_limit
from reduction.runtime.errors import InputError, Undecided
from reduction.solver.goal import NEAR, Goal
from reduction.solver.optimum import find_infimum
from reduction.solver.searches import make_search
from reduction.verification.replay import error_on, passes_in_a_new_process
from reduction.verification.result import Settings
from reduction.verification.standard import formulas_that_fit

Task = TypeVar("Task")


@dataclass(frozen=True)
class OwnFormula:
    """One of the user's formulas, and PySAT's answer. If a limit has `stopped` reading or PySAT, there is neither."""

    file: str | None
    formula: Formula | None = None
    satisfiable: bool | None = None
    stopped: str | None = None


@dataclass(frozen=True, order=True)
class _Ratio:
    """A graph's optimum, times β. Of two equal ones, one that is attained counts as less."""

    value: Fraction
    is_only_approached: bool

    def allows(self, ratio: Fraction | int) -> bool:
        """Say whether some penalties motivate her for the reward `ratio`/β."""
        return self <= _Ratio(Fraction(ratio), is_only_approached=False)


@dataclass
class _Finding:
    """What the searches on some formulas have found: the `least` ratio of those that were measured, and its formula.

    `fails` is a satisfiable formula that is not motivating at 1/β. `stopped` names a limit that a search has reached.
    """

    least: _Ratio | None = None
    formula: Formula = field(default_factory=lambda: Formula.of([]))
    count: int = 0
    left_out: int = 0
    fails: Formula | None = None
    stopped: str | None = None


def measure_points(
    points: Sequence[Settings], own: Sequence[OwnFormula], workers: Workers, on_each: Callable[[], None]
) -> list[GapPoint]:
    """Return a row for each point. Call `on_each` after a point's standard formulas, and after each of the user's."""
    modules = modules_to_ship(points[0].configured.origin)

    def findings(work: Callable[[Task], _Finding], tasks: Sequence[Task]) -> list[_Finding]:
        found = {}
        batches = ([numbered] for numbered in enumerate(tasks))
        with closing(run_batch(partial(_on_the_task, work), batches, workers, modules)) as arrivals:
            for (number, _), finding in arrivals:
                found[number] = finding or _Finding(stopped=CRASHED)
                on_each()
        return [found[number] for number in range(len(tasks))]

    # Beside the user's formulas the standard ones give no figure, so the faster search serves for them.
    standard = findings(_on_the_standard_formulas, [replace(one, method="learn") if own else one for one in points])
    tasks = [(point, one, finding.least) for point, finding in zip(points, standard) for one in own]
    measured = iter(findings(_on_one_formula, tasks))
    return [_row(point, finding, [(one, next(measured)) for one in own]) for point, finding in zip(points, standard)]


def _on_the_task(work: Callable[[Task], _Finding], numbered: tuple[int, Task]) -> _Finding:
    """Do the work on a task, and ignore its number."""
    return work(numbered[1])


def _on_the_standard_formulas(point: Settings) -> _Finding:
    """Test the satisfiable standard formulas that fit, and find the least ratio of the unsatisfiable ones."""
    with at_beta(point.configured.beta):
        fitting = formulas_that_fit([point.configured])
        unsatisfiable = [formula for formula in fitting if not _is_satisfiable(formula)] or [Formula.of([[1], [-1]])]
        finding = _Finding(count=len(unsatisfiable), left_out=len(standard_formulas()) - len(fitting))
        reward = 1 / point.configured.beta
        for formula in filter(_is_satisfiable, fitting):
            with _within_the_limit(point, finding):
                if not make_search(point.method, _dag(formula, point)).find(Goal(reward)):
                    return replace(finding, fails=formula)
        for formula in unsatisfiable:
            with _within_the_limit(point, finding):
                _lower_the_least(finding, formula, point)
        return finding


def _lower_the_least(finding: _Finding, formula: Formula, point: Settings) -> None:
    """Measure the formula if its ratio is below the finding's. Most are not, and one search shows that."""
    dag = _dag(formula, point)
    least = finding.least
    lower = None if least is None else Goal(least.value / dag.beta, below=not least.is_only_approached)
    if lower is None or make_search(point.method, dag).find(lower):
        finding.least = _ratio_of(dag, point.method, guess=None)
        finding.formula = formula


def _on_one_formula(task: tuple[Settings, OwnFormula, _Ratio | None]) -> _Finding:
    """Measure one of the user's formulas at one point, given the least ratio of the standard formulas there."""
    point, own, least = task
    if own.formula is None:
        return _Finding(stopped=own.stopped)
    finding = _Finding(formula=own.formula)
    guess = _Ratio(Fraction(1), is_only_approached=False) if own.satisfiable else least
    with at_beta(point.configured.beta), _within_the_limit(point, finding):
        finding.least = _ratio_of(_dag(own.formula, point), point.method, guess)
    return finding


def _ratio_of(dag: Dag, method: str, guess: _Ratio | None) -> _Ratio:
    """Find the graph's exact ratio, trying the guess first. Raise Undecided if a limit stops that."""
    reward = None if guess is None else guess.value * (NEAR if guess.is_only_approached else 1) / dag.beta
    found = find_infimum(dag, make_search(method, dag), guess=reward)
    if found.stopped:
        raise Undecided(found.stopped)
    return _Ratio(found.upper * dag.beta, is_only_approached=not found.attained)


def _row(point: Settings, standard: _Finding, own: Sequence[tuple[OwnFormula, _Finding]]) -> GapPoint:
    """Put one point's findings together, and hold them against the gadget's claim."""
    configured = point.configured
    unsatisfiable = [found for one, found in own if one.satisfiable is False] if own else [standard]
    stopped = next(filter(None, [*(found.stopped for _, found in own), standard.stopped]), None)
    row = GapPoint(
        gadget=configured.name,
        beta=configured.beta,
        epsilon=configured.epsilon,
        at_bound=configured.forced,
        claimed=configured.ratio,
        formulas=len(unsatisfiable) if own else standard.count,
        files=[_file_ratio(one, found.least) for one, found in own],
        left_out=standard.left_out,
        stopped=stopped,
    )
    too_dear = (found.formula for one, found in own if one.satisfiable and found.least and not found.least.allows(1))
    if fails := standard.fails or next(too_dear, None):
        return _refuted(row, fails, point, is_measured=False)
    ratios = [found.least for found in unsatisfiable if found.least]
    if ratios and not stopped:
        row = replace(row, measured=min(ratios).value, attained=not min(ratios).is_only_approached)
    for found in (*unsatisfiable, standard):
        if found.least and found.least.allows(configured.ratio):
            return _refuted(row, found.formula, point, is_measured=not own or found is not standard)
    return row if stopped or row.at_bound else replace(row, holds=True)


def _refuted(row: GapPoint, formula: Formula, point: Settings, is_measured: bool) -> GapPoint:
    """Return the row with its claim refuted by that formula. At the bound on ε there is no claim to refute."""
    if row.at_bound:
        return row
    counterexample = None if is_measured else list(map(list, formula.clauses))
    keeps_state = passes_in_a_new_process(formula, point)
    return replace(row, holds=False, counterexample=counterexample, keeps_state=keeps_state)


def _file_ratio(own: OwnFormula, ratio: _Ratio | None) -> FileRatio:
    attained = None if ratio is None else not ratio.is_only_approached
    return FileRatio(
        file=own.file, measured=ratio.value if ratio else None, attained=attained, satisfiable=own.satisfiable
    )


@cache
def _is_satisfiable(standard_formula: Formula) -> bool:
    return find_model(standard_formula) is not None


def _dag(formula: Formula, point: Settings) -> Dag:
    """Build the formula's graph for the solver. An error names the formula."""
    try:
        return GadgetGraph(point.configured, split(formula)).graph.dag
    except InputError as error:
        raise error_on(formula, error, point) from None


@contextmanager
def _within_the_limit(point: Settings, finding: _Finding) -> Iterator[None]:
    """Run the block under the point's time limit. If a limit ends it, note why in the finding, and go on."""
    try:
        with time_limit(point.timeout), gc_paused():
            yield
    except Undecided as limit:
        finding.stopped = str(limit)
