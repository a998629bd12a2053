"""The *steps* of a route's graph: its edges from each stop to the next, as opposed to its shortcuts.

The route is read once, for the ways in which its stops connect. Each of those is then repeated in every lane.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.routes.copies import RouteNumbers
from reduction.routes.outline import Loop, Outline, Parts
from reduction.routes.tables import EdgeTables
from reduction.runtime.engine import Engine, Table, compilable

_SMALL = 2_000  # edges


class Steps(NamedTuple):
    """`neighbours` has each pair of stops that follow one another in a lane."""

    tables: EdgeTables
    neighbours: frozenset[tuple[int, int]]


def route_steps(numbers: RouteNumbers, engine: Engine, room: int) -> Steps:
    """In new tables, with room for that many edges.

    Steps depend only on the formula's *shape*: the widths of its clauses, and its number of variables. A campaign
    goes through thousands of tiny formulas of a few shapes, so small graphs copy their steps.
    """
    if room > _SMALL:
        return _Builder(numbers, engine, room).steps()
    widths, variables = tuple(map(len, numbers.formula.clauses)), len(numbers.formula.variables)
    tables, neighbours = _steps_of_shape(numbers.outline, widths, variables, engine, room)
    return Steps(tables.copy(), neighbours)


@lru_cache(maxsize=32)
def _steps_of_shape(outline: Outline, widths: tuple[int, ...], variables: int, engine: Engine, room: int) -> Steps:
    any_formula = ThreeCnf(tuple((1,) * width for width in widths), tuple(range(1, variables + 1)))
    return _Builder(RouteNumbers(outline, any_formula), engine, room).steps()


class _End(NamedTuple):
    """The copies of `stop` by which she enters or leaves some parts, counted from the first in their lane."""

    stop: int
    offsets: list[int]


class _Side(NamedTuple):
    """Where the edges of a join start or end. Each lane has such a node at each of the `offsets`."""

    first_node: int
    per_copy: int  # nodes in one copy of the lane around all this
    per_lane: int
    offsets: Table
    starts: Table  # each round's first lane


class _Join(NamedTuple):
    """An edge from each node of `leaving` in one round to each of `entering` in the round `shift` later."""

    leaving: _Side
    entering: _Side
    shift: int
    rounds: int


class _Builder:
    def __init__(self, numbers: RouteNumbers, engine: Engine, room: int) -> None:
        self.numbers, self.engine, self.tables = numbers, engine, EdgeTables.empty(numbers.outline, engine, room)
        self.neighbours: set[tuple[int, int]] = set()
        self._rounds = {kind: engine.indices_of(starts) for kind, starts in numbers.rounds.items()}

    def steps(self) -> Steps:
        self._add_steps(self.numbers.outline.parts, 0, 1)
        return Steps(self.tables, frozenset(self.neighbours))

    def _add_steps(self, parts: Parts, depth: int, copies: int) -> tuple[_End, _End]:
        """The edges along the parts, in each of the `copies` of their lane, which is `depth` deep. Returns their ends.

        A formula without clauses, or without variables, leaves out the loops over them.
        """
        ends = [
            (_End(part, [0]),) * 2 if isinstance(part, int) else self._add_loop(part, depth, copies)
            for part in parts
            if isinstance(part, int) or len(self._rounds[part.over_clauses]) > 1
        ]
        whole = self.engine.indices_of([0, 1])
        for (_, leaving), (entering, _) in pairwise(ends):
            self.neighbours.add((leaving.stop, entering.stop))
            self._join(leaving, whole, entering, whole, depth, copies)
        return ends[0][0], ends[-1][1]

    def _add_loop(self, loop: Loop, depth: int, copies: int) -> tuple[_End, _End]:
        """In each round she passes one lane and then `after_each`, and goes on to the next round's lanes."""
        lanes = self._rounds[loop.over_clauses]
        entering, leaving = self._add_steps(loop.lane, depth + 1, copies * lanes[-1])
        starts, one_each = lanes, self.engine.indices_of(range(len(lanes) if loop.after_each else 0))
        for stop in loop.after_each:
            self._join(leaving, starts, _End(stop, [0]), one_each, depth, copies)
            leaving, starts = _End(stop, [0]), one_each
        self._join(leaving, starts, entering, lanes, depth, copies, shift=1)
        return self._in_round(entering, lanes, 0, depth), self._in_round(leaving, starts, len(starts) - 2, depth)

    def _in_round(self, end: _End, starts: Table, number: int, depth: int) -> _End:
        """From an end of one lane to that of all the lanes of a round."""
        per_lane, lanes = self._side(end, starts, depth).per_lane, range(starts[number], starts[number + 1])
        return _End(end.stop, [lane * per_lane + offset for lane in lanes for offset in end.offsets])

    def _join(
        self, one: _End, starts: Table, other: _End, other_starts: Table, depth: int, copies: int, shift: int = 0
    ) -> None:
        rule = _Join(
            self._side(one, starts, depth), self._side(other, other_starts, depth), shift, len(starts) - 1 - shift
        )
        self.tables.add(_fill_join, copies * rule.rounds, rule, self.numbers.outline.stops[other.stop].cost)

    def _side(self, end: _End, starts: Table, depth: int) -> _Side:
        per_copy, offsets = self.numbers.within[end.stop][depth], self.engine.indices_of(end.offsets)
        return _Side(self.numbers.copies[end.stop].start, per_copy, per_copy // (starts[-1] or 1), offsets, starts)


@compilable
def _fill_join(start: int, stop: int, join: _Join, tails: Table, heads: Table, filled: int) -> int:
    leaving, entering, shift, rounds = join
    for at in range(start, stop):
        copy, number = divmod(at, rounds)
        entries = _nodes_of(entering, copy, number + shift)
        for tail in _nodes_of(leaving, copy, number):
            for head in entries:
                tails[filled], heads[filled] = tail, head
                filled += 1
    return filled


@compilable
def _nodes_of(side: _Side, copy: int, number: int) -> list[int]:
    first_node, per_copy, per_lane, offsets, starts = side
    first = first_node + copy * per_copy
    lanes = range(starts[number], starts[number + 1])
    return [first + lane * per_lane + offsets[at] for lane in lanes for at in range(len(offsets))]
