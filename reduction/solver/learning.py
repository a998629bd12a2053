"""The default search: enumeration in which each failure rules out every path that fails for the same reason."""

from dataclasses import dataclass, replace
from math import isqrt
from random import Random

from reduction.model.nameless_graph import Dag
from reduction.runtime.time_limit import checkpoint
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Goal, Nogood, Refutation, Witness
from reduction.solver.grid import Grid
from reduction.solver.nogoods import nogoods_for
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence
from reduction.solver.probing import probe
from reduction.solver.proposer import Proposer, Usable


@dataclass(frozen=True)
class _RefutedGoal:
    """The usable edges and the nogoods which showed that some goal cannot be met."""

    usable: Usable
    refutation: Refutation

    def repeats_in(self, usable: Usable, nogoods: list[Nogood]) -> bool:
        """Whether these edges and nogoods give the SAT solver the very clauses that it has already refuted."""
        known = self.refutation.nogoods
        return (
            len(known) == len(nogoods)
            and self.usable == usable
            and all(old.nodes == new.nodes and old.arcs == new.arcs for old, new in zip(known, nogoods))
        )


class Learning:
    """Bound, probe, then propose and fence until a path motivates or none is left.

    It remembers the last goal that it refuted. A higher reward often fails for the very same reasons, which saves
    a search. If it does not, a path that breaks few of the old nogoods, a near miss, is a good first guess.
    """

    def __init__(self, dag: Dag, with_proof: bool = False) -> None:
        self.grid = Grid(dag)
        self.with_proof = with_proof
        self._refuted: _RefutedGoal | None = None

    @property
    def refutation(self) -> Refutation:
        """The evidence for the last "no"."""
        assert self._refuted is not None
        return self._refuted.refutation

    def find(self, goal: Goal) -> Witness | None:
        learned: list[Nogood] = []
        while True:
            outcome = self._search(goal, learned)
            if not isinstance(outcome, Grid):
                return outcome
            self.grid = outcome

    def _search(self, goal: Goal, learned: list[Nogood]) -> Witness | Grid | None:
        """Search on the present grid, adding to `learned`. Return a finer grid if a path's failure needs one."""
        checkpoint("bounding distances")
        bounds = Bounds(self.grid, goal)
        checkpoint("probing nodes")
        nogoods = probe(bounds) + learned
        last = self._refuted
        if last and last.repeats_in(bounds.usable, nogoods):
            self._refuted = _RefutedGoal(last.usable, replace(last.refutation, grid=self.grid.steps, nogoods=nogoods))
            return None
        with Proposer(bounds.usable, len(bounds.out), self.with_proof) as proposer:
            proposer.forbid(nogoods)
            failures = 0
            while True:
                checkpoint(f"searching paths, {len(nogoods):,} nogoods")
                path = proposer.propose()
                if path is None:
                    proof = proposer.proof() if self.with_proof else ()
                    refutation = Refutation(self.grid.steps, nogoods, list(proposer.arcs), proof)
                    self._refuted = _RefutedGoal(bounds.usable, refutation)
                    return None
                # Probing often leaves only paths that work, and then the roughest fences are enough to show it.
                if not failures and goal.met_by((rough := fence(self.grid.dag, path, 1, margin=1)).reward):
                    return rough
                outcome = decide_path(self.grid, path, goal)
                if isinstance(outcome, Witness):
                    return outcome
                if outcome.grid is not self.grid:
                    return outcome.grid
                lessons = nogoods_for(bounds, path, outcome)
                proposer.forbid(lessons)
                nogoods += lessons
                learned += lessons
                # Looking for a near miss is slow, so do it only after 0, 1, 4, 9, ... failures.
                if last and isqrt(failures) ** 2 == failures and (witness := self._try_near_miss(last, goal, failures)):
                    return witness
                failures += 1

    def _try_near_miss(self, last: _RefutedGoal, goal: Goal, seed: int) -> Witness | None:
        checkpoint("looking for a near miss")
        nogoods = list(last.refutation.nogoods)
        Random(seed).shuffle(nogoods)
        with Proposer(last.usable, len(self.grid.dag.out)) as proposer:
            path = proposer.near_miss(nogoods)
        outcome = path and decide_path(self.grid, path, goal)
        return outcome if isinstance(outcome, Witness) else None
