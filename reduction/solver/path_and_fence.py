"""PathAndFence, Algorithm 1 of the paper."""

from fractions import Fraction
from itertools import pairwise

from reduction.model.nameless_graph import Configuration, Dag, Path, cheapest
from reduction.solver.goal import Witness
from reduction.solver.grid import check_precision


def path_and_fence(dag: Dag, path: Path, epsilon: Fraction) -> Witness:
    """Penalties that keep her on `path` for at most `epsilon` more reward than any others that do (Proposition 1).

    This is the paper's algorithm with nothing rounded. Its margin βε/(m − 2) is taken as βε for a single edge.
    """
    margin = dag.beta * epsilon / max(len(path) - 2, 1)
    q = dag.beta.denominator
    # Each fence can divide by β's denominator once more, and nothing else divides.
    refinement = margin.denominator * q ** sum(len(dag.out[node]) > 1 for node in path)
    return fence(dag, path, refinement, int(margin * q * dag.scale * refinement))


def fence(dag: Dag, path: Path, refinement: int, margin: int) -> Witness:
    """Make every edge that leaves `path` look worse, by `margin`, than the edge that stays on it.

    Penalties are rounded up to whole units of 1/(`refinement` * scale). Perceived costs and the margin are in
    units q times smaller, for β = p/q. So a margin of 1 gives the least whole penalties that break every tie.
    With a margin of 0 she may leave the path on a tie, and the result only bounds what the path needs.
    """
    check_precision(dag, refinement)
    p, q = dag.beta.as_integer_ratio()
    following = dict(pairwise(path))
    distance = [0] * len(dag.out)
    extra: dict[int, dict[int, int]] = {}
    highest = 0
    for node in dag.backward():
        row = dag.out[node]
        if node not in following:
            distance[node] = cheapest(row, refinement, distance)
            continue
        stay = following[node]
        step = dict(row)[stay] * refinement
        perceived = q * step + p * distance[stay]
        highest = max(highest, perceived)
        least = step + distance[stay]
        for head, cost in row:
            if head != stay:
                price = cost * refinement
                shortfall = perceived - (q * price + p * distance[head]) + margin
                if shortfall > 0:
                    extra.setdefault(node, {})[head] = penalty = -(-shortfall // q)
                    price += penalty
                if price + distance[head] < least:
                    least = price + distance[head]
        distance[node] = least
    return Witness(path, Configuration(extra, refinement), Fraction(highest, p * dag.scale * refinement))
