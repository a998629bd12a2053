"""A gadget that is written as a route. Its graph, both maps and its claim all follow from the route."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil

from cnf.formula import Formula
from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge
from reduction.gadgets.route import Part
from reduction.gadgets.route_graph import RouteGraph
from reduction.gadgets.route_names import value_at
from reduction.gadgets.route_outline import outline_of
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence


class RouteGadget(Gadget):
    """A gadget with one method to write, `route`. Unlike other gadgets, it can be proved for every formula."""

    @abstractmethod
    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        """The parts, from `Stop("s")` to `Stop("t", cost)`."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return Fraction(1)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """A round number just below the bound that the prover finds, or 1 if that is no gap."""
        from reduction.prover.sweeps import proved_tables

        bound = proved_tables(outline_of(self.route(beta, epsilon)), beta).bound
        scale = 1000
        while 0 < (bound - 1) * scale <= 1:
            scale *= 10
        return max(Fraction(1), Fraction(ceil(bound * scale) - 1, scale))

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return RouteGraph(outline_of(self.route(beta, epsilon)), formula).edges()

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Fences along the path through the given values and a true literal of each clause."""
        plain = RouteGraph(outline_of(self.route(beta, epsilon)), formula)
        graph = TaskGraph.from_edges(self.edges(formula, beta, epsilon), beta, source="s", target="t")
        try:
            path = graph.path(plain.path(assignment))
        except InputError:  # a subclass has changed the edges so much that the path is gone
            graph = TaskGraph.from_edges(plain.edges(), beta)
            path = graph.path(plain.path(assignment))
        fences = decide_path(Grid(graph.dag), path, Goal(1 / beta))
        if not isinstance(fences, Witness):  # these still keep her on the path, and so show where she gives up
            fences = fence(graph.dag, path, 10**6, margin=1)
        return [(str(tail), str(head), extra) for (tail, head), extra in graph.penalties(fences.configuration).items()]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Her path spells an assignment in each `Variables` that it passes. This is the outermost that satisfies."""
        spelled: dict[str, dict[int, bool]] = defaultdict(dict)
        for around, variable, value in filter(None, map(value_at, path)):
            spelled[around][variable] = value
        complete = [around for around, values in spelled.items() if len(values) == len(formula.variables)]
        if complete != [""]:
            clauses = Formula(formula.clauses, 0)
            for around in sorted(complete, key=lambda around: around.count("_")):
                if clauses.satisfied_by(spelled[around]):
                    return spelled[around]
        return dict.fromkeys(formula.variables, False) | spelled[""]


_ROUTES_OWN_EDGES = RouteGadget.edges


def builds_its_route(gadget: Gadget) -> bool:
    """Whether the gadget's graphs are those of its route, because nothing has taken the place of `edges`."""
    edges = gadget.edges
    return getattr(edges, "__func__", None) is _ROUTES_OWN_EDGES and getattr(edges, "__self__", None) is gadget
