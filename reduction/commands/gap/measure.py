"""Measures a gadget's gap at one β, and tests its claim on the standard formulas."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.input_files import is_file
from cnf.split import split
from cnf.standard import standard_formulas
from reduction.formats.file_access import FormulaInput, as_formula, display_name
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.model.dag import Dag
from reduction.model.results import decided, public_result
from reduction.runtime.deadline import gc_paused, time_limit
from reduction.runtime.errors import InputError, Undecided
from reduction.solver.goal import Goal
from reduction.solver.learning.search import Learning
from reduction.solver.optimum import Infimum, find_infimum
from reduction.verification.replay import error_on, passes_in_a_new_process
from reduction.verification.result import Settings
from reduction.verification.standard import formulas_that_fit


@public_result()
class GapPoint:
    """`measured` is the least exact ratio over `formulas` unsatisfiable formulas, or None if a limit `stopped` one.

    The claim `holds` unless one of them is motivating for the claimed ratio, or a satisfiable formula is not for 1/β.
    In that second case `counterexample` is the satisfiable formula, and there is no gap to measure. The standard
    formulas are always tested, but for those `left_out` as too large. If your own formulas are measured, an
    unsatisfiable standard one that fails is the `counterexample` too. If the formula that fails passes in a new
    process, the gadget seemingly `keeps_state` between calls.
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
    left_out: int = 0
    keeps_state: bool = False
    warnings: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return decided(self.holds, self.stopped)


@dataclass
class Formulas:
    """Formulas by their answer. `stopped` names the limit that kept one from getting an answer, if any did."""

    satisfiable: list[Formula] = field(default_factory=list)
    unsatisfiable: list[Formula] = field(default_factory=list)
    stopped: str | None = None
    warnings: list[str] = field(default_factory=list)


def by_answer(sources: Iterable[FormulaInput], timeout: float | None) -> Formulas:
    """Read the formulas, and sort them into satisfiable and unsatisfiable ones with PySAT.

    One that runs out of time is in neither list, and `stopped` says so.
    """
    formulas = Formulas()
    for source in sources:
        try:
            with time_limit(timeout), gc_paused():
                formula = as_formula(source)
                place = f"{display_name(source)}: " if is_file(source) else ""
                formulas.warnings += [place + warning for warning in formula.warnings]
                (formulas.unsatisfiable if find_model(formula) is None else formulas.satisfiable).append(formula)
        except Undecided as limit:
            formulas.stopped = str(limit)
    return formulas


def measure_at(
    configured: ConfiguredGadget, standard: Formulas, own: Formulas | None, timeout: float | None
) -> GapPoint:
    """Measure the gap on the user's `own` formulas, or else on the `standard` ones. Test the claim on both."""
    fitting = set(formulas_that_fit([configured]))
    satisfiable = [formula for formula in standard.satisfiable if formula in fitting]
    unsatisfiable = [formula for formula in standard.unsatisfiable if formula in fitting]
    measured = own.unsatisfiable if own else unsatisfiable or standard.unsatisfiable[:1]
    point = GapPoint(
        gadget=configured.name,
        beta=configured.beta,
        epsilon=configured.epsilon,
        claimed=configured.ratio,
        measured=None,
        attained=None,
        holds=None,
        formulas=len(measured),
        left_out=len(standard_formulas()) - len(fitting),
        warnings=own.warnings if own else [],
    )
    searches = _Searches(configured, timeout, own.stopped if own else None)
    failing = searches.first_with_answer(False, [*satisfiable, *(own.satisfiable if own else ())], ratio=Fraction(1))
    if failing is not None:
        return _refuted(point, failing, searches)
    least, its_formula = searches.least_infimum(measured)
    if least and not searches.stopped:
        point = replace(point, measured=least.upper * configured.beta, attained=least.attained)
    if least and _suffices(configured.ratio / configured.beta, least):
        return replace(point, holds=False, stopped=searches.stopped, keeps_state=searches.passes_anew(its_formula))
    if own and not searches.stopped and (failing := searches.first_with_answer(True, unsatisfiable, configured.ratio)):
        return _refuted(point, failing, searches)
    return replace(point, holds=None if searches.stopped else True, stopped=searches.stopped)


def _refuted(point: GapPoint, failing: Formula, searches: "_Searches") -> GapPoint:
    """Return the point with that formula as its counterexample."""
    clauses = list(map(list, failing.clauses))
    return replace(point, holds=False, counterexample=clauses, keeps_state=searches.passes_anew(failing))


def _suffices(reward: Fraction, infimum: Infimum) -> bool:
    """Say whether some penalties are known to motivate her for the reward."""
    return infimum.upper < reward or (infimum.upper == reward and bool(infimum.attained))


@dataclass
class _Searches:
    """Searches one gadget's graphs. A formula that reaches a limit is passed over, and `stopped` names the limit."""

    configured: ConfiguredGadget
    timeout: float | None
    stopped: str | None

    def first_with_answer(self, motivating: bool, formulas: Sequence[Formula], ratio: Fraction) -> Formula | None:
        """Return the first formula whose graph has that answer for the reward `ratio`/β."""
        for formula in formulas:
            with self._within_the_limit():
                witness = Learning(self._dag(formula)).find(Goal(ratio / self.configured.beta))
                if (witness is not None) == motivating:
                    return formula
        return None

    def least_infimum(self, formulas: Sequence[Formula]) -> tuple[Infimum | None, Formula]:
        """Return the least optimum of these formulas' graphs, or None if no search got that far, and its formula.

        Of equal ones, one that is attained counts as less.
        """
        least = None
        its_formula = Formula.of([])
        for formula in formulas:
            with self._within_the_limit():
                dag = self._dag(formula)
                search = Learning(dag)
                # Most graphs do no better than the least so far, and one search shows that.
                if least is None or search.find(Goal(least.upper, below=bool(least.attained))):
                    found = find_infimum(dag, search)
                    self.stopped = self.stopped or found.stopped
                    if least is None or found.upper <= least.upper:
                        least = found
                        its_formula = formula
        return least, its_formula

    def passes_anew(self, formula: Formula) -> bool:
        """Say whether a formula that has failed here passes in a new process."""
        return passes_in_a_new_process(formula, self._settings)

    @property
    def _settings(self) -> Settings:
        return Settings(self.configured, self.configured.ratio)

    def _dag(self, formula: Formula) -> Dag:
        """Build the formula's graph for the solver. An error names the formula."""
        try:
            return GadgetGraph(self.configured, split(formula)).graph.dag
        except InputError as error:
            raise error_on(formula, error, self._settings) from None

    @contextmanager
    def _within_the_limit(self) -> Iterator[None]:
        """Run the block under the time limit. If a limit ends it, note why in `stopped` and go on."""
        try:
            with time_limit(self.timeout), gc_paused():
                yield
        except Undecided as limit:
            self.stopped = str(limit)
