"""The default search: enumeration in which each failure rules out every path that fails for the same reason."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from math import isqrt
from random import Random

from reduction.model.nameless_graph import Dag, Path
from reduction.runtime.time_limit import checkpoint
from reduction.solver.bounds import Bounds
from reduction.solver.findings import Findings
from reduction.solver.goal import Arc, Goal, Nogood, Refutation, Witness
from reduction.solver.grid import Grid
from reduction.solver.nogoods import nogoods_for
from reduction.solver.one_path import decide_path
from reduction.solver.probing import probe
from reduction.solver.proposer import Proposer, proof_line


@dataclass(frozen=True)
class _RefutedGoal:
    """What probing and learning found, and the SAT solver's proof that it leaves no path."""

    found: Findings
    learned: list[Nogood]
    arcs: list[Arc]
    proof: Sequence[str]

    @cached_property
    def nogoods(self) -> list[Nogood]:
        return [*self.found.nogoods(), *self.learned]

    def repeats_in(self, found: Findings) -> bool:
        """Say whether these edges and nogoods give the SAT solver the very clauses that it has already refuted."""
        return not self.learned and self.found.usable == found.usable and self.found.pairs == found.pairs

    def refutation(self) -> Refutation:
        """Assemble the evidence. The SAT solver got each nogood without its forced nodes, so those come as lemmas."""
        grid = self.found.bounds.grid
        nogoods = [*self.found.dead_edges(), *self.nogoods]
        arcs = list(dict.fromkeys([*self.arcs, *(arc for nogood in nogoods for arc in nogood.arcs)]))
        variable = {arc: number for number, arc in enumerate(arcs, grid.dag.count_nodes() + 1)}
        lemmas = [
            proof_line([*(-1 - node for node in nogood.nodes), *(-variable[arc] for arc in nogood.arcs)])
            for nogood in nogoods
            if nogood.forced or not nogood.nodes
        ]
        return Refutation(grid.steps, nogoods, arcs, [*lemmas, *self.proof])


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
        return self._refuted.refutation()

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
        if self._refuted and not learned and self._refuted.repeats_in(found):
            self._refuted = replace(self._refuted, found=found)
            return None
        if not learned:
            # Probing often leaves no path, or only paths that work. So first assume that no nogood will follow.
            with closing(Proposer(found, self.with_proof, is_final=True)) as proposer:
                if (path := self._propose(proposer, found, learned)) is None:
                    return None
            checkpoint("fencing a path")
            if outcome := self._judge(path, goal, bounds, learned, 0):
                return outcome
        with closing(Proposer(found, self.with_proof)) as proposer:
            failures, told = 1, 0
            while True:
                proposer.forbid(learned[told:])
                told = len(learned)
                if (path := self._propose(proposer, found, learned)) is None:
                    return None
                if outcome := self._judge(path, goal, bounds, learned, failures):
                    return outcome
                failures += 1

    def _judge(
        self, path: Path, goal: Goal, bounds: Bounds, learned: list[Nogood], failures: int
    ) -> Witness | Grid | None:
        """Fence the path. If it fails, add its nogoods to `learned`."""
        outcome = decide_path(self.grid, path, goal)
        if isinstance(outcome, Witness):
            return outcome
        if outcome.grid is not self.grid:
            return outcome.grid
        learned += nogoods_for(bounds, path, outcome)
        # Looking for a near miss is slow, so do it only after 0, 1, 4, 9, ... failures.
        if self._refuted and isqrt(failures) ** 2 == failures:
            return self._try_near_miss(self._refuted, goal, failures)
        return None

    def _propose(self, proposer: Proposer, found: Findings, learned: list[Nogood]) -> Path | None:
        """Ask for the next path. If there is none, remember the refutation."""
        checkpoint(f"searching paths, {found.count_nogoods() + len(learned):,} nogoods")
        path = proposer.propose()
        if path is None:
            proof = proposer.proof() if self.with_proof else ()
            self._refuted = _RefutedGoal(found, learned, list(proposer.arcs), proof)
        return path

    def _try_near_miss(self, last: _RefutedGoal, goal: Goal, seed: int) -> Witness | None:
        checkpoint("looking for a near miss")
        nogoods = list(last.nogoods)
        Random(seed).shuffle(nogoods)
        with closing(Proposer(last.found, with_nogoods=False)) as proposer:
            path = proposer.near_miss(nogoods)
        outcome = path and decide_path(self.grid, path, goal)
        return outcome if isinstance(outcome, Witness) else None
