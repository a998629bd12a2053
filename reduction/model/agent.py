"""The present-biased agent, as Section 2 of the paper defines her. Every answer is confirmed by simulating her.

    d(w)      the cost of a cheapest path from w to t
    η(v, w)   = c(v, w) + β·d(w), the perceived cost of an edge: what it "looks like" to her
    ζ(v)      the least η(v, w) over the edges out of v

At v she takes any edge with η(v, w) = ζ(v), and gives up if ζ(v) > β·r. Each cost c includes its penalty.
With β = p/q, the code keeps η and ζ multiplied by q, so that they are integers.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from reduction.model.dag import Configuration, Dag, Edges, Path
from reduction.runtime.deadline import interruptible
from reduction.runtime.jit.engine import IntArray, compilable


@dataclass(frozen=True)
class Behaviour:
    """What she does if she never gives up. `distance` is d, and `zeta` is q·ζ at each node that she may reach.

    `reached` marks those nodes, and `taken` marks the edges that some way of breaking ties leads her along.
    """

    dag: Dag
    configuration: Configuration
    distance: IntArray
    zeta: IntArray
    reached: IntArray
    taken: IntArray
    highest_zeta: int

    @property
    def unit(self) -> int:
        """To go on from v, she needs the reward ζ(v)/β, which is `zeta[v] / unit`."""
        return self.dag.beta.numerator * self.dag.scale * self.configuration.refinement

    @property
    def needed_reward(self) -> Fraction:
        """The least reward for which she reaches the target on every tie."""
        return Fraction(self.highest_zeta, self.unit)

    def path(self) -> Path:
        """Return her path if she breaks each tie by the first edge."""
        offsets, heads, _ = self.dag.edges
        path = [node := 0]
        target = self.dag.target
        find = self.taken.index
        while node != target:
            path.append(node := heads[find(1, offsets[node])])
        return path

    def gives_up_at(self, reward: Fraction) -> int | None:
        """Return the first node where she may give up for this reward, or None if she always arrives."""
        if self.needed_reward <= reward:
            return None
        accepted = reward * self.unit // 1
        return next(node for node, zeta in enumerate(interruptible(self.zeta)) if zeta > accepted)

    @cached_property
    def choices(self) -> dict[int, list[int]]:
        """For each node but the target that she may reach, in topological order, the nodes that she may go to next."""
        offsets, heads, _ = self.dag.edges
        nodes = (node for node in interruptible(range(self.dag.target)) if self.reached[node])
        return {node: [heads[e] for e in range(offsets[node], offsets[node + 1]) if self.taken[e]] for node in nodes}


class _Costs(NamedTuple):
    """With its penalty, edge e costs `edges.costs[e] * refinement + extra[e]`."""

    edges: Edges
    refinement: int
    extra: IntArray


def simulate(dag: Dag, configuration: Configuration) -> Behaviour:
    """Follow her over all ties at once, in linear time."""
    p, q = dag.beta.as_integer_ratio()
    nodes = dag.count_nodes()
    edges = dag.count_edges()
    # An edge and a path after it cost at most this with their penalties, so q times it bounds q·η.
    dearest_plan = dag.max_path_cost * configuration.refinement + sum(configuration.extra)
    engine = dag.engine(q * dearest_plan)
    extra = engine.numbers_of(configuration.extra) if configuration.extra else engine.numbers(edges)
    costs = _Costs(dag.edges, configuration.refinement, extra)
    distance = engine.numbers(nodes)
    engine.backward(_find_distances, dag.target, costs, distance)
    zeta = engine.numbers(nodes)
    reached = engine.flags(nodes)
    taken = engine.flags(edges)
    reached[0] = 1
    highest = engine.forward(_walk, dag.target, costs, distance, p, q, zeta, reached, taken)
    return Behaviour(dag, configuration, distance, zeta, reached, taken, max(highest))


@compilable
def eta(cost: int, distance: int, p: int, q: int) -> int:
    """Return q·η for an edge of that cost, with that distance after it."""
    return q * cost + p * distance


@compilable
def _find_distances(start: int, end: int, costs: _Costs, distance: IntArray) -> None:
    """Set d(v) = min(c(v, w) + d(w) for each edge (v, w)), from the target backward."""
    (offsets, heads, plain), refinement, extra = costs
    for v in range(end - 1, start - 1, -1):
        least = -1
        for e in range(offsets[v], offsets[v + 1]):
            total = plain[e] * refinement + extra[e] + distance[heads[e]]
            if total < least or least < 0:
                least = total
        distance[v] = least


@compilable
def _walk(
    start: int,
    end: int,
    costs: _Costs,
    distance: IntArray,
    p: int,
    q: int,
    zeta: IntArray,
    reached: IntArray,
    taken: IntArray,
) -> int:
    """At each node that she reaches, find ζ and take every edge with η = ζ. Return the highest q·ζ."""
    (offsets, heads, plain), refinement, extra = costs
    highest = 0
    for v in range(start, end):
        if reached[v]:
            out = range(offsets[v], offsets[v + 1])
            etas = [eta(plain[e] * refinement + extra[e], distance[heads[e]], p, q) for e in out]
            zeta[v] = lowest = min(etas)
            for e, perceived in zip(out, etas):
                if perceived == lowest:
                    taken[e] = reached[heads[e]] = 1
            highest = max(highest, lowest)
    return highest
