"""Failed-literal probing: assume that a node is on the path, propagate, and see what becomes impossible.

SAT solvers probe by setting a literal and running unit propagation. Here the assumption raises the node's distance
from its `lower` bound to its `lower_on_path` bound (../bounds.py), and that propagates backward through the bounds.
If an earlier node's distance gets so high that she would step onto it from nowhere, the two cannot both be on the path.
That pair is a *nogood*. As in a SAT solver, a *trail* records each change, so that backtracking can undo it. A
nogood's *reason* lists the nodes whose bounds had to change for it, so that the checker can repeat the argument.

Ours differs in three ways.

- A node with one usable edge *forces* that edge's head onto the path. Some fences bite only once a whole chain of such
  nodes is assumed. So a probe keeps its assumption, and goes on to probe each node that forces it.
- An edge into such a chain can turn out too dear. Taking it would force the assumptions, so it is *dead* for good.
- Work has a budget, counted in edges looked at. What probing misses is learned later, from paths that fail.

Invariants: every assumed node is forced by the last one assumed, so a nogood need name only that one. After a probe,
the bounds are as they were before it.

In the package's example, assuming w raises its distance from 10 to 12. That raises u's to 14, and v's to 15. But she
steps onto v only if its distance is at most 14. So {w, v} is a nogood, and its reason is w and u.

Reference: Lynce and Marques-Silva, Probing-Based Preprocessing Techniques for Propositional Satisfiability, ICTAI
2003.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from reduction.model.dag import ReverseEdges
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.jit.engine import IntArray, compilable, empty_list
from reduction.solver.bounds import UNREACHED, BoundArrays, Bounds, evaluate
from reduction.solver.goal import Nogood

# Work is counted in edges looked at. Without caps, long chains and wide stars make probing quadratic.
# What a capped probe misses is learned later, from paths that fail.
_WORK_PER_PROBE = 400
_WORK_PER_EDGE = 40
_WORK_IN_ALL = 16_000
_WORK_PER_SLICE = 100_000

_BUDGET, _ASSUMED, _DEAD = range(3)


@dataclass(frozen=True)
class ProbingResult:
    """The `usable` edges that are not dead, and the nogoods. There can be millions, so they are kept in flat arrays.

    `pairs` has two entries for each nogood: the assumed node, and the one that became impossible. `reasons` has each
    nogood's reason: a count, and then that many nodes, of which an assumed node v is written as -1 - v. `dead` has, for
    each of the `dead_count` dead edges, its tail, its head, and its reason in the same form.
    """

    bounds: Bounds
    usable: IntArray
    pairs: IntArray
    reasons: IntArray
    dead: IntArray
    dead_count: int

    def count_nogoods(self) -> int:
        """Count the nogoods of two nodes, without unpacking them."""
        return len(self.pairs) // 2

    def nogoods(self) -> Iterator[Nogood]:
        """Unpack the nogoods of two nodes, each with its reason."""
        nodes = interruptible(self.pairs)
        reasons = iter(self.reasons)
        for assumed, node in zip(nodes, nodes):
            changed, forced = _read_reason(reasons)
            yield Nogood((assumed, node), (), node, (node, *changed), tuple(one for one in forced if one != assumed))

    def dead_edges(self) -> Iterator[Nogood]:
        """Unpack the dead edges, each as a nogood that holds just that edge."""
        record = interruptible(self.dead)
        for tail, head in zip(record, record):
            changed, forced = _read_reason(record)
            yield Nogood((), ((tail, head),), tail, (tail, head, *changed), tuple(forced))


def _read_reason(record: Iterator[int]) -> tuple[list[int], list[int]]:
    """Read the next reason from a flat array. Return all its nodes, and those of them that were assumed."""
    written = list(islice(record, next(record)))
    return [-1 - node if node < 0 else node for node in written], [-1 - node for node in written if node < 0]


class _State(NamedTuple):
    """What all probes share. A probe changes the `bounds`, and restores all of them but the usable edges."""

    bounds: BoundArrays
    into: ReverseEdges
    visited: IntArray  # 1 for a node that some probe has assumed
    assumed: IntArray  # 1 for a node that is assumed now
    changed: IntArray  # how often each node is on the trail
    seen: IntArray  # all 0, except while `_record_reason` runs
    counts: IntArray  # the work that is left (_BUDGET), the nodes that are assumed now, and the dead edges


class _Output(NamedTuple):
    """What one slice has found, as `ProbingResult` stores it, and the `trail`: each changed node and its old bounds."""

    pairs: list[int]
    reasons: list[int]
    dead: list[int]
    trail: list[int]


def probe(bounds: Bounds) -> ProbingResult:
    """Probe the nodes from the target backward, until all are done or the budget of work is spent."""
    dag = bounds.grid.dag
    engine = bounds.engine
    root = bounds.arrays
    left = dag.count_nodes()
    own = root._replace(usable=root.usable[:], usable_out_degree=root.usable_out_degree[:])
    marks = engine.flags(left), engine.flags(left), engine.indices(left), engine.flags(left)
    counts = engine.numbers_of([_WORK_IN_ALL + _WORK_PER_EDGE * dag.count_edges(), 0, 0])
    state = _State(own, bounds.into, *marks, counts)
    pairs, reasons, dead = (engine.indices(0) for _ in range(3))
    probe_slice = engine.ready(_probe_slice)
    while left and counts[_BUDGET] > 0:
        checkpoint()
        left, *lists = probe_slice(max(0, left - engine.slice_size), left, state)
        for table, more in zip((pairs, reasons, dead), lists):
            table.extend(engine.indices_of(more))
    return ProbingResult(bounds, own.usable, pairs, reasons, dead, counts[_DEAD])


@compilable
def _probe_slice(start: int, end: int, state: _State) -> tuple[int, list[int], list[int], list[int]]:
    """Probe the nodes below `end`, down to `start` or until much work is done.

    Return the number of nodes that are left, and the new `pairs`, `reasons` and `dead` of the result.
    """
    output = _Output(empty_list(), empty_list(), empty_list(), empty_list())
    pause_at = max(0, state.counts[_BUDGET] - _WORK_PER_SLICE)
    node = end
    while node > start and state.counts[_BUDGET] > pause_at:
        node -= 1
        is_new = state.bounds.max_distance[node] != UNREACHED and not state.visited[node]
        if is_new and _is_dearer_on_path(node, state.bounds):
            _probe_chain(node, state, output)
    return node, output.pairs, output.reasons, output.dead


@compilable
def _is_dearer_on_path(node: int, bounds: BoundArrays) -> bool:
    """Say whether the node can be on the path, and assuming that would raise its `lower` bound."""
    return bounds.lower[node] < bounds.lower_on_path[node] < bounds.over_limit


@compilable
def _probe_chain(start: int, state: _State, output: _Output) -> None:
    """Assume the node, and on top of that each node that forces it. In its natural, recursive form:

        def probe(node):
            drop the edges into the node that have become too dear
            assume the node, and propagate
            for each tail whose only usable edge leads to the node: probe(tail)
            backtrack

    The stack has (node, -1) for a call, and (node, length of the trail) for the backtracking at its end.
    """
    offsets_in, tails, edges_in = state.into
    bounds = state.bounds
    counts = state.counts
    stack = [(start, -1)]
    while stack:
        node, trail_length = stack.pop()
        if trail_length >= 0:
            state.assumed[node] = 0
            counts[_ASSUMED] -= 1
            _backtrack(trail_length, state, output.trail)
        elif counts[_BUDGET] > 0 and bounds.usable_out_degree[node]:
            state.visited[node] = 1
            stack.append((node, len(output.trail)))
            if state.changed[node]:
                _drop_edges_into(node, state, output.dead)
            state.assumed[node] = 1
            counts[_ASSUMED] += 1
            if _is_dearer_on_path(node, bounds):
                if counts[_ASSUMED] > 1:  # a long chain can take a while, and is all in one slice
                    checkpoint()
                _assign(node, bounds.lower_on_path[node], bounds.lower_on_path[node], state, output.trail)
                _propagate(node, state, output)
            for at in range(offsets_in[node], offsets_in[node + 1]):
                if bounds.usable_out_degree[tails[at]] == 1 and bounds.usable[edges_in[at]]:
                    stack.append((tails[at], -1))


@compilable
def _propagate(assumed: int, state: _State, output: _Output) -> None:
    """Work out the bounds of earlier nodes afresh, as far back as they change, now that this node is assumed.

    Each change goes on `output.trail`. A node whose distance gets too high for her is in conflict with the assumed one.
    That nogood goes into `output.pairs`, and its reason into `output.reasons`.
    """
    offsets_in, tails, _ = state.into
    bounds = state.bounds
    counts = state.counts
    # The latest node must come first, and a heap gives the least. So it holds -1 - node. A sorted list is a heap.
    queue = [-1 - tails[at] for at in range(offsets_in[assumed + 1] - 1, offsets_in[assumed] - 1, -1)]
    budget = counts[_BUDGET]
    depth = counts[_ASSUMED]
    stop_at = budget - _WORK_PER_PROBE * (1 + depth) - _WORK_PER_EDGE * len(queue) * depth
    node = assumed
    while queue and budget > stop_at:
        previous = node
        node = -1 - heappop(queue)
        if node == previous:  # it was in the queue twice
            continue
        budget -= bounds.edges.offsets[node + 1] - bounds.edges.offsets[node]
        on_path, lower = evaluate(node, bounds)
        if on_path == bounds.lower_on_path[node] and lower == bounds.lower[node]:
            continue
        if bounds.usable_out_degree[node] and on_path > bounds.max_distance[node]:
            output.pairs.append(assumed)
            output.pairs.append(node)
            if (
                len(output.trail) == 3 and output.trail[0] == assumed
            ):  # nothing else has changed, so no reason is needed
                output.reasons.append(0)
            else:
                budget -= _record_reason(node, state, output.reasons)
            continue
        _assign(node, on_path, lower, state, output.trail)
        budget -= offsets_in[node + 1] - offsets_in[node]
        for at in range(offsets_in[node], offsets_in[node + 1]):
            heappush(queue, -1 - tails[at])
    counts[_BUDGET] = budget


@compilable
def _drop_edges_into(node: int, state: _State, dead: list[int]) -> None:
    """Make each edge into the node unusable for good if she would not take it at the present bounds.

    Its tail, head and reason are appended to `dead`. A tail that loses its last usable edge cannot be on the path, so
    the edges into it go too.
    """
    (offsets, _, costs), units, over_limit, _, lower_on_path, _, usable, usable_out_degree = state.bounds
    offsets_in, tails, edges_in = state.into
    heads = [node]
    for head in heads:  # grows as it goes
        for at in range(offsets_in[head], offsets_in[head + 1]):
            tail = tails[at]
            edge = edges_in[at]
            if head == node:
                state.counts[_BUDGET] -= offsets[tail + 1] - offsets[tail]
                if not usable[edge] or costs[edge] * units.reward + lower_on_path[node] < over_limit:
                    continue
                dead.append(tail)
                dead.append(node)
                state.counts[_DEAD] += 1
                state.counts[_BUDGET] -= _record_reason(node, state, dead)
            if usable[edge]:
                usable[edge] = 0
                usable_out_degree[tail] -= 1
                if not usable_out_degree[tail]:
                    heads.append(tail)


@compilable
def _record_reason(node: int, state: _State, record: list[int]) -> int:
    """Append to `record` the nodes on which this node's raised bounds rest. Return how many edges that looked at.

    They are the other nodes whose bounds this probe has changed, and that it reaches through such nodes alone.
    The record is their count, and then each node v, written as -1 - v if it is assumed.
    """
    offsets, heads, _ = state.bounds.edges
    seen = state.seen
    reason = [node]
    work = 0
    for member in reason:  # grows as it goes
        work += offsets[member + 1] - offsets[member]
        for edge in range(offsets[member], offsets[member + 1]):
            if state.changed[heads[edge]] and not seen[heads[edge]]:
                seen[heads[edge]] = 1
                reason.append(heads[edge])
    record.append(len(reason) - 1)
    for member in reason[1:]:
        seen[member] = 0
        record.append(-1 - member if state.assumed[member] else member)
    return work


@compilable
def _assign(node: int, on_path: int, lower: int, state: _State, trail: list[int]) -> None:
    """Give the node these two bounds, and put its old ones on the trail."""
    trail.append(node)
    trail.append(state.bounds.lower_on_path[node])
    trail.append(state.bounds.lower[node])
    state.changed[node] += 1
    state.bounds.lower_on_path[node] = on_path
    state.bounds.lower[node] = lower


@compilable
def _backtrack(trail_length: int, state: _State, trail: list[int]) -> None:
    """Restore old bounds from the end of the trail, until it has the given length."""
    while len(trail) > trail_length:
        lower = trail.pop()
        on_path = trail.pop()
        node = trail.pop()
        state.bounds.lower_on_path[node] = on_path
        state.bounds.lower[node] = lower
        state.changed[node] -= 1
