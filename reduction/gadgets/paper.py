"""The gadget of the paper's Theorems 2 and 4. `route` is its Figure 2, and `penalties` are those of Theorem 2's proof.

    s → [a literal v of each clause] → u1 → u2 → [a value w of each variable] → u3 → u4 → u5 → t

She is meant to walk along this chain, and only to plan through the three types of shortcut:

    1. from each literal v to the value w that makes it false
    2. from u2 to t
    3. from each value w, through its node z, to t: a *dead end*, whose last edge she cannot bear

Figure 2 draws only the first type. The name z is ours.

The value that she picks must have its dead end fenced off. That makes it dear to plan through, and so to step onto, a
literal that this value makes false. `graph.py` shows how a gadget becomes a graph.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from cnf.split import ThreeCnf
from reduction.gadgets.base import Gadget, PricedEdge, RouteGadget, has_method
from reduction.model.numbers import exact, readable
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables


@dataclass(frozen=True)
class Prices:
    """The costs in the paper's gadget.

    Attributes:
        forward: A *forward edge*, which leads onto a literal, onto a value, onto u1 or onto u3.
        shortcut: A literal's shortcut. The edges u1 → u2 and u3 → u4 cost the same, and so does a dead end's fence.
        dead_end: The last edge of a dead end. The shortcut u2 → t costs the same, and the edge u4 → u5 costs 1 less.
        rungs: Extra stops before and after each clause. The ladder adds those, and the paper has none.
    """

    forward: Fraction
    shortcut: Fraction
    dead_end: Fraction
    rungs: tuple[Fraction, ...] = ()


def equivalence_bound(beta: Fraction) -> Fraction:
    """Return Theorem 2's bound on ε."""
    a = 1 - beta
    return min(a**2, beta * a**3 / (1 + beta), beta * a**2 / (1 + beta))


class PaperGadget(RouteGadget):
    """Albers and Kraft's construction. It claims the ratio 1 + β(1 − β)⁴, which is 1.08192 at β = 1/5."""

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """Return Theorem 4's bound on ε, which is below Theorem 2's."""
        a = 1 - beta
        return min(
            beta * a**3, beta * a**2 * (2 - beta), beta**2 * a**3 / (1 + beta), beta**2 * a**2 * (2 - beta) / (1 + beta)
        )

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """Return Theorem 4's ratio."""
        return 1 + beta * (1 - beta) ** 4

    def prices(self, beta: Fraction, epsilon: Fraction) -> Prices:
        """Return the costs of Figure 2."""
        return Prices(forward=(1 - beta) ** 3 - epsilon, shortcut=(1 - beta) ** 2, dead_end=2 - beta)

    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        """Return Figure 2. A stop's cost is that of each edge onto it from the stops just before."""
        prices = self.prices(beta, epsilon)
        first_rungs = [Stop(f"r0_{j}", cost) for j, cost in enumerate(prices.rungs, 1)]
        later_rungs = [Stop(f"r_{j}", cost) for j, cost in enumerate(prices.rungs, 1)]
        return [
            Stop("s"),
            *first_rungs,
            Clauses(Stop("v", prices.forward, Shortcut("w", prices.shortcut)), after_each=later_rungs),
            Stop("u1", prices.forward),
            Stop("u2", prices.shortcut, Shortcut("t", prices.dead_end)),
            Variables(Stop("w", prices.forward, Shortcut("t", 0, prices.dead_end, via="z"))),
            Stop("u3", prices.forward),
            Stop("u4", prices.shortcut),
            Stop("u5", prices.dead_end - 1),  # 1 − β
            Stop("t", 1),
        ]

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Return the penalties in the proof of Theorem 2. A subclass with another route gets a route's usual fences.

        For each variable, (1 − β)² lies on the edge into the chosen value's dead end, and 1 on each forward edge into
        the other value. On a graph of 150,000 edges or more, `_paper_penalties_by_number` in graph.py runs instead.
        """
        if not has_method(self, PAPER_ROUTE):
            return super().penalties(formula, assignment, beta, epsilon)
        fence = exact(self.prices(beta, epsilon).shortcut)
        penalties = []
        before = ["u2"]
        for k in formula.variables:
            chosen, other = ("T", "F") if assignment[k] else ("F", "T")
            penalties.append((f"w{k}_{chosen}", f"z{k}_{chosen}", fence))
            penalties += [(tail, f"w{k}_{other}", Fraction(1)) for tail in before]
            before = [f"w{k}_T", f"w{k}_F"]
        return [(tail, head, extra) for tail, head, extra in penalties if extra]  # other prices may make a fence 0


# Our own methods, for `has_method`.
PAPER_ROUTE = PaperGadget.route
PAPER_PENALTIES = PaperGadget.penalties


def whose_bound(gadget: Gadget, beta: Fraction, epsilon: Fraction) -> str:
    """Return words for the refusal of this ε, which say what the paper's two theorems allow. Other gadgets get none."""
    if type(gadget) is not PaperGadget or epsilon <= 0:
        return ""
    bound = equivalence_bound(beta)
    verdict = "does allow this epsilon, and any" if epsilon < bound else "allows only an epsilon"
    return (
        f". That is the bound of Theorem 4, for the gap. Theorem 2, for the ratio 1, {verdict} below {readable(bound)}"
    )
