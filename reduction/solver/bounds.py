"""The root of the learning search: bounds that hold whichever path she takes."""

from reduction.runtime.time_limit import paced
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid


class Bounds:
    """Lower bounds on distances, under any penalties that keep her on one path and meet the goal.

    `low[v]` bounds the distance of v in any case, and `on[v]` bounds it if v is on the path. A step from v to u
    needs the reward c/β + on[u], and the edge is usable if that is within `limit`. A node with no usable edge has
    `on` = `never`. `usable[v]` lists their heads, the least needy first, for each v that usable edges lead to.
    Such a node has no usable edge in once its `on` exceeds `ceiling[v]`.
    """

    def __init__(self, grid: Grid, goal: Goal) -> None:
        self.grid = grid
        self.out = out = grid.dag.out
        self.limit = limit = grid.limit(goal)
        self.never = limit + 1
        self.on = on = [0] * len(out)
        self.low = low = [0] * len(out)
        for node in grid.dag.backward():
            on[node], low[node] = self.evaluate(node)

        self.usable: dict[int, list[int]] = {}
        self.ceiling = ceiling = {0: limit}
        toll_unit = grid.toll_unit
        for node in paced(range(len(out))):
            if node in ceiling:
                steps = []
                for head, cost in out[node]:
                    room = limit - cost * toll_unit
                    if on[head] <= room:
                        steps.append((on[head] - room, head))
                        if ceiling.get(head, -1) < room:
                            ceiling[head] = room
                steps.sort()
                self.usable[node] = [head for _, head in steps]

    def evaluate(self, node: int) -> tuple[int, int]:
        """The node's `on` and `low`, from those of its successors. This is the search's innermost loop."""
        on, low, never = self.on, self.low, self.never
        grid = self.grid
        cost_unit, toll_unit = grid.cost_unit, grid.toll_unit
        row = self.out[node]
        on_path = least = second = never
        least_head = -1
        for head, cost in row:
            need = cost * toll_unit + on[head]
            if need < never:
                staying = cost * cost_unit + on[head]
                if staying < on_path:
                    on_path = staying
                if need < least:
                    least, second, least_head = need, least, head
                elif need < second:
                    second = need
        free = -1
        for head, cost in row:
            away = cost * cost_unit + low[head]
            if away < free or free < 0:
                free = away
            if away < on_path:
                # She plans through `head` while she steps elsewhere, so this edge is fenced against that step.
                need = second if head == least_head else least
                if need < never:
                    fenced = grid.fenced(need, low[head])
                    if fenced < on_path:
                        on_path = fenced if fenced > away else away
        return on_path, free
