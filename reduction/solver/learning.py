"""The default search: enumeration in which each failure rules out every path that fails for the same reason."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isqrt
from random import Random

from reduction.model.nameless_graph import Dag
from reduction.runtime.time_limit import checkpoint
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Arc, Goal, Nogood, Refutation, Witness
from reduction.solver.grid import Grid
from reduction.solver.nogoods import nogoods_for
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence
from reduction.solver.probing import Probed, probe
from reduction.solver.proposer import Proposer


@dataclass(frozen=True)
class _RefutedGoal:
    """What probing and learning found, and the SAT solver's proof that it leaves no path."""

    grid: int
    found: Probed
    arcs: list[Arc]
    proof: Sequence[str]

    def repeats_in(self, found: Probed) -> bool:
        """Whether those edges and nogoods give the SAT solver the very clauses that it has already refuted."""
        known = self.found.nogoods
        return (
            len(known) == len(found.nogoods)
            and self.found.usable == found.usable
            and all(old.nodes == new.nodes and old.arcs == new.arcs for old, new in zip(known, found.nogoods))
        )

    def refutation(self, nodes: int) -> Refutation:
        """The SAT solver got each nogood without its forced nodes, so those shorter clauses come first, as lemmas."""
        arcs = list(dict.fromkeys([*self.arcs, *(nogood.arcs[0] for nogood in self.found.dead)]))
        variable = {arc: number for number, arc in enumerate(arcs, nodes + 1)}
        nogoods = self.found.dead + self.found.nogoods
        lemmas = [
            " ".join(map(str, [*(-1 - node for node in nogood.nodes), *(-variable[arc] for arc in nogood.arcs), 0]))
            for nogood in nogoods
            if nogood.forced or not nogood.nodes
        ]
        return Refutation(self.grid, nogoods, arcs, [*lemmas, *self.proof])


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
        return self._refuted.refutation(len(self.grid.dag.out))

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
        found = probe(bounds)
        nogoods = found.nogoods
        nogoods += learned
        last = self._refuted
        if last and last.repeats_in(found):
            self._refuted = replace(last, grid=self.grid.steps, found=found)
            return None
        with Proposer(found.usable, len(bounds.out), self.with_proof) as proposer:
            proposer.forbid(nogoods)
            failures = 0
            while True:
                checkpoint(f"searching paths, {len(nogoods):,} nogoods")
                path = proposer.propose()
                if path is None:
                    proof = proposer.proof() if self.with_proof else ()
                    self._refuted = _RefutedGoal(self.grid.steps, found, list(proposer.arcs), proof)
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
        nogoods = list(last.found.nogoods)
        Random(seed).shuffle(nogoods)
        with Proposer(last.found.usable, len(self.grid.dag.out)) as proposer:
            path = proposer.near_miss(nogoods)
        outcome = path and decide_path(self.grid, path, goal)
        return outcome if isinstance(outcome, Witness) else None
