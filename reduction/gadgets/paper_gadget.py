"""The gadget of Theorems 2 and 4 (Figure 2).

She first picks a literal of each clause, then a value for each variable. Each variable node on her way must have
its dead end fenced off. That makes it dear to plan through, and so to step onto, a literal that the value falsifies.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge
from reduction.gadgets.route_gadget import RouteGadget, keeps
from reduction.model.nameless_graph import Configuration, Dag, edge_to
from reduction.routes.graph import RouteNodes
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables

Node = TypeVar("Node", str, int)
Amount = TypeVar("Amount", Fraction, int)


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
        w, z = ([name(k, value) for k in formula.variables for value in (True, False)] for name in _VALUE_NODES)
        amounts = self.prices(beta, epsilon).shortcut, Fraction(1)
        yield from _proofs_penalties((assignment[k] for k in formula.variables), "u2", w, z, *amounts)


_PAPER_METHODS = dict(vars(PaperGadget))
_VALUE_NODES = variable_node, dead_end_node


def has_papers_penalties(gadget: Gadget) -> bool:
    return keeps(gadget, "route", _PAPER_METHODS) and keeps(gadget, "penalties", _PAPER_METHODS)


def papers_penalties(dag: Dag, nodes: RouteNodes, assignment: Mapping[int, bool]) -> Configuration:
    """What `PaperGadget.penalties` gives, without the names."""
    numbers, stops = nodes.numbers, nodes.numbers.outline.stops
    u2, w = (next(at for at, stop in enumerate(stops) if stop.name == name) for name in ("u2", "w"))
    (start,), values, dead_ends = map(nodes.positions, (numbers.copies[u2], numbers.copies[w], numbers.sides[w][0][0]))
    amounts = int(stops[u2].cost * dag.scale), dag.scale  # u2 costs what a literal's shortcut does
    penalties = _proofs_penalties(
        (assignment[k] for k in numbers.formula.variables), start, values, dead_ends, *amounts
    )
    return Configuration.of(dag, ((edge_to(dag.edges, tail, head), x) for tail, head, x in penalties), 1, max(amounts))


def _proofs_penalties(
    values: Iterable[bool], u2: Node, w: Sequence[Node], z: Sequence[Node], fence: Amount, block: Amount
) -> Iterator[tuple[Node, Node, Amount]]:
    """`w` and `z` have the node and the dead end for true, and then those for false, of one variable after another."""
    before: Sequence[Node] = [u2]
    for number, value in enumerate(values):
        chosen, other = 2 * number + (not value), 2 * number + bool(value)
        yield w[chosen], z[chosen], fence
        for tail in before:
            yield tail, w[other], block
        before = w[2 * number], w[2 * number + 1]
