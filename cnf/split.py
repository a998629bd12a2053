"""Any CNF as clauses of one to three literals, which is what a gadget takes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cnf.formula import Clause, ClauseTable, Formula, HasClauses, describe, value_lane
from reduction.runtime.jit.engine import IntArray, compilable


@dataclass(frozen=True, init=False)
class ThreeCnf(HasClauses):
    """Clauses of one to three literals, and the variables that occur in them, in rising order."""

    clauses: tuple[Clause, ...]
    variables: tuple[int, ...]

    def __init__(self, clauses: tuple[Clause, ...] | ClauseTable, variables: tuple[int, ...]) -> None:
        super().__init__(clauses, variables=variables)

    def __repr__(self) -> str:
        return f"ThreeCnf({len(self.variables):,} variables, {describe(self.clauses)})"

    def _table_variables(self) -> Iterable[int]:
        return self.variables


class _Pieces(NamedTuple):
    """The new table. `counts` has how many literals, clauses and variables it holds so far."""

    literals: IntArray
    before: IntArray
    counts: IntArray


def split(formula: Formula) -> ThreeCnf:
    """Return short clauses that are satisfiable exactly if the formula is. Helper variables follow its own.

    (a b c d e) becomes (a b y)(¬y c z)(¬z d e), and the empty clause becomes (y)(¬y).
    """
    table = formula.table
    engine = table.engine()
    room = len(table.literals)
    own = len(table.variables)
    pieces = _Pieces(engine.indices(4 * room), engine.indices(2 * room + 1), engine.indices_of([0, 0, own]))
    engine.forward(_split, table.count_clauses(), table.literals, table.before, pieces)
    literals, clauses, variables = pieces.counts
    names = (*table.variables, *range(formula.variables + 1, formula.variables + 1 + variables - own))
    return ThreeCnf(ClauseTable(pieces.literals[: literals + clauses], pieces.before[: clauses + 1], names), names)


def count_pieces(clause: Clause) -> int:
    """Return how many clauses `split` makes of this one."""
    return max(1, len(clause) - 2) if clause else 2


def extend(pieces: ThreeCnf, model: Iterable[int]) -> dict[int, bool]:
    """Extend a model of the original formula to the helpers: each is true only where its clause needs it."""
    table = pieces.table
    truth = table.truth(set(model))
    table.engine().forward(_extend, table.count_clauses(), table.literals, table.before, truth)
    return dict(zip(pieces.variables, map(bool, truth[::2])))


@compilable
def _split(start: int, end: int, literals: IntArray, before: IntArray, pieces: _Pieces) -> None:
    written, written_before, counts = pieces
    filled = counts[0]
    ended = counts[1]  # the table is full of zeros, so an end only skips one
    helper = counts[2]
    for clause in range(start, end):
        width = before[clause + 1] - before[clause]
        for place in range(max(width, 1)):
            if not width or 2 <= place < width - 1:  # end the piece with a helper, and begin the next with its negation
                helper += 1
                written[filled + ended] = helper
                written[filled + ended + 2] = -helper
                written_before[ended + 1] = filled + 1
                filled += 2
                ended += 1
            if width:
                written[filled + ended] = literals[before[clause] + clause + place]
                filled += 1
        ended += 1
        written_before[ended] = filled
    counts[0] = filled
    counts[1] = ended
    counts[2] = helper


@compilable
def _extend(start: int, end: int, literals: IntArray, before: IntArray, truth: IntArray) -> None:
    for clause in range(start, end):
        last = before[clause + 1] + clause - 1
        lane = value_lane(literals[last])
        if not truth[lane] and not truth[lane ^ 1]:  # a helper, met for the first time
            needed = 1
            for at in range(before[clause] + clause, last):
                needed &= 1 - truth[value_lane(literals[at])]
            truth[lane] = needed
            truth[lane ^ 1] = 1 - needed
