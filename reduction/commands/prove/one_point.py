"""Proves a route for every formula at one β and ε, or finds a small formula on which it fails."""

from dataclasses import field, replace
from fractions import Fraction
from functools import partial
from typing import Literal

from cnf.formula import Formula
from cnf.input_files import FilePath
from reduction.formats.coq_folder import write_coq_folder
from reduction.gadgets.base import ROUTE_ASSIGNMENT, ROUTE_PENALTIES, builds_its_route, has_method
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import is_built_in
from reduction.model.numbers import brief, digits_to_tell_apart, short_exact, short_number
from reduction.model.results import AS_IT_IS, decided, public_result
from reduction.prover.fixpoint import proved_tables
from reduction.prover.inequalities import Cheat, Tables, satisfiable_formulas_work, unsatisfiable_formulas_fail
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import Undecided, option
from reduction.solver.lenient import guarantee_at
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import (
    GRAPH_CHECKS,
    Counterexample,
    find_counterexample,
    minimise,
    with_counterexample,
)
from reduction.verification.replay import error_on
from reduction.verification.result import Settings, require_answer
from reduction.verification.standard import ESSENTIAL, ESSENTIAL_NODES, fits, formulas_that_fit, large_formulas_that_fit
from reduction.version import VERSION

_FEW_FORMULAS = 12  # the first standard ones, among them (x)(¬x)
_FEW_NODES = 300
_ROUNDING = Fraction(1, 10**9)  # a claim that is missed by less may be missed only through a rounded float


@public_result
class ProvedRange:
    """For every β and ε in the `range`, the gadget separates the two kinds of formula by the `ratio`."""

    title: str
    range: str
    ratio: str


@public_result
class Proof:
    """What `prove` found. `reason` says it in words, and `at_fault` names the step, cheat or map that spoils it.

    No unsatisfiable formula's graph is motivating at a ratio below `bound`. In a satisfiable formula's, no step looks
    dearer than `dearest_step`, the step onto `dearest_stop`. For all parameters, the numbers are None, or those of a
    point where the claim fails, and `claims` says what was proved. No gadget's ratio can pass the `guarantee`
    at this β, unless P = NP.
    """

    verdict: Literal["proved", "refuted", "unproved"]
    reason: str
    gadget: str
    beta: Fraction | None = None
    epsilon: Fraction | None = None
    ratio: Fraction | None = None
    guarantee: Fraction | None = None

    stops: int | None = None
    bound: Fraction | None = None
    dearest_step: Fraction | None = None
    dearest_stop: str | None = None
    cheats: list[Cheat] = field(default_factory=list)
    claims: list[ProvedRange] = field(default_factory=list)
    questions: int | None = None

    at_fault: str | None = None
    counterexample: list[list[int]] | None = None
    failed: list[str] = field(default_factory=list)
    why: str | None = None
    replay: str | None = None

    versions: dict[str, str] = field(default_factory=lambda: {"pathfence": VERSION}, metadata=AS_IT_IS)
    warnings: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "unproved" else self.verdict == "proved", self.reason)


def prove_at_point(settings: Settings, export: FilePath | None = None) -> Proof:
    """Prove the claim of the settings. If that succeeds, write the proof for Coq into the folder `export`."""
    configured = settings.configured
    proof = Proof(
        verdict="unproved",
        gadget=configured.name,
        beta=configured.beta,
        epsilon=configured.epsilon,
        ratio=settings.ratio,
        reason="",
        guarantee=guarantee_at(configured.beta),
    )
    try:
        outline = configured.outline
        assert outline is not None
        if obstacle := _why_not_its_route(configured):
            return _after_search(replace(proof, reason=obstacle), settings)
        tables = proved_tables(outline, configured.beta)
        proof = replace(
            proof,
            bound=tables.bound,
            dearest_step=tables.dearest_step,
            dearest_stop=tables.dearest_stop,
            cheats=tables.cheats,
            stops=len(outline.stops),
        )
        if satisfiable_formulas_work(tables) and unsatisfiable_formulas_fail(tables, settings.ratio):
            proof = _after_instances(proof, settings)
            if export is not None and proof.verdict == "proved":
                write_coq_folder(export, configured.name, outline, configured.beta, settings.ratio, tables)
            return proof
        return _not_proved(proof, tables, settings)
    except Undecided as limit:
        return replace(proof, reason=f"Nothing was proved: {limit}.")


def _why_not_its_route(configured: ConfiguredGadget) -> str | None:
    """Say why the graphs that `verify` builds may not be those of the route, or return None if they are."""
    if not builds_its_route(configured.gadget):
        return "The gadget replaces `edges`, so its graphs are not those of its route, and the tables say nothing."
    if not configured.gives_the_same_route():
        return "The gadget gives another route each time it is asked, so the tables say nothing."
    return None


def _not_proved(proof: Proof, tables: Tables, settings: Settings) -> Proof:
    """Say which step or cheat spoils the proof, and look for a formula that shows it."""
    step = tables.dearest_step
    ratio = settings.ratio
    show = partial(short_number, digits=digits_to_tell_apart([step, 1, tables.bound, ratio], 8))
    if not satisfiable_formulas_work(tables):
        at_fault: str | None = f"the step onto {tables.dearest_stop}"
        looks = "ever dearer as the formula grows" if step is None else f"like {show(step)}"
        reason = f"For the worst satisfiable formula, {at_fault} may look {looks}, and she accepts at most 1."
    elif not tables.has_settled:
        at_fault = None
        reason = (
            f"The bound did not settle: it was still rising at {show(tables.bound)}, as it does where a loop's costs "
            f"are tiny. Try {option('all_parameters', True)}, which needs no such iteration."
        )
    else:
        at_fault = tables.cheats[0].name
        numbers = f"{show(tables.bound)}, and at this ratio she accepts {show(ratio)}"
        reason = f"For an unsatisfiable formula she may get through by {at_fault}: it may look like just {numbers}."
    is_near_miss = step is not None and step < 1 + _ROUNDING and ratio < tables.bound + _ROUNDING
    if is_near_miss and (warning := settings.configured.float_warning()):
        return replace(proof, at_fault=at_fault, reason=f"A float is in the way. {warning} {reason}")
    return _after_search(replace(proof, at_fault=at_fault, reason=reason), settings)


def _after_search(proof: Proof, settings: Settings) -> Proof:
    """Look for a small formula that refutes a claim that was not proved, and add the outcome to the result."""
    try:
        found = find_counterexample(settings)
    except Undecided as limit:
        return replace(proof, reason=f"{proof.reason} The search for a counterexample ended: {limit}.")
    if found is None:
        return replace(proof, reason=f"{proof.reason} No small formula refutes the claim, so it may still be true.")
    return _refuted(proof, found, settings)


def _refuted(proof: Proof, found: Counterexample, settings: Settings) -> Proof:
    """Return the result marked as refuted by this formula, with the command that replays it."""
    return with_counterexample(replace(proof, verdict="refuted"), found, settings)


def _after_instances(proof: Proof, settings: Settings) -> Proof:
    """Finish the proof with the empty formula, which the tables leave out. Try the gadget's maps on further ones."""
    checkpoint("checking the empty formula")
    for formula in dict.fromkeys([Formula.of([]), *_formulas_for_the_maps(settings.configured)]):
        result = run_checks(formula, settings)
        if result.verdict == "error":
            raise error_on(formula, result.error, settings)
        require_answer(result)
        if obstacle := _why_not_its_route(settings.configured):
            return _after_search(replace(proof, reason=obstacle), settings)
        if not set(result.failed).isdisjoint(GRAPH_CHECKS):
            if formula.clauses:
                raise AssertionError("the exact search contradicts the tables")
            reason = "The tables hold, but the empty formula's graph, the route without its loops, is not motivating."
            proof = replace(proof, at_fault="the stops outside the loops", reason=reason)
            return _refuted(proof, Counterexample(formula, result.failed, result.checks[0].why), settings)
        if result.failed:
            at_fault = "`penalties`" if "forward" in result.failed else "`assignment`"
            reason = f"The graphs are right for every formula, but the gadget's {at_fault} is wrong for some."
            proof = replace(proof, at_fault=at_fault, reason=reason)
            return _refuted(proof, minimise(formula, result.failed, settings), settings)
    beta = settings.configured.beta
    ratio = settings.ratio
    reason = (
        f"For every formula: if it is satisfiable, some penalties motivate her for the reward {brief(1 / beta)}, and "
        f"if not, none do even for {short_exact(ratio)} times that. So at beta {brief(beta)} the least reward is "
    )
    reason += f"NP-hard to approximate within {short_exact(ratio)}." if ratio > 1 else "NP-hard to find."
    return replace(proof, verdict="proved", reason=reason)


def _formulas_for_the_maps(configured: ConfiguredGadget) -> list[Formula]:
    """Return what a campaign would try if a user wrote `penalties` or `assignment`, and else the first few formulas."""
    has_our_maps = all(has_method(configured.gadget, ours) for ours in (ROUTE_PENALTIES, ROUTE_ASSIGNMENT))
    if not has_our_maps and not is_built_in(configured.name):
        essential = [formula for formula in ESSENTIAL.values() if fits(formula, [configured], ESSENTIAL_NODES)]
        return [*formulas_that_fit([configured]), *essential, *large_formulas_that_fit([configured])]
    return formulas_that_fit([configured], _FEW_NODES, _FEW_FORMULAS)
