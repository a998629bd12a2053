"""A gadget claims a range of β and ε, and a campaign's formulas try one point. This tries a few formulas at others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby
from math import ceil, floor

from cnf.formula import Formula
from cnf.split import split
from reduction.gadgets.base import ROUTE_EPSILON_BOUND, has_method
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.parameters import claimed_bound, configure_located
from reduction.model.numbers import brief, short_number
from reduction.model.results import HIDDEN, public_result
from reduction.runtime.deadline import checkpoint, time_limit
from reduction.runtime.errors import InputError, NoClaim, Undecided, option
from reduction.terminal.tables import paragraph
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import counterexample_lines, minimise, minimise_error, with_counterexample
from reduction.verification.result import Settings, Verdict, settings_for
from reduction.verification.standard import MAX_NODES

_PRIME = 1009  # with this denominator, no rounded number is right by luck
FAR_BETAS = tuple(Fraction(numerator, _PRIME) for numerator in (101, 373, 709))
_JUST_UNDER = Fraction(999, 1000)
_FORMULAS: tuple[list[list[int]], ...] = (
    [[1]],
    [],
    [[1], [-1]],
    [[1, -2, 3], [-1], [2]],
    [[1, -2, 3], [-1], [2], [-3]],
    [[1, 2], [-1, 2], [1, -2], [-1, -2]],
    [[1], [-1, 2], [-2, -3], [3, 4, -1], [-4, 5]],
)


@public_result("verdict", lambda result: result.verdict == "confirmed")
class OtherPoint:
    """The verdict on a few formulas at one more β and ε. `epsilon` is None if the gadget gave no range for it.

    A failure has its shrunk `counterexample`, unless it came before any formula.
    """

    beta: Fraction
    epsilon: Fraction | None
    verdict: Verdict
    counterexample: list[list[int]] | None = None
    why: str | None = None
    replay: str | None = None
    failed: list[str] = field(default_factory=list, metadata=HIDDEN)


@dataclass(frozen=True)
class Varied:
    """Which parameters are to be varied. Where `epsilon` is not, it is the user's if `is_users_epsilon`."""

    beta: bool = False
    epsilon: bool = False
    is_users_epsilon: bool = False


def what_to_vary(configured: ConfiguredGadget, *, beta_is_given: bool, epsilon_is_given: bool) -> Varied:
    """Vary what the user has not given. A route's default bound on ε is no claim of its author's, so ε stays then."""
    has_a_bound = not has_method(configured.gadget, ROUTE_EPSILON_BOUND)
    return Varied(
        beta=not beta_is_given, epsilon=has_a_bound and not epsilon_is_given, is_users_epsilon=epsilon_is_given
    )


def try_other_points(tested: Sequence[Settings], varied: Varied) -> Iterator[OtherPoint]:
    """Yield a row for each further point at which the gadget makes a claim.

    All points use the very instance of the gadget that `tested` has, so that kept state shows.
    """
    base = tested[0]
    epsilon = base.configured.epsilon if varied.is_users_epsilon else None
    for beta in _other_betas(base.configured) if varied.beta else ():
        yield from _try_point(base, beta, epsilon)
        if varied.epsilon:
            yield from _try_point(base, beta, None, near_the_bound=True)
    for settings in tested if varied.epsilon else ():
        yield from _try_point(base, settings.configured.beta, None, near_the_bound=True)


def _other_betas(configured: ConfiguredGadget) -> list[Fraction]:
    """List the further β. On a side of the default where the gadget claims none of ours, add the nearest one."""
    default = configured.beta
    betas = [beta for beta in FAR_BETAS if beta != default and _may_claim(configured, beta)]
    if not any(beta < default for beta in betas):
        betas.append(Fraction(ceil(default * _PRIME) - 1, _PRIME) or default * (_PRIME - 1) / _PRIME)
    if not any(beta > default for beta in betas):
        betas.append(Fraction(floor(default * _PRIME) + 1, _PRIME))
    return sorted(beta for beta in betas if beta < 1)


def _may_claim(configured: ConfiguredGadget, beta: Fraction) -> bool:
    """Say whether the gadget does not decline this β. An error in its code is no way to decline."""
    try:
        claimed_bound(configured.name, configured.gadget, beta)
    except InputError as error:
        return not isinstance(error, NoClaim)
    return True


def _try_point(
    base: Settings, beta: Fraction, epsilon: Fraction | None, near_the_bound: bool = False
) -> Iterator[OtherPoint]:
    """Yield the one row for this point, or none if the gadget makes no claim there or its graphs are too large."""
    checkpoint(f"trying beta {brief(beta)}")
    given = base.configured
    try:
        with time_limit(base.timeout):
            if near_the_bound:
                epsilon = claimed_bound(given.name, given.gadget, beta) * _JUST_UNDER
            configured = configure_located(given.name, given.origin, beta, epsilon)
            epsilon = configured.epsilon
            settings = settings_for(configured, method=base.method, timeout=base.timeout)
            formulas = [one for one in map(Formula.of, _FORMULAS) if configured.has_at_most(MAX_NODES, split(one))]
    except NoClaim:
        return
    except (InputError, Undecided) as error:
        yield OtherPoint(beta, epsilon, "error" if isinstance(error, InputError) else "undecided", why=str(error))
        return
    if formulas:
        yield _try_formulas(formulas, settings)


def _try_formulas(formulas: Sequence[Formula], settings: Settings) -> OtherPoint:
    """Verify the formulas until one fails, and shrink that."""
    row = OtherPoint(settings.configured.beta, settings.configured.epsilon, "confirmed")
    for formula in formulas:
        result = run_checks(formula, settings)
        if result.verdict == "undecided" or result.is_mishap:
            row = replace(row, verdict="undecided", why=result.error)
        elif result.verdict != "confirmed":
            found = (
                minimise(formula, result.failed[0], settings) if result.failed else minimise_error(formula, settings)
            )
            return with_counterexample(replace(row, verdict=result.verdict), found, settings)
    return row


def failing(rows: Sequence[OtherPoint]) -> list[OtherPoint]:
    return [row for row in rows if row.verdict in ("refuted", "error")]


def point_text(row: OtherPoint) -> str:
    return f"beta {brief(row.beta)}" + ("" if row.epsilon is None else f", epsilon {_epsilon_text(row.epsilon)}")


def _epsilon_text(epsilon: Fraction) -> str:
    return brief(epsilon) if len(brief(epsilon)) < 12 else short_number(epsilon, 4)


def other_point_warnings(rows: Sequence[OtherPoint], strict: bool) -> Iterator[str]:
    """Yield a warning for a point that is undecided, and last one for a failure, unless that fails the campaign."""
    for row in [row for row in rows if row.verdict == "undecided"][:1]:
        yield f"undecided at {point_text(row)}: {row.why}"
    for row in [] if strict else failing(rows)[:1]:
        yield f"the claim fails at {point_text(row)}; {option('strict', True)} makes that a failure of the test"


def other_point_lines(rows: Sequence[OtherPoint], gadget: str) -> Iterator[str]:
    """Yield what was covered at other parameters, and the first failure there with what to do about it."""
    if not rows:
        yield "no other beta or epsilon was tried"
        return
    yield "a few formulas at other parameters:"
    for beta, same in groupby(sorted(rows, key=lambda row: row.beta), key=lambda row: row.beta):
        verdicts = (row.verdict + (f" at epsilon {_epsilon_text(row.epsilon)}" if row.epsilon else "") for row in same)
        yield f"  beta {brief(beta)}: {', '.join(verdicts)}"
    for row in failing(rows)[:1]:
        yield from ("", f"The claim fails at {point_text(row)}:", "")
        if row.counterexample is None:
            yield from paragraph(row.why or "", 2)
        else:
            yield from counterexample_lines(row.counterexample, row.why, row.replay, gadget)
        yield ""
        yield from paragraph(
            "Mend the gadget, or narrow its claim in `epsilon_bound`: return a lower bound there, and raise "
            "pathfence.InputError for each beta that has no claim."
        )
