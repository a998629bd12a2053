"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from cnf.split import ThreeCnf
from reduction.gadgets.interface import PricedEdge
from reduction.gadgets.route import Clauses, Part, Shortcut, Stop, Variables
from reduction.gadgets.route_gadget import RouteGadget


@dataclass(frozen=True)
class Prices:
    """The costs that the construction uses. `rungs` lead from one clause to the next, before the forward edge."""

    forward: Fraction
    shortcut: Fraction
    dead_end: Fraction
    rungs: tuple[Fraction, ...] = ()


def literal_node(clause: int, position: int) -> str:
    return f"v{clause}_{position}"


def variable_node(variable: int, value: bool) -> str:
    return f"w{variable}_{'T' if value else 'F'}"


def dead_end_node(variable: int, value: bool) -> str:
    return f"z{variable}_{'T' if value else 'F'}"


def rung_node(gap: int, rung: int) -> str:
    return f"r{gap}_{rung}"


def equivalence_bound(beta: Fraction) -> Fraction:
    """Theorem 2's bound on ε."""
    a = 1 - beta
    return min(a**2, beta * a**3 / (1 + beta), beta * a**2 / (1 + beta))


class PaperGadget(RouteGadget):
    """Albers and Kraft's construction. It claims the ratio 1 + β(1 − β)⁴, which is 1.08192 at β = 1/5."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """Theorem 4's bound, which is below Theorem 2's."""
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
            Stop("u5", z - 1),
            Stop("t", 1),
        ]

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Those of the paper's proof: a fence on each chosen value's dead end, and a block before each other value."""
        if type(self).route is not PaperGadget.route:
            yield from super().penalties(formula, assignment, beta, epsilon)
            return
        fence, block = self.prices(beta, epsilon).shortcut, Fraction(1)
        before = ["u2"]
        for k in formula.variables:
            value = assignment[k]
            yield variable_node(k, value), dead_end_node(k, value), fence
            yield from ((tail, variable_node(k, not value), block) for tail in before)
            before = [variable_node(k, True), variable_node(k, False)]
