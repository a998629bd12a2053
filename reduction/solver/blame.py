"""Why an ending has failed, for the trace: the step that is too dear, and the forced nodes that make it so.

No answer rests on this file. The search only remembers which nodes were forced at a failure. Here the bounds are worked
out afresh, from nothing but the ending and some of those nodes. So what a row says does not depend on the search's
other findings.

    for each node x, from the target backward:
        x on the ending:         PathAndFence's round gives its distance
        x after the first node:  its distance is the least cost + distance over its edges
        x before it:             `evaluate` gives its two bounds; if x is assumed, the higher one counts for both

An assumed node from which she can bear no step has no higher bound, and keeps the lower one.

A node is *possible* if, by these bounds, steps that she may bear lead from it to the ending. If the source is not, then
each path has a step onto its first possible node, and that step is too dear. One such step is named.

    if she does not bear the ending's own first step: that is to blame
    if the source is impossible with no node assumed: the ending alone is to blame
    assume all forced nodes; if the source is still possible, no single step is to blame
    drop each forced node without which the source stays impossible
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import pairwise

from reduction.model.dag import Path, cheapest, edge_to
from reduction.runtime.deadline import checkpoint
from reduction.solver.bounds import Bounds, evaluate
from reduction.solver.ending import Ending
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid
from reduction.solver.path_and_fence import fenced_distance
from reduction.solver.propagation import forced_nodes
from reduction.solver.tally import Event, Step


class Blame:
    """Explains the failures of one search."""

    def __init__(self, grid: Grid, goal: Goal) -> None:
        self._grid = grid
        self._goal = goal

    @cached_property
    def _replay(self) -> "_Replay":
        return _Replay(Bounds(self._grid, self._goal))

    def events(self, ending: Ending, v: int, edge: int, paths: int) -> Iterator[Event]:
        """Yield the one event for v, which with that edge could not be put in front, and so rules out that many paths.

        It is worked out only if the trace reads it.
        """
        nodes = [v, *ending.nodes()]
        if ending.bounds.need(edge) > ending.bounds.limit:
            yield Event("ending", nodes, ending.bounds.cheapest_step([(v, edge)]), paths)
        else:
            forced = [node for node in forced_nodes(ending.failed_under) if node < v]
            step, needed = self._replay.explain(nodes, forced)
            yield Event("ending", nodes, step, paths, needed)


class _Replay:
    """The header's bounds, for one ending at a time."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds
        self._plain_distances = bounds.lower[:]
        self._none_possible = bounds.engine.numbers(len(bounds.lower), bounds.limit + 1)
        self._first = 0
        self._following: dict[int, int] = {}
        self._assumed: set[int] = set()

    def explain(self, ending: Path, forced: list[int]) -> tuple[Step | None, list[int]]:
        """Return the step to blame, and those of the forced nodes that it takes."""
        bounds = self.bounds
        self._begin(ending)
        if not self._is_possible(0):
            return bounds.cheapest_step(self._steps_onto_possible_nodes()), []
        on_path_by_the_ending = bounds.lower_on_path[:]
        self._assumed.update(forced)
        self._update(forced)
        if self._is_possible(0):
            return None, []
        for node in forced:
            self._assumed.remove(node)
            self._update([node])
            if self._is_possible(0):
                self._assumed.add(node)
                self._update([node])
        steps = self._steps_onto_possible_nodes()
        looks = bounds.cheapest_step(steps).looks
        # `looks` holds for all these steps. The one to name is the cheapest without the forced nodes: she bore it then.
        bounds.lower_on_path[:] = on_path_by_the_ending
        return replace(bounds.cheapest_step(steps), looks=looks), sorted(self._assumed)

    def _begin(self, ending: Path) -> None:
        """Work out the bounds for this ending, with no node assumed."""
        self.bounds.lower[:] = self._plain_distances
        self.bounds.lower_on_path[:] = self._none_possible
        self._first = ending[0]
        self._following = dict(pairwise(ending))
        self._assumed.clear()
        self._update(self._following)

    def _update(self, nodes: Iterable[int]) -> None:
        """Run the header's loop on these nodes, and on each node with an edge into one whose bounds change."""
        checkpoint()
        lower = self.bounds.lower
        lower_on_path = self.bounds.lower_on_path
        stale = [-node for node in nodes]
        heapify(stale)
        while stale:
            x = -heappop(stale)
            if stale and stale[0] == -x:
                continue
            new = self._bounds_of(x)
            if new != (lower_on_path[x], lower[x]):
                lower_on_path[x], lower[x] = new
                for tail, _ in self.bounds.edges_into(x):
                    heappush(stale, -tail)

    def _bounds_of(self, x: int) -> tuple[int, int]:
        """Return the node's `lower_on_path` and `lower`. Of the ending, only the first node can be stepped onto."""
        edges, units, over_limit, lower, _, _, _, _ = self.bounds.arrays
        if x in self._following:
            distance = fenced_distance(x, edge_to(edges, x, self._following[x]), edges, units, lower)
            on_path = distance if x == self._first else over_limit
            return on_path, distance
        if x > self._first:
            return over_limit, cheapest(x, edges, units.cost, lower)
        on_path, anywhere = evaluate(x, self.bounds.arrays)
        if x in self._assumed and on_path < over_limit:
            anywhere = on_path
        return on_path, anywhere

    def _is_possible(self, node: int) -> bool:
        return self.bounds.lower_on_path[node] <= self.bounds.limit

    def _steps_onto_possible_nodes(self) -> list[tuple[int, int]]:
        """List the tail and the number of each edge by which some path comes to its first possible node."""
        earliest = next(filter(self._is_possible, range(self._first + 1)))
        on_the_way = set()  # later nodes to which a path leads with no possible node on it
        steps = []
        for node in range(earliest, self._first + 1):
            edges = [
                (tail, edge) for tail, edge in self.bounds.edges_into(node) if tail < earliest or tail in on_the_way
            ]
            if self._is_possible(node):
                steps += edges
            elif edges:
                on_the_way.add(node)
        return steps
