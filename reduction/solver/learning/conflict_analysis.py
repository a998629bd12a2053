"""Conflict analysis: from a path that fails to a small nogood, which rules out every path that fails for that reason.

A CDCL SAT solver resolves a conflict back through its reasons until only decisions are left. Here the conflict is a
step that looks too dear, the reasons are bounds on later distances, and the decisions are the path's nodes and edges.
As in lazy clause generation, what gets explained is a bound. A *demand* is a statement "this node's distance is at
least that" which is still to be explained. It is replaced by the weakest demands on the node's successors that imply
it:

- A demand that the bounds of ../bounds.py already meet needs no explanation.
- A demand *anywhere* holds whether the node is on the path or not. Each of its edges must then be dear enough.
- A demand *on the path* may also count on the fences at that node. The nogood then names the node, or her step there.

Invariants: the failed path's own distances meet every open demand. The nodes and edges named so far, with the open
demands, imply the conflict. Nodes are explained in topological order, so each is handled once.

In the package's example, the path through w fails at s → v, which demands that v's distance be above 14. The way by u
is above 14 anyway. The edge v → w of cost 4 demands that w's distance be above 10, which holds if w is on the path. So
the nogood is {v, w}, and does not name u or a.

Reference: Marques-Silva and Sakallah, GRASP: A Search Algorithm for Propositional Satisfiability, IEEE Transactions on
Computers 48, 1999.
"""

from heapq import heappop, heappush
from itertools import pairwise

from reduction.model.dag import Path, cheapest
from reduction.runtime.deadline import checkpoint
from reduction.runtime.jit.engine import IntArray
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Arc, Nogood
from reduction.solver.one_path import PathFailure


def analyse_conflicts(bounds: Bounds, path: Path, failure: PathFailure) -> list[Nogood]:
    """Return a nogood for each step of the path that is too dear, unless it only inherits a later step's failure."""
    following = dict(pairwise(path))
    failing = set(failure.failing)
    nogoods = []
    for node in failure.failing:
        checkpoint()
        if nogood := _Analysis(bounds, following, failure.distance, failing).run(node):
            nogoods.append(nogood)
    return nogoods


class _Analysis:
    """Explains one failing step.

    `following` maps each node of the path to the next, and `distance` has the path's bounds.

    `nodes` and `arcs` collect the nogood. The open demands are in two dictionaries by node, and `queue` is a heap of
    those nodes.
    """

    def __init__(self, bounds: Bounds, following: dict[int, int], distance: IntArray, failing: set[int]) -> None:
        self.bounds = bounds
        self.units = bounds.grid.units
        self.edges = bounds.grid.dag.edges
        self.following = following
        self.distance = distance
        self.failing = failing
        self.nodes: set[int] = set()
        self.arcs: list[Arc] = []
        self.on_path_demands: dict[int, int] = {}
        self.free_demands: dict[int, int] = {}
        self.queue: list[int] = []

    def run(self, tail: int) -> Nogood | None:
        """Explain why she gives up at `tail`. Return None if the explanation leads to another step that fails."""
        bounds = self.bounds
        head = self.following[tail]
        recompute = []
        if self.distance[head] > bounds.max_distance[head]:
            impossible = head
            self._demand_on_path(head, bounds.max_distance[head] + 1)
        else:
            impossible = tail
            recompute.append(tail)
            self._assume_step(tail)
            self._demand_on_path(head, bounds.limit + 1 - dict(bounds.row(tail))[head] * self.units.reward)
        self.nodes.add(impossible)
        while self.queue:
            node = heappop(self.queue)
            if recompute and recompute[-1] == node:
                continue
            recompute.append(node)
            if node in self.on_path_demands:
                if node in self.failing:
                    return None
                if not self._meet_by_any_step(node, self.on_path_demands[node]):
                    self._meet_by_her_step(node, self.on_path_demands[node])
            if node in self.free_demands:
                for successor, cost in bounds.row(node):
                    self._demand_anywhere(successor, self.free_demands[node] - cost * self.units.cost)
        implied = {node for arc in self.arcs for node in arc}
        return Nogood(tuple(sorted(self.nodes - implied)), tuple(self.arcs), impossible, tuple(recompute))

    def _assume_step(self, node: int) -> None:
        """Add the path's edge out of this node to the nogood, unless it is her only usable one there."""
        if len(self.bounds.usable_heads(node)) > 1:
            self.arcs.append((node, self.following[node]))

    def _demand_on_path(self, node: int, bound: int) -> None:
        """Demand that the node's distance be at least `bound` if she walks through it."""
        if bound <= self.bounds.lower_on_path[node]:
            return
        if node in self.following:
            self._enqueue(self.on_path_demands, node, bound)
        else:
            self._enqueue(self.free_demands, node, bound)  # `lower_on_path` is never below the free distance

    def _demand_anywhere(self, node: int, bound: int) -> None:
        """Demand that the node's distance be at least `bound`, whether or not she walks through it.

        If it is on the failed path, and its bound there is enough or its fences are needed, add it to the nogood
        instead.
        """
        if bound <= self.bounds.lower[node]:
            return
        if node in self.following and (bound <= self.bounds.lower_on_path[node] or bound > self._free_distance(node)):
            self.nodes.add(node)
            self._demand_on_path(node, bound)
        else:
            self._enqueue(self.free_demands, node, bound)

    def _enqueue(self, demands: dict[int, int], node: int, bound: int) -> None:
        """Open a demand on the node. Of two demands of one kind, the higher is kept."""
        demands[node] = max(bound, demands.get(node, 0))
        heappush(self.queue, node)

    def _free_distance(self, node: int) -> int:
        """Return the node's distance, as a bound on the grid, if it had no fence and its successors had the path's."""
        return cheapest(node, self.edges, self.units.cost, self.distance)

    def _meet_by_any_step(self, node: int, bound: int) -> bool:
        """Try to explain a demand on a node of the path in a way that holds whichever edge she takes there.

        Return whether that worked. It keeps her edge out of the nogood, which then rules out more paths.
        """
        bounds = self.bounds
        units = self.units
        usable = set(self.bounds.usable_heads(node))
        if len(usable) == 1:
            return False
        row = bounds.row(node)
        need = cheapest(node, self.edges, units.reward, bounds.lower_on_path)
        on_path_demands = [(head, bound - cost * units.cost) for head, cost in row if head in usable]
        low_demands = [(head, self._rest_needed(cost, need, bound)) for head, cost in row]
        if any(wanted > max(self.distance[head], bounds.lower_on_path[head]) for head, wanted in on_path_demands):
            return False
        if any(wanted > self.distance[head] for head, wanted in low_demands):
            return False
        for head, wanted in on_path_demands:
            self._demand_on_path(head, wanted)
        for head, wanted in low_demands:
            self._demand_anywhere(head, wanted)
        return True

    def _meet_by_her_step(self, node: int, bound: int) -> None:
        """Explain a demand on a node of the path by the edge that she takes there.

        The way along that edge must reach `bound`, and so must each other way, with the fence that her step gives it.
        """
        units = self.units
        stay = self.following[node]
        others = dict(self.bounds.row(node))
        step = others.pop(stay)
        for_the_cost = step * units.reward
        need = for_the_cost + max(self.bounds.lower_on_path[stay], bound - step * units.cost)
        for head, cost in others.items():
            if cost * units.cost + self.distance[head] < bound:  # only its fence lifts this edge to the bound
                need = max(
                    need,
                    _least_bound(units.p, units.q * (bound >> 1) - (units.q - units.p) * (self.distance[head] >> 1)),
                )
        self._assume_step(node)
        self._demand_on_path(stay, need - for_the_cost)
        for head, cost in others.items():
            self._demand_anywhere(head, self._rest_needed(cost, need, bound))

    def _rest_needed(self, cost: int, need: int, bound: int) -> int:
        """Return the least distance D of an edge's head that makes the way through that edge cost `bound` or more.

        Either cost + D reaches the bound, or the edge's fence makes up the rest. Against a step that needs the reward
        `need`, the fence lifts the way to β·need + (1 − β)·D. `cost` is the graph's integer; the others and the result
        are bounds on the grid, as grid.py encodes them.
        """
        p = self.units.p
        q = self.units.q
        plain = bound - cost * self.units.cost
        missing = q * (bound >> 1) - p * (need >> 1)
        if missing <= 0:
            return 0
        return plain if p == q else min(plain, _least_bound(q - p, missing))


def _least_bound(weight: int, total: int) -> int:
    """Return the weakest bound "at least g grid steps" for which g × `weight` reaches `total`.

    As in grid.py, that bound is written as the integer 2g.
    """
    return 2 * -(-total // weight)
