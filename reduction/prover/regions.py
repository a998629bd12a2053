"""Covers a gadget's range of β and ε with regions, in each of which its code gives one route and one ratio."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import z3

from reduction.model.numbers import exact
from reduction.prover.symbolic import Recorder, term
from reduction.prover.z3_questions import NotShown, Point, Session, as_fraction
from reduction.routes.outline import Outline, shape_of
from reduction.routes.parts import Part
from reduction.runtime.errors import InputError, Undecided

MAX_RUNS = 40
MAX_STOPS = 200

# Code that tells plain fractions from symbolic numbers most likely does so at values that people type.
_BETAS = sorted({Fraction(top, bottom) for bottom in (*range(2, 11), 20) for top in range(1, bottom)})
_ROUND_POINTS = [Point(beta, Fraction(1, 10**digits)) for beta in _BETAS for digits in (1, 3, 9)]


@dataclass(frozen=True)
class RangeClaim:
    """For every ε above 0 and below `epsilon_bound`, the route separates the two kinds of formula by `ratio`."""

    title: str
    epsilon_bound: Callable[[Fraction], Fraction]
    ratio: Callable[[Fraction, Fraction], Fraction]
    route: Callable[[Fraction, Fraction], Iterable[Part]]


@dataclass
class Region:
    """Where any of `cases` is true, the code gives this outline and ratio, whose numbers are symbolic."""

    outline: Outline
    ratio: Fraction
    cases: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class _Run:
    """The code ran at `point`, and runs alike wherever `case` is true. Outside the range it gives no `region`."""

    point: Point
    case: Any
    region: Region | None


def cover(claim: RangeClaim, session: Session) -> tuple[list[Region], Point]:
    """Run the code at a point that no earlier run covers, until z3 shows that there is none.

    Return the regions, and one rational point that lies in the range.
    """
    recorder = Recorder(session)
    regions: dict[str, Region] = {}
    runs: list[_Run] = []
    question = f"{claim.title}: a point that no case of the code covers"
    while point := session.find(question, [*session.domain, *(z3.Not(run.case) for run in runs)]):
        if len(runs) == MAX_RUNS:
            raise NotShown(f"its code has more than {MAX_RUNS} cases, perhaps because the route grows without end")
        with _following(recorder, point):
            region = _run(claim, *recorder.start(point))
            text = _written_out(region, lambda number: recorder.term(number).sexpr())
        runs.append(_Run(point, z3.And(*recorder.conditions), region))
        if region is not None:
            regions.setdefault(text, region).cases.append(runs[-1].case)
    inside = [point for point in _trial_points(runs) if _run_on_fractions(claim, runs, recorder, point)]
    if not inside:
        raise NotShown("the gadget's range holds no beta and epsilon at all")
    return list(regions.values()), inside[0]


def _trial_points(runs: list[_Run]) -> list[Point]:
    """List each run's own point, two points beside it, and the round ones."""
    nudges = (1, 1), (1, Fraction(1, 3)), (Fraction(999, 1000), 1)
    near = [Point(run.point.beta * x, run.point.epsilon * y) for x, y in nudges for run in runs]
    return [point for point in [*near, *_ROUND_POINTS] if 0 < point.beta < 1 and point.epsilon > 0]


def _run_on_fractions(claim: RangeClaim, runs: list[_Run], recorder: Recorder, point: Point) -> bool:
    """Check that plain fractions give the route that the symbolic runs predict. Say whether the point is in range."""
    session = recorder.session
    session.checkpoint()
    predicted = next(run.region for run in runs if session.holds_at(point, run.case))
    with _following(recorder, point):
        found = _run(claim, point.beta, point.epsilon)
        text = partial(_written_out, form=lambda number: as_fraction(session.value_at(point, term(number, session))))
        agrees = text(found) == text(predicted)
    if not agrees:
        raise NotShown("its code treats plain fractions differently from the numbers of the proof", point)
    return found is not None


@contextmanager
def _following(recorder: Recorder, point: Point) -> Iterator[None]:
    """Raise NotShown if the gadget's code inside fails, or has spoilt the proof."""
    try:
        yield
    except Undecided:
        raise
    except Exception as error:
        if not recorder.spoilt:
            raise NotShown(f"its code fails within its range ({type(error).__name__}: {error})", point) from None
    if recorder.spoilt:
        raise NotShown(f"its code cannot be followed: {recorder.spoilt}")


def _run(claim: RangeClaim, beta: Fraction, epsilon: Fraction) -> Region | None:
    try:
        bound = claim.epsilon_bound(beta)
    except InputError:
        return None
    if not epsilon < exact(bound, "its bound on epsilon"):
        return None
    outline = shape_of(claim.route(beta, epsilon))
    if len(outline.stops) > MAX_STOPS:
        raise InputError(f"the route has more than the limit of {MAX_STOPS} stops for all parameters")
    return Region(outline, exact(claim.ratio(beta, epsilon), "its ratio"))


def _written_out(region: Region | None, form: Callable[[Fraction], object]) -> str:
    """Return a text that is equal for equal routes and ratios, with each number in the given form."""
    if region is None:
        return ""
    stops = [
        (
            stop.name,
            [loop.over_clauses for loop in stop.lanes],
            stop.steps,
            form(stop.cost),
            [(jump.to, *map(form, jump.costs)) for jump in stop.shortcuts],
        )
        for stop in region.outline.stops
    ]
    return repr((stops, form(region.ratio)))
