"""Before the enumeration begins: how far each node's distance may rise, if any start is to suit it.

`bounds.py` limits a node's distance by the step onto it alone. But a higher distance at w also raises the distance of
the node v before it, and so makes the steps before v dearer. One forward pass takes all those into account.

    max_distance[source] = what she accepts
    for each node v, from the source on, and each usable edge (v, w):
        find the highest distance of w at which she bears that step,
            and at which PathAndFence's round at v gives at most max_distance[v]
    max_distance[w] = the highest of those over the edges into w

The round gives the least of her own way and of each other edge's way with its fence. Of the other edges, only the one
with the least distance after it matters, among those that are cheap enough unfenced. So the pass takes linear time.

Take s → a → v → t with many nodes v. Each ending that begins at a v would cost a round at a, which looks at every v.
With this pass, each v that makes the step onto a too dear is struck from the start.
"""

from heapq import nsmallest

from reduction.runtime.deadline import interruptible
from reduction.solver.bounds import UNREACHED, Bounds
from reduction.solver.grid import Units


def tighten_max_distances(bounds: Bounds) -> None:
    """Lower each node's `max_distance` to what the steps before it allow. If they allow none, it is UNREACHED."""
    (offsets, heads, costs), units, _, lower, lower_on_path, max_distance, usable, _ = bounds.arrays
    target = bounds.grid.dag.target
    allowed = [bounds.limit] + [UNREACHED] * target
    for v in interruptible(range(target)):
        max_distance[v] = most = allowed[v]
        out = range(offsets[v], offsets[v + 1]) if most != UNREACHED else ()
        cheap_enough = ((lower[heads[e]], e) for e in out if costs[e] * units.cost + lower[heads[e]] <= most)
        two_best = nsmallest(2, cheap_enough)  # one of them may be her step itself
        for step in filter(usable.__getitem__, out):
            cost_as_reward = costs[step] * units.reward
            by_her_own_way = most - costs[step] * units.cost
            by_a_fence = [_most_need(units, most, rest) - cost_as_reward for rest, e in two_best if e != step]
            highest = min(bounds.limit - cost_as_reward, max([by_her_own_way, *by_a_fence]))
            if lower_on_path[heads[step]] <= highest:
                allowed[heads[step]] = max(allowed[heads[step]], highest)


def _most_need(units: Units, most: int, rest: int) -> int:
    """Return the highest `need` for which `fenced(units, need, rest)`, of path_and_fence.py, is at most `most`."""
    p, q, _, _ = units
    steps = (most - 1) >> 1
    return (q * steps + q - 1 - (q - p) * (rest >> 1)) // p * 2 + 1
