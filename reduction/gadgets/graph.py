"""How a gadget and a formula become a graph, with the gadget's two maps.

A gadget's methods speak of nodes by name: `edges` gives the graph, `penalties` maps an assignment to penalties, and
`assignment` maps her path back. `GadgetGraph` calls them, and checks what they give.

There is a faster way for a route, which makes no names. `routes/edges.py` writes its loops out for the formula, on
the nodes' numbers. That saves a third of the time of `verify` on the benchmark file bmc-ibm-1.

- A route whose `edges` has not been replaced is built in that way. Any other gadget is built through `edges`.
- A route's usual `penalties` then fences the path in that graph, and does not build it a second time.
- On a large graph, the paper's `penalties` and a route's usual `assignment` have twins that work on numbers too. On any
  other graph, those methods themselves run.

tests/routes/test_routes.py holds the two ways against each other.
"""

from collections.abc import Mapping
from functools import cached_property

from cnf.split import ThreeCnf
from reduction.gadgets.base import (
    ROUTE_ASSIGNMENT,
    ROUTE_PENALTIES,
    PricedEdge,
    builds_its_route,
    fences_along,
    has_method,
    outermost_model,
)
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import naming_the_gadget
from reduction.gadgets.paper import PAPER_PENALTIES, PAPER_ROUTE
from reduction.model.dag import Configuration, Path
from reduction.model.task_graph import TaskGraph
from reduction.routes.graph import RouteGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError
from reduction.runtime.jit.engine import LARGE


class MisfitPenalties(InputError):
    """A gadget's penalties do not fit its graph."""


class GadgetGraph:
    """One formula's `graph`, with the reward 1/β."""

    def __init__(self, configured: ConfiguredGadget, formula: ThreeCnf) -> None:
        self.configured = configured
        self.formula = formula
        self.gadget = configured.gadget
        self._own_route = self.route if builds_its_route(self.gadget) else None
        if self._own_route:
            self.graph = self._own_route.task_graph()
        else:
            with naming_the_gadget(configured.name):
                edges = self.gadget.edges(formula, configured.beta, configured.epsilon)
                self.graph = TaskGraph.from_edges(
                    edges, configured.beta, reward=1 / configured.beta, source="s", target="t"
                )

    @cached_property
    def route(self) -> RouteGraph | None:
        """The graph of the gadget's route, if it has one. It differs from `graph` if the gadget replaces `edges`."""
        if (outline := self.configured.outline) is None:
            return None
        with naming_the_gadget(self.configured.name):
            return RouteGraph(outline, self.formula, self.configured.beta)

    def named_edges(self) -> list[PricedEdge]:
        """Call the gadget's `edges` once more. They include any that `graph` has dropped, as lying on no path."""
        with naming_the_gadget(self.configured.name):
            return list(self.gadget.edges(self.formula, self.configured.beta, self.configured.epsilon))

    def penalties(self, assignment: Mapping[int, bool]) -> Configuration:
        """Map a satisfying assignment to penalties. Raise MisfitPenalties if one is on no edge, or is negative."""
        if route := self._own_route:
            if has_method(self.gadget, ROUTE_PENALTIES):
                return fences_along(route.dag, route.path(assignment))
            if _is_large(route) and has_method(self.gadget, PAPER_PENALTIES) and has_method(self.gadget, PAPER_ROUTE):
                return _paper_penalties_by_number(route, assignment)
        triples = self.named_penalties(assignment)
        try:
            return self.graph.configuration(triples)
        except InputError as error:
            raise MisfitPenalties(error) from None

    def named_penalties(self, assignment: Mapping[int, bool]) -> list[PricedEdge]:
        """Call the gadget's `penalties`, and return them as (source, target, extra)."""
        with naming_the_gadget(self.configured.name):
            triples = self.gadget.penalties(self.formula, assignment, self.configured.beta, self.configured.epsilon)
            if isinstance(triples, Mapping):
                raise InputError("`penalties` must give triples (source, target, extra), not a mapping")
            return [(source, target, extra) for source, target, extra in triples]

    def assignment(self, path: Path) -> dict[int, bool]:
        """Map her path to the truth values that it spells."""
        if self._own_route and _is_large(self._own_route) and has_method(self.gadget, ROUTE_ASSIGNMENT):
            return outermost_model(self.formula, self._own_route.values_on(path))
        names = [str(self.graph.names[node]) for node in path]
        with naming_the_gadget(self.configured.name):
            values = self.gadget.assignment(self.formula, names)
            if not isinstance(values, Mapping) or not set(map(type, values)) <= {int}:
                raise InputError("`assignment` must give a mapping from variables, as integers, to truth values")
            return dict(values)


def _is_large(route: RouteGraph) -> bool:
    """Say whether the maps should do without names. With them, `verify` takes over twice as long on bmc-ibm-1."""
    return route.dag.count_edges() >= LARGE


def _paper_penalties_by_number(route: RouteGraph, assignment: Mapping[int, bool]) -> Configuration:
    """Return what `PaperGadget.penalties` does, without making any name.

    Variable number k, from 0, has the copies 2k (true) and 2k + 1 (false) of the stop w. The first two edges out of a
    node before them lead to these two. The last edge out of each is the one into its dead end.
    """
    dag = route.dag
    stops = route.copies.outline.stops
    first_copy = {stop.name: first for stop, first in zip(stops, route.copies.first)}
    shortcut_cost = next(stop.cost for stop in stops if stop.name == "u2")  # that is (1 − β)² too
    fence = int(shortcut_cost * dag.scale)
    one = dag.scale
    extra = dag.engine(max(fence, one)).numbers(dag.count_edges())
    before = [route.positions[first_copy["u2"]]]
    for k, variable in enumerate(interruptible(route.formula.variables)):
        values = [route.positions[first_copy["w"] + 2 * k + side] for side in (0, 1)]
        chosen = 0 if assignment[variable] else 1
        extra[dag.edges.offsets[values[chosen] + 1] - 1] = fence
        for tail in before:
            extra[dag.edges.offsets[tail] + 1 - chosen] = one
        before = values
    return Configuration(extra)
