"""The last part of a path, with PathAndFence run on it, and a look-ahead at what can come before it.

Let v be the ending's first node. Each node after v in the topological order is on the ending or off the path, so its
distance is final. Each node before v gets the two lower bounds of `learning/bounds.py`, as if v were the target:

    for each node x, from the target backward:
        x on the ending:    one round of PathAndFence gives its distance
        x after v, not on:  its distance is the least cost + distance over its edges
        x before v:         `evaluate` gives its bounds. It can be on the path only if she may bear a step from it
                            to v, or to another node that can.
    the look-ahead passes if the source can be on the path

Invariant: a node can be on the path exactly if steps that she may bear lead from it to v. So when v is put in front of
u, it is enough to forbid all other steps onto u. The updates then reach every node that the step from v to u skips.

One more node in front changes few of these numbers. So only the nodes with an edge into a changed one are worked out
again, and a *trail* of old values undoes that. A whole pass for each ending would take quadratic time on a long path.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate, chain

from reduction.model.dag import Path, cheapest
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.solver.bounds import Bounds, evaluate
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid
from reduction.solver.path_and_fence import fenced_distance
from reduction.solver.tally import Step

_CHECKPOINT_EVERY = 4096  # changed nodes


class Ending:
    """An ending that grows and shrinks at its front. At first it is just the target.

    `work` counts the edges looked at.
    """

    def __init__(self, grid: Grid, goal: Goal) -> None:
        self.work = 0
        self._bounds = Bounds(grid, goal)
        self._nodes = [grid.dag.target]  # from the target backward
        self._trails: list[list[tuple[int, int, int]]] = [[]]  # for each of those: what adding it has overwritten
        self._first_edge = -1
        self._updates: Iterator[int] = iter(())
        self._furthest = _furthest_steps(self._bounds)

    @property
    def first(self) -> int:
        """The node at which the ending begins."""
        return self._nodes[-1]

    def nodes(self) -> Path:
        """The ending's nodes, in the order in which she walks them."""
        return self._nodes[::-1]

    def edges_in(self) -> Iterator[tuple[int, int]]:
        """Yield the tail and the number of each edge into the first node."""
        return self._bounds.edges_into(self.first)

    def extend(self, v: int, edge: int) -> bool:
        """Put v in front, by that edge. Return whether she bears that step, and the look-ahead passes."""
        bounds = self._bounds
        u = self.first
        self._nodes.append(v)
        self._trails.append([])
        self._first_edge = edge
        self.work += 1
        if bounds.need(edge) > bounds.limit:
            return False
        self._updates = self._update(v, edge, u)  # a generator: it does its work while `_is_cut_off` reads it
        return not self._is_cut_off(self._updates) and self._can_be_on_path(0)

    def shorten(self) -> None:
        """Take the first node off, and restore all bounds."""
        self._nodes.pop()
        self._bounds.restore(self._trails.pop())

    def failing_step(self) -> Step:
        """Say why the last `extend` failed: by its own step, or by the cheapest one at which the look-ahead got stuck.

        It gets stuck at a step from a node that cannot be on the path to one that can.
        """
        if not self._trails[-1]:  # the step itself was too dear, so no bound has changed
            return self._bounds.cheapest_step([(self.first, self._first_edge)])
        for _ in self._updates:  # finish the look-ahead, if it has stopped early
            pass
        heads = filter(self._can_be_on_path, interruptible(range(self.first + 1)))
        steps = chain.from_iterable(map(self._bounds.edges_into, heads))
        return self._bounds.cheapest_step((tail, edge) for tail, edge in steps if not self._can_be_on_path(tail))

    def _update(self, v: int, edge: int, u: int) -> Iterator[int]:
        """Run the header's loop on the nodes whose bounds may change, now that she steps from v to u by that edge.

        Yield each node before v that changes and cannot be on the path, the latest first.
        """
        arrays = self._bounds.arrays
        edges, units, over_limit, lower, lower_on_path, *_ = arrays
        queue: list[int] = []  # the latest node must come first, and a heap gives the least, so it holds -node
        self._assign(u, over_limit, lower[u], queue)  # no other step may lead to u
        previous = u
        while queue:
            node = -heappop(queue)
            if node == previous:  # it was in the queue twice
                continue
            previous = node
            self.work += edges.offsets[node + 1] - edges.offsets[node]
            if node > v:
                on_path = over_limit
                anywhere = cheapest(node, edges, units.cost, lower)
            elif node == v:
                on_path = anywhere = fenced_distance(v, edge, edges, units, lower)
            else:
                on_path, anywhere = evaluate(node, arrays)
            if on_path != lower_on_path[node] or anywhere != lower[node]:
                self._assign(node, on_path, anywhere, queue)
                if on_path == over_limit and node < v:
                    yield node

    def _is_cut_off(self, impossible: Iterator[int]) -> bool:
        """Read nodes that cannot be on the path. Stop and return True at a run of them that no step can jump over.

        This only ends a failing look-ahead early. On formulas of 20 variables, it makes the search four times as fast.
        """
        next_possible = self.first  # the first node after `node` that can be on the path
        scanned_to = self.first  # the nodes from here on have been looked at
        for node in impossible:
            next_possible = next(filter(self._can_be_on_path, range(node + 1, scanned_to)), next_possible)
            scanned_to = node
            if next_possible > self._furthest[node]:
                return True
        return False

    def _assign(self, node: int, on_path: int, anywhere: int, queue: list[int]) -> None:
        """Give the node these two bounds. Put its old ones on the trail, and the nodes just before it in the queue."""
        bounds = self._bounds
        trail = self._trails[-1]
        trail.append((node, bounds.lower_on_path[node], bounds.lower[node]))
        bounds.lower_on_path[node] = on_path
        bounds.lower[node] = anywhere
        offsets, tails, _ = bounds.into
        self.work += offsets[node + 1] - offsets[node]
        for tail in tails[offsets[node] : offsets[node + 1]]:
            heappush(queue, -tail)
        if len(trail) % _CHECKPOINT_EVERY == 0:
            checkpoint()

    def _can_be_on_path(self, node: int) -> bool:
        """Say whether steps that she may bear lead from the node to the ending's first node, by the present bounds."""
        return self._bounds.lower_on_path[node] <= self._bounds.limit


def _furthest_steps(bounds: Bounds) -> list[int]:
    """Return, for each node, the latest node onto which she may step from any node before it."""
    nodes = interruptible(range(bounds.grid.dag.target))
    return list(accumulate((max(bounds.usable_heads(node), default=0) for node in nodes), max, initial=0))
