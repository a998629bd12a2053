"""What a gadget must provide, and the kind of gadget that gets all of that from its route."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil
from types import MethodType

from cnf.formula import Formula
from cnf.split import ThreeCnf
from reduction.model.dag import Configuration, Dag, Path
from reduction.model.results import as_svg
from reduction.model.task_graph import TaskGraph
from reduction.prover.fixpoint import proved_tables
from reduction.routes.copies import OUTERMOST, Scopes, value_at
from reduction.routes.graph import RouteGraph
from reduction.routes.outline import outline_of
from reduction.routes.parts import Part
from reduction.runtime.errors import InputError
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence

PricedEdge = tuple[str, str, Fraction]


class Gadget(ABC):
    """A reduction from 3-SAT to MCC at the reward 1/β, with a claimed gap.

    The claim: a satisfiable formula's graph is motivating for 1/β under some penalties, and an unsatisfiable
    formula's is not, under any, even for `ratio`/β.
    """

    default_beta = Fraction(1, 5)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def _repr_svg_(self) -> str | None:
        """Return the picture of the gadget's route that a notebook shows, if it has one."""
        return as_svg(self)

    @abstractmethod
    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """Return the bound below which every ε > 0 has the claim. Raise InputError for a β that has no claim."""

    @abstractmethod
    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """Return the ratio that the gadget claims."""

    @abstractmethod
    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        """Return the formula's graph as (source, target, cost), from the node "s" to the node "t"."""

    @abstractmethod
    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Return the penalties, as (source, target, extra), that a satisfying assignment stands for."""

    @abstractmethod
    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Return the truth values that her path spells. A variable that is left out is false."""


class RouteGadget(Gadget):
    """A gadget with one method to write, `route`. Unlike other gadgets, it can be proved for every formula."""

    @abstractmethod
    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        """Return the route's parts, from `Stop("s")` to `Stop("t", cost)`."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """Allow every ε below 1."""
        return Fraction(1)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """Claim a round number just below the bound that the prover finds, or 1 if that bound is no gap."""
        bound = proved_tables(outline_of(self.route(beta, epsilon)), beta).bound
        scale = 1000
        while 0 < (bound - 1) * scale <= 1:
            scale *= 10
        return max(Fraction(1), Fraction(ceil(bound * scale) - 1, scale))

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        """Write the route out for the formula: its loops once for each clause and each variable."""
        return list(RouteGraph(outline_of(self.route(beta, epsilon)), formula, beta).named_edges())

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Fence the path through the given values and through a true literal of each clause."""
        route = RouteGraph(outline_of(self.route(beta, epsilon)), formula, beta)
        graph = route.task_graph()
        path = route.path(assignment)
        if not builds_its_route(self):
            changed = TaskGraph.from_edges(self.edges(formula, beta, epsilon), beta, source="s", target="t")
            with suppress(InputError):  # a subclass has changed the edges so much that the path is gone
                path = changed.path(route.names[node] for node in path)
                graph = changed
        fences = graph.penalties(fences_along(graph.dag, path))
        return [(str(tail), str(head), extra) for (tail, head), extra in fences.items()]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Read an assignment in each `Variables` that her path passes, and return the outermost that satisfies.

        On a graph of 150,000 edges or more, `RouteGraph.values_on` reads them instead, without the names.
        """
        scopes: Scopes = defaultdict(dict)
        for around, variable, value in filter(None, map(value_at, path)):
            depth = 1 + around.count("_")  # it rises with each lane around the loop, since each adds to the name
            scopes[(depth, around) if around else OUTERMOST][variable] = value
        return outermost_model(formula, scopes)


# Our own methods, for `has_method`. They are named here so that a later patch of the class counts as a change too.
ROUTE_EPSILON_BOUND = RouteGadget.epsilon_bound
ROUTE_RATIO = RouteGadget.ratio
ROUTE_EDGES = RouteGadget.edges
ROUTE_PENALTIES = RouteGadget.penalties
ROUTE_ASSIGNMENT = RouteGadget.assignment


def has_method(gadget: Gadget, ours: Callable[..., object]) -> bool:
    """Say whether the gadget's method of that name is this one of ours, and not one that has replaced it."""
    return getattr(gadget, ours.__name__, None) == MethodType(ours, gadget)


def builds_its_route(gadget: Gadget) -> bool:
    """Say whether the gadget is a route whose `edges` has not been replaced."""
    return has_method(gadget, ROUTE_EDGES)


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
        clauses = Formula(formula.table, len(formula.variables))
        for scope in sorted(complete, key=lambda scope: scope[0]):
            if clauses.satisfied_by(scopes[scope]):
                return scopes[scope]
    return dict.fromkeys(formula.variables, False) | scopes.get(OUTERMOST, {})
