"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.gadgets.interface import PricedEdge, built_in, uses_method_of
from reduction.gadgets.route_gadget import RouteGadget
from reduction.model.nameless_graph import Configuration, Edges, edge_to
from reduction.routes.graph import RouteGraph
from reduction.routes.outline import outline_of
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables
from reduction.runtime.engine import Table, compilable


@dataclass(frozen=True)
class Prices:
    """The costs that the construction uses. `rungs` lead from one clause to the next, before the forward edge."""

    forward: Fraction
    shortcut: Fraction
    dead_end: Fraction
    rungs: tuple[Fraction, ...] = ()


def equivalence_bound(beta: Fraction) -> Fraction:
    """Return Theorem 2's bound on ε."""
    a = 1 - beta
    return min(a**2, beta * a**3 / (1 + beta), beta * a**2 / (1 + beta))


@built_in
class PaperGadget(RouteGadget):
    """Albers and Kraft's construction. It claims the ratio 1 + β(1 − β)⁴, which is 1.08192 at β = 1/5."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """Return Theorem 4's bound on ε, which is below Theorem 2's."""
        a = 1 - beta
        return min(
            beta * a**3, beta * a**2 * (2 - beta), beta**2 * a**3 / (1 + beta), beta**2 * a**2 * (2 - beta) / (1 + beta)
        )

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return 1 + beta * (1 - beta) ** 4

    def prices(self, beta: Fraction, epsilon: Fraction) -> Prices:
        return Prices(forward=(1 - beta) ** 3 - epsilon, shortcut=(1 - beta) ** 2, dead_end=2 - beta)

    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        prices = self.prices(beta, epsilon)
        k, p, z = prices.forward, prices.shortcut, prices.dead_end
        rungs = list(enumerate(prices.rungs, 1))
        return [
            Stop("s"),
            *(Stop(f"r0_{j}", cost) for j, cost in rungs),
            Clauses(Stop("v", k, Shortcut("w", p)), after_each=[Stop(f"r_{j}", cost) for j, cost in rungs]),
            Stop("u1", k),
            Stop("u2", p, Shortcut("t", z)),
            Variables(Stop("w", k, Shortcut("t", 0, z, via="z"))),
            Stop("u3", k),
            Stop("u4", p),
            Stop("u5", z - 1),  # 1 − β
            Stop("t", 1),
        ]

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Give the penalties of the paper's proof, unless a subclass has changed the route."""
        if not uses_method_of(PaperGadget, self, "route"):
            return super().penalties(formula, assignment, beta, epsilon)
        route = RouteGraph(outline_of(self.route(beta, epsilon)), formula, beta)
        penalties = route.task_graph().penalties(proofs_configuration(route, assignment))
        triples = [(str(tail), str(head), extra) for (tail, head), extra in penalties.items()]
        # Variable by variable, and the edge into z before those into w.
        return sorted(triples, key=lambda triple: (int(triple[1][1:-2]), triple[1].startswith("w")))


class _Nodes(NamedTuple):
    """Where the nodes are. From `w` on, and from `z` on, each variable has its node for true and then for false."""

    positions: Table
    u2: int
    w: int
    z: int


def proofs_configuration(route: RouteGraph, assignment: Mapping[int, bool]) -> Configuration:
    """Return the penalties in the proof of Theorem 2."""
    dag, copies, stops = route.dag, route.copies, route.copies.outline.stops
    u2, w = (next(s for s, stop in enumerate(stops) if stop.name == name) for name in ("u2", "w"))
    ((z,),) = copies.sides[w]  # the side node of w's dead end
    fence, one = int(stops[u2].cost * dag.scale), dag.scale  # u2 costs (1 − β)² too
    engine = dag.engine(max(fence, one))
    nodes, extra = _Nodes(route.positions, copies.first[u2], copies.first[w], z), engine.numbers(dag.count_edges())
    values = engine.indices_of(bytes(map(bool, map(assignment.__getitem__, route.formula.variables))))
    engine.forward(_penalise, len(values), dag.edges, nodes, values, fence, one, extra)
    return Configuration(extra)


@compilable
def _penalise(
    start: int, end: int, edges: Edges, nodes: _Nodes, values: Table, fence: int, one: int, extra: Table
) -> None:
    """For each variable, put (1 − β)² on the edge into the chosen value's dead end, and 1 on those into the other."""
    positions, u2, w, z = nodes
    for k in range(start, end):
        true, false = 2 * k, 2 * k + 1
        chosen, other = (true, false) if values[k] else (false, true)
        extra[edge_to(edges, positions[w + chosen], positions[z + chosen])] = fence
        for tail in (w + true - 2, w + false - 2) if k else (u2, u2):  # the previous variable's nodes, or else u2
            extra[edge_to(edges, positions[tail], positions[w + other])] = one
