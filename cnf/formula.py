"""A formula in conjunctive normal form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from operator import index

from cnf.errors import ReadError

Clause = tuple[int, ...]

MAX_SIZE = 2_000_000
"""The default limit on clauses, and on variables."""


@dataclass(frozen=True)
class Formula:
    """Clauses of signed integers over the variables 1 to `variables`, with any warnings from reading them."""

    clauses: tuple[Clause, ...]
    variables: int
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> "Formula":
        """Make a formula from clauses such as `[[1, -2], [2]]`."""
        try:
            frozen = tuple(tuple(map(index, clause)) for clause in clauses)
        except TypeError:
            raise ReadError("clauses must be lists of integers, such as [[1, -2], [2]]") from None
        if any(0 in clause for clause in frozen):
            raise ReadError("0 is not a literal; leave out the 0 that ends a clause in DIMACS")
        variables = max(map(abs, chain.from_iterable(frozen)), default=0)
        if variables > MAX_SIZE:
            raise ReadError(f"a variable is past the size limit of {MAX_SIZE:,}; renumber the variables")
        return cls(frozen, variables)

    def occurring(self) -> list[int]:
        """The variables that some clause mentions, in rising order."""
        return sorted(set(map(abs, chain.from_iterable(self.clauses))))

    def compacted(self) -> "Formula":
        """The same formula with the variables that occur renumbered 1, 2, 3, ..."""
        occurring = self.occurring()
        literals = {sign * old: sign * new for new, old in enumerate(occurring, 1) for sign in (1, -1)}
        return Formula(tuple(tuple(map(literals.__getitem__, clause)) for clause in self.clauses), len(occurring))

    def satisfied_by(self, literals: Iterable[int] | Mapping[int, bool]) -> bool:
        """Whether every clause holds a true literal. Give those, or a mapping from variables to truth values."""
        if isinstance(literals, Mapping):
            literals = [variable if value else -variable for variable, value in literals.items()]
        return not any(map(set(literals).isdisjoint, self.clauses))

    def to_dimacs(self) -> str:
        """The formula as DIMACS text."""
        lines = [f"p cnf {self.variables} {len(self.clauses)}"]
        lines += (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join(lines) + "\n"
