"""A formula in conjunctive normal form."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import index
from typing import TypeVar

from cnf.clause_table import NO_TRUE_LITERAL, Clause, HasTable
from reduction.runtime.cadical import each_clause
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import paced

T = TypeVar("T")

MAX_SIZE = 2_000_000
"""The default limit on clauses, and on variables."""


@dataclass(frozen=True)
class Formula(HasTable):
    """Clauses of signed integers over the variables 1 to `variables`, with any warnings from reading them."""

    clauses: tuple[Clause, ...]
    variables: int
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> "Formula":
        """Make a formula from clauses such as `[[1, -2], [2]]`."""
        try:
            frozen = tuple(map(_clause, paced(islice(_members(clauses), MAX_SIZE + 1))))
        except TypeError as error:
            raise InputError(f"clauses must be lists of integers, such as [[1, -2], [2]]: {error}") from None
        if len(frozen) > MAX_SIZE:
            raise InputError(f"the number of clauses is past the size limit of {MAX_SIZE:,}")
        if any(0 in clause for clause in frozen):
            raise InputError("0 is not a literal; leave out the 0 that ends a clause in DIMACS")
        variables = max(map(abs, chain.from_iterable(frozen)), default=0)
        if variables > MAX_SIZE:
            raise InputError(f"a variable is past the size limit of {MAX_SIZE:,}; renumber the variables")
        return cls(frozen, variables)

    def __repr__(self) -> str:
        return f"Formula({self.variables:,} variables, {describe(self.clauses)})"

    def _repr_html_(self) -> str:
        return f"<p>{self.variables:,} variables, {describe(self.clauses)}</p>"

    def occurring(self) -> list[int]:
        """Return the variables that some clause mentions, in rising order."""
        return list(self.table.variables)

    def compacted(self) -> "Formula":
        """Return the same formula with the variables that occur renamed 1, 2, 3, ..."""
        return Formula(tuple(map(tuple, each_clause(self.table.literals))), len(self.table.variables))

    def satisfied_by(self, literals: Iterable[int] | Mapping[int, bool]) -> bool:
        """Say whether each clause has a true literal. Give the true literals, or map variables to truth values."""
        if isinstance(literals, Mapping):
            literals = [variable if value else -variable for variable, value in literals.items()]
        return NO_TRUE_LITERAL not in self.table.first_true(self.table.truth(set(literals)))

    def to_dimacs(self) -> str:
        """Return the formula as DIMACS text."""
        lines = [f"p cnf {self.variables} {len(self.clauses)}"]
        lines += (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join(lines) + "\n"


def literal_text(literal: int) -> str:
    return f"{'¬' if literal < 0 else ''}x{abs(literal)}"


def clauses_text(clauses: Sequence[Sequence[int]]) -> str:
    """Write the first few clauses, as in `(x1 ∨ ¬x2)(x3)`."""
    start = "".join(f"({' ∨ '.join(map(literal_text, clause[:20]))})" for clause in clauses[:20])
    return start if len(start) <= 80 and len(clauses) <= 20 else start[:77] + "..."


def describe(clauses: Sequence[Clause]) -> str:
    """Give the number of clauses, and the first few."""
    return f"{len(clauses):,} clauses" + (f": {clauses_text(clauses)}" if clauses else "")


def _clause(literals: Iterable[int]) -> Clause:
    given = tuple(literals if type(literals) is list else islice(_members(literals), 5 * MAX_SIZE + 1))
    if len(given) > 5 * MAX_SIZE:
        raise InputError(f"a clause is past the size limit of {5 * MAX_SIZE:,} literals")
    if bool in map(type, given):
        raise TypeError("True and False are not literals")
    return tuple(map(index, given))


def _members(collection: Iterable[T]) -> Iterable[T]:
    """Refuse what Python can iterate over, but nobody means as clauses or as literals."""
    is_graph_or_table = any(hasattr(collection, name) for name in ("is_directed", "columns"))
    if isinstance(collection, str | bytes | bytearray | memoryview) or hasattr(collection, "read"):
        raise TypeError("this is text or a file; give the whole file to read_formula, as a path or a file object")
    if isinstance(collection, Mapping) or is_graph_or_table:
        raise TypeError(f"a {type(collection).__name__} is no list")
    return collection
