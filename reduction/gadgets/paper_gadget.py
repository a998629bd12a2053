"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge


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


class PaperGadget(Gadget):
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

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        prices = self.prices(beta, epsilon)
        free = Fraction(0)

        # Forward edges through the clauses.
        clauses = [[literal_node(i, j + 1) for j in range(len(clause))] for i, clause in enumerate(formula.clauses, 1)]
        for gap, (before, after) in enumerate(pairwise([["s"], *clauses, ["u1"]])):
            for rung, cost in enumerate(prices.rungs, 1):
                yield from _join(before, [rung_node(gap, rung)], cost)
                before = [rung_node(gap, rung)]
            yield from _join(before, after, prices.forward)
        yield "u1", "u2", prices.shortcut

        # Forward edges through the variables, and the tail.
        variables = [[variable_node(k, True), variable_node(k, False)] for k in formula.variables]
        for before, after in pairwise([["u2"], *variables, ["u3"]]):
            yield from _join(before, after, prices.forward)
        yield "u3", "u4", prices.shortcut
        yield "u4", "u5", prices.dead_end - 1
        yield "u5", "t", Fraction(1)

        # Shortcuts of the first type: from a literal to the value that makes it false.
        for nodes, clause in zip(clauses, formula.clauses):
            for node, literal in zip(nodes, clause):
                yield node, variable_node(abs(literal), literal < 0), prices.shortcut

        # Shortcuts of the second and third type: the dead ends.
        yield "u2", "t", prices.dead_end
        for k in formula.variables:
            for value in (True, False):
                yield variable_node(k, value), dead_end_node(k, value), free
                yield dead_end_node(k, value), "t", prices.dead_end

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        fence, block = self.prices(beta, epsilon).shortcut, Fraction(1)
        before = ["u2"]
        for k in formula.variables:
            value = assignment[k]
            yield variable_node(k, value), dead_end_node(k, value), fence
            yield from _join(before, [variable_node(k, not value)], block)
            before = [variable_node(k, True), variable_node(k, False)]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        visited = set(path)
        return {k: variable_node(k, True) in visited for k in formula.variables}


def _join(before: list[str], after: list[str], cost: Fraction) -> list[PricedEdge]:
    return [(tail, head, cost) for tail in before for head in after]
