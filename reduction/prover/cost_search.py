"""Asks z3 for a route's best costs. At one β the inequalities are linear in the costs and tables, but for *choices*.

A choice is a greatest in `low`, or a least in `high`: one of its terms must meet the inequality, and not all of them.
With every choice made beforehand, what is left is a linear program. Nothing here is trusted, since `prove` has the
last word on all costs that are found.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any

import z3

from reduction.prover.inequalities import Choice, Inequalities, Table, Tables
from reduction.prover.sweeps import her_depths
from reduction.prover.z3_questions import Session, as_fraction
from reduction.routes.outline import Outline

Costs = Sequence[Any]
"""In the order of `Outline.all_costs`."""

_MARGIN = Fraction(1, 10**9)  # of the fences. The prover's own is smaller still.
_CHEAPEST_LANE = Fraction(1, 100)
_INFINITE = 10**6


def with_costs(outline: Outline, costs: Costs) -> Outline:
    given = iter(costs)
    stops = []
    for stop in outline.stops:
        own = next(given)
        shortcuts = [jump._replace(costs=tuple(next(given) for _ in jump.costs)) for jump in stop.shortcuts]
        stops.append(replace(stop, cost=own, shortcuts=shortcuts))
    return replace(outline, stops=stops)


class CostQuestion:
    """The facts that say: with these unknown `costs`, no step looks dearer than 1, and no cheat less than `bound`.

    With `like`, each choice falls as it does in those tables of the outline's own costs. With `careful`, there are
    more facts, which rule out costs that meet the inequalities although `prove` would not confirm them.
    """

    def __init__(
        self, session: Session, outline: Outline, beta: Fraction, like: Tables | None = None, careful: bool = False
    ) -> None:
        self.session, self._numbers = session, count()
        self.costs, self.bound = [self._unknown() for _ in outline.all_costs()], self._unknown()
        self.facts: list[Any] = [self.costs[0] == 0, *(cost >= 0 for cost in self.costs)]
        self._choices = None if like is None else iter(_choices_in(outline, beta, like))
        unknown, margin = with_costs(outline, self.costs), session.constant(_MARGIN if like or careful else 0)
        self._demand(unknown, beta, margin, self.bound)
        if careful:
            self._choices = None
            self._demand(unknown.without_clauses(), beta, margin, None)
            # Around a loop that costs next to nothing, the sweeps fall short of the best table.
            for lane in dict.fromkeys(stop.lanes for stop in unknown.stops if stop.lanes):
                inside = (stop.cost for stop in unknown.stops if stop.lanes[: len(lane)] == lane)
                self.facts.append(sum(inside) >= session.constant(_CHEAPEST_LANE))

    def solver(self, kind: Any = z3.Solver) -> Any:
        solver = kind(ctx=self.session.context)
        solver.add(*self.facts)
        return solver

    def found_costs(self, solver: Any) -> list[Fraction]:
        model = solver.model()
        return [as_fraction(model.eval(cost, True)) for cost in self.costs]

    def _demand(self, outline: Outline, beta: Fraction, margin: Any, bound: Any) -> None:
        low = [[self._unknown() for _ in range(len(stop.lanes) + 1)] for stop in outline.stops]
        high = _high_shape(outline, lambda *_: self._unknown())
        for smaller, larger in _demands(outline, beta, low, high, margin, bound, self._every, self._one):
            self.session.checkpoint()
            self.facts.append(smaller <= larger)

    def _every(self, relation: Callable[[Any, Any], Any], terms: list[Any]) -> Any:
        """Return a term that stands in the relation to each of these."""
        if len(terms) == 1:
            return terms[0]
        unknown = self._unknown()
        self.facts += [relation(unknown, term) for term in terms]
        return unknown

    def _one(self, relation: Callable[[Any, Any], Any], terms: list[Any]) -> Any:
        """Return a term that stands in the relation to at least one of these. That is a choice."""
        if self._choices is not None:
            return terms[next(self._choices)]
        if len(terms) == 1:
            return terms[0]
        unknown = self._unknown()
        self.facts.append(z3.Or(*(relation(unknown, term) for term in terms)))
        return unknown

    def _unknown(self) -> Any:
        return z3.Real(f"x{next(self._numbers)}", self.session.context)


def _high_shape(outline: Outline, entry: Callable[[int, int], Any]) -> Table:
    return [
        [entry(s, d) if d in her_depths(stop) else None for d in range(len(stop.lanes) + 1)]
        for s, stop in enumerate(outline.stops)
    ]


def _demands(
    outline: Outline, beta: Fraction, low: Table, high: Table, margin: Any, bound: Any, every: Any, one: Any
) -> Iterator[tuple[Any, Any]]:
    """Yield pairs whose first must be at most its second. Without a `bound`, they are about `high` alone."""

    def rules(least: Choice, greatest: Choice) -> Inequalities:
        return Inequalities(outline, beta.numerator, beta.denominator, lambda cost: cost, least, greatest)

    lows = rules(partial(every, operator.le), partial(one, operator.le))
    highs = rules(partial(one, operator.ge), partial(every, operator.ge))
    q, arrivals = beta.denominator, outline.arrivals()
    for s in (0, *arrivals):
        for d in her_depths(outline.stops[s]):
            yield 0, high[s][d]
            yield highs.high_limit(high, s, d, margin), q * high[s][d]
    yield from ((highs.perceived_step(high, s), q) for s in arrivals)
    if bound is not None:
        yield from ((q * low[s][d], lows.low_limit(low, s, d)) for s, row in enumerate(low) for d in range(len(row)))
        yield from ((q * bound, eta) for _, _, eta in lows.perceived_shortcuts(low))
        yield q * bound, lows.greatest([lows.perceived_step(low, s) for s in arrivals])


def _choices_in(outline: Outline, beta: Fraction, tables: Tables) -> list[int]:
    """Go through the inequalities with known costs and tables, and list which term wins each choice."""
    choices: list[int] = []

    def every(relation: object, terms: list[Any]) -> Any:
        return min(terms) if relation is operator.le else max(terms)

    def one(relation: object, terms: list[Any]) -> Any:
        choices.append(terms.index(max(terms) if relation is operator.le else min(terms)))
        return terms[choices[-1]]

    def number(entry: int | None) -> Fraction:
        return Fraction(_INFINITE) if entry is None else Fraction(entry, tables.unit)

    low, high = (
        [[*map(number, row)] for row in tables.low],
        _high_shape(outline, lambda s, d: number(tables.high[s][d])),
    )
    list(_demands(outline, beta, low, high, _MARGIN, 1, every, one))
    return choices
