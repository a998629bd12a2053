"""PathAndFence, Algorithm 1 of the paper: the least penalties that keep her on a path. In its natural form:

    for each node v of the path, from its end backward, with u the next node on the path:
        for each other edge (v, w):
            penalty(v, w) = max(0, η(v, u) − η(v, w) + margin)

η(v, w) is what the edge looks like to her: its cost, plus β times the distance of w.
η depends on the distances, and those on the penalties set so far. So `_fence` goes backward through all nodes, and
not only those of the path, and works out each node's distance as soon as its edges have their penalties.

β is p/q. A perceived cost η is kept as q·η, so that it is an integer.

The algorithm is here in two forms.

- `_fence` sets real penalties, rounded up. Every "yes" comes from it.
- `fenced_distance` is one round of the outer loop, for the node v. It keeps only the distance of v, rounded down to the
  grid of `grid.py`. The enumeration runs this round, and its every "no" rests on it.

With a penalty, the way through (v, w) costs c(v, w) + penalty(v, w) + d(w). Put in the line above, and that is

    max(c(v, w) + d(w),  η(v, u) + (1 − β)·d(w) + margin)

So the round needs no penalty, and its margin can be infinitesimal. tests/solver/test_bounds.py holds the two forms
against each other, and against the paper's.
"""

from fractions import Fraction
from typing import NamedTuple

from reduction.model.agent import eta
from reduction.model.dag import Configuration, Dag, Edges, Path, cheapest, edge_to
from reduction.runtime.jit.engine import IntArray, compilable
from reduction.solver.goal import Witness
from reduction.solver.grid import Grid, Units, check_precision


def path_and_fence(dag: Dag, path: Path, epsilon: Fraction) -> Witness:
    """Return penalties that keep her on `path`, for at most `epsilon` more reward than any can (Proposition 1).

    Nothing is rounded. The margin is the paper's: βε/(m − 2) for a path of m nodes, and βε for a single edge.

    Here β is 1/2. Her step to t looks like 2, and putting it off looks like 0 + 3/2. So that edge gets 1/2 and the
    margin.

    >>> from pathfence import TaskGraph
    >>> graph = TaskGraph.from_edges([("s", "t", 2), ("s", "later", 0), ("later", "t", 3)], "1/2")
    >>> witness = path_and_fence(graph.dag, graph.path(["s", "t"]), epsilon=Fraction(1, 5))
    >>> graph.penalties(witness.configuration), witness.reward
    ({('s', 'later'): Fraction(3, 5)}, Fraction(4, 1))
    """
    margin = dag.beta * epsilon / max(len(path) - 2, 1)
    q = dag.beta.denominator
    # Each fence can divide by β's denominator once more, and nothing else divides.
    refinement = margin.denominator * q ** sum(len(dag.row(node)) > 1 for node in path)
    return fence(dag, path, refinement, int(margin * q * dag.scale * refinement))


def fence(dag: Dag, path: Path, refinement: int, margin: int) -> Witness:
    """Return penalties that make every edge that leaves `path` look dearer than her step, by `margin`.

    Penalties are rounded up to whole units, which are `refinement` times finer than those of the graph's integer costs.
    The margin is in units q times finer still, for β = p/q. So a margin of 1 gives the least penalties that break every
    tie. With a margin of 0 she may leave the path on a tie, and the result only bounds what the path needs.
    """
    check_precision(dag, refinement)
    p, q = dag.beta.as_integer_ratio()
    # No penalty lies on her path. So with L = max_path_cost * refinement: d ≤ L, q·η ≤ q·L, a penalty ≤ L + margin,
    # and a plan through a fence costs at most 2·L + margin.
    engine = dag.engine(2 * q * dag.max_path_cost * refinement + margin + q)
    following = dag.following(path, engine)
    distance = engine.numbers(dag.count_nodes())
    extra = engine.numbers(dag.count_edges())
    highest = engine.backward(
        _fence, dag.target, dag.edges, following, _Units(p, q, refinement, margin), distance, extra
    )
    return Witness(path, Configuration(extra, refinement), Fraction(max(highest), p * dag.scale * refinement))


class _Units(NamedTuple):
    p: int
    q: int
    refinement: int
    margin: int


@compilable
def _fence(
    start: int, end: int, edges: Edges, following: IntArray, units: _Units, distance: IntArray, extra: IntArray
) -> int:
    """Run the header's loop on these nodes, backward. Return q times the most that one of her steps there looks like.

    `following[v]` is her next node after v, or -1 off the path. It fills in `distance` by node, and the penalties
    `extra` by edge. Both count in the graph's integer costs times `units.refinement`. `units.margin` is the
    header's margin, in q times that.
    """
    offsets, heads, costs = edges
    p, q, refinement, margin = units
    highest = 0
    for v in range(end - 1, start - 1, -1):
        u = following[v]
        if u < 0:  # v is not on the path
            distance[v] = cheapest(v, edges, refinement, distance)
            continue
        step = costs[edge_to(edges, v, u)] * refinement
        eta_of_step = eta(step, distance[u], p, q)
        highest = max(highest, eta_of_step)
        distance[v] = step + distance[u]
        for e in range(offsets[v], offsets[v + 1]):
            w = heads[e]
            cost = costs[e] * refinement
            if w != u:
                penalty_times_q = max(0, eta_of_step - eta(cost, distance[w], p, q) + margin)
                extra[e] = (penalty_times_q + q - 1) // q  # rounded up
                distance[v] = min(distance[v], cost + extra[e] + distance[w])
    return highest


@compilable
def fenced_distance(v: int, step: int, edges: Edges, units: Units, distance: IntArray) -> int:
    """Run the round for v on lower bounds. Return the distance of v if she takes its edge number `step`.

    Each other edge of v is fenced against that one. `distance` has the bounds of all later nodes.
    """
    offsets, heads, costs = edges
    _, _, cost_unit, reward_unit = units
    need = costs[step] * reward_unit + distance[heads[step]]  # η(v, u)/β
    least = costs[step] * cost_unit + distance[heads[step]]
    for edge in range(offsets[v], offsets[v + 1]):
        rest = distance[heads[edge]]
        away = costs[edge] * cost_unit + rest
        if away < least:
            least = min(least, max(away, fenced(units, need, rest)))
    return least


@compilable
def fenced(units: Units, need: int, rest: int) -> int:
    """Return a lower bound on the cost to the target through an edge that is fenced against her step.

    She needs the reward `need` for that step, and `rest` is the distance after the fenced edge. That edge must look
    dearer than β·need, so the way through it costs more than β·need + (1 − β)·rest.

    In all three numbers, 2x stands for "at least x" and 2x + 1 for "more than x".
    """
    p, q, _, _ = units
    return (p * (need >> 1) + (q - p) * (rest >> 1)) // q * 2 + 1


def bounds_along(grid: Grid, path: Path) -> tuple[IntArray, IntArray]:
    """Return lower bounds that hold under any penalties that keep her on `path`, as two arrays by node.

    The first has the distance. The second has the reward that she needs for her step there, or -1 off the path.
    """
    dag = grid.dag
    engine = grid.engine()
    distance = engine.numbers(dag.count_nodes())
    needs = engine.numbers(dag.count_nodes(), -1)
    engine.backward(_bound_along, dag.target, dag.edges, grid.units, dag.following(path, engine), distance, needs)
    return distance, needs


@compilable
def _bound_along(
    start: int, end: int, edges: Edges, units: Units, following: IntArray, distance: IntArray, needs: IntArray
) -> None:
    """Fill in the arrays of `bounds_along`, from the target backward. `following[v]` is her next node, or -1."""
    for v in range(end - 1, start - 1, -1):
        u = following[v]
        if u < 0:
            distance[v] = cheapest(v, edges, units.cost, distance)
        else:
            step = edge_to(edges, v, u)
            needs[v] = edges.costs[step] * units.reward + distance[u]
            distance[v] = fenced_distance(v, step, edges, units, distance)
