"""`verify`: the five checks of a reduction on one formula."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cnf.formula import Formula
from cnf.split import extend, split
from reduction.experiments.cross_check import Opinion, cross_checking
from reduction.experiments.solving import make_search, refute
from reduction.experiments.verification import Check, Seconds, Settings, Verdict, Verification
from reduction.formats.evidence import make_certificate
from reduction.formats.files import FormulaInput, as_formula
from reduction.gadgets.loading import GadgetChoice
from reduction.gadgets.reduction import configure
from reduction.model.agent import Behaviour, simulate
from reduction.model.clock import checkpoint, time_limit
from reduction.model.errors import InputError, Undecided, quoted
from reduction.model.numbers import Number, readable
from reduction.solver.goal import Goal, Witness
from reduction.solver.optimum import find_infimum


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
) -> Verification:
    """Build the gadget, search its paths, and hold the outcome against PySAT.

    With `certify`, the result carries its `graph` and a `certificate`. Bad input raises InputError.
    """
    reduction = configure(gadget, beta, epsilon, force)
    settings = Settings.of(reduction, ratio, method, optimum=optimum, certify=certify, timeout=timeout)
    result = run_checks(lambda: as_formula(formula), settings)
    if result.verdict == "error":
        raise InputError(result.error)
    return replace(result, file=os.fspath(formula)) if isinstance(formula, str | os.PathLike) else result


def run_checks(source: Formula | Callable[[], Formula], settings: Settings, second_core: bool = False) -> Verification:
    """Check a formula, or load one and check it, within the timeout. Bad input gives the verdict `error`."""
    found: dict[str, Any] = {}
    checks: list[Check] = []
    verdict: Verdict = "confirmed"
    seconds = {"search": 0.0, "sat": 0.0}
    start = time.perf_counter()
    with time_limit(settings.timeout):
        try:
            checkpoint("reading")
            formula = source if isinstance(source, Formula) else source()
            found |= {"variables": formula.variables, "clauses": len(formula.clauses), "warnings": [*formula.warnings]}
            with cross_checking(formula, second_core) as opinion:
                _Trial(formula, settings, found, checks, seconds).run(opinion)
        except Undecided as limit:
            verdict, found["error"] = "undecided", str(limit)
        except InputError as error:
            verdict, found["error"] = "error", str(error)
        except MemoryError:
            verdict, found["error"] = "undecided", "out of memory"
    failed = [check.name for check in checks if not check.holds]
    timing = Seconds(*(round(part, 6) for part in (*seconds.values(), time.perf_counter() - start)))
    return Verification.under(
        settings, "refuted" if failed else verdict, failed=failed, checks=checks, seconds=timing, **found
    )


class _Trial:
    """Writes into `found`, `checks` and `seconds` as it goes, so that a timeout loses nothing already known."""

    def __init__(
        self,
        formula: Formula,
        settings: Settings,
        found: dict[str, Any],
        checks: list[Check],
        seconds: dict[str, float],
    ) -> None:
        self.formula, self.settings, self.reduction = formula, settings, settings.reduction
        self.found, self.checks, self.seconds = found, checks, seconds
        checkpoint("building the graph")
        self.pieces = split(formula)
        self.graph = self.reduction.graph(self.pieces)
        self.reward = 1 / self.reduction.beta
        self.search = make_search(settings.method, self.graph.dag, settings.certify)
        found |= {"nodes": len(self.graph.names), "edges": self.graph.dag.count_edges()}
        found["warnings"] += self.graph.warnings

    def run(self, ask: Callable[[], Opinion]) -> None:
        reward = self.reward
        witness = self._find(reward)
        self.found["motivating"] = witness is not None
        checkpoint("cross-checking with PySAT")
        opinion = ask()
        satisfiable = self.found["satisfiable"] = opinion.model is not None
        self.seconds["sat"] = opinion.seconds

        says = f"PySAT: {'' if satisfiable else 'un'}satisfiable; the search: {self._outcome(witness, reward)}"
        self.checks.append(Check("equivalence", satisfiable == (witness is not None), says))
        if witness:
            checkpoint("simulating the agent")
            behaviour = simulate(self.graph.dag, witness.configuration)
            self.checks += self._arrives("witness", "the search's penalties", behaviour), self._backward(behaviour)
        if opinion.model is not None:
            self.checks.append(self._forward(opinion.model))
        else:
            reward *= self.settings.ratio
            witness = witness or self._find(reward)
            self.checks.append(Check("gap", witness is None, self._outcome(witness, reward)))
        if self.settings.certify:
            evidence = witness or refute(self.graph.dag, self.search, Goal(reward))
            self.found |= {"graph": self.graph, "certificate": make_certificate(self.graph, reward, evidence)}
        if self.settings.optimum:
            self._measure_optimum()

    def _find(self, reward: Fraction) -> Witness | None:
        start = time.perf_counter()
        try:
            return self.search.find(Goal(reward))
        finally:
            self.seconds["search"] += time.perf_counter() - start

    def _outcome(self, witness: Witness | None, reward: Fraction) -> str:
        return f"{'some' if witness else 'no'} penalties motivate at {readable(reward)}"

    def _arrives(self, name: str, source: str, behaviour: Behaviour) -> Check:
        if behaviour.needed_reward <= self.reward:
            return Check(name, True, f"under {source} she reaches t on every tie")
        quits = next(node for node, demand in behaviour.demands.items() if demand > self.reward * behaviour.unit)
        return Check(name, False, f"under {source} she gives up at {quoted(self.graph.names[quits])}")

    def _backward(self, behaviour: Behaviour) -> Check:
        values = self.reduction.assignment(self.pieces, [str(self.graph.names[node]) for node in behaviour.path()])
        literals = self.found["assignment"] = [k if values.get(k) else -k for k in range(1, self.formula.variables + 1)]
        holds = self.formula.satisfied_by(literals)
        return Check(
            "backward", holds, f"her path spells an assignment that {'satisfies' if holds else 'falsifies'} the formula"
        )

    def _forward(self, model: list[int]) -> Check:
        penalties = self.reduction.penalties(self.pieces, extend(self.pieces, model))
        try:
            configuration = self.graph.configuration(penalties)
        except InputError as error:
            return Check("forward", False, f"PySAT's model maps to invalid penalties: {error}")
        return self._arrives("forward", "the penalties for PySAT's model", simulate(self.graph.dag, configuration))

    def _measure_optimum(self) -> None:
        start = time.perf_counter()
        infimum = find_infimum(self.graph.dag, self.search)
        self.seconds["search"] += time.perf_counter() - start
        if infimum.stopped:
            raise Undecided(
                f"{infimum.stopped}. The optimum is from {readable(infimum.lower)} to {readable(infimum.upper)}"
            )
        self.found |= {
            "optimum": infimum.upper,
            "optimum_ratio": infimum.upper / self.reward,
            "attained": infimum.attained,
        }
