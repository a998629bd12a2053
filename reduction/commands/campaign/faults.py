"""`campaign --faults`: mutation testing for the checks. Plant a fault in a sound gadget, and see that they notice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import field, replace
from fractions import Fraction

from cnf.generators import Family
from reduction.commands.campaign.family import choose_family
from reduction.commands.campaign.other_parameters import FAR_BETAS, Varied, point_text, try_other_points, what_to_vary
from reduction.commands.campaign.planted import Fault, planted_faults
from reduction.commands.campaign.planted_elsewhere import faults_elsewhere
from reduction.gadgets.loading import GadgetChoice
from reduction.model.numbers import Number, brief, exact_list
from reduction.model.results import Rows, public_result
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, Undecided
from reduction.terminal.console import yes_or_no
from reduction.terminal.tables import paragraph, sentences, table
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import minimise
from reduction.verification.result import Settings, require_answer, settings_at_each_beta


@public_result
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

    def __bool__(self) -> bool:
        return self.caught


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
    """Plant each of several faults in a sound gadget, and verify formulas until one shows it.

    Args:
        exhaustive: A pair (variables, clauses): take every formula up to that size, and not the standard ones.
        random: Take this many random formulas instead.
        variables: The variables in each random formula; 8 by default.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        seed: The seed of the random formulas. By default it is fresh, and the result has it.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds, for each formula.

    Returns:
        A `FaultResult` for each fault and each β.

    Raises:
        InputError: An argument is bad, or the gadget fails with no fault planted.
        Undecided: Time ran out.

    Example:
        >>> import pathfence
        >>> all(fault.caught for fault in pathfence.hunt_faults())
        True
    """
    betas = exact_list(beta, "beta")
    settings = settings_at_each_beta(gadget, betas, epsilon, False, ratio, method, timeout)
    family = choose_family(settings, exhaustive, random, variables, clauses, seed)
    results = Rows(_hunt(fault, sound, family) for sound in settings for fault in planted_faults(sound.configured))
    for sound in settings if ratio is None else ():
        varied = what_to_vary(sound.configured, beta_is_given=bool(betas), epsilon_is_given=epsilon is not None)
        results += _hunt_elsewhere(sound, varied, family.seed)
    return results


def _hunt_elsewhere(sound: Settings, varied: Varied, seed: int | None) -> Iterator[FaultResult]:
    """Plant the faults that show only at other parameters. Only a β at which the sound gadget holds can expose one."""
    rows = list(try_other_points([sound], varied))
    good_betas = {row.beta for row in rows} - {row.beta for row in rows if row.verdict != "confirmed"}
    can_vary = replace(varied, beta=not good_betas.isdisjoint(FAR_BETAS) and varied.beta)
    for fault in faults_elsewhere(sound.configured, can_vary):
        checkpoint(f"planting {fault.name}")
        result = FaultResult(
            fault=fault.name, description=fault.description, beta=sound.configured.beta, seed=seed, caught=False
        )
        for row in try_other_points([replace(sound, configured=fault.configured)], varied):
            if row.verdict == "undecided":
                raise Undecided(f"fault {fault.name}: {row.why}")
            if row.failed and row.beta in good_betas:
                why = f"It shows at {point_text(row)}.\n{row.why}"
                result = replace(result, caught=True, failed=row.failed, counterexample=row.counterexample, why=why)
                break
        yield result


def _hunt(fault: Fault, sound: Settings, family: Family) -> FaultResult:
    """Run the formulas on a gadget with this fault until one fails, and return that formula shrunk.

    The sound gadget must pass the shrunk formula, or else it was not the fault that was caught.
    """
    faulty = replace(sound, configured=fault.configured)
    missed = FaultResult(
        fault=fault.name, description=fault.description, beta=sound.configured.beta, seed=family.seed, caught=False
    )
    for _, formula in family.formulas():
        checkpoint(f"planting {fault.name}")
        result = run_checks(formula, faulty)
        require_answer(result, f"fault {fault.name}: ")
        if result.failed:
            minimal = minimise(formula, result.failed, faulty)
            if run_checks(minimal.formula, sound).failed:
                raise InputError("the gadget fails with no fault planted; run an ordinary campaign first")
            return replace(
                missed, caught=True, failed=minimal.failed, counterexample=minimal.clauses(), why=minimal.why
            )
    return missed


def fault_lines(results: Sequence[FaultResult]) -> Iterator[str]:
    """Yield a table of the planted faults and whether each was caught, and then the reasons."""
    rows = [("fault", "beta", "caught", "failed checks", "formula")]
    for result in results:
        formula = "".join(f"({' '.join(map(str, clause))})" for clause in result.counterexample or [])
        formula = "no clauses" if result.counterexample == [] else formula
        rows.append((result.fault, brief(result.beta), yes_or_no(result.caught), ", ".join(result.failed), formula))
    yield from table(rows)
    for result in results:
        if result.why:
            yield from ("", *paragraph(f"{result.fault}: {result.description}"), *sentences(result.why, 2))
    seed = "" if results[0].seed is None else f", seed {results[0].seed}"
    yield from ("", f"{sum(result.caught for result in results)} of {len(results)} faults caught{seed}")
