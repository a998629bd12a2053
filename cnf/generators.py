"""Families of formulas: every small one, and seeded random ones."""

import random
from collections.abc import Iterator
from itertools import combinations, product
from math import comb

from cnf.clause_table import Clause
from cnf.formula import Formula


def exhaustive(variables: int, clauses: int) -> Iterator[Formula]:
    """Yield every set of 1 to `clauses` distinct clauses on one to three distinct variables, smaller sets first."""
    for size in range(1, min(clauses, _clause_count(variables)) + 1):
        # `combinations` holds all clauses at once, which a family of single clauses may have too many for.
        for chosen in zip(_clauses(variables)) if size == 1 else combinations(_clauses(variables), size):
            yield Formula(chosen, variables)


def all_signs(variables: int) -> Formula:
    """Return the unsatisfiable formula that has a clause on all the variables for each choice of signs."""
    return Formula.of(product(*((k, -k) for k in range(1, variables + 1))))


def _clauses(variables: int) -> Iterator[Clause]:
    for width in (1, 2, 3):
        for chosen in combinations(range(1, variables + 1), width):
            yield from product(*((variable, -variable) for variable in chosen))


def _clause_count(variables: int) -> int:
    return sum(comb(variables, width) << width for width in (1, 2, 3))


def exhaustive_count(variables: int, clauses: int, stop_at: int) -> int:
    """Count the formulas that `exhaustive` yields, but stop counting once past `stop_at`."""
    pool = _clause_count(variables)
    total = 0
    for size in range(1, min(clauses, pool) + 1):
        total += comb(pool, size)
        if total > stop_at:
            break
    return total


def hard_clause_count(variables: int) -> int:
    """Return the number of clauses at which about half of all random formulas are satisfiable."""
    return {1: 2, 2: 7}.get(variables, (426 * variables + 550) // 100)


def random_formula(variables: int, clauses: int, seed: int, index: int) -> Formula:
    """Return formula number `index` of a seed's stream of uniform random 3-CNF, without making the others."""
    # Of `Random`'s methods, only `random()` is promised to give the same values in every Python version.
    draw = random.Random(f"formula {seed} {index}").random

    def clause() -> Clause:
        chosen: dict[int, int] = {}
        while len(chosen) < min(3, variables):
            chosen[1 + int(draw() * variables)] = 1 if draw() < 0.5 else -1
        return tuple(sign * variable for variable, sign in chosen.items())

    return Formula(tuple(clause() for _ in range(clauses)), variables)
