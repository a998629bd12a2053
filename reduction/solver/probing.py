"""Probing: assume that one node is on the path, and see which other nodes that rules out."""

from heapq import heapify, heappop, heappush

from reduction.runtime.time_limit import checkpoint, paced
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Nogood

# Work is counted in edges looked at. Without caps, long chains and wide stars make probing quadratic.
# What a capped probe misses is learned later, from paths that fail.
_WORK_PER_PROBE = 400
_WORK_PER_EDGE = 40


def probe(bounds: Bounds) -> list[Nogood]:
    """Nogoods of two nodes, from each node whose distance is higher on the path than off it."""
    suspects = [node for node in reversed(bounds.usable) if bounds.low[node] < bounds.on[node] < bounds.never]
    if not suspects:
        return []
    before: list[list[int]] = [[] for _ in bounds.out]
    for node, row in enumerate(paced(bounds.out)):
        for head, _ in row:
            before[head].append(node)
    nogoods: list[Nogood] = []
    allowance = _WORK_PER_EDGE * (bounds.grid.dag.count_edges() + _WORK_PER_PROBE)
    for node in suspects:
        checkpoint()
        allowance -= _assume(bounds, before, node, nogoods)
        if allowance < 0:
            break
    return nogoods


def _assume(bounds: Bounds, before: list[list[int]], assumed: int, nogoods: list[Nogood]) -> int:
    """Push the assumption backward as far as bounds change, note the nogoods, undo it all, and return the work."""
    on, low, ceiling = bounds.on, bounds.low, bounds.ceiling
    changed = {assumed: (on[assumed], low[assumed])}
    low[assumed] = on[assumed]
    queue = [-node for node in before[assumed]]
    heapify(queue)
    allowance = _WORK_PER_PROBE + _WORK_PER_EDGE * len(queue)
    work, node = 0, assumed
    while queue and work < allowance:
        previous, node = node, -heappop(queue)
        if node == previous:
            continue
        work += len(bounds.out[node])
        values = bounds.evaluate(node)
        if values == (on[node], low[node]):
            continue
        if node in ceiling and values[0] > ceiling[node]:
            support: tuple[int, ...] = (node,)
            if len(changed) > 1:
                support = _support(bounds, changed, node, assumed)
                work += sum(len(bounds.out[member]) for member in support)
            nogoods.append(Nogood((assumed, node), (), node, support))
            continue
        changed[node] = on[node], low[node]
        on[node], low[node] = values
        work += len(before[node])
        for earlier in before[node]:
            heappush(queue, -earlier)
    for node, values in changed.items():
        on[node], low[node] = values
    return work


def _support(bounds: Bounds, changed: dict[int, tuple[int, int]], node: int, assumed: int) -> tuple[int, ...]:
    """`node`, and the changed nodes between it and the assumption."""
    support, seen = [node], {assumed}
    for member in support:  # grows as it goes
        for head, _ in bounds.out[member]:
            if head in changed and head not in seen:
                seen.add(head)
                support.append(head)
    return tuple(support)
