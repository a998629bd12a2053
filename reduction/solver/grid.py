"""Lower bounds on distances in fixed-point arithmetic, rounded down.

Exact distances gain a factor of β's denominator at each fence, so their digits grow with the path. So they are rounded
down to a *grid* instead. A *bound* is one integer: 2g says "at least g grid steps", and 2g + 1 says "more than g".

The odd bit plays the part of the infinitesimal δ with which SMT solvers handle strict inequalities. A fence must make
an edge look strictly dearer than her step, so a way through it costs "more than" some number. That makes the search
exact even at an infimum that is not attained. The order of the integers is the right order for such bounds.

For example, with 10 steps to the unit, the bound 25 says "more than 1.2", and lies between 24 and 26.

β is p/q throughout.
"""

from fractions import Fraction
from typing import NamedTuple

from reduction.model.dag import Dag
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import Undecided
from reduction.runtime.jit.engine import Engine
from reduction.solver.goal import Goal

_FIRST_BITS = 8  # Python is fastest on integers below 2^30
_MAX_TABLE_BITS = 4_000_000_000


def check_precision(dag: Dag, refinement: int) -> None:
    """Raise Undecided if one number for each node, in units `refinement` times finer, would pass 500 MB."""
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
        """Return a grid for the same graph with twice as many digits."""
        checkpoint()
        return Grid(self.dag, self.fineness**2)

    def limit(self, goal: Goal) -> int:
        """Return the goal's reward as a bound: she accepts a step if the reward that it needs is at most this."""
        whole, rest = divmod(goal.reward.numerator * self.steps, goal.reward.denominator)
        return 2 * whole + (1 if rest else -goal.below)

    def looks(self, need: int) -> Fraction:
        """Return what a step looks like at least, given a bound on the reward that it needs."""
        return self.dag.beta * Fraction(need >> 1, self.steps)

    def engine(self, over_limit: int = 0) -> Engine:
        """Choose plain or compiled code for work on this grid, by whether its numbers fit in 64 bits.

        `over_limit` is the highest bound that the caller will add to distances, if any: one above `limit(goal)`.
        """
        # A bound is at most a path's cost over β plus that, and `fenced` multiplies it by q.
        return self.dag.engine(self.units.q * (self.dag.max_path_cost * self.units.reward + over_limit))
