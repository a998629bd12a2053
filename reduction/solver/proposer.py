"""Proposes paths that avoid all nogoods, with an incremental SAT solver."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise

from reduction.model.nameless_graph import Path
from reduction.runtime.ctrl_c import shielded
from reduction.runtime.time_limit import paced
from reduction.solver.cadical import Cadical
from reduction.solver.goal import Arc, Nogood

Usable = Mapping[int, Sequence[int]]

_MAX_CUT = 32
# CaDiCaL cannot be interrupted, so it runs in slices of conflicts. Short slices cost speed, and on a large graph
# each conflict takes longer. Slices depend on size and not on time, so that every run finds the same path.
_MAX_SLICE, _MIN_SLICE, _SLICE_WORK = 10_000, 1_000, 200_000_000
_REPAIR_CONFLICTS = 1_000
# CaDiCaL switches to its "stable" mode only after a while, and each slice restarts that count. Small, hard instances
# need that mode, so they get it from the start. Large ones are up to ten times slower in it.
# Its "lucky" guesses before the search are off, since they would be made again in every slice.
_SMALL = 10_000
_SMALL_OPTIONS = {"lucky": 0, "stabilizeonly": 1}
_LARGE_OPTIONS = {"lucky": 0, "reverse": 1}


class Proposer:
    """The source is on the path, and each node on it has a usable edge whose head is on it.

    Node v is variable v + 1. An edge gets a variable only once a nogood assumes it. A model may hold more than
    one path, which does no harm: nogoods only forbid, so each of those paths avoids them too.
    """

    def __init__(self, usable: Usable, nodes: int, with_proof: bool = False) -> None:
        self.usable, self.target = usable, nodes - 1
        self.arcs: dict[Arc, int] = {}
        self._variables = nodes
        self._slice = max(_MIN_SLICE, min(_MAX_SLICE, _SLICE_WORK // nodes))
        self._model: list[int] = []
        self._solver = Cadical(with_proof)
        self._solver.configure(_SMALL_OPTIONS if nodes <= _SMALL else _LARGE_OPTIONS)
        self._solver.add_clause([1])
        self._cuts: list[list[int]] = []
        for level, cut in _levels(usable):
            if cut:
                self._cuts.append([node + 1 for node in cut])
                self._solver.add_clause(self._cuts[-1])
            for node in level:
                if node != self.target and not (cut and cut.issubset(usable[node])):
                    self._require_step(node)

    def __enter__(self) -> "Proposer":
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def forbid(self, nogoods: Iterable[Nogood]) -> None:
        for nogood in paced(nogoods):
            self._solver.add_clause(self._clause(nogood))

    def propose(self) -> Path | None:
        """A path of usable edges that avoids every nogood, or None if there is none."""
        found = None
        while found is None:
            found = self._solve(self._slice)
        return self._path() if found else None

    def near_miss(self, nogoods: Sequence[Nogood]) -> Path | None:
        """A path that breaks few of the nogoods: one more is enforced whenever a short search can satisfy it too."""
        broken = [self._clause(nogood) for nogood in nogoods]
        path = self.propose()
        if path is None:
            return None
        broken = self._enforce_kept(broken, path)
        group = 1  # how many to mend at once: more while that works
        while broken:
            self._variables += 1
            switch = self._variables
            for clause in broken[-group:]:
                self._solver.add_clause([*clause, -switch])
            if self._solve(_REPAIR_CONFLICTS, [switch]):
                path = self._path()
                broken = self._enforce_kept(broken, path)
                group *= 2
            elif group == 1:
                broken.pop()
            else:
                group //= 2
            self._solver.add_clause([-switch])
        return path

    def _enforce_kept(self, clauses: list[list[int]], path: Path) -> list[list[int]]:
        """Add the nogoods' clauses that `path` satisfies, and return the others."""
        false = {-1 - node for node in path} | {-self.arcs[arc] for arc in pairwise(path) if arc in self.arcs}
        broken = []
        for clause in paced(clauses):
            if false.issuperset(clause):
                broken.append(clause)
            else:
                self._solver.add_clause(clause)
        return broken

    def proof(self) -> list[str]:
        """DRUP lines that end in the empty clause, once no path is left. The cuts come first, as lemmas."""
        lines = [" ".join(map(str, [*cut, 0])) for cut in self._cuts] + self._solver.whole_proof()
        if self._model:
            # Clauses added after a solve make CaDiCaL take back eliminated ones without a word in the proof.
            lines = [line for line in lines if not line.startswith("d")]
        return [*(lines[: lines.index("0")] if "0" in lines else lines), "0"]

    def _solve(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        self._solver.conf_budget(conflicts)
        found: bool | None = shielded(partial(self._solver.solve_limited, assumptions))
        if found:
            self._model = self._solver.get_model()
        return found

    def _clause(self, nogood: Nogood) -> list[int]:
        clause = [-1 - node for node in nogood.nodes]
        for arc in nogood.arcs:
            if arc not in self.arcs:
                self._variables += 1
                self.arcs[arc] = self._variables
                self._solver.add_clause([-self._variables, arc[1] + 1])
                if arc[0] in self.usable:
                    self._require_step(arc[0])
            clause.append(-self.arcs[arc])
        return clause

    def _step(self, node: int, head: int) -> int:
        return self.arcs.get((node, head), head + 1)

    def _require_step(self, node: int) -> None:
        self._solver.add_clause([-1 - node, *(self._step(node, head) for head in self.usable[node])])

    def _holds(self, variable: int) -> bool:
        return variable <= len(self._model) and self._model[variable - 1] > 0

    def _path(self) -> Path:
        path = [node := 0]
        while node != self.target:
            for head in self.usable[node]:
                if self._holds(self._step(node, head)):
                    break
            path.append(node := head)
        return path


def _levels(usable: Usable) -> Iterable[tuple[list[int], set[int] | None]]:
    """The nodes by their longest distance from the source, each level with the cut just behind it if that is small.

    Every path meets every cut. Saying so is redundant, but it spares the solver the search from level to level,
    and it subsumes the clause of a node whose edges reach the whole cut.
    """
    depth = dict.fromkeys(usable, 0)
    levels: list[list[int]] = []
    for node, heads in paced(usable.items()):
        below = depth[node] + 1
        if below > len(levels):
            levels.append([])
        levels[below - 1].append(node)
        for head in heads:
            if depth[head] < below:
                depth[head] = below
    cut = {0}
    for level in paced(levels):
        cut.difference_update(level)
        for node in level:
            cut.update(usable[node])
        yield level, cut if len(cut) <= _MAX_CUT else None
