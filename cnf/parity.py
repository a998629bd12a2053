"""Systems of parity equations, as formulas whose answer is known without a SAT solver.

An equation says that three variables sum to 0, or to 1, modulo 2. Gaussian elimination solves such a system at once.
A SAT solver sees only four clauses for each equation, and needs time that grows exponentially with their number.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

from cnf.formula import Formula
from reduction.runtime.time_limit import checkpoint

Draw = Callable[[], float]


@dataclass(frozen=True)
class ParitySystem:
    """Either a `model`, or the numbers (from 1) of equations that sum to 0 = 1. Equation n is clauses 4n − 3 to 4n."""

    formula: Formula
    model: list[int] | None
    contradiction: list[int] | None


def parity_system(variables: int, seed: int, index: int) -> ParitySystem:
    """Return system number `index` of a seed's stream. It has an equation for each variable, and each is in three."""
    draw = random.Random(f"parity {seed} {index}").random  # only `random()` is the same in every Python version
    triples = _triples(variables, draw)
    sums = [int(draw() < 0.5) for _ in triples]
    # Each choice of signs with the wrong parity is forbidden by one clause.
    clauses = tuple(
        tuple(-variable if true else variable for variable, true in zip(triple, values))
        for triple, total in zip(triples, sums)
        for values in product((0, 1), repeat=3)
        if sum(values) % 2 != total
    )
    return ParitySystem(Formula(clauses, variables), *_eliminate(triples, sums, variables))


def _triples(variables: int, draw: Draw) -> list[list[int]]:
    """Deal three cards of each variable out in threes, again until no equation holds a variable twice."""
    while True:
        checkpoint()
        cards = sorted([*range(1, variables + 1)] * 3, key=lambda _: draw())
        triples = [sorted(cards[at : at + 3]) for at in range(0, len(cards), 3)]
        if all(len(set(triple)) == 3 for triple in triples):
            return triples


def _eliminate(triples: list[list[int]], sums: list[int], variables: int) -> tuple[list[int] | None, list[int] | None]:
    """Return a model, or else equations that contradict each other. A row has bit k for x_k, and bit 0 for the sum."""
    pivots: dict[int, tuple[int, int]] = {}
    for number, (triple, total) in enumerate(zip(triples, sums), 1):
        checkpoint()
        row, used = sum(1 << variable for variable in triple) | total, 1 << number
        while pivot := pivots.get(row.bit_length() - 1):
            row, used = row ^ pivot[0], used ^ pivot[1]
        if row == 1:
            return None, [equation for equation in range(1, number + 1) if used >> equation & 1]
        if row:
            pivots[row.bit_length() - 1] = row, used
    true = 1
    for variable in sorted(pivots):
        true |= (pivots[variable][0] & true).bit_count() % 2 << variable
    return [k if true >> k & 1 else -k for k in range(1, variables + 1)], None
