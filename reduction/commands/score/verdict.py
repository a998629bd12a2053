"""What an answer claims about the reward 1/β, and the outcome that it gets for that."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from reduction.commands.score.answers import Answer
from reduction.commands.score.evidence import Evidence
from reduction.commands.score.solver_files import MilpSolution
from reduction.formats.graphs.milp import LEAST_RATIO, TOLERANCE
from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.runtime.errors import quoted
from reduction.terminal.tables import YES_NO

Outcome = Literal["verified", "right", "wrong", "open", "contradicts"]
OUTCOMES: tuple[Outcome, ...] = ("verified", "right", "wrong", "open", "contradicts")

_FLOAT_NOISE = Fraction(1, 10**15)
# Why some solvers, known by their words, can be wrong to say "infeasible":
_DOUBTS = {
    "Integer infeasible": ", but CBC can also write that when it is out of time, so give it more",
    "INFEASIBLE": ", but CP-SAT takes continuous variables for integers; give it mip_var_scaling:1e6 mip_max_bound:1e9",
}


@dataclass(frozen=True)
class Model:
    """What the solver was given. It asks about the reward `asked`, and `decides` that or else minimises.

    `gadget_ratio` is None where it is not known. The objective counts rewards in `objective_unit`.
    """

    asked: Fraction
    decides: bool
    gadget_ratio: Fraction | None = None
    objective_unit: Fraction = Fraction(1)


@dataclass(frozen=True)
class SolverClaim:
    """A yes, a no, or None with the reason in `remark`. For a yes or a no, `remark` is told only if that is wrong."""

    motivating: bool | None
    remark: str | None = None


def claim_of(answer: Answer, evidence: Evidence, model: Model) -> SolverClaim:
    """Return what the answer says about the reward that was asked, and nothing that it does not say."""
    if answer.milp:
        return _claim_of_solution(answer.milp, evidence, model)
    if answer.motivating is None:
        unclaimed = evidence.miss and f"{evidence.miss}, with no claim to be optimal"
        return SolverClaim(None, answer.note or evidence.fault or unclaimed)
    if answer.reward is not None:
        too_far = answer.reward - model.asked if answer.motivating else model.asked - answer.reward
        if too_far > model.asked * _FLOAT_NOISE:
            digits = digits_to_tell_apart([answer.reward, model.asked])
            given = short_number(answer.reward, digits)
            asked = short_number(model.asked, digits)
            return SolverClaim(None, f'a "{YES_NO[answer.motivating]}" for the reward {given} does not settle {asked}')
    return SolverClaim(answer.motivating)


def _claim_of_solution(solution: MilpSolution, evidence: Evidence, model: Model) -> SolverClaim:
    """Apply the rules of docs/reference/challenges.md to a MILP solver's file. The first that applies decides."""
    highest_yes = model.asked * (1 + TOLERANCE) / model.objective_unit  # a stated number may be off by so much
    if solution.status == "infeasible" and model.decides:
        return SolverClaim(False, f'the solver says "infeasible"{_DOUBTS.get(solution.words, "")}')
    if solution.status == "infeasible":
        remedy = "on a decision model, which is the default, that means no"
        return SolverClaim(None, f'the solver says "infeasible", but this model always has a solution; {remedy}')
    if solution.status == "feasible":
        return (
            SolverClaim(True)
            if model.decides
            else SolverClaim(None, "this model always has a solution, and no values are given")
        )
    if solution.status == "no solution":
        return SolverClaim(None, f"the solver has no solution: {quoted(solution.words.lower())}")
    if solution.fractional:
        return SolverClaim(None, f"the values are fractional, as in an LP relaxation: {solution.fractional}")
    if evidence.proved:
        return SolverClaim(True)
    if model.gadget_ratio is not None and model.gadget_ratio < LEAST_RATIO:
        return SolverClaim(
            None, f"{evidence.miss}, and this gadget's gap is too small for a solver in floats to settle more"
        )
    if model.decides:
        return SolverClaim(True, "a solution of the decision model is a yes")
    if solution.objective is not None and solution.objective <= highest_yes:
        return SolverClaim(True, f"it states the objective {short_number(solution.objective)}")
    if solution.lower_bound is not None:
        stated = f"its lower bound is {short_number(solution.lower_bound * model.objective_unit)}"
        if solution.lower_bound > highest_yes:
            return SolverClaim(False, stated)
        return SolverClaim(None, f"{evidence.miss}, and {stated}, so both answers are still possible")
    if solution.status == "optimal":
        return SolverClaim(False, 'the file says "optimal", but not within which gap, so look at the solver\'s MIP gap')
    if "gap" in solution.words.lower():
        return SolverClaim(None, f"{evidence.miss}, and it is optimal only within a gap")
    return SolverClaim(None, f"{evidence.miss}, with no claim to be optimal")


def outcome_of(claim: SolverClaim, evidence: Evidence, expected: bool) -> tuple[Outcome, str | None]:
    """Hold the claim and its evidence against the manifest's answer. Return the outcome, and the reason for it."""
    for result in evidence.proved:
        if result.motivating != expected:
            return "contradicts", f"the evidence passes the checker, and contradicts the manifest: {result.reason}"
    if claim.motivating is None:
        return ("verified", None) if evidence.proved else ("open", claim.remark)
    if claim.motivating != expected:
        fault = f"the manifest says that its formula is {'satisfiable' if expected else 'unsatisfiable'}"
        return "wrong", _joined(f"{fault}, and {evidence.miss}" if evidence.miss else fault, claim.remark)
    if evidence.fault:
        return "wrong", evidence.fault
    if claim.motivating and evidence.miss:
        return "wrong", _joined(evidence.miss, claim.remark)
    return "verified" if evidence.proved else "right", None


def _joined(fault: str, remark: str | None) -> str:
    """Join a fault and a remark, if there is one, into one reason."""
    return f"{fault}; {remark}" if remark else fault
