"""The search of `tune` at one β: improve the best costs so far, ask for better ones, and make them simple."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

import z3

from cnf.formula import Formula
from reduction.gadgets.configured import configure
from reduction.gadgets.fixed_route import FixedRoute
from reduction.prover.cost_search import CostQuestion, with_costs
from reduction.prover.inequalities import Tables, satisfiable_formulas_work
from reduction.prover.sweeps import proved_tables
from reduction.prover.z3_questions import Session, as_fraction
from reduction.routes.outline import Outline
from reduction.runtime.errors import InputError
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.results import Settings, require_answer

_PRECISION = Fraction(1, 20_000)  # the search ends when no costs gain this much
_LOSS = Fraction(9, 100_000)  # what simple fractions may lose


class Found(NamedTuple):
    """A route with costs that prove a bound above 1."""

    outline: Outline
    tables: Tables


class BestCosts:
    """Keeps the `best` costs so far, so that a time limit loses nothing. No costs give a bound of `limit` or more."""

    def __init__(self, session: Session, outline: Outline, beta: Fraction) -> None:
        self.session, self.outline, self.beta = session, outline, beta
        self.best: Found | None = None
        self.limit: Fraction | None = None

    def reached(self) -> Fraction:
        return self.best.tables.bound if self.best else Fraction(1)

    def offer(self, costs: list[Fraction], above: Fraction | None = None) -> bool:
        """Take these costs if they prove a bound above the given one, by default the best so far. Say if so."""
        outline = with_costs(self.outline, costs)
        with suppress(InputError):  # the costs have too many digits
            tables = proved_tables(outline, self.beta)
            if satisfiable_formulas_work(tables) and tables.bound > max(above or self.reached(), Fraction(1)):
                empty = run_checks(Formula.of([]), Settings.of(configure(FixedRoute(outline, self.beta)), 1))
                if not empty.failed:
                    require_answer(empty)
                    self.best = Found(outline, tables)
                    return True
        return False

    def improve(self) -> None:
        """Keep each choice as it falls for the best costs, and solve the linear program. Repeat while that gains."""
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
        """Ask for better costs under any choices, until z3 shows that there are none.

        If it offers costs that `prove` does not confirm, go on with the careful question, and then ask once more.
        """
        for careful in (False, True, False):
            question = CostQuestion(self.session, self.outline, self.beta, careful=careful)
            solver, beyond = question.solver(), Fraction(2)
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
        """Give each cost in turn the simplest fraction for which the other costs can still make up."""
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
        """Fix the cost at the simplest fraction that the solver allows. Those that it allows form an interval."""
        self.session.checkpoint("making the costs simple")

        def is_allowed(value: Fraction) -> bool:
            return self.session.is_satisfiable(solver, cost == self.session.constant(value))

        for steps, fraction in _toward(as_fraction(solver.model().eval(cost, True))):
            if is_allowed(fraction(steps[-1])):
                value = fraction(
                    steps[bisect_left(steps, True, hi=len(steps) - 1, key=lambda k: is_allowed(fraction(k)))]
                )
                solver.add(cost == self.session.constant(value))
                self.session.is_satisfiable(solver)
                return value
        raise AssertionError("z3 refuses a value from its own model")


def _toward(number: Fraction) -> Iterator[tuple[range, Callable[[int], Fraction]]]:
    """Yield the runs of ever less simple fractions that close in on the number, each run from one side.

    The simplest fraction in any interval around the number is among them.

    >>> [[str(fraction(k)) for k in steps] for steps, fraction in _toward(Fraction(7, 5))]
    [['0', '1'], ['2', '3/2'], ['4/3', '7/5']]
    """
    older, old, (top, bottom) = (0, 1), (1, 0), number.as_integer_ratio()
    while bottom:
        times, top, bottom = top // bottom, bottom, top % bottom

        def fraction(k: int, older: tuple[int, int] = older, old: tuple[int, int] = old) -> Fraction:
            return Fraction(older[0] + k * old[0], older[1] + k * old[1])

        yield range(old[1] > 0, times + 1), fraction
        older, old = old, fraction(times).as_integer_ratio()
