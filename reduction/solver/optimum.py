"""MCC-OPT: the infimum of the rewards for which some penalties motivate her."""

from dataclasses import dataclass
from fractions import Fraction

from reduction.model.nameless_graph import Dag, Path
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import grace_period
from reduction.solver.goal import NEAR, Goal, Search, Witness
from reduction.solver.grid import Grid
from reduction.solver.guarantee import is_above_guarantee
from reduction.solver.lenient import guaranteed_fences
from reduction.solver.minmax import minmax_path
from reduction.solver.one_path import confirm, decide_path, path_infimum
from reduction.solver.path_and_fence import fence


@dataclass(frozen=True)
class Infimum:
    """It lies from `lower` to `upper`, and `witness` is the best found. `stopped` says why they differ, if they do."""

    lower: Fraction
    upper: Fraction
    attained: bool | None
    witness: Witness
    stopped: str | None = None


def find_infimum(dag: Dag, search: Search) -> Infimum:
    """Narrow the bounds until no path needs less than the best so far, then see whether any attains that."""
    grid = Grid(dag)
    with grace_period():  # so that there is something to report
        minmax = minmax_path(dag)
        best = fence(dag, minmax.path, 10**6, margin=1)
        if best.reward and (not minmax.lower or is_above_guarantee(dag.beta, best.reward / minmax.lower)):
            best = guaranteed_fences(dag, minmax)
    lower, upper = minmax.lower, best.reward

    def improves(goal: Goal) -> bool:
        nonlocal best, lower, upper
        witness = search.find(goal)
        if witness is None:
            lower = goal.reward
            return False
        best, upper = witness, witness.reward
        upper = path_infimum(grid, witness.path)
        return True

    try:
        # The minmax bound is often the answer. If not, its refutation shows the search where to look next.
        if upper > lower:
            improves(Goal(lower))
        upper = path_infimum(grid, best.path)
        # A "no" just below the best so far ends the search. Each "yes" might gain very little, so every third
        # question is asked at the midpoint of the bounds instead.
        while lower < upper and improves(Goal(upper, below=True)):
            if lower < upper and improves(Goal(upper, below=True)) and lower < upper:
                improves(Goal((lower + upper) / 2, below=True))
        lower = upper
        # Two paths can need the same while only one of them attains it.
        outcome = decide_path(grid, best.path, Goal(upper))
        if witness := outcome if isinstance(outcome, Witness) else search.find(Goal(upper)):
            return Infimum(upper, upper, True, confirm(dag, witness))
        return _unattained(grid, best.path, upper)
    except Undecided as limit:
        return Infimum(lower, upper, None, confirm(dag, best), str(limit))


def infimum_of_path(dag: Dag, path: Path) -> Infimum:
    """Find the infimum of the rewards if she must be kept on `path`, and whether it is attained."""
    grid = Grid(dag)
    least = path_infimum(grid, path)
    if isinstance(outcome := decide_path(grid, path, Goal(least)), Witness):
        return Infimum(least, least, True, confirm(dag, outcome))
    return _unattained(grid, path, least)


def _unattained(grid: Grid, path: Path, least: Fraction) -> Infimum:
    """Report the path's infimum `least` as not attained, with penalties for a reward just above it."""
    witness = decide_path(grid, path, Goal(least * NEAR if least else NEAR - 1))
    assert isinstance(witness, Witness)
    return Infimum(least, least, False, confirm(grid.dag, witness))
