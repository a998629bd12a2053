"""`verify`: the five checks of a reduction on one formula."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from cnf.core import find_core
from cnf.cross_check import CrossCheck
from cnf.formula import Formula
from cnf.input_bytes import is_file, name_of
from cnf.split import extend, split
from reduction.analysis.solve import make_search, refute
from reduction.formats.evidence_files import make_certificate
from reduction.formats.file_access import FormulaInput, as_formula
from reduction.gadgets.configured import GadgetGraph, MisfitPenalties, configure
from reduction.gadgets.loading import GadgetChoice
from reduction.model.agent import Behaviour, simulate
from reduction.model.nameless_graph import Configuration
from reduction.model.numbers import Number, readable
from reduction.model.task_graph import TaskGraph
from reduction.runtime.engine import compiling
from reduction.runtime.errors import InputError, Undecided, quoted
from reduction.runtime.time_limit import checkpoint, time_limit
from reduction.solver.goal import Goal, Search, Witness
from reduction.solver.one_path import confirm
from reduction.solver.optimum import find_infimum
from reduction.trials.verify.reasons import Reasons
from reduction.trials.verify.results import CHECKS, Check, Seconds, Settings, Verification


def verify(
    formula: FormulaInput,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    method: str = "learn",
    optimum: bool = False,
    certify: bool = False,
    timeout: float | None = None,
    explain: bool = False,
) -> Verification:
    """Build the gadget, search its paths, and hold the outcome against PySAT.

    With `certify`, the result carries its `graph` and a `certificate`. With `explain`, an unsatisfiable formula's
    has the `core`: the numbers of the clauses that make it so. Bad input raises InputError.
    """
    configured = configure(gadget, beta, epsilon, force)
    settings = replace(
        Settings.of(configured, ratio, method, timeout), optimum=optimum, certify=certify, explain=explain
    )
    result = run_checks(lambda: as_formula(formula), settings)
    if result.verdict == "error":
        raise InputError(result.error)
    return replace(result, file=name_of(formula) or None) if is_file(formula) else result


def run_checks(source: Formula | Callable[[], Formula], settings: Settings) -> Verification:
    """Check a formula, or load one and check it, within the timeout. Bad input gives the verdict `error`."""
    start = time.perf_counter()
    trial = _Trial(settings)
    with time_limit(settings.timeout):
        try:
            checkpoint("reading")
            formula = source if isinstance(source, Formula) else source()
            with compiling(), closing(CrossCheck(formula)) as cross_check:
                trial.run(formula, cross_check)
        except (Undecided, MemoryError) as limit:
            trial.note(verdict="undecided", error=str(limit) or "out of memory")
        except InputError as error:
            trial.note(verdict="error", error=str(error))
    trial.checks.sort(key=lambda check: CHECKS.index(check.name))
    if failed := [check.name for check in trial.checks if not check.holds]:
        trial.note(verdict="refuted", failed=failed)
    seconds = Seconds(*(round(part, 6) for part in (trial.search_time, trial.sat_time, time.perf_counter() - start)))
    trial.note(checks=trial.checks, seconds=seconds)
    return trial.result


class _Trial:
    """Runs the checks, and puts each finding into `result` as it is made, so that a timeout loses nothing."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.result = settings, Verification.under(settings, "confirmed")
        self.checks: list[Check] = []
        self.search_time = self.sat_time = 0.0

    def note(self, **findings: object) -> None:
        """Fill in fields of the result, which nobody has seen yet."""
        vars(self.result).update(findings)

    def run(self, formula: Formula, cross_check: CrossCheck) -> None:
        self.note(variables=formula.variables, clauses=formula.table.count_clauses(), warnings=[*formula.warnings])
        cross_check.begin()
        try:
            search, witness = self._search(formula)
        except Undecided:
            if cross_check.solver.has_answered():
                self._hear(cross_check)
            raise
        checkpoint("cross-checking with PySAT")
        graph, reward, literals = self.built.graph, 1 / self.built.graph.beta, self._hear(cross_check)
        model = None if literals is None else extend(self.built.formula, literals)

        checkpoint("checking")
        self._check_equivalence(model, witness, reward)
        if model is not None:
            self._check_forward(model)
        else:
            reward *= self.settings.ratio
            with self._searching():
                if not witness and (witness := search.find(Goal(reward))):
                    confirm(graph.dag, witness)
            self._check(
                "gap", witness is None, _outcome(witness, reward), partial(_gets_through, witness, self.settings.ratio)
            )

        if self.settings.certify:
            evidence = witness or refute(graph.dag, search, Goal(reward))
            self.note(graph=graph, certificate=make_certificate(graph, reward, evidence))
        if self.settings.optimum:
            self._measure_optimum(graph, search)
        if self.settings.explain and model is None:
            core = find_core(formula)
            self.note(core=core.clauses, core_minimal=core.minimal)

    def _search(self, formula: Formula) -> tuple[Search, Witness | None]:
        """Build the graph, search it at the reward 1/β, and make the checks that need no answer from PySAT."""
        checkpoint("building the graph")
        self.built = GadgetGraph(self.settings.configured, split(formula))
        graph = self.built.graph
        self.note(nodes=len(graph.names), edges=graph.dag.count_edges(), warnings=[*formula.warnings, *graph.warnings])
        search = make_search(self.settings.method, graph.dag, self.settings.certify)
        with self._searching():
            witness = search.find(Goal(1 / graph.beta))
        self.note(motivating=witness is not None)
        if witness:
            checkpoint("checking")
            self._check_witness_and_backward(formula, witness)
        return search, witness

    def _hear(self, cross_check: CrossCheck) -> list[int] | None:
        """Wait for PySAT, note its answer, and return its model."""
        model = cross_check.model()
        self.sat_time = cross_check.solver.answer().seconds
        self.note(satisfiable=model is not None)
        return model

    def _check(self, name: str, holds: bool, detail: str, why: Callable[[Reasons], str]) -> None:
        """Note a check. A failure is noted at once, so that it stands even if time runs out while `why` is called."""
        self.checks.append(Check(name, holds, detail, None if holds else "Time ran out before the reason was found."))
        if not holds:
            self.checks[-1] = Check(name, False, detail, Reasons(self.built).told(why))

    @contextmanager
    def _searching(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.search_time += time.perf_counter() - start

    def _check_equivalence(self, model: dict[int, bool] | None, witness: Witness | None, reward: Fraction) -> None:
        says = f"PySAT: {'un' if model is None else ''}satisfiable; the search: {_outcome(witness, reward)}"
        if model is None:
            self._check("equivalence", witness is None, says, partial(_gets_through, witness, Fraction(1)))
        else:
            self._check("equivalence", witness is not None, says, lambda reasons: reasons.too_dear(model))

    def _check_witness_and_backward(self, formula: Formula, witness: Witness) -> None:
        """Simulate her under the search's penalties, and check the assignment that her path spells."""
        behaviour = self._check_arrival("witness", "the search's penalties", witness.configuration)
        values = self.built.assignment(behaviour.path())
        literals = [k if values.get(k) else -k for k in range(1, formula.variables + 1)]
        self.note(assignment=literals)
        holds = formula.satisfied_by(literals)
        says = f"her path spells an assignment that {'satisfies' if holds else 'falsifies'} the formula"
        self._check("backward", holds, says, partial(_gets_through, witness, Fraction(1)))

    def _check_forward(self, model: dict[int, bool]) -> None:
        try:
            configuration = self.built.penalties(model)
        except MisfitPenalties as error:
            why = f"What `penalties` gives does not fit the graph that `edges` gives: {error}."
            self.checks.append(Check("forward", False, f"PySAT's model maps to invalid penalties: {error}", why))
        else:
            self._check_arrival("forward", "the penalties for PySAT's model", configuration)

    def _check_arrival(self, name: str, source: str, configuration: Configuration) -> Behaviour:
        graph = self.built.graph
        behaviour = simulate(graph.dag, configuration)
        quits = behaviour.gives_up_at(1 / graph.beta)
        does = "reaches t on every tie" if quits is None else f"gives up at {quoted(graph.names[quits])}"
        self._check(name, quits is None, f"under {source} she {does}", lambda reasons: reasons.gives_up(configuration))
        return behaviour

    def _measure_optimum(self, graph: TaskGraph, search: Search) -> None:
        with self._searching():
            found = find_infimum(graph.dag, search)
        if found.stopped:
            raise Undecided(f"{found.stopped}. The optimum is from {readable(found.lower)} to {readable(found.upper)}")
        ratio = found.upper * graph.beta
        self.note(optimum=found.upper, optimum_ratio=ratio, attained=found.attained)


def _outcome(witness: Witness | None, reward: Fraction) -> str:
    return f"{'some' if witness else 'no'} penalties motivate at {readable(reward)}"


def _gets_through(witness: Witness | None, ratio: Fraction, reasons: Reasons) -> str:
    assert witness is not None
    return reasons.gets_through(witness.configuration, ratio)
