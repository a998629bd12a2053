"""MCC-OPT: the infimum of the rewards for which some penalties motivate her.

It is the linear search of optimisation modulo theories: ask the exact search for something better than the best so far,
until it says no. Every third question bisects instead. Each path that is found is first pushed to its own infimum.

A path's *infimum* is that of the rewards for which some penalties keep her on it.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle

from reduction.model.dag import Dag, Path
from reduction.runtime.deadline import grace_period
from reduction.runtime.errors import Undecided
from reduction.solver.goal import NEAR, Goal, Search, Witness
from reduction.solver.grid import Grid
from reduction.solver.lenient import guarantee_at, guaranteed_fences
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


def find_infimum(dag: Dag, search: Search, refuted: Fraction | None = None, guess: Fraction | None = None) -> Infimum:
    """Find the infimum, and whether some penalties attain it. Out of time, return the bounds reached so far.

    `refuted` is a reward for which this search has just said no. `guess` is one to ask about first. If that is the
    infimum, or just above it, one more question settles it.
    """
    grid = Grid(dag)
    with grace_period():  # so that there is something to report
        minmax = minmax_path(dag)
        best = fence(dag, minmax.path, 10**6, margin=1)
        if best.reward > minmax.lower * guarantee_at(dag.beta):
            best = guaranteed_fences(dag, minmax)
    lower = minmax.lower if refuted is None else max(minmax.lower, refuted)
    upper = best.reward
    try:
        # Without a guess, ask for the minmax bound. It is often the answer, and if not, its refutation shows the
        # search where to look next.
        first = lower if guess is None else guess
        if lower <= first < upper and first != refuted:
            if witness := search.find(Goal(first)):
                best = witness
                upper = witness.reward
            else:
                lower = first
        upper = path_infimum(grid, best.path)
        # A "no" just below the best so far ends the search. Each "yes" might gain very little, so every third
        # question is asked at the midpoint of the bounds instead.
        at_midpoint = cycle([False, False, True])
        while lower < upper:
            asked = (lower + upper) / 2 if next(at_midpoint) else upper
            witness = search.find(Goal(asked, below=True))
            if witness is None:
                lower = asked
            else:
                best = witness
                upper = witness.reward  # in case time runs out in the next line
                upper = path_infimum(grid, witness.path)
        lower = upper
        # Two paths can need the same while only one of them attains it.
        outcome = decide_path(grid, best.path, Goal(upper))
        witness = outcome if isinstance(outcome, Witness) else search.find(Goal(upper))
        if witness:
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
    """Return the result for an infimum `least` that is not attained, with penalties for just above it."""
    witness = decide_path(grid, path, Goal(least * NEAR if least else NEAR - 1))
    assert isinstance(witness, Witness)
    return Infimum(least, least, False, confirm(grid.dag, witness))
