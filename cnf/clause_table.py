"""Clauses as flat tables. Large formulas go in this form from the reader to the graph, and to the SAT solver."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, count
from operator import neg, not_, sub
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from reduction.runtime.cadical import each_clause
from reduction.runtime.engine import COMPILED, Engine, Table, compilable, engine_for
from reduction.runtime.time_limit import batches, paced

Clause = tuple[int, ...]
NO_TRUE_LITERAL = -1
_EDGES_PER_NUMBER = 3  # a formula's graph has at least so many edges for each number in its table


class ClauseTable(NamedTuple):
    """Clauses that each end in 0, with the `variables` renamed 1, 2, 3, ... `before[i]` literals precede clause i.

    >>> ClauseTable.of([7, -3, 0, 3, 0])
    ClauseTable(literals=array('i', [2, -1, 0, 1, 0]), before=array('i', [0, 2, 3]), variables=(3, 7))
    """

    literals: Table
    before: Table
    variables: tuple[int, ...]

    @classmethod
    def of(cls, numbers: Sequence[int], variables: Iterable[int] | None = None) -> "ClauseTable":
        """Make the table of clauses that each end in 0. By default the variables are those that occur."""
        names = tuple(sorted(set(map(abs, set(numbers))) - {0}) if variables is None else variables)
        if names != tuple(range(1, len(names) + 1)):
            renamed = dict(zip(names, count(1))) | dict(zip(map(neg, names), count(-1, -1))) | {0: 0}
            numbers = list(map(renamed.__getitem__, paced(numbers)))
        ends = compress(count(), map(not_, numbers))
        return cls(COMPILED.indices_of(numbers), COMPILED.indices_of([0, *map(sub, ends, count())]), names)

    def count_clauses(self) -> int:
        return len(self.before) - 1

    def engine(self) -> Engine:
        """Choose the engine for passes over this table. It compiles only if that for the graph will."""
        return engine_for(_EDGES_PER_NUMBER * len(self.literals), 0, self.literals)

    def clauses(self) -> Iterator[Clause]:
        """Yield the clauses with the variables' own names."""
        names = [0, *self.variables, *map(neg, reversed(self.variables))]  # so that names[-k] is the negation
        return map(tuple, paced(each_clause(list(map(names.__getitem__, self.literals)))))

    def truth(self, true_literals: Collection[int]) -> Table:
        """Return a table with 1 at `value_lane(literal)` for each of these literals, given by their own names."""
        in_order = chain.from_iterable(zip(self.variables, map(neg, self.variables)))
        return self.engine().indices_of(bytes(map(true_literals.__contains__, in_order)))

    def first_true(self, truth: Table) -> Table:
        """Return, for each clause, how many of its literals precede its first true one, or NO_TRUE_LITERAL."""
        engine = self.engine()
        places = engine.indices(self.count_clauses(), NO_TRUE_LITERAL)
        engine.forward(_find_true, len(places), self.literals, self.before, truth, places)
        return places


class HasTable:
    """Gives a dataclass with `clauses` a `table` of them. It is made with one of the two, and the other on demand."""

    clauses: tuple[Clause, ...]

    @classmethod
    def from_table(cls, table: ClauseTable, **fields: object) -> Self:
        made = object.__new__(cls)
        vars(made).update(fields, table=table)
        return made

    @cached_property
    def table(self) -> ClauseTable:
        numbers = [literal for batch in batches(self.clauses) for clause in batch for literal in (*clause, 0)]
        return ClauseTable.of(numbers, self._table_variables())

    def _table_variables(self) -> Iterable[int] | None:
        return None

    if not TYPE_CHECKING:  # mypy would take every misspelt attribute for granted

        def __getattr__(self, name: str) -> Any:
            if name != "clauses" or "table" not in vars(self):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault(name, tuple(self.table.clauses()))


@compilable
def value_lane(literal: int) -> int:
    """Return the literal's place in the order 1, −1, 2, −2, ..., which is also that of the lanes of `Variables`."""
    return 2 * literal - 2 if literal > 0 else -2 * literal - 1


@compilable
def _find_true(start: int, end: int, literals: Table, before: Table, truth: Table, places: Table) -> None:
    for clause in range(start, end):
        first = before[clause] + clause  # each earlier clause has its 0 too
        for place in range(before[clause + 1] - before[clause]):
            if truth[value_lane(literals[first + place])]:
                places[clause] = place
                break
