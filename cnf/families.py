"""Families of formulas: every small one, and seeded random ones."""

import random
from collections.abc import Iterator
from itertools import combinations, product
from math import comb

from cnf.formula import Clause, Formula


def exhaustive(variables: int, clauses: int) -> Iterator[Formula]:
    """Every set of 1 to `clauses` distinct clauses on one to three distinct variables, the smaller sets first."""
    pool: list[Clause] = [
        tuple(sign * variable for sign, variable in zip(signs, chosen))
        for width in (1, 2, 3)
        for chosen in combinations(range(1, variables + 1), width)
        for signs in product((1, -1), repeat=width)
    ]
    for size in range(1, min(clauses, len(pool)) + 1):
        for chosen_clauses in combinations(pool, size):
            yield Formula(chosen_clauses, variables)


def exhaustive_count(variables: int, clauses: int, stop_at: int) -> int:
    """How many formulas `exhaustive` yields. Counting ends once it has passed `stop_at`."""
    pool = sum(comb(variables, width) * 2**width for width in (1, 2, 3))
    total = 0
    for size in range(1, min(clauses, pool) + 1):
        total += comb(pool, size)
        if total > stop_at:
            break
    return total


def hard_clause_count(variables: int) -> int:
    """About where half of all random formulas are satisfiable: 4.26 clauses a variable, and a few more."""
    return {1: 2, 2: 7}.get(variables, (426 * variables + 550) // 100)


def random_formula(variables: int, clauses: int, seed: int, index: int) -> Formula:
    """Formula number `index` of a seed's stream of uniform random 3-CNF. It does not depend on the others."""
    # Of `Random`'s methods, only `random()` is promised to give the same values in every Python version.
    draw = random.Random(f"formula {seed} {index}").random

    def clause() -> Clause:
        chosen: dict[int, int] = {}
        while len(chosen) < min(3, variables):
            chosen[1 + int(draw() * variables)] = 1 if draw() < 0.5 else -1
        return tuple(sign * variable for variable, sign in chosen.items())

    return Formula(tuple(clause() for _ in range(clauses)), variables)
