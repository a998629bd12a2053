"""The part of the prover that must be trusted: what the tables must meet, and what follows if they do.

docs/proof.md proves it. `low[s][d]` bounds from below the distance of a copy of the stop s whose d outermost lanes
are hot. `high[s][d]` bounds from above that of a copy of which just the d outermost lanes are hers; None is infinite.

Nothing is rounded here. With β = p/q, every result is q times the true value, so that integers are enough. The same
code writes z3's questions, where the numbers are terms, p is β and q is 1.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from reduction.gadgets.route_outline import Outline
from reduction.runtime.time_limit import checkpoint

Table = Sequence[Any]
Choice = Callable[[list[Any]], Any]


class Inequalities:
    """`convert` turns a cost into the tables' kind of number. `least` and `greatest` choose among such numbers."""

    def __init__(
        self, outline: Outline, p: Any, q: Any, convert: Callable[[Fraction], Any], least: Choice, greatest: Choice
    ) -> None:
        self.stops, self.p, self.q, self.least, self.greatest = outline.stops, p, q, least, greatest
        self.depth = [len(stop.lanes) for stop in outline.stops]
        self.cost = [convert(stop.cost) for stop in outline.stops]
        self.shortcuts = [[(jump, [*map(convert, jump.costs)]) for jump in stop.shortcuts] for stop in outline.stops]

    def low_limit(self, low: Table, s: int, d: int) -> Any:
        """What `low[s][d]` may be at most."""
        shortcuts = [
            (costs[0], sum(costs[1:]) + low[jump.to][min(d, self.depth[jump.to])]) for jump, costs in self.shortcuts[s]
        ]
        ways = []
        for n, kept in self.stops[s].steps:
            enters, cold = self.depth[n] > kept, low[n][min(d, kept)]
            # The value that she takes is hot. Her next literal need not be false.
            ahead = low[n][kept + 1] if enters and d >= kept and not self.stops[n].lanes[kept].over_clauses else cold
            others = [*shortcuts, (self.cost[n], cold)] if enters else shortcuts
            ways += self._ways(n, ahead, others, fenced=d == self.depth[s], margin=0)
        return self.least(ways) if ways else 0

    def high_limit(self, high: Table, s: int, d: int, margin: Any) -> Any:
        """What `high[s][d]` must be at least, if each fence looks dearer than her step by `margin`."""
        ends = [(costs, high[jump.to][min(d, jump.shared)]) for jump, costs in self.shortcuts[s]]
        shortcuts = [(costs[0], sum(costs[1:]) + end) for costs, end in ends if end is not None]
        limits = []
        for n, kept in self.stops[s].steps:
            ahead = high[n][self.depth[n] if d >= kept else d]
            if ahead is not None:
                limits.append(self.least(self._ways(n, ahead, shortcuts, fenced=d == self.depth[s], margin=margin)))
            elif shortcuts and d < self.depth[s]:
                limits.append(self.least([self.q * (first + rest) for first, rest in shortcuts]))
            else:
                return None
        return self.greatest(limits) if limits else 0

    def _ways(self, n: int, ahead: Any, others: list[tuple[Any, Any]], fenced: bool, margin: Any) -> list[Any]:
        """The cost to t by the step to n, and by each other edge. A `fenced` edge looks no cheaper than that step."""
        ways = [self.q * (self.cost[n] + ahead)]
        for first, rest in others:
            way = self.q * (first + rest)
            if fenced:
                look = self.q * (self.cost[n] + margin) + self.p * ahead
                way = self.greatest([way, look + (self.q - self.p) * rest])
            ways.append(way)
        return ways

    def step_look(self, table: Table, s: int) -> Any:
        """What the step onto a copy of s looks like, if all its lanes are hot, or hers."""
        distance = table[s][self.depth[s]]
        return None if distance is None else self.q * self.cost[s] + self.p * distance

    def shortcut_looks(self, low: Table) -> Iterator[tuple[int, int, Any]]:
        """Each shortcut's start and its number there, with what the dearest of its edges looks like at least."""
        for s, shortcuts in enumerate(self.shortcuts):
            for number, (jump, costs) in enumerate(shortcuts):
                hot = low[jump.to][self.depth[jump.to]]
                looks = [self.q * cost + self.p * (sum(costs[at + 1 :]) + hot) for at, cost in enumerate(costs)]
                yield s, number, self.greatest(looks)

    def hold(self, low: Table, high: Table, margin: int) -> bool:
        """Whether tables of integers meet every inequality."""
        for s, depth in enumerate(self.depth):
            checkpoint("checking the tables", s, len(self.depth))
            for d in range(depth + 1):
                if self.q * low[s][d] > self.low_limit(low, s, d):
                    return False
                if high[s][d] is not None:
                    limit = self.high_limit(high, s, d, margin)
                    if limit is None or self.q * high[s][d] < limit:
                        return False
        return margin > 0
