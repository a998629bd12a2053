"""The root of the learning search: bounds that hold whichever path she takes."""

from functools import cache, partial

from reduction.model.nameless_graph import Edges
from reduction.runtime.engine import Table, compilable
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid, Units, fenced

UNREACHED = -2
"""The `ceiling` of a node that no usable edge leads to. It is below every limit."""


class Bounds:
    """Lower bounds on distances, under any penalties that keep her on one path and meet the goal.

    `low[v]` bounds the distance of v in any case, and `on[v]` bounds it if v is on the path. A step from v to u
    needs the reward c/β + on[u]. The edge is `usable` if that is within `limit`, and usable edges lead to v.
    `ways_on[v]` counts those out of v. If no step from v is within the limit, `on[v]` is `over_limit`. No edge into v
    is usable once `on[v]` exceeds `ceiling[v]`.
    """

    def __init__(self, grid: Grid, goal: Goal) -> None:
        dag = grid.dag
        self.grid, self.limit = grid, grid.limit(goal)
        self.over_limit = self.limit + 1
        self.engine = engine = grid.engine(self.over_limit)
        self.row = cache(dag.row)
        self.usable_heads = cache(partial(_usable_heads, dag.edges, usable := engine.flags(dag.count_edges())))

        self.on, self.low = engine.numbers(dag.count_nodes()), engine.numbers(dag.count_nodes())
        engine.backward(_bound, dag.target, dag.edges, grid.units, self.over_limit, self.on, self.low)

        self.usable, self.ceiling = usable, engine.numbers(dag.count_nodes(), UNREACHED)
        self.ceiling[0], self.ways_on = self.limit, engine.indices(dag.count_nodes())
        engine.forward(
            _mark_usable, dag.target, dag.edges, grid.units, self.limit, self.on, usable, self.ceiling, self.ways_on
        )


def _usable_heads(edges: Edges, usable: Table, node: int) -> list[int]:
    return [edges.heads[edge] for edge in range(edges.first[node], edges.first[node + 1]) if usable[edge]]


@compilable
def evaluate(node: int, edges: Edges, units: Units, over_limit: int, on: Table, low: Table) -> tuple[int, int]:
    """Work out the node's `on` and `low` from those of its successors. This is the search's innermost loop."""
    first, heads, costs = edges
    _, _, cost_unit, reward_unit = units
    out = range(first[node], first[node + 1])
    on_path = least = second = over_limit
    least_edge = -1
    for edge in out:
        cost, rest = costs[edge], on[heads[edge]]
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
        rest = low[heads[edge]]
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
def _bound(start: int, end: int, edges: Edges, units: Units, over_limit: int, on: Table, low: Table) -> None:
    for node in range(end - 1, start - 1, -1):
        on[node], low[node] = evaluate(node, edges, units, over_limit, on, low)


@compilable
def _mark_usable(
    start: int,
    end: int,
    edges: Edges,
    units: Units,
    limit: int,
    on: Table,
    usable: Table,
    ceiling: Table,
    ways_on: Table,
) -> None:
    first, heads, costs = edges
    reward_unit = units.reward
    for node in range(start, end):
        if ceiling[node] != UNREACHED:
            for edge in range(first[node], first[node + 1]):
                head, room = heads[edge], limit - costs[edge] * reward_unit
                if on[head] <= room:
                    usable[edge] = 1
                    ways_on[node] += 1
                    if ceiling[head] < room:
                        ceiling[head] = room
