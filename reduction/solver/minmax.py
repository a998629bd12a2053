"""MinMaxPathApprox, Algorithm 2 of the paper, in linear time."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from reduction.model.agent import cheapest_distances
from reduction.model.nameless_graph import Configuration, Dag, Edges, Path, edge_to, follow
from reduction.runtime.engine import Table, compilable


@dataclass(frozen=True)
class MinMaxPath:
    """A path whose worst edge looks as cheap as possible without penalties, and ϱ/β: no reward below it motivates."""

    path: Path
    lower: Fraction
    distance: Table


def minmax_path(dag: Dag) -> MinMaxPath:
    distance = cheapest_distances(dag, Configuration())
    p, q = dag.beta.as_integer_ratio()
    engine = dag.engine(q * dag.longest)  # that bounds q·c + p·d
    worst, following = engine.numbers(dag.count_nodes()), engine.indices(dag.count_nodes())
    engine.backward(_least_worst, dag.target, dag.edges, p, q, engine.numbers_of(distance), worst, following)
    return MinMaxPath(follow(following), Fraction(worst[0], p * dag.scale), distance)


def minmax_path_approx(dag: Dag) -> tuple[Fraction, Configuration]:
    """The lower bound ϱ/β, and penalties that motivate her for at most twice that (Theorem 3)."""
    minmax = minmax_path(dag)
    following = dict(pairwise(minmax.path))
    refinement = dag.beta.numerator
    blocking = int(3 * minmax.lower * dag.scale * refinement)
    # peak[v] is the dearest edge on the ς-path from v until it meets P. The paper walks that path for each node.
    peak = [0] * dag.count_nodes()
    extra = [0] * dag.count_edges()
    first, heads, costs = dag.edges
    for node in dag.backward():
        out = range(first[node], first[node + 1])
        planned = min(out, key=lambda edge: costs[edge] + minmax.distance[heads[edge]])  # it leads to ς(v)
        dearest = max(costs[planned], peak[heads[planned]])
        extra[out.start : out.stop] = [blocking] * len(out)
        if node in following:
            extra[planned] = dearest * refinement
            extra[edge_to(dag.edges, node, following[node])] = 0
        else:
            extra[planned] = 0
            peak[node] = dearest
    return minmax.lower, Configuration(extra, refinement)


@compilable
def _least_worst(
    start: int, stop: int, edges: Edges, p: int, q: int, distance: Table, worst: Table, following: Table
) -> None:
    """For each node, how dear the worst edge of its best path looks, and the next node on that path."""
    first, heads, costs = edges
    for node in range(stop - 1, start - 1, -1):
        for edge in range(first[node], first[node + 1]):
            head = heads[edge]
            looks = max(q * costs[edge] + p * distance[head], worst[head])
            if edge == first[node] or (looks, head) < (worst[node], following[node]):
                worst[node], following[node] = looks, head
