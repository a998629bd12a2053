"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from cnf.split import ThreeCnf
from reduction.gadgets.interface import PricedEdge, built_in, uses_method_of
from reduction.gadgets.route_gadget import RouteGadget
from reduction.model.nameless_graph import Configuration, edge_to
from reduction.routes.graph import RouteGraph
from reduction.routes.outline import outline_of
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables

Amount = TypeVar("Amount", Fraction, int)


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
        penalties = _proofs_penalties(route, assignment, self.prices(beta, epsilon).shortcut, Fraction(1))
        return [(route.names[tail], route.names[head], extra) for tail, head, extra in penalties]


def proofs_configuration(route: RouteGraph, assignment: Mapping[int, bool]) -> Configuration:
    """Return what `PaperGadget.penalties` gives, without making any name."""
    dag, u2 = route.dag, next(stop for stop in route.copies.outline.stops if stop.name == "u2")
    amounts = int(u2.cost * dag.scale), dag.scale  # u2 costs (1 − β)² too
    penalties = _proofs_penalties(route, assignment, *amounts)
    return Configuration.of(dag, ((edge_to(dag.edges, tail, head), x) for tail, head, x in penalties), 1, max(amounts))


def _proofs_penalties(
    route: RouteGraph, assignment: Mapping[int, bool], fence: Amount, one: Amount
) -> Iterator[tuple[int, int, Amount]]:
    """Yield the penalties in the proof of Theorem 2, as (tail, head, extra).

    For each variable: `fence` = (1 − β)² on the edge into the chosen value's dead end, `one` on edges into the other.
    """
    copies = route.copies
    stop = {stop.name: s for s, stop in enumerate(copies.outline.stops)}
    first_w, ((first_z,),) = copies.first[stop["w"]], copies.sides[stop["w"]]  # z is the side node of w's dead end
    # From there on, each variable in turn has its node for true and then its node for false.
    w, z = iter(route.positions[first_w:]), iter(route.positions[first_z:])
    before = [route.positions[copies.first[stop["u2"]]]]
    for k in route.formula.variables:
        w_true, w_false, z_true, z_false = next(w), next(w), next(z), next(z)
        chosen, dead_end, other = (w_true, z_true, w_false) if assignment[k] else (w_false, z_false, w_true)
        yield chosen, dead_end, fence
        for tail in before:
            yield tail, other, one
        before = [w_true, w_false]
