"""Families of formulas: every small one, seeded random ones, and systems of parity equations."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import comb
from typing import Literal

from cnf.formula import MAX_SIZE, Clause, Formula
from reduction.runtime.arguments import whole_number
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, count_text, option

Draw = Callable[[], float]

MAX_FORMULAS = 100_000_000
DEFAULT_VARIABLES = 8
_COUNT_UP_TO = 10**300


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


@dataclass(frozen=True)
class DrawnFormula:
    """A formula. That of a parity system has a `model`, or else the numbers (from 1) of equations that sum to 0 = 1.

    Equation n is the clauses 4n − 3 to 4n.
    """

    formula: Formula
    model: list[int] | None
    contradiction: list[int] | None


def parity_system(variables: int, seed: int, index: int) -> DrawnFormula:
    """Return system number `index` of a seed's stream. It has an equation for each variable, and each is in three.

    An equation says that three variables sum to 0, or to 1, modulo 2. Gaussian elimination solves such a system at
    once. A SAT solver sees only four clauses for each equation, and needs time that is exponential in their number.
    """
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
    return DrawnFormula(Formula(clauses, variables), *_eliminate(triples, sums, variables))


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
        row = sum(1 << variable for variable in triple) | total
        used = 1 << number
        while pivot := pivots.get(row.bit_length() - 1):
            row ^= pivot[0]
            used ^= pivot[1]
        if row == 1:
            return None, [equation for equation in range(1, number + 1) if used >> equation & 1]
        if row:
            pivots[row.bit_length() - 1] = row, used
    true = 1
    for variable in sorted(pivots):
        true |= (pivots[variable][0] & true).bit_count() % 2 << variable
    return [k if true >> k & 1 else -k for k in range(1, variables + 1)], None


@dataclass(frozen=True)
class Family:
    """So many formulas, with up to that many variables and clauses.

    Random ones come from the `seed`. Standard ones are `listed`, and some may have been `left_out`.
    """

    kind: Literal["standard", "exhaustive", "random"]
    variables: int
    clauses: int
    count: int
    seed: int | None = None
    listed: Sequence[Formula] = ()
    left_out: int = 0

    def formulas(self, wanted: Callable[[int], bool] = lambda _: True) -> Iterator[tuple[int, Formula]]:
        """Yield the `wanted` formulas with their numbers, and make each only when it is asked for."""
        if self.seed is not None:
            for number in filter(wanted, range(self.count)):
                yield number, random_formula(self.variables, self.clauses, self.seed, number)
        else:
            every = self.listed or exhaustive(self.variables, self.clauses)
            yield from ((number, formula) for number, formula in enumerate(every) if wanted(number))

    def widths(self) -> list[int]:
        """List, in rising order, how many different variables a clause of these formulas may have."""
        if self.listed:
            return sorted({len(set(map(abs, clause))) for formula in self.listed for clause in formula.clauses})
        widest = min(3, self.variables)
        return [widest] if self.kind == "random" else list(range(1, widest + 1))


def exhaustive_family(variables: int, clauses: int) -> Family:
    """Describe every formula up to that size."""
    variables = whole_number(variables, "exhaustive")
    clauses = whole_number(clauses, "exhaustive")
    _check_size(variables, clauses)
    count = exhaustive_count(variables, clauses, _COUNT_UP_TO)
    if count > MAX_FORMULAS:
        raise InputError(
            f"{variables} variables and up to {clauses} clauses make {count_text(count, _COUNT_UP_TO)} formulas, "
            f"past the limit of {MAX_FORMULAS:,}; choose a smaller size, or {option('random')}"
        )
    return Family("exhaustive", variables, clauses, count)


def random_family(count: int, variables: int | None, clauses: int | None, seed: int | None) -> Family:
    """Describe random formulas. By default the seed is fresh, and about half of them are satisfiable."""
    variables = DEFAULT_VARIABLES if variables is None else whole_number(variables, "variables")
    clauses = hard_clause_count(variables) if clauses is None else whole_number(clauses, "clauses")
    _check_size(variables, clauses)
    if not 1 <= count <= MAX_FORMULAS:
        raise InputError(f"the number of formulas must be from 1 to {MAX_FORMULAS:,}")
    return Family("random", variables, clauses, count, seed_or_fresh(seed))


def seed_or_fresh(seed: int | None) -> int:
    """Return the seed, or draw one of 53 bits. That is too many to try, and the most that JSON readers keep whole."""
    return random.SystemRandom().getrandbits(53) if seed is None else whole_number(seed, "seed")


def _check_size(variables: int, clauses: int) -> None:
    if not (1 <= variables <= MAX_SIZE and 1 <= clauses <= MAX_SIZE):
        raise InputError(f"the numbers of variables and of clauses must be from 1 to the size limit of {MAX_SIZE:,}")
