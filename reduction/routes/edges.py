"""The edges of a route's graph for one formula: its steps, and then its shortcuts. This defines that graph."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, repeat
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.routes.copies import RouteNumbers
from reduction.routes.outline import Outline
from reduction.routes.size import checked_size
from reduction.routes.steps import route_steps
from reduction.routes.tables import scaled_costs
from reduction.runtime.engine import Table, compilable, engine_for

_NO_LANE = -1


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
        self.scale, scaled = scaled_costs(outline)
        self.dearest = max(scaled.values())
        self.engine = engine_for(size, self.dearest)

        tables, self._neighbours = route_steps(self.numbers, self.engine, size)
        self.steps = len(tables.costs)
        for count, rule, cost in self._hops():
            tables.add(_fill_hop, count, rule, cost)
        self.tails, self.heads, self.costs = tables.tails, tables.heads, tables.costs
        del self.tails[len(self.costs) :], self.heads[len(self.costs) :]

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


@compilable
def _fill_hop(start: int, stop: int, hop: _Hop, tails: Table, heads: Table, filled: int) -> int:
    first_tail, tails_per_copy, tails_per_lane, first_head, heads_per_copy, lanes = hop
    for at in range(start, stop):
        lane = lanes[at % tails_per_copy // tails_per_lane]
        if lane != _NO_LANE:
            tails[filled], heads[filled] = first_tail + at, first_head + at // tails_per_copy * heads_per_copy + lane
            filled += 1
    return filled
