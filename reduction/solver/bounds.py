"""Bound propagation before any decision is made: lower bounds on distances that hold whichever path she takes.

It is a shortest-path computation from the target backward, with one difference. On her path, each edge that she does
not take is fenced until it looks dearer than her step. So a node's distance depends on whether it is on the path, and
each node has two bounds. They hold under any penalties that keep her on one path and meet the goal.

    lower[v]          the distance of v is at least this, in any case
    lower_on_path[v]  it is at least this if v is on the path; `over_limit` if she accepts no step from v
    usable[e]         1 if she might take the edge e: it looks cheap enough, and usable edges lead to its tail
    max_distance[v]   if v's distance were higher, she would accept no edge into v

Invariants: `lower[v] <= lower_on_path[v]` if v can be on the path, and every motivating path has only usable edges.
Bounds are integers on a grid; see grid.py.

Both searches rest on this file, so a fault here could mislead both alike. The checker has bounds of its own.

In the example of learning/__init__.py, w has the edge of cost 0 into the dead end, so `lower[w]` is 0 + 10. On the path
that edge is fenced, and `lower_on_path[w]` is her own way's 4 + 8. The edge v → w then looks like 4 + 12/2 > 8, and is
not usable.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

from reduction.model.dag import Edges, ReverseEdges, reverse_edges
from reduction.runtime.jit.engine import IntArray, compilable
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid, Units
from reduction.solver.path_and_fence import fenced
from reduction.solver.tally import Step

UNREACHED = -2
"""The `max_distance` of a node that no usable edge leads to. It is below every limit."""


class BoundArrays(NamedTuple):
    """The graph and its bounds, as kernels take them. `usable` is indexed by edge, and the other arrays by node."""

    edges: Edges
    units: Units
    over_limit: int
    lower: IntArray
    lower_on_path: IntArray
    max_distance: IntArray
    usable: IntArray
    usable_out_degree: IntArray


class Bounds:
    """The bounds for one goal. She accepts a step that needs a reward of up to `limit`, as a bound on the grid."""

    def __init__(self, grid: Grid, goal: Goal) -> None:
        dag = grid.dag
        nodes = dag.count_nodes()
        self.grid = grid
        self.limit = grid.limit(goal)
        self.engine = engine = grid.engine(self.limit + 1)
        self.lower = engine.numbers(nodes)
        self.lower_on_path = engine.numbers(nodes)
        self.max_distance = engine.numbers(nodes, UNREACHED)
        self.max_distance[0] = self.limit
        by_node = self.lower, self.lower_on_path, self.max_distance
        usable = engine.flags(dag.count_edges())
        out_degree = engine.indices(nodes)
        self.arrays = BoundArrays(dag.edges, grid.units, self.limit + 1, *by_node, usable, out_degree)
        engine.backward(_bound_all, dag.target, self.arrays)
        engine.forward(_mark_usable, dag.target, self.arrays)
        self.row = cache(dag.row)
        self.usable_heads = cache(partial(_usable_heads, dag.edges, usable))

    @cached_property
    def into(self) -> ReverseEdges:
        """The graph's edges, sorted by their heads."""
        return reverse_edges(self.grid.dag, self.engine)

    def edges_into(self, node: int) -> Iterator[tuple[int, int]]:
        """Yield the tail and the number of each edge into the node."""
        offsets, tails, numbers = self.into
        places = slice(offsets[node], offsets[node + 1])
        return zip(tails[places], numbers[places])

    def need(self, edge: int) -> int:
        """Return a lower bound on the reward that she needs to take the edge."""
        _, heads, costs = self.arrays.edges
        return costs[edge] * self.grid.units.reward + self.lower_on_path[heads[edge]]

    def cheapest_step(self, edges: Iterable[tuple[int, int]]) -> Step:
        """Of these edges, each given by its tail and its number, return the one that looks cheapest as her step."""
        need, tail, edge = min((self.need(edge), tail, edge) for tail, edge in edges)
        return Step(tail, self.arrays.edges.heads[edge], self.grid.looks(need))

    def restore(self, old: Sequence[tuple[int, int, int]]) -> None:
        """Put back old bounds. Each is a node with its `lower_on_path` and its `lower`."""
        for node, on_path, lower in old:
            self.lower_on_path[node] = on_path
            self.lower[node] = lower


def _usable_heads(edges: Edges, usable: IntArray, node: int) -> list[int]:
    """List the nodes to which a usable edge leads from this one."""
    return [edges.heads[edge] for edge in range(edges.offsets[node], edges.offsets[node + 1]) if usable[edge]]


@compilable
def evaluate(node: int, arrays: BoundArrays) -> tuple[int, int]:
    """Return the node's `lower_on_path` and `lower`, worked out from its successors'. It is the innermost loop."""
    (offsets, heads, costs), units, over_limit, lower, lower_on_path, _, _, _ = arrays
    _, _, cost_unit, reward_unit = units
    out = range(offsets[node], offsets[node + 1])
    on_path = least = second = over_limit  # her cheapest way on, and the two least rewards that a step needs
    least_edge = -1
    for edge in out:
        cost = costs[edge]
        rest = lower_on_path[heads[edge]]
        need = cost * reward_unit + rest
        if need < over_limit:
            staying = cost * cost_unit + rest
            if staying < on_path:
                on_path = staying
            if need < least:
                least, second, least_edge = need, least, edge
            elif need < second:
                second = need
    free = -1
    for edge in out:
        rest = lower[heads[edge]]
        away = costs[edge] * cost_unit + rest
        if away < free or free < 0:
            free = away
        if away < on_path:
            # She plans through this edge while she steps elsewhere, so it is fenced against that step.
            need = second if edge == least_edge else least
            if need < over_limit:
                through = fenced(units, need, rest)
                if through < on_path:
                    on_path = through if through > away else away
    return on_path, free


@compilable
def _bound_all(start: int, end: int, arrays: BoundArrays) -> None:
    """Set both bounds of each node, from the target backward."""
    lower = arrays.lower
    lower_on_path = arrays.lower_on_path
    for node in range(end - 1, start - 1, -1):
        lower_on_path[node], lower[node] = evaluate(node, arrays)


@compilable
def _mark_usable(start: int, end: int, arrays: BoundArrays) -> None:
    """Go forward from the source along the steps that she accepts. Mark them, and set each head's `max_distance`."""
    (offsets, heads, costs), units, over_limit, _, lower_on_path, max_distance, usable, usable_out_degree = arrays
    for node in range(start, end):
        if max_distance[node] != UNREACHED:
            for edge in range(offsets[node], offsets[node + 1]):
                head = heads[edge]
                room = over_limit - 1 - costs[edge] * units.reward
                if lower_on_path[head] <= room:
                    usable[edge] = 1
                    usable_out_degree[node] += 1
                    max_distance[head] = max(max_distance[head], room)
