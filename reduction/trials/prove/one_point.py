"""`prove`: a route for every formula, or a small formula on which it fails."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from cnf.formula import Formula
from cnf.input_bytes import FilePath
from cnf.split import ThreeCnf
from reduction.gadgets.configured import ConfiguredGadget, configure
from reduction.gadgets.loading import GadgetChoice, locate, naming_the_gadget, resolve
from reduction.gadgets.route_gadget import RouteGadget, builds_its_route
from reduction.model.numbers import Number, brief, digits_to_tell_apart, short_exact, short_number
from reduction.model.task_graph import TaskGraph
from reduction.prover.inequalities import Tables, satisfiable_formulas_work, unsatisfiable_formulas_fail
from reduction.prover.sweeps import proved_tables
from reduction.routes.graph import named_edges
from reduction.routes.outline import Outline
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.options import command, option
from reduction.runtime.time_limit import checkpoint, time_limit
from reduction.trials.prove.results import Proof
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.counterexample import Counterexample, replay_command
from reduction.trials.verify.results import Settings, require_answer
from reduction.trials.verify.small_formulas import GRAPH_CHECKS, find_counterexample, small_enough

_SAMPLE = ThreeCnf(((1, -2), (-1,)), (1, 2))
_SAMPLE_NODES = 300
_ROUNDING = Fraction(1, 10**9)  # a claim that is missed by less may be missed only through a rounded float


def prove(
    gadget: GadgetChoice = "paper",
    *,
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    all_parameters: bool = False,
    export: FilePath | None = None,
    timeout: float | None = None,
) -> Proof:
    """Prove that a route separates satisfiable from unsatisfiable formulas by its ratio, for every formula.

    With `all_parameters` that is for every β and ε in its range too, and `export` names a folder for z3's questions.
    """
    name, origin = locate(gadget)
    if not isinstance(resolve(origin), RouteGadget):
        raise InputError(
            f"gadget {name} is not a route, so it cannot be proved; test it on many formulas with "
            f"{command('campaign')}, or write it as a pathfence.RouteGadget"
        )
    if all_parameters and (beta is not None or epsilon is not None or force):
        others = f"{option('beta')}, {option('epsilon')} or {option('force')}"
        raise InputError(f"{option('all_parameters')} does not go with {others}")
    if export is not None and not all_parameters:
        raise InputError(f"{option('export')} writes the questions of {option('all_parameters')}; give that too")
    try:
        with time_limit(timeout):
            if all_parameters:
                from reduction.trials.prove.all_parameters import prove_for_all

                return prove_for_all(gadget, ratio, export)
            return prove_at_point(Settings.of(configure(gadget, beta, epsilon, force), ratio))
    except Undecided as limit:
        return Proof(verdict="unproved", gadget=name, reason=f"Nothing was proved: {limit}.")


def prove_at_point(settings: Settings) -> Proof:
    reduction = settings.reduction
    proof = Proof(
        verdict="unproved",
        gadget=reduction.name,
        beta=reduction.beta,
        epsilon=reduction.epsilon,
        ratio=settings.ratio,
        reason="",
    )
    try:
        outline = reduction.outline()
        assert outline is not None
        if obstacle := why_not_its_route(reduction, outline):
            return _after_search(replace(proof, reason=obstacle), settings)
        tables = proved_tables(outline, reduction.beta)
        proof = replace(
            proof,
            bound=tables.bound,
            dearest_step=tables.dearest_step,
            dearest_stop=tables.dearest_stop,
            cheats=tables.cheats,
            stops=len(outline.stops),
        )
        if satisfiable_formulas_work(tables) and unsatisfiable_formulas_fail(tables, settings.ratio):
            return _after_instances(proof, settings, outline)
        return _not_proved(proof, tables, settings)
    except Undecided as limit:
        return replace(proof, reason=f"Nothing was proved: {limit}.")


def why_not_its_route(reduction: ConfiguredGadget, outline: Outline) -> str | None:
    """A proof is about the graphs that `verify` builds. Say why those may not be the route's."""
    if not builds_its_route(reduction.gadget):
        return "The gadget replaces `edges`, so its graphs are not those of its route, and the tables say nothing."
    if small_enough(reduction, _SAMPLE, _SAMPLE_NODES):
        with naming_the_gadget(reduction.name):
            expected = TaskGraph.from_edges(named_edges(outline, _SAMPLE), reduction.beta, reward=1 / reduction.beta)
        if reduction.graph(_SAMPLE) != expected:
            return "The gadget's graphs are not those of its route, so the tables say nothing."
    if any(reduction.outline() is not outline for _ in range(2)):
        return "The gadget gives another route each time it is asked, so the tables say nothing."
    return None


def _not_proved(proof: Proof, tables: Tables, settings: Settings) -> Proof:
    """Say which step or cheat spoils the proof, and look for a formula that shows it."""
    step, ratio = tables.dearest_step, settings.ratio
    show = partial(short_number, digits=digits_to_tell_apart([step, 1, tables.bound, ratio], 8))
    if not satisfiable_formulas_work(tables):
        at_fault = f"the step onto {tables.dearest_stop}"
        looks = "ever dearer as the formula grows" if step is None else f"like {show(step)}"
        reason = f"For the worst satisfiable formula, {at_fault} may look {looks}, and she accepts at most 1."
    else:
        at_fault = tables.cheats[0].name
        numbers = f"{show(tables.bound)}, and at this ratio she accepts {show(ratio)}"
        reason = f"For an unsatisfiable formula she may get through by {at_fault}: it may look like just {numbers}."
    is_near_miss = step is not None and step < 1 + _ROUNDING and ratio < tables.bound + _ROUNDING
    if is_near_miss and (warning := settings.reduction.float_warning()):
        return replace(proof, at_fault=at_fault, reason=f"A float is in the way. {warning} {reason}")
    return _after_search(replace(proof, at_fault=at_fault, reason=reason), settings)


def _after_search(proof: Proof, settings: Settings) -> Proof:
    try:
        found = find_counterexample(settings)
    except Undecided as limit:
        return replace(proof, reason=f"{proof.reason} The search for a counterexample ended: {limit}.")
    if found is None:
        return replace(proof, reason=f"{proof.reason} No small formula fails, so the claim may still be true.")
    return _refuted(proof, found, settings)


def _refuted(proof: Proof, found: Counterexample, settings: Settings) -> Proof:
    replay = replay_command(found.formula, settings)
    return replace(
        proof, verdict="refuted", counterexample=found.clauses(), failed=found.failed, why=found.why, replay=replay
    )


def _after_instances(proof: Proof, settings: Settings, outline: Outline) -> Proof:
    """The tables leave out the empty formula, which is one instance. Two more try the gadget's maps, and the prover."""
    checkpoint("checking the empty formula")
    warnings = []
    small = small_enough(settings.reduction, _SAMPLE, _SAMPLE_NODES)
    for formula in map(Formula.of, [[], [[1, -2], [-1]], [[1], [-1]]] if small else [[]]):
        result = run_checks(formula, settings)
        if result.error:
            require_answer(result)
        if obstacle := why_not_its_route(settings.reduction, outline):
            return _after_search(replace(proof, reason=obstacle), settings)
        if not set(result.failed).isdisjoint(GRAPH_CHECKS):
            if formula.clauses:
                raise AssertionError("the exact search contradicts the tables")
            reason = "The tables hold, but the empty formula's graph, the route without its loops, is not motivating."
            proof = replace(proof, at_fault="the stops outside the loops", reason=reason)
            return _refuted(proof, Counterexample(formula, result.failed, result.checks[0].why), settings)
        if result.failed:
            warnings = [f"the graphs are proved, but the gadget's own maps fail {', '.join(result.failed)} in verify"]
    beta, ratio = settings.reduction.beta, settings.ratio
    reason = (
        f"For every formula: if it is satisfiable, some penalties motivate her for the reward {brief(1 / beta)}, and "
        f"if not, none do even for {short_exact(ratio)} times that. So at beta {brief(beta)} the least reward is "
    )
    reason += f"NP-hard to approximate within {short_exact(ratio)}." if ratio > 1 else "NP-hard to find."
    return replace(proof, verdict="proved", reason=reason, warnings=warnings)
