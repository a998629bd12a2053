"""The edges of a route's graph for one formula, as flat tables. This is the definition of that graph.

The route is read once, for the ways in which its stops connect. Each of those is then repeated in every lane.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise, repeat
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.gadgets.route_numbers import Parts, RouteNumbers
from reduction.gadgets.route_outline import Loop, Outline
from reduction.gadgets.route_size import checked_size
from reduction.model.edge_rules import scale_costs
from reduction.runtime.engine import Table, compilable, engine_for
from reduction.runtime.errors import quoted

_NO_LANE = -1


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


class _Hop(NamedTuple):
    """One edge of a shortcut, from each of a stop's copies. Where `lanes` has one entry, it stays in its lanes."""

    first_tail: int
    tails_per_copy: int  # in one copy of the innermost lane that holds both ends
    tails_per_lane: int
    first_head: int
    heads_per_copy: int
    lanes: Table  # for each lane of a tail, that of its head


class RouteEdges:
    """Edge e leads from `tails[e]` to `heads[e]` and costs `costs[e] / scale`. The first `steps` are no shortcuts."""

    def __init__(self, outline: Outline, formula: ThreeCnf) -> None:
        size = checked_size(outline, formula).edges
        self.numbers, self._stops = RouteNumbers(outline, formula), outline.stops
        self.scale, self._scaled = _scaled_costs(outline)
        self.dearest = max(self._scaled.values())
        self.engine = engine = engine_for(size, self.dearest)
        self.tails, self.heads, self.costs = engine.indices(size), engine.indices(size), engine.numbers(0)
        self._rounds = {kind: engine.indices_of(starts) for kind, starts in self.numbers.rounds.items()}
        self._neighbours: set[tuple[int, int]] = set()

        self._add_steps(outline.parts, 0, 1)
        self.steps = len(self.costs)
        self._add_shortcuts()
        del self.tails[len(self.costs) :], self.heads[len(self.costs) :]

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
            self._neighbours.add((leaving.stop, entering.stop))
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
        fill, cost = self.engine.ready(_fill_join), self._stops[other.stop].cost
        for start, stop in self.engine.slices(copies * rule.rounds):
            self._price(fill(start, stop, rule, self.tails, self.heads, len(self.costs)), cost)

    def _side(self, end: _End, starts: Table, depth: int) -> _Side:
        per_copy, offsets = self.numbers.within[end.stop][depth], self.engine.indices_of(end.offsets)
        return _Side(self.numbers.copies[end.stop].start, per_copy, per_copy // (starts[-1] or 1), offsets, starts)

    def _add_shortcuts(self) -> None:
        fill = self.engine.ready(_fill_hop)
        for count, rule, cost in self._hops():
            for start, stop in self.engine.slices(count):
                self._price(fill(start, stop, rule, self.tails, self.heads, len(self.costs)), cost)

    def _hops(self) -> Iterator[tuple[int, _Hop, Fraction]]:
        numbers, same_lane, falsifying = self.numbers, self.engine.indices(1), self._falsifying_lanes()
        for number, stop in enumerate(self._stops):
            for jump, sides in zip(stop.shortcuts, numbers.sides[number]):
                if not sides and (number, jump.to) in self._neighbours:
                    continue  # only where a formula has no clause can a shortcut double an edge
                way = [numbers.copies[number], *sides]
                for tails, heads, cost in zip(way, sides, jump.costs):
                    yield len(tails), _Hop(tails.start, 1, 1, heads.start, 1, same_lane), cost
                to_value = jump.shared < len(self._stops[jump.to].lanes)
                per_copy, per_lane = numbers.within[number][jump.shared], numbers.within[number][jump.shared + to_value]
                heads_part = numbers.copies[jump.to].start, numbers.within[jump.to][jump.shared]
                rule = _Hop(way[-1].start, per_copy, per_lane, *heads_part, falsifying if to_value else same_lane)
                yield len(way[-1]), rule, jump.costs[-1]

    def _falsifying_lanes(self) -> Table:
        """For each literal's lane, the lane of the value that makes the literal false."""
        formula = self.numbers.formula
        lane = {-sign * k: 2 * at + (sign < 0) for at, k in enumerate(formula.variables) for sign in (1, -1)}
        return self.engine.indices_of(map(lane.get, chain.from_iterable(formula.clauses), repeat(_NO_LANE)))

    def _price(self, filled: int, cost: Fraction) -> None:
        """Give the edges that have just been filled in their cost."""
        self.costs += self.engine.numbers(filled - len(self.costs), self._scaled[id(cost)])


@lru_cache(maxsize=4)
def _scaled_costs(outline: Outline) -> tuple[int, dict[int, int]]:
    """The common denominator, and each cost times it, by the cost's id."""
    used = [
        (stop.name, cost)
        for stop in outline.stops
        for cost in (stop.cost, *(cost for jump in stop.shortcuts for cost in jump.costs))
    ]
    scale, scaled = scale_costs([cost for _, cost in used], lambda at: f"stop {quoted(used[at][0])}")
    return scale, {id(cost): number for (_, cost), number in zip(used, scaled)}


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


@compilable
def _fill_hop(start: int, stop: int, hop: _Hop, tails: Table, heads: Table, filled: int) -> int:
    first_tail, tails_per_copy, tails_per_lane, first_head, heads_per_copy, lanes = hop
    for at in range(start, stop):
        lane = lanes[at % tails_per_copy // tails_per_lane]
        if lane != _NO_LANE:
            tails[filled], heads[filled] = first_tail + at, first_head + at // tails_per_copy * heads_per_copy + lane
            filled += 1
    return filled
