"""A formula in conjunctive normal form, as tuples for people and as flat arrays for the graph and the SAT solver."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress, count, islice
from operator import index, neg, not_, sub
from typing import NamedTuple, TypeVar

from reduction.runtime.deadline import batches, interruptible
from reduction.runtime.errors import InputError
from reduction.runtime.jit.engine import COMPILED, Engine, IntArray, compilable, engine_for
from reduction.runtime.sat.cadical import each_clause

Clause = tuple[int, ...]
NO_TRUE_LITERAL = -1
_EDGES_PER_NUMBER = 3  # a formula's graph has at least so many edges for each number in its table

T = TypeVar("T")

MAX_SIZE = 2_000_000
"""The default limit on clauses, and on variables."""


class ClauseTable(NamedTuple):
    """Clauses that each end in 0, with the `variables` renamed 1, 2, 3, ... `before[i]` literals precede clause i.

    >>> ClauseTable.of([7, -3, 0, 3, 0])
    ClauseTable(literals=array('i', [2, -1, 0, 1, 0]), before=array('i', [0, 2, 3]), variables=(3, 7))
    """

    literals: IntArray
    before: IntArray
    variables: tuple[int, ...]

    @classmethod
    def of(cls, numbers: Sequence[int], variables: Iterable[int] | None = None) -> "ClauseTable":
        """Make the table of clauses that each end in 0. By default the variables are those that occur."""
        names = tuple(sorted(set(map(abs, set(numbers))) - {0}) if variables is None else variables)
        if names != tuple(range(1, len(names) + 1)):
            renamed = dict(zip(names, count(1))) | dict(zip(map(neg, names), count(-1, -1))) | {0: 0}
            numbers = list(map(renamed.__getitem__, interruptible(numbers)))
        ends = compress(count(), map(not_, numbers))
        return cls(COMPILED.indices_of(numbers), COMPILED.indices_of([0, *map(sub, ends, count())]), names)

    def count_clauses(self) -> int:
        return len(self.before) - 1

    def engine(self) -> Engine:
        """Choose the engine for kernels over this table. It compiles only if that for the graph will."""
        return engine_for(_EDGES_PER_NUMBER * len(self.literals), 0, self.literals)

    def clauses(self) -> Iterator[Clause]:
        """Yield the clauses with the variables' own names."""
        names = [0, *self.variables, *map(neg, reversed(self.variables))]  # so that names[-k] is the negation
        return map(tuple, interruptible(each_clause(list(map(names.__getitem__, self.literals)))))

    def truth(self, true_literals: Collection[int]) -> IntArray:
        """Return a table with 1 at `value_lane(literal)` for each of these literals, given by their own names."""
        in_order = chain.from_iterable(zip(self.variables, map(neg, self.variables)))
        return self.engine().indices_of(bytes(map(true_literals.__contains__, in_order)))

    def first_true(self, truth: IntArray) -> IntArray:
        """Return, for each clause, how many of its literals precede its first true one, or NO_TRUE_LITERAL."""
        engine = self.engine()
        places = engine.indices(self.count_clauses(), NO_TRUE_LITERAL)
        engine.forward(_find_true, len(places), self.literals, self.before, truth, places)
        return places


class HasClauses:
    """Holds clauses as tuples, or as a table. It is made with one of the two, and makes the other on demand."""

    def __init__(self, clauses: tuple[Clause, ...] | ClauseTable, **fields: object) -> None:
        vars(self).update(fields, **{"table" if isinstance(clauses, ClauseTable) else "clauses": clauses})

    @cached_property
    def clauses(self) -> tuple[Clause, ...]:
        return tuple(self.table.clauses())

    @cached_property
    def table(self) -> ClauseTable:
        numbers = [literal for batch in batches(self.clauses) for clause in batch for literal in (*clause, 0)]
        return ClauseTable.of(numbers, self._table_variables())

    def _table_variables(self) -> Iterable[int] | None:
        return None


@compilable
def value_lane(literal: int) -> int:
    """Return the literal's place in the order 1, −1, 2, −2, ..., which is also that of the lanes of `Variables`."""
    return 2 * literal - 2 if literal > 0 else -2 * literal - 1


@compilable
def _find_true(start: int, end: int, literals: IntArray, before: IntArray, truth: IntArray, places: IntArray) -> None:
    for clause in range(start, end):
        first = before[clause] + clause  # each earlier clause has its 0 too
        for place in range(before[clause + 1] - before[clause]):
            if truth[value_lane(literals[first + place])]:
                places[clause] = place
                break


@dataclass(frozen=True, init=False)
class Formula(HasClauses):
    """Clauses of signed integers over the variables 1 to `variables`, with any warnings from reading them."""

    clauses: tuple[Clause, ...]
    variables: int
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __init__(
        self, clauses: tuple[Clause, ...] | ClauseTable, variables: int, warnings: tuple[str, ...] = ()
    ) -> None:
        super().__init__(clauses, variables=variables, warnings=warnings)

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> "Formula":
        """Make a formula from clauses such as `[[1, -2], [2]]`."""
        try:
            frozen = tuple(map(_clause, interruptible(islice(_members(clauses), MAX_SIZE + 1))))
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


def clause_text(clause: Sequence[int]) -> str:
    """Write a whole clause, as in `(x1 ∨ ¬x2)`."""
    return f"({' ∨ '.join(map(literal_text, clause))})"


def clauses_text(clauses: Sequence[Sequence[int]]) -> str:
    """Write the first few clauses, as in `(x1 ∨ ¬x2)(x3)`."""
    start = "".join(clause_text(clause[:20]) for clause in clauses[:20])
    return start if len(start) <= 80 and len(clauses) <= 20 else start[:77] + "..."


def describe(clauses: Sequence[Clause]) -> str:
    """Give the number of clauses, and the first few."""
    return f"{len(clauses):,} clauses" + (f": {clauses_text(clauses)}" if clauses else "")


def _clause(literals: Iterable[int]) -> Clause:
    """Return a caller's clause as a tuple of plain integers. Refuse one that is too long, or holds anything else."""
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
