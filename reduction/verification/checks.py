"""The five checks of a gadget on one formula. docs/reference/commands.md says what each must show.

PySAT is started first, so that on a hard formula it works beside the search. The search is never told its answer.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from cnf.cross_check import Core, CrossCheck, find_mus
from cnf.formula import Formula
from cnf.split import ThreeCnf, extend, split
from reduction.formats.evidence_files import CertificateData, make_certificate
from reduction.gadgets.graph import GadgetGraph, MisfitPenalties
from reduction.model.agent import Behaviour, simulate
from reduction.model.dag import Configuration
from reduction.model.numbers import optimum_text, readable
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import checkpoint, gc_paused, time_limit
from reduction.runtime.errors import InputError, Mishap, Undecided, quoted
from reduction.runtime.jit.engine import compiling
from reduction.solver.goal import Goal, Search, Witness
from reduction.solver.one_path import confirm
from reduction.solver.optimum import Infimum, find_infimum
from reduction.solver.searches import make_search, refute
from reduction.solver.tally import Tally
from reduction.verification.reasons import Reasons
from reduction.verification.result import CHECKS, Check, Seconds, Settings, Verdict, Verification
from reduction.verification.search_report import begin_tally, with_report

Why = Callable[[Reasons], Iterable[str]]


def run_checks(source: Formula | Callable[[], Formula], settings: Settings) -> Verification:
    """Check a formula, or load one and check it, within the timeout. Bad input gives the verdict `error`."""
    trial = _Trial(settings)
    with time_limit(settings.timeout), gc_paused():
        try:
            checkpoint("reading")
            formula = source if isinstance(source, Formula) else source()
            with compiling(), closing(CrossCheck(formula)) as cross_check:
                trial.run(formula, cross_check)
        except (Undecided, MemoryError) as limit:
            return trial.result("undecided", str(limit) or "out of memory")
        except InputError as error:
            return replace(trial.result("error", str(error)), is_mishap=isinstance(error, Mishap))
    return trial.result("confirmed")


class _Trial:
    """Runs the checks, and keeps each finding as it is made, so that a timeout loses nothing."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.started = time.perf_counter()
        self.search_time = 0.0
        self.sat_begun: float | None = None
        self.sat_time: float | None = None
        self.checks: list[Check] = []
        self.formula: Formula | None = None
        self.pieces: ThreeCnf | None = None
        self.graph: TaskGraph | None = None
        self.satisfiable: bool | None = None
        self.motivating: bool | None = None
        self.assignment: list[int] | None = None
        self.certificate: CertificateData | None = None
        self.infimum: Infimum | None = None
        self.core: Core | None = None
        self.tally: Tally | None = None

    def result(self, verdict: Verdict, error: str | None = None) -> Verification:
        """Report what was found. A failed check outranks the given verdict."""
        formula = self.formula
        pieces = self.pieces
        graph = self.graph
        infimum = self.infimum
        core = self.core
        checks = sorted(self.checks, key=lambda check: CHECKS.index(check.name))
        failed = [check.name for check in checks if not check.holds]
        seconds = {"search": self.search_time, "sat": self._sat_seconds(), "total": time.perf_counter() - self.started}
        result = replace(
            Verification.under(self.settings, "refuted" if failed else verdict, error),
            satisfiable=self.satisfiable,
            motivating=self.motivating,
            assignment=self.assignment,
            failed=failed,
            variables=formula.variables if formula else None,
            clauses=formula.table.count_clauses() if formula else None,
            split_variables=len(pieces.variables) if pieces else None,
            split_clauses=pieces.table.count_clauses() if pieces else None,
            nodes=len(graph.names) if graph else None,
            edges=graph.dag.count_edges() if graph else None,
            optimum=infimum.upper if infimum else None,
            optimum_ratio=infimum.upper * self.settings.configured.beta if infimum else None,
            attained=infimum.attained if infimum else None,
            seconds=Seconds(**{part: round(value, 6) for part, value in seconds.items()}),
            checks=checks,
            warnings=[warning for part in (formula, graph) if part for warning in part.warnings],
            graph=graph if self.certificate else None,
            certificate=self.certificate,
            core=core.clauses if core else None,
            core_minimal=core.minimal if core else None,
        )
        return with_report(result, self.settings.method, graph, self.tally) if graph and self.tally else result

    def _sat_seconds(self) -> float:
        """Return the time that PySAT took, or if it has not answered, the time that it has had."""
        if self.sat_time is not None:
            return self.sat_time
        return 0.0 if self.sat_begun is None else time.perf_counter() - self.sat_begun

    def run(self, formula: Formula, cross_check: CrossCheck) -> None:
        """Build the formula's graph, search it, ask PySAT, and make each check that applies to the answers."""
        self.formula = formula
        self.sat_begun = time.perf_counter()
        cross_check.begin()
        try:
            search, witness = self._search(formula)
        except Undecided:
            if cross_check.solver.has_answered():
                self._wait_for_sat(cross_check)
            raise
        except InputError:
            self.sat_begun = None  # it was never waited for
            raise
        checkpoint("cross-checking with PySAT")
        graph = self.built.graph
        reward = 1 / graph.beta
        literals = self._wait_for_sat(cross_check)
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
            self._check_gap(witness, reward)

        if self.settings.certify:
            with self._after_the_checks("there is no certificate"):
                evidence = witness or refute(graph.dag, search, Goal(reward))
                self.certificate = make_certificate(graph, reward, evidence)
        if self.settings.optimum:
            with self._after_the_checks("the optimum is not known"):
                self._measure_optimum(search, reward, witness)
        if self.settings.explain and model is None:
            self.core = find_mus(formula)

    def _search(self, formula: Formula) -> tuple[Search, Witness | None]:
        """Build the graph, search it at the reward 1/β, and make the checks that need no answer from PySAT."""
        checkpoint("building the graph")
        self.pieces = split(formula)
        self.built = GadgetGraph(self.settings.configured, self.pieces)
        self.graph = graph = self.built.graph
        search = make_search(self.settings.method, graph.dag, self.settings.certify)
        self.tally = begin_tally(graph, self.settings.trace)
        with self._searching():
            witness = search.find(Goal(1 / graph.beta), self.tally)
        self.motivating = witness is not None
        if witness:
            checkpoint("checking")
            self._check_witness_and_backward(formula, witness)
        return search, witness

    def _wait_for_sat(self, cross_check: CrossCheck) -> list[int] | None:
        """Wait for PySAT, note its answer, and return its model."""
        model = cross_check.model()
        self.sat_time = cross_check.solver.answer().seconds
        self.satisfiable = model is not None
        return model

    def _check(self, name: str, holds: bool, detail: str, why: Why | None = None) -> None:
        """Note a check. A failure is noted at once, so that it stands even if time runs out before it is explained."""
        self.checks.append(
            Check(
                name=name,
                holds=holds,
                detail=detail,
                why=None if holds else "Time ran out before the reason was found.",
            )
        )
        if why:
            self._explain(name, why)

    def _explain(self, name: str, why: Why) -> None:
        """Give the check of that name its reason, if it has failed."""
        for at, check in enumerate(self.checks):
            if check.name == name and not check.holds and self.settings.gives_reasons:
                self.checks[at] = replace(check, why=Reasons(self.built).told(why))

    @contextmanager
    def _searching(self) -> Iterator[None]:
        """Count the time in this block as the search's."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.search_time += time.perf_counter() - start

    @contextmanager
    def _after_the_checks(self, missing: str) -> Iterator[None]:
        """If a limit stops the work in this block, say that the checks were made, and what is `missing`."""
        try:
            yield
        except Undecided as limit:
            outcome = "held" if all(check.holds for check in self.checks) else "were made"
            raise Undecided(f"all checks {outcome}, but {missing}: {limit}") from None

    def _check_equivalence(self, model: dict[int, bool] | None, witness: Witness | None, reward: Fraction) -> None:
        """Check that there are penalties exactly if there is a model. With both known, explain `backward` too."""
        says = f"PySAT: {'un' if model is None else ''}satisfiable; the search: {_outcome(witness, reward)}"
        self._check("equivalence", (witness is None) == (model is None), says)
        if witness and model is None:
            for name in ("equivalence", "backward"):
                self._explain(name, partial(Reasons.gets_through, witness=witness))
        elif witness and model is not None:
            self._explain("backward", partial(Reasons.spells_no_model, witness=witness, model=model))
        elif model is not None:
            self._explain("equivalence", partial(Reasons.too_dear, model=model))

    def _check_gap(self, witness: Witness | None, reward: Fraction) -> None:
        """Check that the search has found no penalties at the reward for the gap."""
        self._check("gap", witness is None, _outcome(witness, reward))
        if witness and self.motivating:
            self._explain("gap", partial(Reasons.gets_through, witness=witness))
        elif witness:
            self._explain("gap", partial(Reasons.ratio_too_high, witness=witness, ratio=self.settings.ratio))

    def _check_witness_and_backward(self, formula: Formula, witness: Witness) -> None:
        """Simulate her under the search's penalties, and check the assignment that her path spells."""
        behaviour = self._check_arrival("witness", "the search's penalties", witness.configuration)
        values = self.built.assignment(behaviour.path())
        literals = [k if values.get(k) else -k for k in range(1, formula.variables + 1)]
        self.assignment = literals
        holds = formula.satisfied_by(literals)
        says = f"her path spells an assignment that {'satisfies' if holds else 'falsifies'} the formula"
        self._check("backward", holds, says)  # why it fails depends on PySAT's answer

    def _check_forward(self, model: dict[int, bool]) -> None:
        """Check that she arrives under the penalties that the gadget gives for PySAT's model."""
        try:
            configuration = self.built.penalties(model)
        except MisfitPenalties as error:
            why = f"What `penalties` gives does not fit the graph that `edges` gives: {error}."
            self.checks.append(
                Check(name="forward", holds=False, detail=f"PySAT's model maps to invalid penalties: {error}", why=why)
            )
        else:
            self._check_arrival("forward", "the penalties for PySAT's model", configuration, model)

    def _check_arrival(
        self, name: str, source: str, configuration: Configuration, model: dict[int, bool] | None = None
    ) -> Behaviour:
        """Check that she arrives under these penalties on every tie, and return how she behaves."""
        graph = self.built.graph
        behaviour = simulate(graph.dag, configuration)
        quits = behaviour.gives_up_at(1 / graph.beta)
        does = "reaches t on every tie" if quits is None else f"gives up at {quoted(graph.names[quits])}"
        self._check(
            name, quits is None, f"under {source} she {does}", lambda reasons: reasons.gives_up(configuration, model)
        )
        return behaviour

    def _measure_optimum(self, search: Search, reward: Fraction, witness: Witness | None) -> None:
        """Find and keep the graph's optimum. Raise Undecided, with the bounds so far, if a limit stops that.

        The last check has searched at `reward`, and found `witness`. That is one of those bounds.
        """
        with self._searching():
            found = find_infimum(self.built.graph.dag, search, refuted=None if witness else reward)
        if found.stopped and witness and witness.reward == found.lower:
            found = Infimum(found.lower, found.lower, True, witness)
        if found.stopped:
            upper = min(found.upper, witness.reward) if witness else found.upper
            raise Undecided(f"{found.stopped}. The {optimum_text(found.lower, upper)}")
        self.infimum = found


def _outcome(witness: Witness | None, reward: Fraction) -> str:
    """Put the search's answer at this reward into words."""
    return f"{'some' if witness else 'no'} penalties motivate at {readable(reward)}"
