"""`campaign --faults`: would the checks have noticed a wrong gadget?"""

from collections.abc import Iterable, Sequence
from dataclasses import field, replace
from fractions import Fraction

from reduction.gadgets.configured import configure_each
from reduction.gadgets.loading import GadgetChoice
from reduction.gadgets.planted_faults import Fault, planted_faults
from reduction.model.numbers import Number
from reduction.model.results import Rows, public_result
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import checkpoint
from reduction.trials.campaign.formulas import Family, FamilyOptions
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.counterexample import minimise
from reduction.trials.verify.results import Settings, require_answer


@public_result("caught")
class FaultResult:
    """Whether some formula exposed the fault, and if so a minimal one with the checks that it fails."""

    fault: str
    description: str
    beta: Fraction
    seed: int | None
    caught: bool
    failed: list[str] = field(default_factory=list)
    counterexample: list[list[int]] | None = None
    why: str | None = None


def hunt_faults(
    *,
    exhaustive: tuple[int, int] | None = None,
    random: int | None = None,
    variables: int | None = None,
    clauses: int | None = None,
    seed: int | None = None,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    ratio: Number | None = None,
    method: str = "learn",
    timeout: float | None = None,
) -> list[FaultResult]:
    """Plant each fault in turn, and verify formulas until one fails. By default they have up to two variables."""
    settings = [Settings.of(one, ratio, method, timeout) for one in configure_each(gadget, beta, epsilon)]
    return plant_and_hunt(FamilyOptions(exhaustive, random, variables, clauses, seed), settings)


def plant_and_hunt(options: FamilyOptions, settings: Sequence[Settings]) -> list[FaultResult]:
    family = (options if options.exhaustive or options.random else replace(options, exhaustive=(2, 4))).family()
    return Rows(_hunt(fault, sound, family) for sound in settings for fault in planted_faults(sound.configured))


def _hunt(fault: Fault, sound: Settings, family: Family) -> FaultResult:
    faulty = replace(sound, configured=fault.configured)
    missed = FaultResult(fault.name, fault.description, sound.configured.beta, family.seed, caught=False)
    for _, formula in family.formulas():
        checkpoint(f"planting {fault.name}")
        result = run_checks(formula, faulty)
        require_answer(result, f"fault {fault.name}: ")
        if result.failed:
            minimal = minimise(formula, result.failed[0], faulty)
            if run_checks(minimal.formula, sound).failed:
                raise InputError("the gadget fails with no fault planted; run an ordinary campaign first")
            return replace(
                missed, caught=True, failed=minimal.failed, counterexample=minimal.clauses(), why=minimal.why
            )
    return missed
