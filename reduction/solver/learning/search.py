"""The default search: counterexample-guided abstraction refinement (CEGAR), with a SAT solver that picks paths.

The abstraction is "any path that avoids all known nogoods". A *nogood* is a set of nodes and edges that no motivating
path holds together. The loop is the usual one, as in lazy SMT:

    find bounds that hold for every path             ../bounds.py
    find nogoods of two nodes, by probing            probing.py
    while the SAT solver proposes a path:            proposer.py, encoding.py, preprocessing.py
        run PathAndFence on it; if it works, stop    ../one_path.py
        else learn nogoods from its failure          conflict_analysis.py
    answer "no"

Ours differs in two ways. Distances are rounded down to a grid, and the search restarts on a finer one if a path needs
that. And it remembers the last goal that it refuted, since the optimum asks about many rewards in a row.

Invariants: every nogood is true for the present goal, so no motivating path is ever ruled out. Each failed path breaks
one of its own nogoods, so it is never proposed again, and the loop ends.

In the package's example, probing finds the nogood {v, w}. The first proposal then goes through y, and works.

Reference: Clarke, Grumberg, Jha, Lu and Veith, Counterexample-Guided Abstraction Refinement, CAV 2000.
"""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from math import isqrt
from random import Random

from reduction.model.dag import Dag, Path
from reduction.runtime.deadline import checkpoint
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Arc, Goal, Nogood, Refutation, Witness
from reduction.solver.grid import Grid
from reduction.solver.learning.conflict_analysis import analyse_conflicts
from reduction.solver.learning.events import nogood_events, path_event
from reduction.solver.learning.probing import ProbingResult, probe
from reduction.solver.learning.proposer import Proposer, proof_line
from reduction.solver.one_path import PathFailure, decide_path
from reduction.solver.tally import Tally


@dataclass(frozen=True)
class _RefutedGoal:
    """The nogoods that probing found and those that were `learned`, with the `proof` that they leave no path."""

    probing: ProbingResult
    learned: list[Nogood]
    arcs: list[Arc]
    proof: Sequence[str]

    @cached_property
    def nogoods(self) -> list[Nogood]:
        """All nogoods that the SAT solver was given: those of probing, and then the learned ones."""
        return [*self.probing.nogoods(), *self.learned]

    def has_the_clauses_of(self, probing: ProbingResult) -> bool:
        """Say whether probing has just given the very clauses that were refuted here, so that the same proof serves."""
        return not self.learned and self.probing.usable == probing.usable and self.probing.pairs == probing.pairs

    def refutation(self) -> Refutation:
        """Assemble the evidence for a certificate: all nogoods, and the DRUP proof that they leave no path.

        The SAT solver got each nogood without its forced nodes. That shorter clause goes first in the proof, as a
        lemma.
        """
        grid = self.probing.bounds.grid
        nogoods = [*self.probing.dead_edges(), *self.nogoods]
        arcs = list(dict.fromkeys([*self.arcs, *(arc for nogood in nogoods for arc in nogood.arcs)]))
        variable = {arc: number for number, arc in enumerate(arcs, grid.dag.count_nodes() + 1)}
        lemmas = [
            proof_line([*(-1 - node for node in nogood.nodes), *(-variable[arc] for arc in nogood.arcs)])
            for nogood in nogoods
            if nogood.forced or not nogood.nodes
        ]
        return Refutation(grid.steps, nogoods, arcs, [*lemmas, *self.proof])


class _GridTooCoarse(Exception):
    """A path's failure shows only on the `finer` grid, so the search must begin again there. Its nogoods stay true."""

    def __init__(self, finer: Grid) -> None:
        self.finer = finer


class Learning:
    """The search on one graph. With `with_proof`, it keeps the evidence for a "no".

    After a "no", a higher reward often fails for the very same reasons, which saves a search. If it does not, it tries
    *near misses*: paths that break few of the old nogoods. Without those, `verify --optimum` on uuf100-01 takes over
    40 s instead of 0.5 s.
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

    def find(self, goal: Goal, tally: Tally | None = None) -> Witness | None:
        """Return penalties that meet the goal, or None if there are none. Note in `tally` what was done."""
        tally = tally or Tally()
        tally.nogoods = 0
        learned: list[Nogood] = []
        while True:
            try:
                return self._search(goal, learned, tally)
            except _GridTooCoarse as restart:
                self.grid = restart.finer

    def _search(self, goal: Goal, learned: list[Nogood], tally: Tally) -> Witness | None:
        """Do what `find` does, on the present grid. The nogoods that it learns are added to `learned`."""
        checkpoint("bounding distances")
        bounds = Bounds(self.grid, goal)
        checkpoint("probing nodes")
        probing = probe(bounds)
        count = probing.dead_count + probing.count_nogoods()
        tally.note_nogoods(nogood_events(bounds, chain(probing.dead_edges(), probing.nogoods())), count)
        if self._refuted and not learned and self._refuted.has_the_clauses_of(probing):
            self._refuted = replace(self._refuted, probing=probing)
            return None
        with closing(self._proposals(probing, learned)) as paths:
            for failures, path in enumerate(paths):
                outcome = self._fence(path, goal, tally)
                if isinstance(outcome, Witness):
                    return outcome
                if outcome.grid is not self.grid:
                    raise _GridTooCoarse(outcome.grid)
                nogoods = analyse_conflicts(bounds, path, outcome)
                learned += nogoods
                tally.note_nogoods(nogood_events(bounds, nogoods), len(nogoods))
                # Looking for a near miss is slow, so do it only after 0, 1, 4, 9, ... failures.
                if self._refuted and isqrt(failures) ** 2 == failures:
                    witness = self._try_near_miss(self._refuted, goal, tally, seed=failures)
                    if witness:
                        return witness
        return None

    def _fence(self, path: Path, goal: Goal, tally: Tally) -> Witness | PathFailure:
        """Run PathAndFence on a path, and note that."""
        outcome = decide_path(self.grid, path, goal)
        tally.fenced += 1
        tally.note([path_event(path, outcome)])
        return outcome

    def _proposals(self, probing: ProbingResult, learned: list[Nogood]) -> Generator[Path, None, None]:
        """Yield paths that avoid every nogood, until none is left. The caller adds to `learned` after each.

        Probing often leaves no path, or only paths that work. So the first proposal assumes that no nogood will
        follow, which allows more preprocessing. Later ones come from an incremental solver.
        """
        if not learned:
            with closing(Proposer(probing, self.with_proof, is_final=True)) as proposer:
                path = self._propose(proposer, probing, learned)
            if path is None:
                return
            checkpoint("fencing a path")
            yield path
        with closing(Proposer(probing, self.with_proof)) as proposer:
            proposer.forbid(learned)
            while path := self._propose(proposer, probing, learned):
                known = len(learned)
                yield path
                proposer.forbid(learned[known:])

    def _propose(self, proposer: Proposer, probing: ProbingResult, learned: list[Nogood]) -> Path | None:
        """Ask the SAT solver for the next path. If there is none, store the refutation and return None."""
        checkpoint(f"searching paths, {probing.count_nogoods() + len(learned):,} nogoods")
        path = proposer.propose()
        if path is None:
            proof = proposer.proof() if self.with_proof else ()
            self._refuted = _RefutedGoal(probing, learned, list(proposer.arcs), proof)
        return path

    def _try_near_miss(self, last: _RefutedGoal, goal: Goal, tally: Tally, seed: int) -> Witness | None:
        """Try one path that breaks few nogoods of the `last` refuted goal.

        Return its penalties if they meet this goal.
        """
        checkpoint("looking for a near miss")
        nogoods = list(last.nogoods)
        Random(seed).shuffle(nogoods)
        with closing(Proposer(last.probing, with_nogoods=False)) as proposer:
            path = proposer.near_miss(nogoods)
        outcome = path and self._fence(path, goal, tally)
        return outcome if isinstance(outcome, Witness) else None
