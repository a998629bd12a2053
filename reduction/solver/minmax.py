"""MinMaxPathApprox, Algorithm 2 of the paper: penalties that need at most twice the least reward (Theorem 3).

β is p/q. A perceived cost η is kept as q·η, so that it is an integer.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from reduction.model.agent import eta, simulate
from reduction.model.dag import Configuration, Dag, Edges, Path, follow
from reduction.runtime.jit.engine import IntArray, compilable


@dataclass(frozen=True)
class MinMaxPath:
    """The path P whose highest perceived cost ϱ, without penalties, is the least of all paths'.

    No reward below `lower`, which is ϱ/β, motivates her. `distance` is d without penalties. For each node,
    `rho` has q·ϱ for the paths from there, and `following` the next node on the best of them.
    """

    path: Path
    lower: Fraction
    distance: IntArray
    rho: IntArray
    following: IntArray


def minmax_path_approx(dag: Dag, minmax: MinMaxPath) -> Configuration:
    """Return penalties that motivate her for twice the lower bound ϱ/β.

    ς(v) is the next node on a cheapest path from v. For the third case below, the paper walks v, ς(v), ς(ς(v)), ...
    until it meets P, and takes the dearest edge on the way. Going backward, the table `dearest` serves for all walks.
    """
    next_on_path = dict(pairwise(minmax.path))
    offsets, heads, costs = dag.edges
    refinement = dag.beta.numerator  # makes 3ϱ/β a whole number of units
    three_rho_over_beta = int(3 * minmax.lower * dag.scale * refinement)
    dearest = [0] * dag.count_nodes()  # it stays 0 on P, where a walk ends
    extra = [0] * dag.count_edges()
    for v in dag.backward():
        out = range(offsets[v], offsets[v + 1])
        to_sigma = min(out, key=lambda e: costs[e] + minmax.distance[heads[e]])
        dearest_on_the_way = max(costs[to_sigma], dearest[heads[to_sigma]])
        is_on_path = v in next_on_path
        for e in out:
            if heads[e] == next_on_path.get(v) or (e == to_sigma and not is_on_path):
                extra[e] = 0  # an edge of P, or (v, ς(v)) with v off P
            elif e != to_sigma:
                extra[e] = three_rho_over_beta  # too dear to take, or to plan through
            else:
                extra[e] = dearest_on_the_way * refinement  # the edge by which a cheapest path leaves P
        if not is_on_path:
            dearest[v] = dearest_on_the_way
    return Configuration(extra, refinement)


def minmax_path(dag: Dag) -> MinMaxPath:
    """Find the path whose dearest-looking edge, without penalties, looks least dear.

    It is a bottleneck shortest path.
    """
    distance = simulate(dag, Configuration()).distance
    p, q = dag.beta.as_integer_ratio()
    engine = dag.engine(q * dag.max_path_cost)  # that bounds q·η
    rho = engine.numbers(dag.count_nodes())
    following = engine.indices(dag.count_nodes())
    engine.backward(_find_rho, dag.target, dag.edges, p, q, engine.numbers_of(distance), rho, following)
    return MinMaxPath(follow(following), Fraction(rho[0], p * dag.scale), distance, rho, following)


@compilable
def _find_rho(
    start: int, end: int, edges: Edges, p: int, q: int, distance: IntArray, rho: IntArray, following: IntArray
) -> None:
    """For each node v, find how dear the dearest-looking edge must look on a path from v. That is ϱ(v).

    Set `rho[v]` to q times min(max(η(v, w), ϱ(w)) for each edge (v, w)), and `following[v]` to the lowest such w.
    """
    offsets, heads, costs = edges
    for v in range(end - 1, start - 1, -1):
        for e in range(offsets[v], offsets[v + 1]):
            w = heads[e]
            highest = max(eta(costs[e], distance[w], p, q), rho[w])
            if e == offsets[v] or (highest, w) < (rho[v], following[v]):
                rho[v] = highest
                following[v] = w
