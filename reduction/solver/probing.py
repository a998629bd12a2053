"""Probing: assume that a node is on the path, and see which other nodes and edges that rules out.

A node with one usable edge *forces* its head onto the path too, and some fences bite only once a whole run of such
nodes is assumed. So a probe keeps its assumption, and goes on backward to each node that forces it. An edge that is
too dear even so is *dead*. That can leave its tail with one edge, and so lengthen the run.
"""

from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from reduction.runtime.time_limit import checkpoint, paced
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Nogood

# Work is counted in edges looked at. Without caps, long chains and wide stars make probing quadratic.
# What a capped probe misses is learned later, from paths that fail.
_WORK_PER_PROBE = 400
_WORK_PER_EDGE = 40
_WORK_IN_ALL = 16_000


@dataclass(frozen=True)
class Probed:
    """The usable edges that are not dead, nogoods on those, and a nogood for each edge that is `dead`."""

    usable: dict[int, list[int]]
    nogoods: list[Nogood]
    dead: list[Nogood]


def probe(bounds: Bounds) -> Probed:
    suspects = [node for node in reversed(bounds.usable) if bounds.low[node] < bounds.on[node] < bounds.never]
    if not suspects:
        return Probed(bounds.usable, [], [])
    prober = _Prober(bounds)
    for node in suspects:
        if prober.allowance > 0 and node not in prober.visited:
            prober.follow_back(node)
    if not prober.dead:
        return Probed(bounds.usable, prober.nogoods, [])
    usable, reached = {}, {0}
    for node, heads in paced(prober.usable.items()):
        if node in reached:
            usable[node] = heads
            reached.update(heads)
    return Probed(usable, prober.nogoods, prober.dead)


class _Prober:
    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.usable = bounds, dict(bounds.usable)
        self.before: list[list[int]] = [[] for _ in bounds.out]
        for node, row in enumerate(paced(bounds.out)):
            for head, _ in row:
                self.before[head].append(node)
        self.nogoods: list[Nogood] = []
        self.dead: list[Nogood] = []
        self.visited: set[int] = set()
        self.assumed: set[int] = set()
        self.changed: dict[int, int] = {}  # how often each node is on the trail
        self.trail: list[tuple[int, int, int]] = []
        self.allowance = _WORK_IN_ALL + _WORK_PER_EDGE * bounds.grid.dag.count_edges()

    def follow_back(self, start: int) -> None:
        """Assume the node and each that forces it, depth first, and undo each assumption on the way back."""
        stack = [(start, -1)]
        while stack:
            node, mark = stack.pop()
            if mark >= 0:
                self.assumed.remove(node)
                self._undo(mark)
            elif self.allowance > 0 and (self.usable[node] or node == self.bounds.grid.dag.target):
                self.visited.add(node)
                stack.append((node, len(self.trail)))
                self._assume(node)
                stack += [(tail, -1) for tail in self.before[node] if self.usable.get(tail) == [node]]

    def _assume(self, node: int) -> None:
        bounds = self.bounds
        if node in self.changed:
            self._drop_edges_into(node)
        self.assumed.add(node)
        if bounds.low[node] < bounds.on[node] < bounds.never:
            checkpoint()
            self._set(node, bounds.on[node], bounds.on[node])
            self._push_back(node)

    def _drop_edges_into(self, node: int) -> None:
        bounds, support = self.bounds, None
        for tail in self.before[node]:
            self.allowance -= len(bounds.out[tail])
            cost = dict(bounds.out[tail])[node]
            if cost * bounds.grid.toll_unit + bounds.on[node] > bounds.limit and node in self.usable.get(tail, ()):
                forced, recompute = support = support or self._support(node)
                self.allowance -= len(recompute)
                self.dead.append(Nogood((), ((tail, node),), tail, (tail, *recompute), forced))
                self._drop(tail, node)

    def _drop(self, tail: int, head: int) -> None:
        """Take the edge out. A node that is left without any takes the edges into it along."""
        edges = [(tail, head)]
        for tail, head in edges:  # grows as it goes
            self.usable[tail] = [other for other in self.usable[tail] if other != head]
            if not self.usable[tail]:
                edges += [(earlier, tail) for earlier in self.before[tail] if tail in self.usable.get(earlier, ())]

    def _push_back(self, assumed: int) -> None:
        """Work out the bounds afresh as far back as they change, and note each node that becomes impossible."""
        bounds, before = self.bounds, self.before
        queue = [-tail for tail in before[assumed]]
        heapify(queue)
        stop_at = (
            self.allowance - _WORK_PER_PROBE * (1 + len(self.assumed)) - _WORK_PER_EDGE * len(queue) * len(self.assumed)
        )
        node = assumed
        while queue and self.allowance > stop_at:
            previous, node = node, -heappop(queue)
            if node == previous:
                continue
            self.allowance -= len(bounds.out[node])
            on, low = bounds.evaluate(node)
            if on == bounds.on[node] and low == bounds.low[node]:
                continue
            if self.usable.get(node) and on > bounds.ceiling[node]:
                if len(self.changed) == 1:  # the usual case: it rests on the one assumption, and on nothing between
                    self.nogoods.append(Nogood((assumed, node), (), node, (node,)))
                    continue
                forced, recompute = self._support(node)
                self.allowance -= sum(len(bounds.out[member]) for member in recompute)
                forced = tuple(other for other in forced if other != assumed)
                self.nogoods.append(Nogood((assumed, node), (), node, recompute, forced))
                continue
            self._set(node, on, low)
            self.allowance -= len(before[node])
            for tail in before[node]:
                heappush(queue, -tail)

    def _support(self, node: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The assumed nodes that the node's bounds rest on, and the nodes whose bounds have changed on the way."""
        support, seen = [node], {node}
        for member in support:  # grows as it goes
            for head, _ in self.bounds.out[member]:
                if head in self.changed and head not in seen:
                    seen.add(head)
                    support.append(head)
        return tuple(member for member in support if member in self.assumed), tuple(support)

    def _set(self, node: int, on: int, low: int) -> None:
        self.trail.append((node, self.bounds.on[node], self.bounds.low[node]))
        self.changed[node] = self.changed.get(node, 0) + 1
        self.bounds.on[node], self.bounds.low[node] = on, low

    def _undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            node, self.bounds.on[node], self.bounds.low[node] = self.trail.pop()
            self.changed[node] -= 1
            if not self.changed[node]:
                del self.changed[node]
