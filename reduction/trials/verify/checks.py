"""`verify`: the five checks of a reduction on one formula."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from cnf.formula import Formula
from cnf.input_bytes import is_file, name_of
from cnf.split import ThreeCnf, extend, split
from reduction.analysis.solve import make_search, refute
from reduction.formats.evidence_files import make_certificate
from reduction.formats.file_access import FormulaInput, as_formula
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice
from reduction.model.agent import Behaviour, simulate
from reduction.model.nameless_graph import Configuration
from reduction.model.numbers import Number, readable
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, Undecided, quoted
from reduction.runtime.time_limit import checkpoint, time_limit
from reduction.solver.goal import Goal, Search, Witness
from reduction.solver.one_path import confirm
from reduction.solver.optimum import find_infimum
from reduction.trials.verify.cross_check import SatAnswer, cross_checking
from reduction.trials.verify.results import Check, Seconds, Settings, Verification

if TYPE_CHECKING:
    from reduction.trials.verify.reasons import Reasons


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
    reduction = configure(gadget, beta, epsilon, force)
    settings = Settings.of(reduction, ratio, method, optimum=optimum, certify=certify, timeout=timeout, explain=explain)
    result = run_checks(lambda: as_formula(formula), settings)
    if result.verdict == "error":
        raise InputError(result.error)
    return replace(result, file=name_of(formula) or None) if is_file(formula) else result


def run_checks(source: Formula | Callable[[], Formula], settings: Settings, second_core: bool = False) -> Verification:
    """Check a formula, or load one and check it, within the timeout. Bad input gives the verdict `error`."""
    start = time.perf_counter()
    trial = _Trial(settings)
    with time_limit(settings.timeout):
        try:
            checkpoint("reading")
            formula = source if isinstance(source, Formula) else source()
            with cross_checking(formula, second_core) as ask_pysat:
                trial.run(formula, ask_pysat)
        except (Undecided, MemoryError) as limit:
            trial.found.update(verdict="undecided", error=str(limit) or "out of memory")
        except InputError as error:
            trial.found.update(verdict="error", error=str(error))
    failed = [check.name for check in trial.checks if not check.holds]
    seconds = Seconds(*(round(part, 6) for part in (trial.search_time, trial.sat_time, time.perf_counter() - start)))
    if failed:
        trial.found.update(verdict="refuted")
    result = Verification.under(settings, "confirmed")
    return replace(result, failed=failed, checks=trial.checks, seconds=seconds, **trial.found)


class _Trial:
    """Notes each finding as it is made, so that a timeout loses nothing already known."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.reduction = settings, settings.reduction
        self.found: dict[str, Any] = {}  # fields of the Verification, which is slow to copy for each
        self.checks: list[Check] = []
        self.search_time = self.sat_time = 0.0

    def run(self, formula: Formula, ask_pysat: Callable[[], SatAnswer]) -> None:
        self.found.update(variables=formula.variables, clauses=len(formula.clauses), warnings=[*formula.warnings])
        checkpoint("building the graph")
        pieces = split(formula)
        graph = self.reduction.graph(pieces)
        self._built = pieces, graph
        warnings = [*formula.warnings, *graph.warnings]
        self.found.update(nodes=len(graph.names), edges=graph.dag.count_edges(), warnings=warnings)

        search, reward = make_search(self.settings.method, graph.dag, self.settings.certify), 1 / graph.beta
        with self._searching():
            witness = search.find(Goal(reward))
        self.found.update(motivating=witness is not None)
        checkpoint("cross-checking with PySAT")
        answer = ask_pysat()
        satisfiable, self.sat_time = answer.model is not None, answer.seconds
        self.found.update(satisfiable=satisfiable)

        says = f"PySAT: {'' if satisfiable else 'un'}satisfiable; the search: {_outcome(witness, reward)}"
        model = None if answer.model is None else extend(pieces, answer.model)
        if model is not None and witness is None:
            self._fail("equivalence", says, lambda reasons: reasons.too_dear(model))
        elif model is None and witness:
            self._fail("equivalence", says, partial(_gets_through, witness, Fraction(1)))
        else:
            self.checks.append(Check("equivalence", True, says))
        checkpoint("checking")
        if witness:
            self._check_witness(formula, pieces, graph, witness)
        if model is not None:
            self._check_forward(pieces, graph, model)
        else:
            reward *= self.settings.ratio
            with self._searching():
                if not witness and (witness := search.find(Goal(reward))):
                    confirm(graph.dag, witness)
            if witness:
                self._fail("gap", _outcome(witness, reward), partial(_gets_through, witness, self.settings.ratio))
            else:
                self.checks.append(Check("gap", True, _outcome(witness, reward)))

        if self.settings.certify:
            evidence = witness or refute(graph.dag, search, Goal(reward))
            self.found.update(graph=graph, certificate=make_certificate(graph, reward, evidence))
        if self.settings.optimum:
            self._measure_optimum(graph, search)
        if self.settings.explain and not satisfiable:
            from cnf.core import find_core

            core = find_core(formula)
            self.found.update(core=core.clauses, core_minimal=core.minimal)

    def _fail(self, name: str, detail: str, why: Callable[["Reasons"], str]) -> None:
        """The failure is noted first, so that it stands even if time runs out while its reason is sought."""
        from reduction.trials.verify.reasons import Reasons

        self.checks.append(Check(name, False, detail, "Time ran out before the reason was found."))
        reasons = Reasons(self.reduction, *self._built)
        self.checks[-1] = Check(name, False, detail, reasons.told(why))

    @contextmanager
    def _searching(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.search_time += time.perf_counter() - start

    def _check_witness(self, formula: Formula, pieces: ThreeCnf, graph: TaskGraph, witness: Witness) -> None:
        """The checks `witness` and `backward`. Her path is taken from the simulation, not from the search."""
        behaviour = self._check_arrival("witness", "the search's penalties", graph, witness.configuration)
        values = self.reduction.assignment(pieces, graph, behaviour.path())
        literals = [k if values.get(k) else -k for k in range(1, formula.variables + 1)]
        self.found.update(assignment=literals)
        holds = formula.satisfied_by(literals)
        says = f"her path spells an assignment that {'satisfies' if holds else 'falsifies'} the formula"
        if holds:
            self.checks.append(Check("backward", True, says))
        else:
            self._fail("backward", says, partial(_gets_through, witness, Fraction(1)))

    def _check_forward(self, pieces: ThreeCnf, graph: TaskGraph, model: dict[int, bool]) -> None:
        configuration = self.reduction.nameless_penalties(graph, model)
        penalties = [] if configuration else self.reduction.penalties(pieces, model)
        try:
            configuration = configuration or graph.configuration(penalties)
        except InputError as error:
            why = f"What `penalties` gives does not fit the graph that `edges` gives: {error}."
            self.checks.append(Check("forward", False, f"PySAT's model maps to invalid penalties: {error}", why))
        else:
            self._check_arrival("forward", "the penalties for PySAT's model", graph, configuration)

    def _check_arrival(self, name: str, source: str, graph: TaskGraph, configuration: Configuration) -> Behaviour:
        behaviour = simulate(graph.dag, configuration)
        if behaviour.needed_reward <= 1 / graph.beta:
            self.checks.append(Check(name, True, f"under {source} she reaches t on every tie"))
        else:
            quits = behaviour.gives_up_at(1 / graph.beta)
            detail = f"under {source} she gives up at {quoted(graph.names[quits])}"
            self._fail(name, detail, lambda reasons: reasons.gives_up(configuration, quits))
        return behaviour

    def _measure_optimum(self, graph: TaskGraph, search: Search) -> None:
        with self._searching():
            found = find_infimum(graph.dag, search)
        if found.stopped:
            raise Undecided(f"{found.stopped}. The optimum is from {readable(found.lower)} to {readable(found.upper)}")
        ratio = found.upper * graph.beta
        self.found.update(optimum=found.upper, optimum_ratio=ratio, attained=found.attained)


def _outcome(witness: Witness | None, reward: Fraction) -> str:
    return f"{'some' if witness else 'no'} penalties motivate at {readable(reward)}"


def _gets_through(witness: Witness, ratio: Fraction, reasons: "Reasons") -> str:
    return reasons.gets_through(witness.configuration, ratio)
