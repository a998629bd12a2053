"""The method `enumerate`: the paper's enumeration of paths with PathAndFence, pruned by our look-ahead.

If any penalties motivate her, then some do that leave her a single path. So it is enough to try each path (see "What
one path needs" in docs/theory/method.md). The paper's fences have a margin that depends on ε. Ours have an
infinitesimal one, which `grid.py` explains, so the search is exact.

PathAndFence works from the target backward, so paths that end alike share its work. An *ending* is the last part of a
path, such as v, u, ..., t. If she gives up within an ending, she does so on every path that has it. In natural form:

    search(ending), whose first node is u:
        if u is the source: the ending is a whole path that works
        for each edge (v, u):
            unless v or the step (v, u) is known to fail:
                run PathAndFence's round at v, and look ahead toward the source
            if that has found no failure:
                search(v + ending)
            else:
                rule out as many paths as lead from the source to v

This is backtracking with look-ahead. It uses no SAT solver. `ending.py` puts one node in front, with the round of
`path_and_fence.py`. The look-ahead is in `headroom.py`, `propagation.py` and `shaving.py`. They round down, so an
ending that fails there really fails. A whole path that passes is settled exactly by `one_path.py`. If it fails after
all, the search begins again with more digits.

Invariant: after a "no", each path has been ruled out exactly once. The search counts them, up to 10^3000, and checks
that no path was forgotten. That each was ruled out rightly rests on those files, and on `bounds.py`.

Here the graph of (x)(¬x) has nine paths, and none works for the reward 5.

>>> from fractions import Fraction
>>> from pathfence import reduce
>>> search = Enumeration(reduce([[1], [-1]]).dag)
>>> tally = Tally()
>>> search.find(Goal(Fraction(5)), tally) is None, tally.ruled_out
(True, 9)
>>> search.find(Goal(Fraction(6))).reward <= 6
True

Reference: Haralick and Elliott, Increasing Tree Search Efficiency for Constraint Satisfaction Problems, Artificial
Intelligence 14, 1980.
"""

from reduction.model.dag import Dag, Path
from reduction.model.numbers import short_number
from reduction.runtime.deadline import checkpoint, seconds_left
from reduction.runtime.errors import Undecided, count_text, option
from reduction.solver.blame import Blame
from reduction.solver.bounds import Bounds
from reduction.solver.ending import Ending
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.headroom import tighten_max_distances
from reduction.solver.one_path import decide_path
from reduction.solver.tally import Event, Tally

MAX_WORK = 120_000_000
MAX_PROBING = 60_000_000
"""Edges to look at in one pass if there is no time limit, outside probes and in them. Either takes about a minute."""
_COUNT_UP_TO = 10**3000  # exact counts for every node of a huge graph would not fit in memory


class Enumeration:
    """The search on one graph."""

    def __init__(self, dag: Dag) -> None:
        self.grid = Grid(dag)

    def find(self, goal: Goal, tally: Tally | None = None) -> Witness | None:
        """Return penalties that meet the goal, or None if there are none. Note in `tally` what was done."""
        tally = tally or Tally()
        tally.ruled_out = 0
        paths = self.grid.dag.count_paths(stop_at=_COUNT_UP_TO)
        try:
            while path := self._first_path_that_passes(goal, tally):
                outcome = decide_path(self.grid, path, goal)
                if isinstance(outcome, Witness):
                    tally.note([Event("path", path)])
                    return outcome
                if outcome.grid is self.grid:  # it would be found again and again
                    raise AssertionError("a path has passed round by round, and fails as a whole on the same grid")
                self.grid = outcome.grid
                tally.begin_again()
        except Undecided as limit:
            advice = f"or use {option('method', 'learn')}, which goes much further"
            left = f"Not all of the graph's {count_text(paths, _COUNT_UP_TO)} paths were ruled out"
            raise Undecided(f"{limit}, {advice}. {left} {_for_the_reward(goal)}") from None
        if min(tally.ruled_out, _COUNT_UP_TO) != paths:
            raise AssertionError("the paths that were ruled out are not all paths")
        return None

    def _first_path_that_passes(self, goal: Goal, tally: Tally) -> Path | None:
        """Search depth first from the ending t, and return the first whole path on which no round fails, or None.

        The recursion is kept in `untried`, which has for each node of the ending the edges into it that are left.
        """
        paths_to = self.grid.dag.count_paths_to_each(stop_at=_COUNT_UP_TO)
        has_work_limit = seconds_left() is None
        stage = f"ruling out paths {_for_the_reward(goal)}"
        bounds = Bounds(self.grid, goal)
        tighten_max_distances(bounds)
        ending = Ending(bounds, tally)
        blame = Blame(self.grid, goal)
        untried = [ending.edges_in()]
        while untried:
            step = next(untried[-1], None)
            if step is None:
                untried.pop()
                ending.shorten()
                continue
            v, edge = step
            checkpoint(stage)  # most paths go in the first moment, so their share would be no measure of progress
            if has_work_limit:
                _check_work(ending)
            if not ending.extend(v, edge):
                tally.note_ending(blame.events(ending, v, edge, paths_to[v]), paths_to[v])
            elif v == 0:
                return ending.nodes()
            else:
                untried.append(ending.edges_in())
        return None


def _check_work(ending: Ending) -> None:
    """Raise Undecided if the search has passed one of its limits on work."""
    if ending.look_ahead.work - ending.probing.work > MAX_WORK:
        raise Undecided(f"stopped after looking at {MAX_WORK:,} edges; give a {option('timeout')} to go on")
    if ending.probing.work > MAX_PROBING:
        raise Undecided(f"stopped after probing {MAX_PROBING:,} edges; give a {option('timeout')} to go on")


def _for_the_reward(goal: Goal) -> str:
    """Name the goal, since one command may search for several."""
    return f"for {'less than ' if goal.below else ''}the reward {short_number(goal.reward)}"
