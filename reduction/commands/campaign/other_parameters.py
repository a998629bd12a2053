"""A gadget claims a range of β and ε, and a campaign's formulas try one point. This tries a few formulas at others."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import ceil, floor

from cnf.formula import Formula
from reduction.gadgets.base import ROUTE_EPSILON_BOUND, has_method
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.parameters import claimed_bound, configure_located
from reduction.model.numbers import brief, digits_to_tell_apart, short_number
from reduction.model.results import HIDDEN, decided, public_result
from reduction.runtime.deadline import checkpoint, time_limit
from reduction.runtime.errors import InputError, NoClaim, Undecided
from reduction.terminal.tables import paragraph
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import counterexample_lines, minimise, with_counterexample
from reduction.verification.result import Settings, Verdict, is_final, settings_for, with_a_limit
from reduction.verification.standard import MAX_NODES, fits

_PRIME = 1009  # with this denominator, no rounded number is right by luck
_MARGIN = 19  # the ends are 19/1009 and 991/1009
FAR_BETAS = (Fraction(101, _PRIME), Fraction(373, _PRIME), Fraction(1, 2), Fraction(709, _PRIME))  # at 1/2, β = 1 − β
_JUST_UNDER = Fraction(999, 1000)
_BELOW_FLOATS = Fraction(1, 10**18)
_FORMULAS: tuple[list[list[int]], ...] = (
    [[1]],
    [],
    [[1], [-1]],
    [[1, -2, 3], [-1], [2]],
    [[1, -2, 3], [-1], [2], [-3]],
    [[1, 2], [-1, 2], [1, -2], [-1, -2]],
    [[1], [-1, 2], [-2, -3], [3, 4, -1], [-4, 5]],
)


@public_result
class OtherPoint:
    """The verdict on a few formulas at one more β and ε. `epsilon` is None if the gadget gave no range for it.

    `ratio` is the one that was tested. It is None if no unsatisfiable formula was small enough for that. A failure has
    its shrunk `counterexample`, unless it came before any formula.
    """

    beta: Fraction
    epsilon: Fraction | None
    verdict: Verdict
    ratio: Fraction | None = None
    counterexample: list[list[int]] | None = None
    why: str | None = None
    replay: str | None = None
    failed: list[str] = field(default_factory=list, metadata=HIDDEN)

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "undecided" else self.verdict == "confirmed", self.why)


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
    base = with_a_limit(tested[0])
    epsilon = base.configured.epsilon if varied.is_users_epsilon else None
    for beta in _other_betas(base, epsilon) if varied.beta else ():
        if varied.epsilon:
            yield from _try_point(base, beta, None)
            yield from _try_point(base, beta, None, near_the_bound=True)
        elif varied.is_users_epsilon or beta in FAR_BETAS:
            yield from _try_point(base, beta, epsilon)
        else:  # the route states no range of ε, and at the ends of β even the default may lie outside the true one
            yield from _try_point(base, beta, base.configured.epsilon * _BELOW_FLOATS)
    for configured in [settings.configured for settings in tested if varied.epsilon]:
        yield from _try_point(base, configured.beta, configured.epsilon * _BELOW_FLOATS)
        yield from _try_point(base, configured.beta, None, near_the_bound=True)


def _other_betas(base: Settings, epsilon: Fraction | None) -> list[Fraction]:
    """List the further β: the fixed ones, and the two ends of the range in which the gadget makes a claim."""
    default = base.configured.beta * _PRIME
    lowest = _MARGIN if default > _MARGIN else 1
    highest = _PRIME - _MARGIN + 1 if default < _PRIME - _MARGIN else _PRIME - 1
    betas = set(FAR_BETAS) - {base.configured.beta}
    for inward in (range(lowest, ceil(default)), range(highest, floor(default), -1)):
        candidates = [Fraction(numerator, _PRIME) for numerator in inward]
        claims = partial(_may_claim, base, epsilon)
        end = 0 if any(map(claims, candidates[:1])) else bisect_left(candidates, True, key=claims)
        betas.update(candidates[end : end + 1])
    return sorted(betas)


def _may_claim(base: Settings, epsilon: Fraction | None, beta: Fraction) -> bool:
    """Say whether the gadget does not decline this β. An error in its code, or taking long, is no way to decline."""
    try:
        with time_limit(base.timeout):
            configure_located(base.configured.name, base.configured.origin, beta, epsilon)
    except (InputError, Undecided) as error:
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
            formulas = [one for one in map(Formula.of, _FORMULAS) if fits(one, [configured], MAX_NODES)]
    except NoClaim:
        return
    except (InputError, Undecided) as error:
        yield OtherPoint(
            beta=beta,
            epsilon=epsilon,
            verdict="error" if isinstance(error, InputError) else "undecided",
            why=str(error),
        )
        return
    if formulas:
        yield _try_formulas(formulas, replace(settings, gives_reasons=False))


def _try_formulas(formulas: Sequence[Formula], settings: Settings) -> OtherPoint:
    """Verify the formulas until one fails, and shrink that."""
    row = OtherPoint(beta=settings.configured.beta, epsilon=settings.configured.epsilon, verdict="confirmed")
    for formula in formulas:
        result = run_checks(formula, settings)
        if not is_final(result):
            row = replace(row, verdict="undecided", why=result.error)
        elif result.verdict != "confirmed":
            row = replace(row, verdict=result.verdict, ratio=settings.ratio)
            return with_counterexample(row, minimise(formula, result.failed, settings), settings)
        elif not result.satisfiable:
            row = replace(row, ratio=settings.ratio)
    return row


def failing(rows: Sequence[OtherPoint]) -> list[OtherPoint]:
    return [row for row in rows if row.verdict in ("refuted", "error")]


def point_text(row: OtherPoint) -> str:
    """Name the parameters at which a row was tested, as in "beta 1/2, epsilon 1/1000"."""
    return f"beta {brief(row.beta)}" + ("" if row.epsilon is None else f", epsilon {_epsilon_text(row.epsilon)}")


def _epsilon_text(epsilon: Fraction) -> str:
    return brief(epsilon) if len(brief(epsilon)) < 12 else short_number(epsilon, 4)


def ratio_text(ratio: Fraction) -> str:
    """Write a ratio with enough digits to tell it from 1."""
    return short_number(ratio, digits_to_tell_apart([ratio, 1]))


def other_point_lines(rows: Sequence[OtherPoint], gadget: str) -> Iterator[str]:
    """Yield what was covered at other parameters, and the first failure there with what to do about it."""
    if not rows:
        yield "no other beta or epsilon was tried"
        return
    yield "a few formulas at other parameters:"
    for row in sorted(rows, key=lambda row: row.beta):
        epsilon = f" at epsilon {_epsilon_text(row.epsilon)}" if row.epsilon else ""
        ratio = f"ratio {ratio_text(row.ratio)}" if row.ratio else "no ratio tested"
        yield f"  beta {brief(row.beta)}: {row.verdict}{epsilon}, {ratio}"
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
