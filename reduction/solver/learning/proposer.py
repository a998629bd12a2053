"""The SAT side of the search: an incremental solver that proposes paths which avoid all nogoods.

It loads the clauses of encoding.py through the substitution of preprocessing.py, and adds each learned nogood as a
clause. Variables stand for nodes. As in lazy clause generation, an edge gets one only once a nogood names it.

Invariant: a model holds at least one path from the source to the target. It may hold more, which does no harm: nogoods
only forbid, so each of those paths avoids them too.

In the package's example, the clauses leave only the model in which y is true and w is false. Walking from s along
usable edges to true nodes gives the path s, v, u, y, a, t.

Reference: Ohrimenko, Stuckey and Codish, Propagation via Lazy Clause Generation, Constraints 14, 2009.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from reduction.model.dag import Path, edge_to, follow
from reduction.runtime.deadline import interruptible
from reduction.runtime.jit.engine import IntArray, compilable
from reduction.runtime.sat.cadical import each_clause
from reduction.runtime.sat.solver import SatSolver
from reduction.solver.bounds import BoundArrays
from reduction.solver.goal import Arc, Nogood
from reduction.solver.learning.encoding import NONE, path_clauses
from reduction.solver.learning.preprocessing import TRUE, simplify
from reduction.solver.learning.probing import ProbingResult

_REPAIR_CONFLICTS = 1_000
# CaDiCaL switches to its "stable" mode only after a while. Small, hard instances need that mode, so they get it from
# the start. Its "lucky" guesses before the search are off, since they would be made again in every call.
_SMALL = 10_000  # chains
_LARGE = 50_000  # chains
_SMALL_OPTIONS = {"lucky": 0, "stabilizeonly": 1}


class _Literals(NamedTuple):
    """Node v is on the path if `literals[representatives[v] + 1]` is true. `arcs[e]` is edge e's variable, or 0."""

    representatives: IntArray
    literals: IntArray
    arcs: IntArray


class Proposer:
    """A SAT solver for the paths that probing has left. Close it after use.

    `with_proof` logs what `proof` needs. Without `with_nogoods`, probing's nogoods are left out, for `near_miss`. With
    `is_final`, nothing will be forbidden later, which allows more preprocessing.
    """

    def __init__(
        self, probing: ProbingResult, with_proof: bool = False, with_nogoods: bool = True, is_final: bool = False
    ) -> None:
        self.arcs: dict[Arc, int] = {}
        self._probing = probing
        self._dag = probing.bounds.grid.dag
        self._engine = probing.bounds.engine
        paths = path_clauses(probing, with_nogoods)
        self._edge_clauses = paths.clauses[: paths.edge_clauses_end if with_proof else 0]
        self._logged_clauses: list[int] | None = [] if with_proof else None
        self._model: list[int] = []
        self._solver = SatSolver(_SMALL_OPTIONS if paths.chains <= _SMALL else {}, with_proof, paths.chains > _LARGE)
        try:
            substitution = simplify(self._engine, paths.clauses, self._dag.count_nodes(), is_final)
            self._literals = _Literals(
                paths.representatives, substitution.literals, self._engine.indices(self._dag.count_edges())
            )
            self._originals = substitution.originals
            self._variables = len(substitution.originals)
            for table in chain([[TRUE, 0]], substitution.rewritten(paths.clauses)):
                self._add_table(table)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Free the SAT solver."""
        self._solver.close()

    def forbid(self, nogoods: Iterable[Nogood]) -> None:
        """Add a clause for each nogood, so that no later path holds all its nodes and edges."""
        self._add(map(self._clause_of, interruptible(nogoods)))

    def propose(self) -> Path | None:
        """Return a path of usable edges that avoids every nogood, or None if there is none."""
        return self._path_in_model() if self._solve() else None

    def near_miss(self, nogoods: Sequence[Nogood]) -> Path | None:
        """Return a path that breaks few of the nogoods, or None if there is no path at all.

        It grows a satisfiable subset greedily. The nogoods that the present path avoids become clauses. Then it tries
        to add some broken ones, under a selector literal and within a budget of conflicts, and gives up those that do
        not fit.
        """
        broken = [self._clause_of(nogood) for nogood in interruptible(nogoods)]
        path = self.propose()
        if path is None:
            return None
        broken = self._enforce_satisfied(broken, path)
        at_once = 1  # how many to mend in one try: more while that works
        while broken:
            self._variables += 1
            selector = self._variables
            self._add([*clause, -selector] for clause in broken[-at_once:])
            if self._solve(_REPAIR_CONFLICTS, [selector]):
                path = self._path_in_model()
                broken = self._enforce_satisfied(broken, path)
                at_once *= 2
            elif at_once == 1:
                broken.pop()
            else:
                at_once //= 2
            self._add([[-selector]])
        return path

    def _enforce_satisfied(self, clauses: list[list[int]], path: Path) -> list[list[int]]:
        """Of these nogoods' clauses, add those that `path` satisfies to the SAT solver, and return the others."""
        false = {-self._node_literal(node) for node in path} | {
            -self.arcs[arc] for arc in pairwise(path) if arc in self.arcs
        }
        self._add(clause for clause in interruptible(clauses) if not false.issuperset(clause))
        return list(filter(false.issuperset, clauses))

    def proof(self) -> list[str]:
        """Return the lines of a DRUP proof that no path is left. Node v is variable v + 1 there, and the edges follow.

        The encoding's clauses come first, as lemmas, then their preprocessed forms, and then the SAT solver's own
        proof.
        """
        assert self._logged_clauses is not None
        first_arc = self._dag.count_nodes() + 1
        meant = enumerate([*self._originals, *range(first_arc, first_arc + len(self.arcs))], 1)
        words = {f"{sign}{new}": f"{sign}{old}" for new, old in meant for sign in ("", "-")} | {"d": "d", "0": "0"}
        lines = [*map(proof_line, interruptible(each_clause(self._logged_clauses))), *self._solver.proof()]
        if self._model:
            # Clauses added after a solve make CaDiCaL take back eliminated ones without a word in the proof.
            lines = [line for line in lines if not line.startswith("d")]
        lines = [" ".join(map(words.__getitem__, line.split())) for line in interruptible(lines)]
        last = lines.index("0") if "0" in lines else len(lines)
        return [*map(proof_line, interruptible(each_clause(self._edge_clauses))), *lines[:last], "0"]

    def _add(self, clauses: Iterable[list[int]]) -> None:
        """Give the SAT solver these clauses, each a list of literals."""
        self._add_table([literal for clause in clauses for literal in (*clause, 0)])

    def _add_table(self, clauses: list[int]) -> None:
        """Give the SAT solver a flat list of clauses that each end in 0, and log it if a proof is wanted."""
        self._solver.add(clauses)
        if self._logged_clauses is not None:
            self._logged_clauses += clauses

    def _solve(self, conflicts: int | None = None, assumptions: Sequence[int] = ()) -> bool | None:
        """Run the SAT solver, and keep its model if it finds one. Return None if the budget of conflicts runs out."""
        answer = self._solver.solve(assumptions, conflicts)
        if answer.satisfiable:
            self._model = answer.literals
        return answer.satisfiable

    def _clause_of(self, nogood: Nogood) -> list[int]:
        """Return the clause which says that some node or edge of the nogood is not on the path."""
        return [
            *(-self._node_literal(node) for node in nogood.nodes),
            *(-self._edge_literal(*arc) for arc in nogood.arcs),
        ]

    def _node_literal(self, node: int) -> int:
        """Return the literal which says that the node is on the path."""
        return self._literals.literals[self._literals.representatives[node] + 1]

    def _edge_literal(self, tail: int, head: int) -> int:
        """Return the literal which says that she takes this edge. On first use, make its variable and clauses."""
        if (tail, head) in self.arcs:
            return self.arcs[tail, head]
        offsets, heads, _ = self._dag.edges
        arcs = self._literals.arcs
        usable = [edge for edge in range(offsets[tail], offsets[tail + 1]) if self._probing.usable[edge]]
        taken = edge_to(self._dag.edges, tail, head)
        if taken not in usable or self._literals.representatives[tail] == NONE:
            return -TRUE
        if len(usable) == 1:
            return self._node_literal(tail)
        self._variables += 1
        self.arcs[tail, head] = arcs[taken] = self._variables
        steps = [arcs[edge] or self._node_literal(heads[edge]) for edge in usable]
        self._add([[-self._variables, self._node_literal(head)], [-self._node_literal(tail), *steps]])
        return self._variables

    def _path_in_model(self) -> Path:
        """Return a path from the source to the target that the SAT solver's last model holds."""
        engine = self._engine
        dag = self._dag
        bounds = self._probing.bounds
        # PySAT's model stops at the highest variable that is in a clause.
        model = engine.indices_of([0, *self._model, *range(len(self._model) + 1, self._variables + 1)])
        following = engine.indices(dag.count_nodes(), NONE)
        arrays = bounds.arrays._replace(usable=self._probing.usable)
        follow_model = engine.ready(_follow_model)
        node = 0
        for _, end in engine.slices(dag.target):
            node = follow_model(node, end, arrays, self._literals, model, following)
        return follow(following)


def proof_line(clause: Iterable[int]) -> str:
    """Write a clause as a line of DRUP: its literals, and a 0."""
    return " ".join(map(str, [*clause, 0]))


@compilable
def _follow_model(
    start: int, end: int, bounds: BoundArrays, meaning: _Literals, model: IntArray, following: IntArray
) -> int:
    """Walk from the node `start` along usable edges that the model makes true. Set `following[v]` to v's next.

    `meaning` gives each node's and edge's literal, and `model[k]` is k or -k. Of several true edges, take the one that
    needs the least reward. Return the first node reached that is at or past `end`, where the next call goes on.
    """
    (offsets, heads, costs), units, _, _, lower_on_path, _, usable, _ = bounds
    representatives, literals, arcs = meaning
    node = start
    while node < end:
        least = -1
        for edge in range(offsets[node], offsets[node + 1]):
            if usable[edge]:
                head = heads[edge]
                literal = arcs[edge] or literals[representatives[head] + 1]
                need = costs[edge] * units.reward + lower_on_path[head]
                if model[abs(literal)] == literal and (need < least or least < 0):
                    least = need
                    following[node] = head
        assert least >= 0
        node = following[node]
    return node
