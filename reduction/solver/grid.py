"""Lower bounds on a grid, and the distances that a path's fences force.

Exact distances gain a factor of β's denominator at each fence, so their digits grow with the path. Bounds are
rounded down to a grid instead. A bound is one integer: 2g says "at least g grid steps", and 2g + 1 says "more
than g". The odd bit is what remains of an infinitesimal margin on each fence. It makes the search exact at an
infimum, and the ordinary order of integers is the right order for it.
"""

from typing import NamedTuple

from reduction.model.nameless_graph import Dag, Edges, Path, cheapest, edge_to
from reduction.runtime.engine import Engine, Table, compilable
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import checkpoint
from reduction.solver.goal import Goal

_FIRST_BITS = 8  # Python is fastest on integers below 2^30
_MAX_TABLE_BITS = 4_000_000_000


def check_precision(dag: Dag, refinement: int) -> None:
    """Stop before one number for each node takes more than half a gigabyte."""
    if refinement.bit_length() * dag.count_nodes() > _MAX_TABLE_BITS:
        raise Undecided("the exact answer has too many digits for a graph of this size; ask at a rounder reward")


class Units(NamedTuple):
    """β is `p`/`q`. For an edge's integer cost c, `c * cost` is c as a bound, and `c * reward` is c/β as a bound."""

    p: int
    q: int
    cost: int
    reward: int


class Grid:
    """The grid for one graph. Its steps, of size 1/`steps`, are fine enough to hold every cost c, and c/β, exactly."""

    def __init__(self, dag: Dag, fineness: int | None = None) -> None:
        self.dag = dag
        p, q = dag.beta.as_integer_ratio()
        base = max(q, 2)  # only powers of β's denominator ever make the bounds exact
        self.fineness: int = fineness or base ** -(-_FIRST_BITS // (base.bit_length() - 1))
        check_precision(dag, self.fineness)
        self.steps = dag.scale * p * self.fineness
        self.units = Units(p, q, 2 * p * self.fineness, 2 * q * self.fineness)

    def finer(self) -> "Grid":
        checkpoint()
        return Grid(self.dag, self.fineness**2)

    def limit(self, goal: Goal) -> int:
        """Return the highest bound on the reward that a step needs at which the goal can still be met."""
        whole, rest = divmod(goal.reward.numerator * self.steps, goal.reward.denominator)
        return 2 * whole + (1 if rest else -goal.below)

    def engine(self, over_limit: int = 0) -> Engine:
        """Choose the engine for bounds up to a path's cost over β plus `over_limit`, which `fenced` multiplies by q."""
        return self.dag.engine(self.units.q * (self.dag.longest * self.units.reward + over_limit))

    def along(self, path: Path) -> tuple[Table, Table]:
        """Bound each distance, and the reward that each step needs, under any penalties that keep her on `path`."""
        dag, engine = self.dag, self.engine()
        distance, needs = engine.numbers(dag.count_nodes()), engine.numbers(dag.count_nodes(), -1)
        engine.backward(_along, dag.target, dag.edges, self.units, dag.following(path, engine), distance, needs)
        return distance, needs


@compilable
def fenced(units: Units, need: int, rest: int) -> int:
    """Bound the cost to the target through a fenced edge, beside a step for which she needs the reward `need`.

    With `rest` the distance after that edge, it is more than β·need + (1 − β)·rest.
    """
    p, q, _, _ = units
    return (p * (need >> 1) + (q - p) * (rest >> 1)) // q * 2 + 1


@compilable
def _along(start: int, end: int, edges: Edges, units: Units, following: Table, distance: Table, needs: Table) -> None:
    first, heads, costs = edges
    _, _, cost_unit, reward_unit = units
    for node in range(end - 1, start - 1, -1):
        stay = following[node]
        if stay < 0:
            distance[node] = cheapest(node, edges, cost_unit, distance)
            continue
        step = costs[edge_to(edges, node, stay)]
        needs[node] = need = step * reward_unit + distance[stay]
        least = step * cost_unit + distance[stay]
        for edge in range(first[node], first[node + 1]):
            rest = distance[heads[edge]]
            away = costs[edge] * cost_unit + rest
            if away < least:
                least = min(least, max(away, fenced(units, need, rest)))
        distance[node] = least
