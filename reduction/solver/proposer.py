"""Proposes paths that avoid all nogoods, with an incremental SAT solver."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from reduction.model.nameless_graph import Edges, Path, edge_to, follow
from reduction.runtime.cadical import each_clause
from reduction.runtime.engine import Table, compilable
from reduction.runtime.sat import SatSolver
from reduction.runtime.time_limit import paced
from reduction.solver.findings import Findings
from reduction.solver.folding import TRUE, fold
from reduction.solver.goal import Arc, Nogood
from reduction.solver.path_clauses import NONE, path_clauses

_REPAIR_CONFLICTS = 1_000
# CaDiCaL switches to its "stable" mode only after a while. Small, hard instances need that mode, so they get it from
# the start. Its "lucky" guesses before the search are off, since they would be made again in every call.
_SMALL = 10_000  # groups
_SMALL_OPTIONS = {"lucky": 0, "stabilizeonly": 1}


class _Meanings(NamedTuple):
    """Node v is on the path if `literals[leaders[v] + 1]` is true. `arcs[e]` is the variable of edge e, or 0."""

    leaders: Table
    literals: Table
    arcs: Table


class Proposer:
    """Finds paths of usable edges. An edge gets a variable only once a nogood assumes it.

    A model may hold more than one path, which does no harm: nogoods only forbid, so each of those avoids them too.
    With `is_final`, the nogoods of probing are all there will be, which leaves the SAT solver far fewer variables.
    """

    def __init__(
        self, found: Findings, with_proof: bool = False, with_nogoods: bool = True, is_final: bool = False
    ) -> None:
        self.arcs: dict[Arc, int] = {}
        self._found, self._dag, self._engine = found, found.bounds.grid.dag, found.bounds.engine
        paths = path_clauses(found, with_nogoods)
        folding = fold(self._engine, paths.clauses, self._dag.count_nodes(), is_final)
        self._meanings = _Meanings(paths.leaders, folding.literals, self._engine.indices(self._dag.count_edges()))
        self._originals, self._variables = folding.originals, len(folding.originals)
        self._steps = paths.clauses[: paths.steps if with_proof else 0]
        self._given: list[int] | None = [] if with_proof else None
        self._model: list[int] = []
        self._solver = SatSolver(_SMALL_OPTIONS if paths.groups <= _SMALL else {}, with_proof)
        try:
            for table in chain([[TRUE, 0]], folding.rewritten(paths.clauses)):
                self._add_table(table)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._solver.close()

    def forbid(self, nogoods: Iterable[Nogood]) -> None:
        self._add(map(self._clause, paced(nogoods)))

    def propose(self) -> Path | None:
        """Return a path of usable edges that avoids every nogood, or None if there is none."""
        return self._path() if self._solve() else None

    def near_miss(self, nogoods: Sequence[Nogood]) -> Path | None:
        """Find a path that breaks few of the nogoods. Each is enforced if a short search can satisfy it too."""
        broken = [self._clause(nogood) for nogood in paced(nogoods)]
        path = self.propose()
        if path is None:
            return None
        broken = self._enforce_kept(broken, path)
        group = 1  # how many to mend at once: more while that works
        while broken:
            self._variables += 1
            switch = self._variables
            self._add([*clause, -switch] for clause in broken[-group:])
            if self._solve(_REPAIR_CONFLICTS, [switch]):
                path = self._path()
                broken = self._enforce_kept(broken, path)
                group *= 2
            elif group == 1:
                broken.pop()
            else:
                group //= 2
            self._add([[-switch]])
        return path

    def _enforce_kept(self, clauses: list[list[int]], path: Path) -> list[list[int]]:
        """Add the nogoods' clauses that `path` satisfies, and return the others."""
        false = {-self._node(node) for node in path} | {-self.arcs[arc] for arc in pairwise(path) if arc in self.arcs}
        self._add(clause for clause in paced(clauses) if not false.issuperset(clause))
        return list(filter(false.issuperset, clauses))

    def proof(self) -> list[str]:
        """Return DRUP lines that end in the empty clause, in a `Refutation`'s variables, once no path is left.

        The clauses about edges come first, as lemmas, and then those that the SAT solver was given in their place.
        """
        assert self._given is not None
        first_arc = self._dag.count_nodes() + 1
        meant = enumerate([*self._originals, *range(first_arc, first_arc + len(self.arcs))], 1)
        words = {f"{sign}{new}": f"{sign}{old}" for new, old in meant for sign in ("", "-")} | {"d": "d", "0": "0"}
        lines = [*map(proof_line, paced(each_clause(self._given))), *self._solver.proof()]
        if self._model:
            # Clauses added after a solve make CaDiCaL take back eliminated ones without a word in the proof.
            lines = [line for line in lines if not line.startswith("d")]
        lines = [" ".join(map(words.__getitem__, line.split())) for line in paced(lines)]
        last = lines.index("0") if "0" in lines else len(lines)
        return [*map(proof_line, paced(each_clause(self._steps))), *lines[:last], "0"]

    def _add(self, clauses: Iterable[list[int]]) -> None:
        self._add_table([literal for clause in clauses for literal in (*clause, 0)])

    def _add_table(self, clauses: list[int]) -> None:
        self._solver.add(clauses)
        if self._given is not None:
            self._given += clauses

    def _solve(self, conflicts: int | None = None, assumptions: Sequence[int] = ()) -> bool | None:
        answer = self._solver.solve(assumptions, conflicts)
        if answer.satisfiable:
            self._model = answer.literals
        return answer.satisfiable

    def _clause(self, nogood: Nogood) -> list[int]:
        return [*(-self._node(node) for node in nogood.nodes), *(-self._arc(*arc) for arc in nogood.arcs)]

    def _node(self, node: int) -> int:
        return self._meanings.literals[self._meanings.leaders[node] + 1]

    def _arc(self, tail: int, head: int) -> int:
        """Return the literal which says that she takes this edge."""
        if (tail, head) in self.arcs:
            return self.arcs[tail, head]
        (first, heads, _), arcs = self._dag.edges, self._meanings.arcs
        usable = [edge for edge in range(first[tail], first[tail + 1]) if self._found.usable[edge]]
        taken = edge_to(self._dag.edges, tail, head)
        if taken not in usable or self._meanings.leaders[tail] == NONE:
            return -TRUE
        if len(usable) == 1:
            return self._node(tail)
        self._variables += 1
        self.arcs[tail, head] = arcs[taken] = self._variables
        steps = [arcs[edge] or self._node(heads[edge]) for edge in usable]
        self._add([[-self._variables, self._node(head)], [-self._node(tail), *steps]])
        return self._variables

    def _path(self) -> Path:
        engine, dag, bounds = self._engine, self._dag, self._found.bounds
        # PySAT's model stops at the highest variable that is in a clause.
        model = engine.indices_of([0, *self._model, *range(len(self._model) + 1, self._variables + 1)])
        following = engine.indices(dag.count_nodes(), NONE)
        reward_unit, usable = bounds.grid.units.reward, self._found.usable
        trace, node = engine.ready(_trace), 0
        for _, end in engine.slices(dag.target):
            node = trace(node, end, dag.edges, reward_unit, bounds.on, usable, self._meanings, model, following)
        return follow(following)


def proof_line(clause: Iterable[int]) -> str:
    return " ".join(map(str, [*clause, 0]))


@compilable
def _trace(
    start: int,
    end: int,
    edges: Edges,
    reward_unit: int,
    on: Table,
    usable: Table,
    meanings: _Meanings,
    model: Table,
    following: Table,
) -> int:
    """Follow the model, by the edge that needs least where it allows several. Return the first node from `end` on."""
    (first, heads, costs), (leaders, literals, arcs) = edges, meanings
    node = start
    while node < end:
        least = -1
        for edge in range(first[node], first[node + 1]):
            if usable[edge]:
                head = heads[edge]
                literal, need = arcs[edge] or literals[leaders[head] + 1], costs[edge] * reward_unit + on[head]
                if model[abs(literal)] == literal and (need < least or least < 0):
                    least, following[node] = need, head
        assert least >= 0
        node = following[node]
    return node
