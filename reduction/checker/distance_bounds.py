"""Lower bounds on distances, derived from the graph alone. docs/theory/certificates.md proves them.

They hold under any penalties that motivate her for the reward and leave her exactly one path.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from math import lcm

from reduction.model.dag import Dag
from reduction.runtime.deadline import interruptible

Bound = tuple[int, bool]
"""(x, False) says "at least x grid steps", and (x, True) says "more than x". Tuples order them rightly."""


class Bounds:
    """`on[v]` bounds the distance of v if v is on her path, or is None if it cannot be. `low[v]` always does."""

    def __init__(self, dag: Dag, reward: Fraction, grid: int, below: bool = False) -> None:
        """With `below`, the bounds are for any reward that is strictly less than this one."""
        steps = lcm(grid, dag.scale)  # so that no cost is rounded
        self.out = dag.out
        self.stretch = steps // dag.scale
        self.p, self.q = dag.beta.as_integer_ratio()
        # Perceived costs are kept times q, which makes them integers. So is βr, rounded down.
        whole, rest = divmod(self.p * reward.numerator * steps, reward.denominator)
        self.perceived_reward: Bound = (whole - 1, True) if below and not rest else (whole, rest > 0)
        self.on: list[Bound | None] = [(0, False)] * len(dag.out)
        self.low: list[Bound] = [(0, False)] * len(dag.out)
        for node in dag.backward():
            self.on[node], self.low[node] = self._evaluate(node, None, self.on.__getitem__, self.low.__getitem__)

        # The edges that she might take, and the cheapest of them into each node.
        self.usable: dict[int, list[int]] = {}
        self.cheapest_in = {0: 0}
        for node in interruptible(range(dag.target)):
            if node in self.cheapest_in:
                edges = [(head, cost) for head, cost in dag.out[node] if self._theta(cost, self.on[head])]
                self.usable[node] = [head for head, _ in edges]
                for head, cost in edges:
                    self.cheapest_in[head] = min(cost, self.cheapest_in.get(head, cost))

    def rules_out(self, nodes: Collection[int], steps: Mapping[int, int], node: int, recompute: Iterable[int]) -> bool:
        """Say whether no motivating path can hold all the `nodes` and take the edges in `steps`.

        Assume that one does, and work out the bounds of the nodes in `recompute` again. It is ruled out if she then
        bears no step out of one of the `nodes`, or no step onto `node`.
        """
        new: dict[int, tuple[Bound | None, Bound]] = {}

        def on(v: int) -> Bound | None:
            return new[v][0] if v in new else self.on[v]

        def low(v: int) -> Bound:
            return (on(v) if v in nodes else None) or (new[v][1] if v in new else self.low[v])

        for v in interruptible(sorted(set(recompute), reverse=True)):
            if self.out[v]:
                new[v] = self._evaluate(v, steps.get(v), on, low)
        if node not in self.cheapest_in or any(on(v) is None for v in nodes):
            return True
        return node != 0 and not self._theta(self.cheapest_in[node], on(node))

    def _theta(self, cost: int, rest: Bound | None) -> Bound | None:
        """Return θ = c + β·rest, times q, or None if she would give up rather than take the edge."""
        if rest is None:
            return None
        theta = (self.q * cost * self.stretch + self.p * rest[0], rest[1])
        return theta if theta <= self.perceived_reward else None

    def _evaluate(
        self, node: int, step: int | None, on: Callable[[int], Bound | None], low: Callable[[int], Bound]
    ) -> tuple[Bound | None, Bound]:
        """Return the node's bounds (`on`, `low`). If `step` is given, `on` assumes that she goes there next."""
        thetas: list[tuple[int, int]] = []
        plans: list[Bound] = []
        for head, cost in self.out[node]:
            rest = on(head)
            if step in (None, head) and rest and (theta := self._theta(cost, rest)):
                thetas.append((theta[0], head))
                plans.append((cost * self.stretch + rest[0], rest[1]))  # she plans the way she goes
        least_two = sorted(thetas)[:2]
        unfenced: list[Bound] = []
        for head, cost in self.out[node]:
            distance, strict = low(head)
            unfenced.append((cost * self.stretch + distance, strict))
            for taken_theta, taken in least_two:
                if taken != head:  # she plans through `head`, which must look worse than the edge she takes
                    plans.append(max(unfenced[-1], ((taken_theta + (self.q - self.p) * distance) // self.q, True)))
        return min(plans, default=None), min(unfenced)
