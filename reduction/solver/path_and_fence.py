"""PathAndFence, Algorithm 1 of the paper."""

from fractions import Fraction

from reduction.model.nameless_graph import Configuration, Dag, Edges, Path, cheapest, edge_to
from reduction.runtime.engine import Table, compilable
from reduction.solver.goal import Witness
from reduction.solver.grid import check_precision


def path_and_fence(dag: Dag, path: Path, epsilon: Fraction) -> Witness:
    """Penalties that keep her on `path` for at most `epsilon` more reward than any others that do (Proposition 1).

    This is the paper's algorithm with nothing rounded. Its margin βε/(m − 2) is taken as βε for a single edge.
    """
    margin = dag.beta * epsilon / max(len(path) - 2, 1)
    q = dag.beta.denominator
    # Each fence can divide by β's denominator once more, and nothing else divides.
    refinement = margin.denominator * q ** sum(len(dag.row(node)) > 1 for node in path)
    return fence(dag, path, refinement, int(margin * q * dag.scale * refinement))


def fence(dag: Dag, path: Path, refinement: int, margin: int) -> Witness:
    """Make every edge that leaves `path` look worse, by `margin`, than the edge that stays on it.

    Penalties are rounded up to whole units of 1/(`refinement` * scale). Perceived costs and the margin are in
    units q times smaller, for β = p/q. So a margin of 1 gives the least whole penalties that break every tie.
    With a margin of 0 she may leave the path on a tie, and the result only bounds what the path needs.
    """
    check_precision(dag, refinement)
    p, q = dag.beta.as_integer_ratio()
    # No penalty lies on her path, so no distance passes what a path costs without them. No perceived cost passes q
    # times that, no penalty that cost and the margin, and no plan through a fence twice that cost and the margin.
    engine = dag.engine(2 * q * dag.longest * refinement + margin + 1)
    following = dag.following(path, engine)
    distance, extra = engine.numbers(dag.count_nodes()), engine.numbers(dag.count_edges())
    highest = engine.backward(_fence, dag.target, dag.edges, following, p, q, refinement, margin, distance, extra)
    return Witness(path, Configuration(extra, refinement), Fraction(max(highest), p * dag.scale * refinement))


@compilable
def _fence(
    start: int,
    stop: int,
    edges: Edges,
    following: Table,
    p: int,
    q: int,
    refinement: int,
    margin: int,
    distance: Table,
    extra: Table,
) -> int:
    """The algorithm's loop, from the target backward. Returns the highest perceived cost of her steps."""
    first, heads, costs = edges
    highest = 0
    for node in range(stop - 1, start - 1, -1):
        stay = following[node]
        if stay < 0:
            distance[node] = cheapest(node, first, heads, costs, refinement, distance)
            continue
        step = costs[edge_to(edges, node, stay)] * refinement
        perceived = q * step + p * distance[stay]
        highest = max(highest, perceived)
        least = step + distance[stay]
        for edge in range(first[node], first[node + 1]):
            if heads[edge] != stay:
                price, rest = costs[edge] * refinement, distance[heads[edge]]
                shortfall = perceived - (q * price + p * rest) + margin
                if shortfall > 0:
                    extra[edge] = penalty = -(-shortfall // q)
                    price += penalty
                if price + rest < least:
                    least = price + rest
        distance[node] = least
    return highest
