"""A gadget that is written as a route. Its graph, both maps and its claim all follow from the route."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil

from cnf.formula import Formula
from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge, built_in, uses_method_of
from reduction.model.nameless_graph import Configuration, Dag, Path
from reduction.model.task_graph import TaskGraph
from reduction.prover.sweeps import proved_tables
from reduction.routes.copies import OUTERMOST, Scopes
from reduction.routes.graph import RouteGraph
from reduction.routes.names import value_at
from reduction.routes.outline import outline_of
from reduction.routes.parts import Part
from reduction.runtime.errors import InputError
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence


@built_in
class RouteGadget(Gadget):
    """A gadget with one method to write, `route`. Unlike other gadgets, it can be proved for every formula."""

    @abstractmethod
    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        """Return the route's parts, from `Stop("s")` to `Stop("t", cost)`."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return Fraction(1)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """Claim a round number just below the bound that the prover finds, or 1 if that bound is no gap."""
        bound = proved_tables(outline_of(self.route(beta, epsilon)), beta).bound
        scale = 1000
        while 0 < (bound - 1) * scale <= 1:
            scale *= 10
        return max(Fraction(1), Fraction(ceil(bound * scale) - 1, scale))

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return RouteGraph(outline_of(self.route(beta, epsilon)), formula, beta).named_edges()

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Fence the path through the given values and through a true literal of each clause."""
        route = RouteGraph(outline_of(self.route(beta, epsilon)), formula, beta)
        graph, path = route.task_graph(), route.path(assignment)
        if not builds_its_route(self):
            changed = TaskGraph.from_edges(self.edges(formula, beta, epsilon), beta, source="s", target="t")
            with suppress(InputError):  # a subclass has changed the edges so much that the path is gone
                graph, path = changed, changed.path(route.names[node] for node in path)
        fences = graph.penalties(fences_along(graph.dag, path))
        return [(str(tail), str(head), extra) for (tail, head), extra in fences.items()]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Read an assignment in each `Variables` that her path passes, and return the outermost that satisfies."""
        scopes: Scopes = defaultdict(dict)
        for around, variable, value in filter(None, map(value_at, path)):
            scopes[(1 + around.count("_"), around) if around else OUTERMOST][variable] = value
        return outermost_model(formula, scopes)


def fences_along(dag: Dag, path: Path) -> Configuration:
    """Return penalties that keep her on the path, and that get her to its end for the reward 1/β if any do."""
    fences = decide_path(Grid(dag), path, Goal(1 / dag.beta))
    if not isinstance(fences, Witness):  # these still keep her on the path, and so show where she gives up
        fences = fence(dag, path, 10**6, margin=1)
    return fences.configuration


def outermost_model(formula: ThreeCnf, scopes: Scopes) -> dict[int, bool]:
    """Return the outermost assignment that satisfies the formula, or else the top-level one."""
    complete = [scope for scope, values in scopes.items() if len(values) == len(formula.variables)]
    if complete != [OUTERMOST]:
        clauses = Formula.from_table(formula.table)
        for scope in sorted(complete, key=lambda scope: scope[0]):
            if clauses.satisfied_by(scopes[scope]):
                return scopes[scope]
    return dict.fromkeys(formula.variables, False) | scopes.get(OUTERMOST, {})


def builds_its_route(gadget: Gadget) -> bool:
    """Say whether the gadget's graphs are those of its route."""
    return uses_method_of(RouteGadget, gadget, "edges")
