"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from cnf.split import ThreeCnf
from reduction.gadgets.base import Gadget, PricedEdge, RouteGadget, built_in, route_graph, triples_of, uses_method_of
from reduction.model.dag import Configuration
from reduction.model.numbers import readable
from reduction.routes.graph import LazyList, RouteGraph
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables
from reduction.runtime.deadline import interruptible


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
        route = route_graph(self, formula, beta, epsilon)
        penalties = _proofs_configuration(route, assignment)

        def by_variable() -> list[PricedEdge]:  # and the edge into z before those into w
            triples = triples_of(route.task_graph(), penalties)
            return sorted(triples, key=lambda triple: (int(triple[1][1:-2]), triple[1].startswith("w")))

        return LazyList(by_variable, numbered=(route.dag, penalties))


def whose_bound(gadget: Gadget, beta: Fraction, epsilon: Fraction) -> str:
    """Return words for the refusal of this ε, which say what the paper's two theorems allow. Other gadgets get none."""
    if type(gadget).epsilon_bound is not PaperGadget.epsilon_bound or epsilon <= 0:
        return ""
    bound = equivalence_bound(beta)
    verdict = "does allow this epsilon, and any" if epsilon < bound else "allows only an epsilon"
    return (
        f". That is the bound of Theorem 4, for the gap. Theorem 2, for the ratio 1, {verdict} below {readable(bound)}"
    )


def _proofs_configuration(route: RouteGraph, assignment: Mapping[int, bool]) -> Configuration:
    """Return the penalties in the proof of Theorem 2.

    For each variable, (1 − β)² lies on the edge into the chosen value's dead end, and 1 on those into the other value.
    """
    dag, offsets, copies, position = route.dag, route.dag.edges.offsets, route.copies, route.positions
    number = {stop.name: s for s, stop in enumerate(copies.outline.stops)}
    w = copies.first[number["w"]]
    fence, one = int(copies.outline.stops[number["u2"]].cost * dag.scale), dag.scale  # u2 costs (1 − β)² too
    extra, before = dag.engine(max(fence, one)).numbers(dag.count_edges()), [copies.first[number["u2"]]]
    for k, variable in enumerate(interruptible(route.formula.variables)):
        chosen, other = (2 * k, 2 * k + 1) if assignment[variable] else (2 * k + 1, 2 * k)
        extra[offsets[position[w + chosen] + 1] - 1] = fence  # a node's last edge is its shortcut
        for tail in before:
            extra[offsets[position[tail]] + other % 2] = one  # and its first two lead to true and to false
        before = [w + chosen, w + other]
    return Configuration(extra)
