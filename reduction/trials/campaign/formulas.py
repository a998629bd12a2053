"""The formulas that a campaign runs over."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cnf.formula import MAX_SIZE, Formula
from cnf.generators import exhaustive, exhaustive_count, hard_clause_count, random_formula
from reduction.model.numbers import count_text
from reduction.runtime.errors import InputError
from reduction.runtime.options import option

MAX_FORMULAS = 100_000_000
DEFAULT_VARIABLES = 8
_COUNT_UP_TO = 10**300


@dataclass(frozen=True)
class Family:
    """`count` random formulas from `seed`, or without a seed every formula up to the size."""

    variables: int
    clauses: int
    count: int
    seed: int | None

    def formulas(self, wanted: Callable[[int], bool] = lambda _: True) -> Iterator[tuple[int, Formula]]:
        """Yield the `wanted` formulas with their numbers, and make each only when it is asked for."""
        if self.seed is None:
            return (pair for pair in enumerate(exhaustive(self.variables, self.clauses)) if wanted(pair[0]))
        seed, numbers = self.seed, filter(wanted, range(self.count))
        return ((number, random_formula(self.variables, self.clauses, seed, number)) for number in numbers)


@dataclass(frozen=True)
class FamilyOptions:
    """The options that pick a campaign's formulas."""

    exhaustive: tuple[int, int] | None
    random: int | None
    variables: int | None
    clauses: int | None
    seed: int | None

    def family(self) -> Family:
        if self.exhaustive is None and self.random is not None:
            return self._random_family(self.random)
        if self.exhaustive is None or self.random is not None:
            raise InputError(f"give one of {option('exhaustive')} and {option('random')}")
        if (self.variables, self.clauses, self.seed) != (None, None, None):
            sizes = f"{option('variables')}, {option('clauses')} and {option('seed')}"
            raise InputError(f"{sizes} go with {option('random')}, not with {option('exhaustive')}")
        variables, clauses = self.exhaustive
        _check_size(variables, clauses)
        count = exhaustive_count(variables, clauses, _COUNT_UP_TO)
        if count > MAX_FORMULAS:
            raise InputError(
                f"{variables} variables and up to {clauses} clauses make {count_text(count, _COUNT_UP_TO)} formulas, "
                f"past the limit of {MAX_FORMULAS:,}; choose a smaller size, or {option('random')}"
            )
        return Family(variables, clauses, count, None)

    def _random_family(self, count: int) -> Family:
        """Describe random formulas. By default the seed is fresh, and about half of them are satisfiable."""
        variables = DEFAULT_VARIABLES if self.variables is None else self.variables
        clauses = hard_clause_count(variables) if self.clauses is None else self.clauses
        _check_size(variables, clauses)
        if not 1 <= count <= MAX_FORMULAS:
            raise InputError(f"the number of formulas must be from 1 to {MAX_FORMULAS:,}")
        return Family(variables, clauses, count, int.from_bytes(os.urandom(4)) if self.seed is None else self.seed)


def _check_size(variables: int, clauses: int) -> None:
    if not (1 <= variables <= MAX_SIZE and 1 <= clauses <= MAX_SIZE):
        raise InputError(f"the numbers of variables and of clauses must be from 1 to the size limit of {MAX_SIZE:,}")
