"""Exact answers about one path: bounds from below and real fences from above, refined until they agree."""

from dataclasses import dataclass
from fractions import Fraction

from reduction.model.agent import simulate
from reduction.model.nameless_graph import Configuration, Dag, Path
from reduction.runtime.engine import Table
from reduction.runtime.time_limit import checkpoint, grace_period
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.path_and_fence import fence, path_and_fence

_EXACT_STEPS = 1000  # exact fences can gain a digit at each step


@dataclass(frozen=True)
class Failure:
    """On `grid`, the path's `distance` bounds show that she gives up at each node of `failing`."""

    grid: Grid
    distance: Table
    failing: list[int]


def decide_path(grid: Grid, path: Path, goal: Goal) -> Witness | Failure:
    """Decide whether some penalties keep her on `path` and meet the goal. Round penalties are tried first."""
    checkpoint()
    if goal.met_by((witness := fence(grid.dag, path, 1, margin=1)).reward):
        return witness
    decimals = 1
    while True:
        distance, needs = grid.along(path)
        limit = grid.limit(goal)
        if failing := [node for node in path[-2::-1] if needs[node] > limit]:
            return Failure(grid, distance, failing)
        while 10**decimals <= grid.fineness:
            witness = fence(grid.dag, path, 10**decimals, margin=1)
            if goal.met_by(witness.reward):
                return witness
            decimals *= 2
        grid = grid.finer()


def confirm(dag: Dag, witness: Witness) -> Witness:
    """Simulate the agent, who must do just what the fences were built for."""
    with grace_period():
        behaviour = simulate(dag, witness.configuration)
    if (behaviour.needed_reward, behaviour.path()) != (witness.reward, witness.path):
        raise AssertionError("the simulated agent contradicts the search")
    return witness


def path_infimum(grid: Grid, path: Path) -> Fraction:
    """Return the infimum of the rewards for which some penalties keep her on `path`."""
    return tied_fences(grid, path).reward


def least_fences(dag: Dag, path: Path) -> Configuration:
    """Return fences that only tie with her steps. On a very long path, only the dearest step's are exact."""
    if len(path) > _EXACT_STEPS:
        return tied_fences(Grid(dag), path).configuration
    return path_and_fence(dag, path, Fraction(0)).configuration


def tied_fences(grid: Grid, path: Path) -> Witness:
    """Return fences under which each step of the path looks cheapest, if only by a tie. They need just its infimum."""
    while True:
        lower = Fraction(max(grid.along(path)[1]) >> 1, grid.steps)
        if lower == (fences := fence(grid.dag, path, grid.units.p * grid.fineness, margin=0)).reward:
            return fences
        grid = grid.finer()
