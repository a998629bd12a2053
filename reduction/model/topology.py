"""Order, cycles and reachability on plain successor lists."""

from collections.abc import Sequence

from reduction.runtime.time_limit import checkpoint, paced

Successors = Sequence[Sequence[int]]


def in_degrees(successors: Successors) -> list[int]:
    degrees = [0] * len(successors)
    for heads in paced(successors):
        for head in heads:
            degrees[head] += 1
    return degrees


def topological_order(successors: Successors, degrees: Sequence[int]) -> list[int]:
    """The nodes, each before its successors. Those on or behind a cycle are missing."""
    waiting = list(degrees)
    order = [node for node, degree in enumerate(waiting) if not degree]
    for done, node in enumerate(order):  # grows as it goes
        if not done % 65536:
            checkpoint()
        for head in successors[node]:
            waiting[head] -= 1
            if not waiting[head]:
                order.append(head)
    return order


def find_cycle(successors: Successors, order: Sequence[int]) -> list[int]:
    """A cycle among the nodes that `order` lacks, with its first node repeated at the end."""
    stuck = set(range(len(successors))).difference(order)
    before = {head: node for node in stuck for head in successors[node]}
    steps: dict[int, int] = {}
    node = min(stuck)
    while node not in steps:
        steps[node] = len(steps)
        node = before[node]
    return [node, *reversed(list(steps)[steps[node] :])]


def between(successors: Successors, order: Sequence[int], source: int, target: int) -> list[int]:
    """Those of `order` that lie on a path from source to target."""
    reached, arriving = {source}, {target}
    for node in paced(order):
        if node in reached:
            reached.update(successors[node])
    for node in paced(reversed(order)):
        if not arriving.isdisjoint(successors[node]):
            arriving.add(node)
    return [node for node in order if node in reached and node in arriving]
