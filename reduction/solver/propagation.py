"""The look-ahead's first part: what follows for the nodes before an ending, by constraint propagation.

Each of those nodes has the two bounds of `bounds.py`, and one of three states. They speak of the paths that have the
ending and work.

    open      nothing is known
    forced    every such path has it. So its fences count in every plan through it: `lower` is `lower_on_path`.
    struck    no such path has it. So no step may lead to it: `lower_on_path` is `over_limit`. Plans still may.

At first the source is forced, which changes no bound, since no plan leads through it. A node is struck if no usable
edge leads to it. Bounds only rise from there, so an edge that is not usable at first never becomes so.

The nodes that are not struck are in a doubly linked list, in topological order. `furthest[p]` is the latest node to
which a usable edge leads from p, or from any node before p, struck or not. It is worked out once. So if q follows p in
the list and q > furthest[p], no path gets past p.

A node is *alone* if no usable edge leads from a node before it to a listed node after it. Every path then has it. Its
fences *have a price* if `lower_on_path` is above `lower`.

    strike(x):
        fail if x is forced
        take x out of the list; let p and q be its neighbours
        fail if q > furthest[p]
        force each of p and q that is now alone

    propagate():
        until nothing changes:
            for each node x with an edge into a changed one, the latest first:
                work out the bounds of x again
                strike x if its `lower_on_path` is above its `max_distance`
            for a newly forced node y of at most 100 edges, and each open w with a price to which one of those leads:
                strike w if, were w forced, the `lower_on_path` of y would be above its `max_distance`

In a deep graph, each fence may change the bounds of all earlier nodes, and to follow that every time would take
quadratic time. So `propagate` can be told to stop early. The nodes that it leaves *stale* keep their old bounds, which
still hold, and come first the next time.

To fail means that no path with the ending works. Each change goes on a *trail*, so that it can be undone.

Nothing here knows of formulas. But on the paper's gadget, this does what unit propagation does on the formula: a
clause's last literal is forced, the value that makes it false is struck, and the other value is forced.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from reduction.model.dag import cheapest
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.solver.bounds import UNREACHED, Bounds, evaluate

OPEN, FORCED, STRUCK = range(3)

Forced = tuple[int, "Forced"] | None
"""The nodes that `force` has forced, as a linked list, the newest first. It never changes, so it is free to keep."""

_CHECKPOINT_EVERY = 20_000  # edges looked at
_MAX_LEFT_STALE = 100  # each mark keeps a copy of them
_MAX_DEGREE = 100  # `_strike_successors` takes quadratic time, so it passes over a node with more edges


class Mark(NamedTuple):
    """A moment to which `undo` can return."""

    trail_length: int
    forced: Forced
    first: int
    stale: tuple[int, ...]


class Propagation:
    """The states and bounds of the nodes before `first`, the node at which the ending begins.

    A method that returns False has failed, and `undo` must come next. `work` counts the edges looked at.
    `struck_under[x]` has the nodes that were forced when it turned out that x cannot be on the path.
    """

    def __init__(self, bounds: Bounds) -> None:
        dag = bounds.grid.dag
        size = dag.count_nodes()
        self.bounds = bounds
        self.first = dag.target
        self.work = 0
        self.forced: Forced = None
        self.struck_under: list[Forced] = [None] * size
        self.state = [OPEN] * size
        self.state[0] = self.state[dag.target] = FORCED
        listed = [0]
        for node in interruptible(range(1, dag.target)):
            if bounds.max_distance[node] == UNREACHED:
                self.state[node] = STRUCK
                bounds.lower_on_path[node] = bounds.limit + 1
            else:
                listed.append(node)
        self.before = [0] * size
        self.after = [0] * size
        for p, q in pairwise([*listed, dag.target]):
            self.after[p] = q
            self.before[q] = p
        self._furthest = _furthest_steps(bounds)
        self._trail: list[tuple[int, int, int, int]] = []
        self._stale: list[int] = []  # the latest node must come first, and a heap gives the least, so it holds -node
        self._newly_forced: list[int] = []
        self._next_checkpoint = _CHECKPOINT_EVERY

    def is_choice(self, node: int) -> bool:
        """Say whether the node is open and its fences have a price. Only then does forcing it raise a bound."""
        return self.state[node] == OPEN and self.bounds.lower_on_path[node] > self.bounds.lower[node]

    def force(self, node: int) -> None:
        """Take it that this open node is on the path."""
        on_path = self.bounds.lower_on_path[node]
        self._assign(node, FORCED, on_path, on_path)
        self.forced = (node, self.forced)
        self._newly_forced.append(node)

    def force_if_alone(self, node: int) -> None:
        """Force an open node if no usable edge can pass it by."""
        if self.state[node] == OPEN and self.after[node] > self._furthest[self.before[node]]:
            self.force(node)

    def strike(self, x: int, under: Forced) -> bool:
        """Take x off the path, and force a neighbour that is then alone. Fail if x is forced, or no way is left.

        The nodes `under` were forced when it turned out that x cannot be on the path.
        """
        if self.state[x] == FORCED:
            return False
        self._assign(x, STRUCK, self.bounds.limit + 1, self.bounds.lower[x])
        self.struck_under[x] = under
        p = self.before[x]
        q = self.after[x]
        self.after[p] = q
        self.before[q] = p
        if q > self._furthest[p]:
            return False
        self.force_if_alone(p)
        self.force_if_alone(q)
        return True

    def propagate(self, until_work: int | None = None) -> bool:
        """Work out the bounds of the stale nodes again, and strike and force nodes, until nothing changes.

        Once `work` has passed `until_work`, stop as soon as only a few nodes are stale, and keep those for later.
        """
        stale = self._stale
        while stale or self._newly_forced:
            if until_work is not None and self.work > until_work and len(stale) <= _MAX_LEFT_STALE:
                stale[:] = sorted(set(stale))
                self._newly_forced.clear()
                return True
            if not (self._update_latest() if stale else self._strike_successors(self._newly_forced.pop())):
                return False
        return True

    def catch_up(self, v: int) -> bool:
        """Work out the bounds of the stale nodes after v again, since PathAndFence's round at v needs them."""
        while self._stale and -self._stale[0] > v:
            if not self._update_latest():
                return False
        return True

    def begin_at(self, v: int, distance: int) -> bool:
        """Let the ending begin at v, with that distance. Strike the nodes between v and the old first node.

        That one stays on the path. But no earlier node may step onto it, so it gets the bound of a struck node.
        """
        u = self.first
        self.first = v
        self._assign(v, FORCED, distance, distance)
        self._assign(u, FORCED, self.bounds.limit + 1, self.bounds.lower[u])
        while self.before[u] != v:
            if not self.strike(self.before[u], under=self.forced):
                return False
        return True

    def _update_latest(self) -> bool:
        """Take the latest node off the stale ones, and update it unless it is there again, or has joined the ending."""
        if self.work > self._next_checkpoint:
            self._next_checkpoint = self.work + _CHECKPOINT_EVERY
            checkpoint()
        stale = self._stale
        node = -heappop(stale)
        is_there_again = stale and stale[0] == -node
        return bool(is_there_again) or node >= self.first or self._update(node)

    def _update(self, x: int) -> bool:
        """Work out the node's bounds again, and strike it if she would bear no step onto it."""
        arrays = self.bounds.arrays
        edges, units, over_limit, lower, lower_on_path, max_distance, _, _ = arrays
        state = self.state[x]
        self.work += edges.offsets[x + 1] - edges.offsets[x]
        if state == STRUCK:
            on_path = over_limit
            anywhere = cheapest(x, edges, units.cost, lower)
        else:
            on_path, anywhere = evaluate(x, arrays)
        if state == FORCED:
            anywhere = on_path
        if on_path == lower_on_path[x] and anywhere == lower[x]:
            return True
        self._assign(x, state, on_path, anywhere)
        if state != STRUCK and on_path > max_distance[x]:
            return self.strike(x, under=self.forced)
        return True

    def _strike_successors(self, y: int) -> bool:
        """Strike each open successor of the forced node y whose fences would make every step onto y too dear."""
        arrays = self.bounds.arrays
        (offsets, heads, _), _, _, lower, lower_on_path, max_distance, _, _ = arrays
        degree = offsets[y + 1] - offsets[y]
        if degree > _MAX_DEGREE:
            return True
        for w in heads[offsets[y] : offsets[y + 1]]:
            if self.is_choice(w):
                self.work += degree
                anywhere = lower[w]
                lower[w] = lower_on_path[w]
                on_path, _ = evaluate(y, arrays)
                lower[w] = anywhere
                if on_path > max_distance[y] and not self.strike(w, under=self.forced):
                    return False
        return True

    def _assign(self, node: int, state: int, on_path: int, anywhere: int) -> None:
        """Give the node this state and these two bounds. Mark the nodes as stale whose bounds depend on the change.

        Her plans take any edge and count `lower`. Her steps take only usable edges, and count `lower_on_path`.
        """
        bounds = self.bounds
        lower = bounds.lower
        lower_on_path = bounds.lower_on_path
        plans_change = anywhere != lower[node]
        steps_change = on_path != lower_on_path[node]
        self._trail.append((node, self.state[node], lower_on_path[node], lower[node]))
        self.state[node] = state
        lower_on_path[node] = on_path
        lower[node] = anywhere
        if plans_change or steps_change:
            offsets, tails, numbers = bounds.into
            usable = bounds.arrays.usable
            self.work += offsets[node + 1] - offsets[node]
            for at in range(offsets[node], offsets[node + 1]):
                if tails[at] < self.first and (plans_change or usable[numbers[at]]):
                    heappush(self._stale, -tails[at])

    def mark(self) -> Mark:
        """Return the present moment. `propagate` must have run since the last change."""
        return Mark(len(self._trail), self.forced, self.first, tuple(self._stale))

    def undo(self, mark: Mark) -> None:
        """Return to that moment."""
        trail_length, self.forced, self.first, stale = mark
        trail = self._trail
        states = self.state
        lower = self.bounds.lower
        lower_on_path = self.bounds.lower_on_path
        while len(trail) > trail_length:
            node, state, on_path, anywhere = trail.pop()
            lower_on_path[node] = on_path
            lower[node] = anywhere
            if states[node] == STRUCK and state != STRUCK:  # it still knows its neighbours, as in Knuth's dancing links
                self.after[self.before[node]] = node
                self.before[self.after[node]] = node
            states[node] = state
        self._stale[:] = stale
        self._newly_forced.clear()


def forced_nodes(forced: Forced, since: Forced = None) -> Iterator[int]:
    """Yield the nodes of the linked list, the newest first. Stop where the older list `since` begins."""
    while forced is not None and forced is not since:
        node, forced = forced
        yield node


def _furthest_steps(bounds: Bounds) -> list[int]:
    """Return, for each node, the latest node to which a usable edge leads from it or from any node before it."""
    offsets, heads, _ = bounds.arrays.edges
    usable = bounds.arrays.usable
    furthest = []
    latest = 0
    for node in interruptible(range(bounds.grid.dag.target)):
        for edge in range(offsets[node], offsets[node + 1]):
            if usable[edge] and heads[edge] > latest:
                latest = heads[edge]
        furthest.append(latest)
    return furthest
