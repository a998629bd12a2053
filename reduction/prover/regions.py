"""Covers a gadget's range of β and ε with regions, in each of which its code gives one route and one ratio."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import z3

from reduction.gadgets.route import Part
from reduction.gadgets.route_outline import Outline, shape_of
from reduction.model.numbers import exact
from reduction.prover.symbolic import Symbolic, Trail, sample, term
from reduction.prover.z3_questions import BETA, EPSILON, NotShown, Point, Session
from reduction.runtime.errors import InputError, Undecided

MAX_RUNS = 40
MAX_STOPS = 200


@dataclass(frozen=True)
class RangeClaim:
    """For every ε above 0 and below `epsilon_bound`, the route separates the two kinds of formula by `ratio`."""

    title: str
    epsilon_bound: Callable[[Fraction], Fraction]
    ratio: Callable[[Fraction, Fraction], Fraction]
    route: Callable[[Fraction, Fraction], Iterable[Part]]


@dataclass
class Region:
    """Where any of `cases` is true, the code gives this outline and ratio. Their samples are those at `point`."""

    outline: Outline
    ratio: Fraction
    point: Point
    cases: list[Any] = field(default_factory=list)


def cover(claim: RangeClaim, session: Session) -> list[Region]:
    """Run the code at a point that no earlier run covers, until z3 shows that there is none."""
    regions: dict[str, Region] = {}
    uncovered = [BETA > 0, BETA < 1, EPSILON > 0]
    for _ in range(MAX_RUNS):
        point = session.find(f"{claim.title}: a point that no case of the code covers", uncovered)
        if point is None:
            if not regions:
                raise NotShown("the gadget's range holds no beta and epsilon at all")
            return list(regions.values())
        region, case, text = _follow(claim, point)
        uncovered.append(z3.Not(case))
        if region is not None:
            regions.setdefault(text, region).cases.append(case)
    raise NotShown(f"its code has more than {MAX_RUNS} cases, perhaps because the route grows without end in the range")


def _follow(claim: RangeClaim, point: Point) -> tuple[Region | None, Any, str]:
    """The route at the point or None outside the range, the condition for the same run, and the route as text."""
    trail, ordinary = Trail(), Trail()
    try:
        region = _run(claim, Symbolic(BETA, point.beta, trail), Symbolic(EPSILON, point.epsilon, trail), trail)
        again = _run(claim, point.beta, point.epsilon, ordinary)
        if _written_out(region, trail, sample) != _written_out(again, ordinary, sample):
            trail.lose("it treats ordinary numbers differently")
    except Undecided:
        raise
    except Exception as error:
        if not trail.lost and not ordinary.lost:
            raise NotShown(f"its code fails within its range ({type(error).__name__}: {error})", point) from None
    if cause := trail.lost or ordinary.lost or (trail.printed and "it turns a number into text"):
        raise NotShown(f"its code cannot be followed: {cause}")
    return region, z3.And(*trail.conditions, True, True), _written_out(region, trail, lambda x: term(x).sexpr())


def _run(claim: RangeClaim, beta: Fraction, epsilon: Fraction, trail: Trail) -> Region | None:
    try:
        bound = claim.epsilon_bound(beta)
    except InputError as refusal:
        trail.printed = [text for text in trail.printed if text not in str(refusal)]
        return None
    trail.admit(bound)
    if not epsilon < exact(bound, "its bound on epsilon"):
        return None
    outline = shape_of(claim.route(beta, epsilon))
    if len(outline.stops) > MAX_STOPS:
        raise InputError(f"the route has more than the limit of {MAX_STOPS} stops for all parameters")
    return Region(outline, exact(claim.ratio(beta, epsilon), "its ratio"), Point(sample(beta), sample(epsilon)))


def _written_out(region: Region | None, trail: Trail, form: Callable[[Fraction], object]) -> str:
    def show(number: Fraction) -> object:
        trail.admit(number)
        return form(number)

    if region is None:
        return ""
    stops = [
        (
            stop.name,
            [loop.over_clauses for loop in stop.lanes],
            stop.steps,
            show(stop.cost),
            [(jump.to, *map(show, jump.costs)) for jump in stop.shortcuts],
        )
        for stop in region.outline.stops
    ]
    return repr((stops, show(region.ratio)))
