"""MinMaxPathApprox, Algorithm 2 of the paper, in linear time."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from reduction.model.agent import cheapest_distances
from reduction.model.nameless_graph import Configuration, Dag, Path


@dataclass(frozen=True)
class MinMaxPath:
    """A path whose worst edge looks as cheap as possible without penalties, and ϱ/β: no reward below it motivates."""

    path: Path
    lower: Fraction
    distance: list[int]


def minmax_path(dag: Dag) -> MinMaxPath:
    distance = cheapest_distances(dag, Configuration())
    p, q = dag.beta.as_integer_ratio()
    worst = [0] * len(dag.out)
    following = [0] * len(dag.out)
    for node in dag.backward():
        worst[node], following[node] = min(
            (max(q * cost + p * distance[head], worst[head]), head) for head, cost in dag.out[node]
        )
    path = [0]
    while path[-1] != dag.target:
        path.append(following[path[-1]])
    return MinMaxPath(path, Fraction(worst[0], p * dag.scale), distance)


def minmax_path_approx(dag: Dag) -> tuple[Fraction, Configuration]:
    """The lower bound ϱ/β, and penalties that motivate her for at most twice that (Theorem 3)."""
    minmax = minmax_path(dag)
    following = dict(pairwise(minmax.path))
    refinement = dag.beta.numerator
    blocking = int(3 * minmax.lower * dag.scale * refinement)
    # peak[v] is the dearest edge on the ς-path from v until it meets P. The paper walks that path for each node.
    peak = [0] * len(dag.out)
    extra: dict[int, dict[int, int]] = {}
    for node in dag.backward():
        successor, cost = min(dag.out[node], key=lambda edge: edge[1] + minmax.distance[edge[0]])  # ς(v)
        dearest = max(cost, peak[successor])
        row = {head: blocking for head, _ in dag.out[node]}
        if node in following:
            row[successor] = dearest * refinement
            row[following[node]] = 0
        else:
            row[successor] = 0
            peak[node] = dearest
        if charged := {head: amount for head, amount in row.items() if amount}:
            extra[node] = charged
    return minmax.lower, Configuration(extra, refinement)
