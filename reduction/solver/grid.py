"""Lower bounds on a grid, and the distances that a path's fences force.

Exact distances gain a factor of β's denominator at each fence, so their digits grow with the path. Bounds are
rounded down to a grid instead. A bound is one integer: 2g says "at least g grid steps", and 2g + 1 says "more
than g". The odd bit is what remains of an infinitesimal margin on each fence. It makes the search exact at an
infimum, and the ordinary order of integers is the right order for it.
"""

from itertools import pairwise

from reduction.model.nameless_graph import Dag, Path, cheapest
from reduction.runtime.errors import Undecided
from reduction.solver.goal import Goal

_FIRST_BITS = 8  # Python is fastest on integers below 2^30
_MAX_TABLE_BITS = 4_000_000_000


def check_precision(dag: Dag, refinement: int) -> None:
    """Stop before one number for each node takes more than half a gigabyte."""
    if refinement.bit_length() * len(dag.out) > _MAX_TABLE_BITS:
        raise Undecided("the exact answer has too many digits for a graph of this size; ask at a rounder reward")


class Grid:
    """Steps of 1/`steps`, fine enough to hold every cost c, and c/β, exactly."""

    def __init__(self, dag: Dag, fineness: int | None = None) -> None:
        self.dag = dag
        self.p, self.q = dag.beta.as_integer_ratio()
        base = max(self.q, 2)  # only powers of β's denominator ever make the bounds exact
        self.fineness: int = fineness or base ** -(-_FIRST_BITS // (base.bit_length() - 1))
        check_precision(dag, self.fineness)
        self.steps = dag.scale * self.p * self.fineness
        # An edge's integer cost times these is c, and c/β, as a bound.
        self.cost_unit = 2 * self.p * self.fineness
        self.toll_unit = 2 * self.q * self.fineness

    def finer(self) -> "Grid":
        return Grid(self.dag, self.fineness**2)

    def limit(self, goal: Goal) -> int:
        """The greatest bound on a step's need that does not rule the goal out."""
        whole, rest = divmod(goal.reward.numerator * self.steps, goal.reward.denominator)
        return 2 * whole + (1 if rest else -goal.below)

    def fenced(self, need: int, rest: int) -> int:
        """The cost to the target through an edge that looks worse than a step which needs the reward `need`.

        With `rest` the distance after that edge, it is more than β·need + (1 − β)·rest.
        """
        return (self.p * (need >> 1) + (self.q - self.p) * (rest >> 1)) // self.q * 2 + 1

    def along(self, path: Path) -> tuple[list[int], dict[int, int]]:
        """Under any penalties that keep her on `path`: bounds on each distance, and on what each step needs."""
        out, cost_unit = self.dag.out, self.cost_unit
        following = dict(pairwise(path))
        distance = [0] * len(out)
        needs: dict[int, int] = {}
        for node in self.dag.backward():
            row = out[node]
            if node not in following:
                distance[node] = cheapest(row, cost_unit, distance)
                continue
            stay = following[node]
            step = dict(row)[stay]
            needs[node] = need = step * self.toll_unit + distance[stay]
            least = step * cost_unit + distance[stay]
            for head, cost in row:
                away = cost * cost_unit + distance[head]
                if away < least:
                    least = min(least, max(away, self.fenced(need, distance[head])))
            distance[node] = least
        return distance, needs
