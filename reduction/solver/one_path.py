"""Exact answers about one path, by interval refinement.

Two things are worked out on a grid: lower bounds on what the path needs, and real *fences*, the penalties that keep her
on it. Both are in path_and_fence.py. If the bounds are too high, the path fails. If the fences are cheap enough, it
works. If neither, both are redone with more digits. In the end the bounds are exact, so this always decides.

A path's *infimum* is that of the rewards for which some penalties keep her on it.
"""

from dataclasses import dataclass
from fractions import Fraction

from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Dag, Path
from reduction.runtime.deadline import checkpoint, grace_period
from reduction.runtime.jit.engine import IntArray
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.path_and_fence import bounds_along, fence, path_and_fence

_EXACT_STEPS = 1000  # exact fences can gain a digit at each step


@dataclass(frozen=True)
class PathFailure:
    """On `grid`, the path's `distance` bounds show that she gives up at each node of `failing`."""

    grid: Grid
    distance: IntArray
    failing: list[int]


def decide_path(grid: Grid, path: Path, goal: Goal) -> Witness | PathFailure:
    """Return penalties that keep her on `path` and meet the goal, or else where she gives up. Round ones come first."""
    checkpoint()
    if goal.met_by((witness := fence(grid.dag, path, 1, margin=1)).reward):
        return witness
    decimals = 1
    while True:
        distance, needs = bounds_along(grid, path)
        limit = grid.limit(goal)
        if failing := [node for node in path[-2::-1] if needs[node] > limit]:
            return PathFailure(grid, distance, failing)
        while 10**decimals <= grid.fineness:
            witness = fence(grid.dag, path, 10**decimals, margin=1)
            if goal.met_by(witness.reward):
                return witness
            decimals *= 2
        grid = grid.finer()


def confirm(dag: Dag, witness: Witness) -> Witness:
    """Simulate the agent, and return the witness.

    Raise AssertionError unless she takes its path for exactly its reward.
    """
    with grace_period():
        behaviour = simulate(dag, witness.configuration)
    if (behaviour.needed_reward, behaviour.path()) != (witness.reward, witness.path):
        raise AssertionError("the simulated agent contradicts the search")
    return witness


def path_infimum(grid: Grid, path: Path) -> Fraction:
    """Return the infimum of the rewards for which some penalties keep her on `path`."""
    return tied_fences(grid, path).reward


def least_fences(dag: Dag, path: Path) -> Configuration:
    """Return the least penalties under which each step of the path looks cheapest, if only by a tie.

    They are for display.

    On a path of over 1,000 steps they may be rounded up, but never so that her dearest step looks any dearer.
    """
    if len(path) > _EXACT_STEPS:
        return tied_fences(Grid(dag), path).configuration
    return path_and_fence(dag, path, Fraction(0)).configuration


def tied_fences(grid: Grid, path: Path) -> Witness:
    """Return penalties under which each step of the path looks cheapest, though another edge may tie with it.

    If she broke those ties in the path's favour, she would need just the path's infimum. That is the result's `reward`.
    """
    while True:
        lower = Fraction(max(bounds_along(grid, path)[1]) >> 1, grid.steps)
        if lower == (fences := fence(grid.dag, path, grid.units.p * grid.fineness, margin=0)).reward:
            return fences
        grid = grid.finer()
