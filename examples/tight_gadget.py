"""A gadget of one's own: the paper's shape with the ladder's cheaper dead ends, but no rungs.

Try it with `pathfence gap --gadget examples/tight_gadget.py:Tight`. It is written out in full, as a starting point.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from pathfence import Gadget, ThreeCnf


def costs(beta: Fraction, epsilon: Fraction) -> tuple[Fraction, Fraction, Fraction]:
    """A dead end, a shortcut that then looks like 1, and a forward edge that looks like 1 − ε."""
    dead_end = 1 + beta * (1 - beta) / (1 + beta**2)
    shortcut = 1 - beta * dead_end
    return dead_end, shortcut, (1 - beta) * shortcut - epsilon


class Tight(Gadget):
    """Stepping onto a false literal looks like 1 − ε + β·forward, and that is the gap."""

    default_beta = Fraction(1, 3)

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return beta * costs(beta, Fraction(0))[2] / 4

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return 1 + beta * costs(beta, epsilon)[2] - 2 * epsilon

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[tuple[str, str, Fraction]]:
        dead_end, shortcut, forward = costs(beta, epsilon)
        clauses = [[f"clause {i} literal {j}" for j in range(len(c))] for i, c in enumerate(formula.clauses)]
        values = [[f"{k} is True", f"{k} is False"] for k in formula.variables]
        for row in ([["s"], *clauses, ["u1"]], [["u2"], *values, ["u3"]]):
            for before, after in pairwise(row):
                yield from ((tail, head, forward) for tail in before for head in after)
        yield from [("u1", "u2", shortcut), ("u2", "t", dead_end)]
        yield from [("u3", "u4", shortcut), ("u4", "u5", dead_end - 1), ("u5", "t", Fraction(1))]
        for nodes, clause in zip(clauses, formula.clauses):
            for node, literal in zip(nodes, clause):
                yield node, f"{abs(literal)} is {literal < 0}", shortcut
        for pair in values:
            for node in pair:
                yield from [(node, f"lure at {node}", Fraction(0)), (f"lure at {node}", "t", dead_end)]

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[tuple[str, str, Fraction]]:
        before = "u2"
        for k in formula.variables:
            chosen = f"{k} is {assignment[k]}"
            yield before, f"{k} is {not assignment[k]}", Fraction(1)
            yield chosen, f"lure at {chosen}", costs(beta, epsilon)[1]
            before = chosen

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        visited = set(path)
        return {k: f"{k} is True" in visited for k in formula.variables}
