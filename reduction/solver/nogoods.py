"""From a path that fails to small nogoods, which rule out every path that fails for the same reason."""

from heapq import heappop, heappush
from itertools import pairwise

from reduction.model.nameless_graph import Path, cheapest
from reduction.runtime.engine import Table
from reduction.runtime.time_limit import checkpoint
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Arc, Nogood
from reduction.solver.one_path import Failure


def nogoods_for(bounds: Bounds, path: Path, failure: Failure) -> list[Nogood]:
    """Find a nogood for each failing step that does not just inherit the failure of a later one."""
    following = dict(pairwise(path))
    failing = set(failure.failing)
    nogoods = []
    for node in failure.failing:
        checkpoint()
        if nogood := _Trace(bounds, following, failure.distance, failing).run(node):
            nogoods.append(nogood)
    return nogoods


class _Trace:
    """Passes demands of the form "this bound is at least that" toward the target.

    A demand that the root bounds already meet ends there. Each other one asks as little of the successors as it
    can, and assumes a node or an edge of the path only if it must.
    """

    def __init__(self, bounds: Bounds, following: dict[int, int], distance: Table, failing: set[int]) -> None:
        self.bounds, self.units, self.edges = bounds, bounds.grid.units, bounds.grid.dag.edges
        self.following, self.distance, self.failing = following, distance, failing
        self.nodes: set[int] = set()
        self.arcs: list[Arc] = []
        self.on_demands: dict[int, int] = {}
        self.free_demands: dict[int, int] = {}
        self.queue: list[int] = []

    def run(self, tail: int) -> Nogood | None:
        bounds, head = self.bounds, self.following[tail]
        recompute = []
        if self.distance[head] > bounds.ceiling[head]:
            impossible = head
            self._demand_on(head, bounds.ceiling[head] + 1)
        else:
            impossible = tail
            recompute.append(tail)
            self._assume_step(tail)
            self._demand_on(head, bounds.over_limit - dict(bounds.row(tail))[head] * self.units.reward)
        self.nodes.add(impossible)
        while self.queue:
            node = heappop(self.queue)
            if recompute and recompute[-1] == node:
                continue
            recompute.append(node)
            if node in self.on_demands:
                if node in self.failing:
                    return None
                if not self._meet_by_any_step(node, self.on_demands[node]):
                    self._meet_by_her_step(node, self.on_demands[node])
            if node in self.free_demands:
                for successor, cost in bounds.row(node):
                    self._demand_low(successor, self.free_demands[node] - cost * self.units.cost)
        implied = {node for arc in self.arcs for node in arc}
        return Nogood(tuple(sorted(self.nodes - implied)), tuple(self.arcs), impossible, tuple(recompute))

    def _assume_step(self, node: int) -> None:
        if len(self.bounds.usable_heads(node)) > 1:
            self.arcs.append((node, self.following[node]))

    def _demand_on(self, node: int, bound: int) -> None:
        if bound <= self.bounds.on[node]:
            return
        if node in self.following:
            self._post(self.on_demands, node, bound)
        else:
            self._post(self.free_demands, node, bound)  # `on` is never below the free distance

    def _demand_low(self, node: int, bound: int) -> None:
        if bound <= self.bounds.low[node]:
            return
        if node in self.following and (bound <= self.bounds.on[node] or bound > self._free_distance(node)):
            self.nodes.add(node)
            self._demand_on(node, bound)
        else:
            self._post(self.free_demands, node, bound)

    def _post(self, demands: dict[int, int], node: int, bound: int) -> None:
        demands[node] = max(bound, demands.get(node, 0))
        heappush(self.queue, node)

    def _free_distance(self, node: int) -> int:
        return cheapest(node, self.edges, self.units.cost, self.distance)

    def _meet_by_any_step(self, node: int, bound: int) -> bool:
        """Meet the demand on `on[node]` whichever edge she takes there, if the path's distances allow it."""
        bounds, units, usable = self.bounds, self.units, set(self.bounds.usable_heads(node))
        if len(usable) == 1:
            return False
        row = bounds.row(node)
        need = cheapest(node, self.edges, units.reward, bounds.on)
        on_demands = [(head, bound - cost * units.cost) for head, cost in row if head in usable]
        low_demands = [(head, self._rest_needed(cost, need, bound)) for head, cost in row]
        if any(wanted > max(self.distance[head], bounds.on[head]) for head, wanted in on_demands):
            return False
        if any(wanted > self.distance[head] for head, wanted in low_demands):
            return False
        for head, wanted in on_demands:
            self._demand_on(head, wanted)
        for head, wanted in low_demands:
            self._demand_low(head, wanted)
        return True

    def _meet_by_her_step(self, node: int, bound: int) -> None:
        units, stay = self.units, self.following[node]
        others = dict(self.bounds.row(node))
        step = others.pop(stay)
        for_the_cost = step * units.reward
        need = for_the_cost + max(self.bounds.on[stay], bound - step * units.cost)
        for head, cost in others.items():
            if cost * units.cost + self.distance[head] < bound:  # only its fence lifts this edge to the bound
                need = max(
                    need, _least(units.p, units.q * (bound >> 1) - (units.q - units.p) * (self.distance[head] >> 1))
                )
        self._assume_step(node)
        self._demand_on(stay, need - for_the_cost)
        for head, cost in others.items():
            self._demand_low(head, self._rest_needed(cost, need, bound))

    def _rest_needed(self, cost: int, need: int, bound: int) -> int:
        """Return the least distance after an edge at which the way through it, fenced or not, reaches `bound`."""
        p, q = self.units.p, self.units.q
        plain = bound - cost * self.units.cost
        missing = q * (bound >> 1) - p * (need >> 1)
        if missing <= 0:
            return 0
        return plain if p == q else min(plain, _least(q - p, missing))


def _least(weight: int, total: int) -> int:
    """Return the least bound whose number of grid steps, times `weight`, is at least `total`."""
    return 2 * -(-total // weight)
