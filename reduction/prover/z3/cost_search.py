"""The search of `tune`: keep a route's shape, and find the costs with the highest bound, at one β.

The *bound* is what the cheapest cheat looks like, while no step looks dearer than 1. With the costs as unknowns, the
inequalities of ../inequalities.py are a disjunctive linear program. Each disjunction is a *choice*: a maximum in the
table `low`, or a minimum in `high`, of whose terms only one must meet the inequality. The search has three stages:

1. Local search: fix each choice as it falls for the best costs so far, and solve the linear program that is left.
2. Global search: leave the choices to z3, and bisect on the bound, until it shows that no better costs exist.
3. Rounding: replace each cost by the simplest fraction that loses next to nothing.

For the paper's shape at β = 1/5, that raises the bound from 1.10 to 1.15. Nothing here is trusted, since `prove` has
the last word on all costs that are found.
"""

import operator
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count
from math import ceil
from typing import Any, NamedTuple

import z3

from reduction.prover.fixpoint import her_depths, proved_tables
from reduction.prover.inequalities import (
    DistanceTable,
    Inequalities,
    Selector,
    Tables,
    satisfiable_formulas_work,
    shortcut_name,
)
from reduction.prover.z3.session import Session, as_fraction
from reduction.routes.outline import Outline
from reduction.runtime.errors import InputError, Undecided

Costs = Sequence[Any]
"""In the order of `Outline.all_costs`."""

_MARGIN = Fraction(1, 10**9)  # of the fences. The prover's own is smaller still.
_CHEAPEST_LANE = Fraction(1, 100)
_INFINITE = 10**6

_PRECISION = Fraction(1, 20_000)  # the search ends when no costs gain this much
_LOSS = Fraction(9, 100_000)  # what simple fractions may lose


def with_costs(outline: Outline, costs: Costs) -> Outline:
    """Return the outline with these costs, numbers or z3 terms, in place of its own.

    They are in the order of `all_costs`.
    """
    given = iter(costs)
    stops = []
    for stop in outline.stops:
        own = next(given)
        shortcuts = [jump._replace(costs=tuple(next(given) for _ in jump.costs)) for jump in stop.shortcuts]
        stops.append(replace(stop, cost=own, shortcuts=shortcuts))
    return replace(outline, stops=stops)


class Requirement(NamedTuple):
    """That she bears the step onto the stop of this `name`, or, if it `is_cheat`, does not bear that cheat."""

    name: str
    is_cheat: bool


class CostQuestion:
    """The facts that say: with these unknown `costs`, no step looks dearer than 1, and no cheat less than `bound`.

    With `like`, each choice falls as it does in those tables of the outline's own costs. With `careful`, there are
    more facts, which rule out costs that meet the inequalities although `prove` would not confirm them.

    The facts on a step or a cheat are kept apart, in `requirements`, with the words for each.
    """

    def __init__(
        self, session: Session, outline: Outline, beta: Fraction, like: Tables | None = None, careful: bool = False
    ) -> None:
        self.session = session
        self._numbers = count()
        self.costs = [self._unknown() for _ in outline.all_costs()]
        self.bound = self._unknown()
        self.facts: list[Any] = [self.costs[0] == 0, *(cost >= 0 for cost in self.costs)]
        self.requirements: list[tuple[Requirement, Any]] = []
        self._choices = None if like is None else iter(_choices_in(outline, beta, like))
        unknown = with_costs(outline, self.costs)
        margin = session.constant(_MARGIN if like or careful else 0)
        self._require_a_proof(unknown, beta, margin, self.bound)
        if careful:
            self._choices = None
            self._require_a_proof(unknown.without_clauses(), beta, margin, None)
            # Around a loop that costs next to nothing, the fixpoint falls short of the best table.
            for lane in dict.fromkeys(stop.lanes for stop in unknown.stops if stop.lanes):
                inside = (stop.cost for stop in unknown.stops if stop.lanes[: len(lane)] == lane)
                self.facts.append(sum(inside) >= session.constant(_CHEAPEST_LANE))

    def solver(self, kind: Any = z3.Solver) -> Any:
        """Return a new z3 solver, or optimiser, that holds the inequalities on the unknown costs, tables and bound."""
        solver = kind(ctx=self.session.context)
        solver.add(*self.facts, *(fact for _, fact in self.requirements))
        return solver

    def conflict(self) -> list[Requirement] | None:
        """Return requirements that no costs meet together with a bound above 1, or None if some costs meet all.

        It is an unsatisfiable core, made minimal by deletion for as long as there is time.
        """
        solver = z3.Solver(ctx=self.session.context)
        core = self.requirements
        solver.add(*self.facts, self.bound > 1)
        if self.session.is_satisfiable(solver, *(fact for _, fact in core)):
            return None
        with suppress(Undecided):
            for requirement, _ in self.requirements:
                others = [pair for pair in core if pair[0] != requirement]
                if not self.session.is_satisfiable(solver, *(fact for _, fact in others)):
                    core = others
        return [requirement for requirement, _ in core]

    def found_costs(self, solver: Any) -> list[Fraction]:
        """Read the costs from the solver's model, in the order of `Outline.all_costs`."""
        model = solver.model()
        return [as_fraction(model.eval(cost, True)) for cost in self.costs]

    def _require_a_proof(self, outline: Outline, beta: Fraction, margin: Any, bound: Any) -> None:
        """Tell z3 what a proof for this route needs: unknown bounds on its distances that meet its inequalities.

        A fenced edge must look dearer than her step by `margin`. Every way through an unsatisfiable formula's graph
        must have a step that looks like at least `bound`, unless that is None.
        """
        low = [[self._unknown() for _ in range(len(stop.lanes) + 1)] for stop in outline.stops]
        high = _high_shape(outline, lambda *_: self._unknown())
        for smaller, larger, requirement in _demands(outline, beta, low, high, margin, bound, self._every, self._one):
            self.session.checkpoint()
            if requirement is None:
                self.facts.append(smaller <= larger)
            else:
                self.requirements.append((requirement, smaller <= larger))

    def _every(self, relation: Callable[[Any, Any], Any], terms: list[Any]) -> Any:
        """Stand in for a minimum or maximum that needs no choice: return a term in `relation` to all the terms."""
        if len(terms) == 1:
            return terms[0]
        unknown = self._unknown()
        self.facts += [relation(unknown, term) for term in terms]
        return unknown

    def _one(self, relation: Callable[[Any, Any], Any], terms: list[Any]) -> Any:
        """Stand in for a choice: return a term in `relation` to some one of the terms, or the one fixed for it."""
        if self._choices is not None:
            return terms[next(self._choices)]
        if len(terms) == 1:
            return terms[0]
        unknown = self._unknown()
        self.facts.append(z3.Or(*(relation(unknown, term) for term in terms)))
        return unknown

    def _unknown(self) -> Any:
        """Make a new real variable."""
        return z3.Real(f"x{next(self._numbers)}", self.session.context)


def _high_shape(outline: Outline, entry: Callable[[int, int], Any]) -> DistanceTable:
    """Build a table with a row for each stop s, and in it a cell for each number d of lanes, as `high` has.

    The cell is `entry(s, d)` if those are all the stop's lanes, or all but an innermost one of `Variables`. Else it is
    None.
    """
    return [
        [entry(s, d) if d in her_depths(stop) else None for d in range(len(stop.lanes) + 1)]
        for s, stop in enumerate(outline.stops)
    ]


def _demands(
    outline: Outline,
    beta: Fraction,
    low: DistanceTable,
    high: DistanceTable,
    margin: Any,
    bound: Any,
    every: Any,
    one: Any,
) -> Iterator[tuple[Any, Any, Requirement | None]]:
    """Yield each inequality on the tables `low` and `high` as (smaller, larger, its requirement or None).

    They say that no step looks dearer than 1, with fences that win by `margin`, and unless `bound` is None, that no
    cheat looks cheaper than that. `every(relation, terms)` stands in for a minimum or maximum that all its terms must
    meet, and `one(relation, terms)` for a choice.
    """

    def rules(least: Selector, greatest: Selector) -> Inequalities:
        """Return the route's inequalities, with these functions for minimum and maximum."""
        return Inequalities(outline, beta.numerator, beta.denominator, lambda cost: cost, least, greatest)

    lows = rules(partial(every, operator.le), partial(one, operator.le))
    highs = rules(partial(one, operator.ge), partial(every, operator.ge))
    q = beta.denominator
    arrivals = outline.arrivals()
    for s in (0, *arrivals):
        for d in her_depths(outline.stops[s]):
            yield 0, high[s][d], None
            yield highs.high_limit(high, s, d, margin), q * high[s][d], None
    for s in arrivals:
        yield highs.perceived_step(high, s), q, Requirement(outline.stops[s].name, False)
    if bound is not None:
        for s, row in enumerate(low):
            yield from ((q * entry, lows.low_limit(low, s, d), None) for d, entry in enumerate(row))
        for s, number, eta in lows.perceived_shortcuts(low):
            yield q * bound, eta, Requirement(shortcut_name(outline.stops, s, number), True)
        false_literal = lows.greatest([lows.perceived_step(low, s) for s in arrivals])
        yield q * bound, false_literal, Requirement("a false literal", True)


def _choices_in(outline: Outline, beta: Fraction, tables: Tables) -> list[int]:
    """Return, for each choice, the index of the term that wins it with the outline's own costs and these tables.

    The choices come in the order in which `_demands` meets them, so that another run of that can follow the list.
    """
    choices: list[int] = []

    def every(relation: object, terms: list[Any]) -> Any:
        """Return the true minimum or maximum."""
        return min(terms) if relation is operator.le else max(terms)

    def one(relation: object, terms: list[Any]) -> Any:
        """Return the term that wins the choice, and note its index."""
        choices.append(terms.index(max(terms) if relation is operator.le else min(terms)))
        return terms[choices[-1]]

    def number(entry: int | None) -> Fraction:
        """Convert a table's entry to a fraction. None becomes a huge number."""
        return Fraction(_INFINITE) if entry is None else Fraction(entry, tables.unit)

    low = [[*map(number, row)] for row in tables.low]
    high = _high_shape(outline, lambda s, d: number(tables.high[s][d]))
    list(_demands(outline, beta, low, high, _MARGIN, 1, every, one))
    return choices


class ProvedCosts(NamedTuple):
    """A route with costs that prove a bound above 1."""

    outline: Outline
    tables: Tables


class BestCosts:
    """Keeps the `best` costs so far, so that a time limit loses nothing. No costs give a bound of `limit` or more.

    `is_sound` is a last test for an outline with new costs, on what the tables leave out.
    """

    def __init__(
        self, session: Session, outline: Outline, beta: Fraction, is_sound: Callable[[Outline, Fraction], bool]
    ) -> None:
        self.session = session
        self.outline = outline
        self.beta = beta
        self.is_sound = is_sound
        self.best: ProvedCosts | None = None
        self.limit: Fraction | None = None

    def reached(self) -> Fraction:
        """Return the bound of the best costs so far, or 1 if there are none."""
        return self.best.tables.bound if self.best else Fraction(1)

    def offer(self, costs: list[Fraction], above: Fraction | None = None) -> bool:
        """Make these costs the best if they prove a bound `above` the given one, by default the best's.

        Say whether so.
        """
        outline = with_costs(self.outline, costs)
        with suppress(InputError):  # the costs have too many digits
            tables = proved_tables(outline, self.beta)
            is_better = satisfiable_formulas_work(tables) and tables.bound > max(above or self.reached(), Fraction(1))
            if is_better and self.is_sound(outline, self.beta):
                self.best = ProvedCosts(outline, tables)
                return True
        return False

    def improve(self) -> None:
        """Run the local search, stage 1, for as long as it gains."""
        while self.best:
            self.session.checkpoint(f"improving the bound {float(self.reached()):.4f}")
            before = self.reached()
            for careful in (False, True):
                question = CostQuestion(self.session, self.best.outline, self.beta, self.best.tables, careful)
                program = question.solver(z3.Optimize)
                program.maximize(question.bound)
                if self.session.is_satisfiable(program) and self.offer(question.found_costs(program)):
                    break
                if not self.session.is_satisfiable(program, question.bound > self.session.constant(before + _LOSS)):
                    return
            if self.reached() < before + _PRECISION / 10:
                return

    def search(self) -> None:
        """Run the global search, stage 2, and set `limit` to the least bound that z3 shows to be out of reach.

        z3 may offer costs that meet the inequalities, although `prove` does not confirm them. Then the search goes on
        with the stricter facts of `CostQuestion(careful=True)`. Those show no limit, so the plain facts get a last
        turn.
        """
        for careful in (False, True, False):
            question = CostQuestion(self.session, self.outline, self.beta, careful=careful)
            solver = question.solver()
            beyond = Fraction(2)
            while (least := Fraction(ceil(self.reached() / _PRECISION + Fraction(1, 2)) * _PRECISION)) < beyond:
                self.session.checkpoint(f"searching all costs for a bound above {float(self.reached()):.4f}")
                aim = least + (beyond - least) // (4 * _PRECISION) * _PRECISION
                if not self.session.is_satisfiable(solver, question.bound >= self.session.constant(aim)):
                    beyond = aim
                    self.limit = self.limit if careful else min(aim, self.limit or aim)
                elif self.offer(question.found_costs(solver)):
                    self.improve()
                elif careful:
                    beyond = aim
                else:
                    break
            else:
                if not careful:
                    return

    def simplify(self) -> None:
        """Run stage 3: fix each cost in turn at the simplest fraction for which the others can make up."""
        if self.best is None:
            return
        enough = max(self.reached() - _LOSS, (1 + self.reached()) / 2)
        for careful in (False, True):
            question = CostQuestion(self.session, self.best.outline, self.beta, self.best.tables, careful)
            solver = question.solver()
            solver.add(question.bound >= self.session.constant(enough + (self.reached() - enough) / 100))
            if self.session.is_satisfiable(solver):
                costs = [self._simplest(solver, cost) for cost in question.costs]
                if self.offer(costs, above=enough):
                    return

    def _simplest(self, solver: Any, cost: Any) -> Fraction:
        """Find the fraction with the least denominator that the solver allows for the unknown `cost`.

        Fix it, and return it.
        """
        self.session.checkpoint("making the costs simple")

        def is_allowed(value: Fraction) -> bool:
            """Say whether the solver's facts can hold with the cost at this value."""
            return self.session.is_satisfiable(solver, cost == self.session.constant(value))

        for steps, fraction in _stern_brocot_runs(as_fraction(solver.model().eval(cost, True))):
            if is_allowed(fraction(steps[-1])):
                value = fraction(
                    steps[bisect_left(steps, True, hi=len(steps) - 1, key=lambda k: is_allowed(fraction(k)))]
                )
                solver.add(cost == self.session.constant(value))
                self.session.is_satisfiable(solver)
                return value
        raise AssertionError("z3 refuses a value from its own model")


def _stern_brocot_runs(number: Fraction) -> Iterator[tuple[range, Callable[[int], Fraction]]]:
    """Yield the path to the number in the Stern-Brocot tree, as runs of fractions that approach it from one side.

    A run is a range of k, and a function that gives its fraction k. The simplest fraction in any interval around the
    number is on that path.

    >>> [[str(fraction(k)) for k in steps] for steps, fraction in _stern_brocot_runs(Fraction(7, 5))]
    [['0', '1'], ['2', '3/2'], ['4/3', '7/5']]
    """
    older = (0, 1)
    old = (1, 0)
    top, bottom = number.as_integer_ratio()
    while bottom:
        times, top, bottom = top // bottom, bottom, top % bottom

        def fraction(k: int, older: tuple[int, int] = older, old: tuple[int, int] = old) -> Fraction:
            return Fraction(older[0] + k * old[0], older[1] + k * old[1])

        yield range(old[1] > 0, times + 1), fraction
        older = old
        old = fraction(times).as_integer_ratio()
