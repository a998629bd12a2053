"""Probing: assume that a node is on the path, and see which other nodes and edges that rules out.

A node with one usable edge *forces* its head onto the path too, and some fences bite only once a whole run of such
nodes is assumed. So a probe keeps its assumption, and goes on backward to each node that forces it. An edge that is
too dear even so is *dead*. That can leave its tail with one edge, and so lengthen the run.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from reduction.model.nameless_graph import Edges
from reduction.runtime.engine import Table, compilable, empty_list
from reduction.runtime.time_limit import checkpoint
from reduction.solver.bounds import UNREACHED, Bounds, evaluate
from reduction.solver.edges_in import EdgesIn, edges_in
from reduction.solver.findings import Findings
from reduction.solver.grid import Units

# Work is counted in edges looked at. Without caps, long chains and wide stars make probing quadratic.
# What a capped probe misses is learned later, from paths that fail.
_WORK_PER_PROBE = 400
_WORK_PER_EDGE = 40
_WORK_IN_ALL = 16_000
_WORK_PER_SLICE = 100_000

_ALLOWANCE, _ASSUMED = range(2)


class _Prober(NamedTuple):
    """The graph and its bounds, which a probe changes and then restores, and what the probes have in common."""

    edges: Edges
    into: EdgesIn
    units: Units
    over_limit: int
    on: Table
    low: Table
    ceiling: Table
    usable: Table  # by edge; dead edges are taken out
    ways_on: Table  # each node's usable edges
    visited: Table
    assumed: Table
    changed: Table  # how often each node is on the trail
    seen: Table  # all 0, except while `_support` runs
    counts: Table  # the work that is left, and the nodes assumed


class _Notes(NamedTuple):
    """What one slice has found, as `Findings` stores it, and the `trail` of (node, on, low) that undoes a probe."""

    pairs: list[int]
    supports: list[int]
    dead: list[int]
    trail: list[int]


def probe(bounds: Bounds) -> Findings:
    """Probe each node whose distance is higher on the path than off it, from the target backward."""
    dag, engine = bounds.grid.dag, bounds.engine
    nodes, found = dag.count_nodes(), Findings.none(bounds)
    prober = _Prober(
        dag.edges,
        edges_in(dag, engine),
        bounds.grid.units,
        bounds.over_limit,
        bounds.on,
        bounds.low,
        bounds.ceiling,
        found.usable,
        ways_on=bounds.ways_on[:],
        visited=engine.flags(nodes),
        assumed=engine.flags(nodes),
        changed=engine.indices(nodes),
        seen=engine.flags(nodes),
        counts=engine.numbers_of([_WORK_IN_ALL + _WORK_PER_EDGE * dag.count_edges(), 0]),
    )
    probe_some, left = engine.ready(_probe_some), nodes
    while left and prober.counts[_ALLOWANCE] > 0:
        checkpoint()
        left, *lists = probe_some(max(0, left - engine.slice_size), left, prober)
        for table, more in zip((found.pairs, found.supports, found.dead), lists):
            table.extend(engine.indices_of(more))
    return found


@compilable
def _probe_some(start: int, end: int, prober: _Prober) -> tuple[int, list[int], list[int], list[int]]:
    """Probe nodes from `end` down, and pause after much work. Return how many are left, and what was found."""
    on, low, counts = prober.on, prober.low, prober.counts
    notes = _Notes(empty_list(), empty_list(), empty_list(), empty_list())
    pause_at = max(0, counts[_ALLOWANCE] - _WORK_PER_SLICE)
    node = end
    while node > start and counts[_ALLOWANCE] > pause_at:
        node -= 1
        if low[node] < on[node] < prober.over_limit and prober.ceiling[node] != UNREACHED and not prober.visited[node]:
            _follow_back(node, prober, notes)
    return node, notes.pairs, notes.supports, notes.dead


@compilable
def _follow_back(start: int, prober: _Prober, notes: _Notes) -> None:
    """Assume the node and each that forces it, depth first, and undo each assumption on the way back."""
    (first_in, tails, numbers), counts, ways_on = prober.into, prober.counts, prober.ways_on
    stack = [(start, -1)]
    while stack:
        node, mark = stack.pop()
        if mark >= 0:
            prober.assumed[node] = 0
            counts[_ASSUMED] -= 1
            _undo(mark, prober, notes.trail)
        elif counts[_ALLOWANCE] > 0 and ways_on[node]:
            prober.visited[node] = 1
            stack.append((node, len(notes.trail)))
            if prober.changed[node]:
                _drop_edges_into(node, prober, notes.dead)
            prober.assumed[node] = 1
            counts[_ASSUMED] += 1
            if prober.low[node] < prober.on[node] < prober.over_limit:
                if counts[_ASSUMED] > 1:  # a long run can take a while, and is all in one slice
                    checkpoint()
                _set(node, prober.on[node], prober.on[node], prober, notes.trail)
                _push_back(node, prober, notes)
            for at in range(first_in[node], first_in[node + 1]):
                if ways_on[tails[at]] == 1 and prober.usable[numbers[at]]:
                    stack.append((tails[at], -1))


@compilable
def _push_back(assumed: int, prober: _Prober, notes: _Notes) -> None:
    """Work out the bounds afresh as far back as they change, and note each node that becomes impossible."""
    edges, (first_in, tails, _), units, over_limit, on, low, ceiling = prober[:7]
    first, ways_on, counts = edges.first, prober.ways_on, prober.counts
    queue = [-1 - tails[at] for at in range(first_in[assumed + 1] - 1, first_in[assumed] - 1, -1)]  # sorted, so a heap
    allowance, depth = counts[_ALLOWANCE], counts[_ASSUMED]
    stop_at = allowance - _WORK_PER_PROBE * (1 + depth) - _WORK_PER_EDGE * len(queue) * depth
    node = assumed
    while queue and allowance > stop_at:
        previous, node = node, -1 - heappop(queue)
        if node == previous:
            continue
        allowance -= first[node + 1] - first[node]
        new_on, new_low = evaluate(node, edges, units, over_limit, on, low)
        if new_on == on[node] and new_low == low[node]:
            continue
        if ways_on[node] and new_on > ceiling[node]:
            notes.pairs.append(assumed)
            notes.pairs.append(node)
            if len(notes.trail) == 3 and notes.trail[0] == assumed:  # it rests on the one assumption alone
                notes.supports.append(0)
            else:
                allowance -= _support(node, prober, notes.supports)
            continue
        _set(node, new_on, new_low, prober, notes.trail)
        allowance -= first_in[node + 1] - first_in[node]
        for at in range(first_in[node], first_in[node + 1]):
            heappush(queue, -1 - tails[at])
    counts[_ALLOWANCE] = allowance


@compilable
def _drop_edges_into(node: int, prober: _Prober, dead: list[int]) -> None:
    """Take out each edge that is too dear now. A node that is left without any takes the edges into it along."""
    (first, _, costs), (first_in, tails, numbers), usable = prober.edges, prober.into, prober.usable
    emptied = [node]
    for head in emptied:  # grows as it goes
        for at in range(first_in[head], first_in[head + 1]):
            tail, edge = tails[at], numbers[at]
            if head == node:
                prober.counts[_ALLOWANCE] -= first[tail + 1] - first[tail]
                if not usable[edge] or costs[edge] * prober.units.reward + prober.on[node] < prober.over_limit:
                    continue
                dead.append(tail)
                dead.append(node)
                prober.counts[_ALLOWANCE] -= _support(node, prober, dead)
            if usable[edge]:
                usable[edge] = 0
                prober.ways_on[tail] -= 1
                if not prober.ways_on[tail]:
                    emptied.append(tail)


@compilable
def _support(node: int, prober: _Prober, record: list[int]) -> int:
    """Add the changed nodes that the node's bounds rest on to the record, and return the work that this took."""
    (first, heads, _), seen = prober.edges, prober.seen
    support, work = [node], 0
    for member in support:  # grows as it goes
        work += first[member + 1] - first[member]
        for edge in range(first[member], first[member + 1]):
            if prober.changed[heads[edge]] and not seen[heads[edge]]:
                seen[heads[edge]] = 1
                support.append(heads[edge])
    record.append(len(support) - 1)
    for member in support[1:]:
        seen[member] = 0
        record.append(-1 - member if prober.assumed[member] else member)
    return work


@compilable
def _set(node: int, on: int, low: int, prober: _Prober, trail: list[int]) -> None:
    trail.append(node)
    trail.append(prober.on[node])
    trail.append(prober.low[node])
    prober.changed[node] += 1
    prober.on[node], prober.low[node] = on, low


@compilable
def _undo(mark: int, prober: _Prober, trail: list[int]) -> None:
    while len(trail) > mark:
        low, on, node = trail.pop(), trail.pop(), trail.pop()
        prober.on[node], prober.low[node] = on, low
        prober.changed[node] -= 1
