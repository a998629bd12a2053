"""Two right gadgets, and fifteen with one slip each. A model wrote them that had not seen the test."""

from fractions import Fraction
from itertools import pairwise
from string import ascii_lowercase

from pathfence import Clauses, Gadget, RouteGadget, Shortcut, Stop, Variables


def paper_bound(beta):
    """Theorem 4's bound on epsilon."""
    a = 1 - beta
    return min(
        beta * a**3, beta * a**2 * (2 - beta), beta**2 * a**3 / (1 + beta), beta**2 * a**2 * (2 - beta) / (1 + beta)
    )


class Base(Gadget):
    """The paper's gadget, written out."""

    def epsilon_bound(self, beta):
        return paper_bound(beta)

    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 4

    def costs(self, beta, epsilon):
        """A forward edge, a shortcut and a dead end."""
        return (1 - beta) ** 3 - epsilon, (1 - beta) ** 2, 2 - beta

    def clauses(self, formula):
        return list(formula.clauses)

    def literal_rows(self, clauses):
        """For each clause, a mapping from its nodes to their literals."""
        return [{f"v{i}_{j}": literal for j, literal in enumerate(c, 1)} for i, c in enumerate(clauses, 1)]

    def value(self, k, truth):
        return f"w{k}_{'T' if truth else 'F'}"

    def chain(self, first, rows, last):
        """The forward edges through these rows."""
        layers = pairwise([[first], *rows, [last]])
        return [(tail, head) for before, after in layers for tail in before for head in after]

    def shortcuts(self, rows):
        return [(node, self.value(abs(literal), literal < 0)) for row in rows for node, literal in row.items()]

    def edges(self, formula, beta, epsilon):
        forward, shortcut, dead_end = self.costs(beta, epsilon)
        rows = self.literal_rows(self.clauses(formula))
        values = [[self.value(k, True), self.value(k, False)] for k in formula.variables]
        for tail, head in self.chain("s", rows, "u1") + self.chain("u2", values, "u3"):
            yield tail, head, forward
        for tail, head in self.shortcuts(rows):
            yield tail, head, shortcut
        yield from [("u1", "u2", shortcut), ("u2", "t", dead_end)]
        yield from [("u3", "u4", shortcut), ("u4", "u5", dead_end - 1), ("u5", "t", Fraction(1))]
        for pair in values:
            for node in pair:
                yield from [(node, f"z{node}", Fraction(0)), (f"z{node}", "t", dead_end)]

    def wall(self, beta, epsilon):
        """The penalty on an edge into the value that was not chosen."""
        return Fraction(1)

    def fence_order(self, formula):
        return formula.variables

    def penalties(self, formula, assignment, beta, epsilon):
        before = ["u2"]
        for k in self.fence_order(formula):
            chosen, other = self.value(k, assignment[k]), self.value(k, not assignment[k])
            yield chosen, f"z{chosen}", self.costs(beta, epsilon)[1]
            for tail in before:
                yield tail, other, self.wall(beta, epsilon)
            before = [chosen, other]

    def assignment(self, formula, path):
        visited = set(path)
        return {k: self.value(k, True) in visited for k in formula.variables}


class RouteBase(RouteGadget):
    """The paper's gadget as a route."""

    def epsilon_bound(self, beta):
        return paper_bound(beta)

    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 4

    def costs(self, beta, epsilon):
        return (1 - beta) ** 3 - epsilon, (1 - beta) ** 2, 2 - beta

    def route(self, beta, epsilon):
        forward, shortcut, dead_end = self.costs(beta, epsilon)
        return [
            Stop("s"),
            Clauses(Stop("v", forward, Shortcut("w", shortcut))),
            Stop("u1", forward),
            Stop("u2", shortcut, Shortcut("t", dead_end)),
            Variables(Stop("w", forward, Shortcut("t", 0, dead_end))),
            Stop("u3", forward),
            Stop("u4", shortcut),
            Stop("u5", dead_end - 1),
            Stop("t", 1),
        ]


class RepeatIsTautology(Base):
    """Drops any clause with a variable twice as a tautology; fails on [[1, 1], [-1]], 1/5, 1/1000."""

    def clauses(self, formula):
        return [c for c in formula.clauses if len({abs(literal) for literal in c}) == len(c)]


class DedupeByHash(Base):
    """Drops repeated clauses by hash, but hash(-1) == hash(-2); fails on [[-1], [-2], [1]], 1/5, 1/1000."""

    def clauses(self, formula):
        return list({hash(tuple(sorted(c))): c for c in formula.clauses}.values())


class LetteredClauses(Base):
    """Letters the clauses with zip, which stops at z; fails on [[1]] * 26 + [[-1]], 1/5, 1/1000."""

    def literal_rows(self, clauses):
        return [{f"v{a}{j}": literal for j, literal in enumerate(c, 1)} for a, c in zip(ascii_lowercase, clauses)]


class NamesRunTogether(Base):
    """No separator in names, so v1|11 is v11|1; fails on [[11]] + [[2]] * 9 + [[1]], 1/5, 1/1000."""

    def literal_rows(self, clauses):
        return [{f"v{i}{literal}": literal for literal in c} for i, c in enumerate(clauses, 1)]


class OneShortcutPerLiteral(Base):
    """Keys nodes by literal, so only the last occurrence gets a shortcut; fails on [[1], [1]], 1/5, 1/1000."""

    def shortcuts(self, rows):
        node_of = {literal: node for row in rows for node, literal in row.items()}
        return [(node, self.value(abs(literal), literal < 0)) for literal, node in node_of.items()]


class NoEdgeWithoutRows(Base):
    """Joins the ends only to the first and last row, so no rows give no edge; fails on [], 1/5, 1/1000."""

    def chain(self, first, rows, last):
        edges = [(first, head) for row in rows[:1] for head in row]
        edges += [(tail, head) for before, after in pairwise(rows) for tail in before for head in after]
        return edges + [(tail, last) for row in rows[-1:] for tail in row]


class FencesInNameOrder(Base):
    """Fences the variables in the order of their names, w10 before w2; fails on [[2, 10]], 1/5, 1/1000."""

    def fence_order(self, formula):
        return sorted(formula.variables, key=lambda k: self.value(k, True))


class WallTunedAtDefault(Base):
    """The wall 1/7 was tried at beta = 1/5, but must beat beta(1 - beta)^2; fails on [[1]], 1/3, 1/1000."""

    def wall(self, beta, epsilon):
        return Fraction(1, 7)


class AssignmentByPosition(Base):
    """Numbers the values on her path from 1, as if no variable were skipped; fails on [[1], [3]], 1/5, 1/1000."""

    def assignment(self, formula, path):
        values = [node for node in path if node.startswith("w")]
        truths = {k: node.endswith("T") for k, node in enumerate(values, 1)}
        return {k: truths.get(k, False) for k in formula.variables}


class TidiedCosts(Base):
    """Tidies each cost with limit_denominator(), which breaks ties; fails on [[1]], 3333/10000, 1/1000."""

    def costs(self, beta, epsilon):
        return tuple(cost.limit_denominator() for cost in super().costs(beta, epsilon))


class CostsCachedByBeta(Base):
    """Caches costs by beta alone; fails on [[1], [-1]], 1/5, 1/1000 if the instance first saw epsilon 1/100."""

    def __init__(self):
        super().__init__()
        self.cache = {}

    def costs(self, beta, epsilon):
        if beta not in self.cache:
            self.cache[beta] = super().costs(beta, epsilon)
        return self.cache[beta]

    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 3 - 3 * epsilon


class BoundOfTheorem2(Base):
    """Claims Theorem 4's ratio for Theorem 2's range of epsilon; fails on [[1], [-1]], 1/5, 2/25."""

    def epsilon_bound(self, beta):
        a = 1 - beta
        return min(a**2, beta * a**3 / (1 + beta), beta * a**2 / (1 + beta))


class RatioForgetsBetaEpsilon(Base):
    """Sharpens the ratio, but takes off epsilon for (1 + beta) epsilon; fails on [[1], [-1]], 1/5, 1/100."""

    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 3 - epsilon - Fraction(1, 1000)


class RatioRoundedToNearest(RouteBase):
    """Rounds the ratio to three places, so 1.08192 becomes 1.082; fails on [[1], [-1]], 1/5, 341/20000."""

    def ratio(self, beta, epsilon):
        return round(super().ratio(beta, epsilon), 3)


class CheapDeadEndForAllBeta(RouteBase):
    """Uses the dead end 1 + beta, good only up to beta = 1/2, for every beta; fails on [[1]], 11/20, 1/1000."""

    def costs(self, beta, epsilon):
        dead_end = 1 + beta
        shortcut = 1 - beta * dead_end
        return (1 - beta) * shortcut - epsilon, shortcut, dead_end
