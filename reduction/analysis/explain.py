"""Why a path needs the reward that it does: its steps, the plans behind them, and the fences on those plans."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise

from reduction.formats.json_data import NODE, NODES
from reduction.model.agent import cheapest_distances, cheapest_route
from reduction.model.nameless_graph import Configuration, Path
from reduction.model.results import shown
from reduction.model.task_graph import Node, Penalties, TaskGraph
from reduction.runtime.time_limit import paced
from reduction.solver.one_path import least_fences


@shown
@dataclass(frozen=True)
class EdgeLook:
    """What the edge `looks` like to her: its cost and penalty, plus β times those of her plan after it."""

    source: Node = field(metadata=NODE)
    target: Node = field(metadata=NODE)
    looks: Fraction


@shown
@dataclass(frozen=True)
class Explanation:
    """`step` looks like β times the `optimum`. `plan` runs from its end to the target, and `fences` lie along that.

    Without any fence she would plan `unfenced_plan`, and `blocking` are the fences that spoil that one.
    Where the optimum is not `attained`, each fence must really be a little higher than it is given here.
    """

    optimum: Fraction
    attained: bool
    step: EdgeLook
    plan: list[Node] = field(metadata=NODES)
    fences: Penalties
    unfenced_plan: list[Node] = field(metadata=NODES)
    blocking: Penalties


@shown
@dataclass(frozen=True)
class OtherEdge:
    """An edge off the path, what it `looks` like unfenced, and the `extra` at which it ties with her step."""

    target: Node = field(metadata=NODE)
    looks: Fraction
    extra: Fraction


@shown
@dataclass(frozen=True)
class FencedNode:
    """One round of PathAndFence. Her step to `target` `looks` that dear, and the node ends up at this `distance`."""

    node: Node = field(metadata=NODE)
    target: Node = field(metadata=NODE)
    looks: Fraction
    others: list[OtherEdge]
    distance: Fraction


class Outlook:
    """How a graph looks to her under some penalties, as exact fractions. Nodes go by their numbers."""

    def __init__(self, graph: TaskGraph, configuration: Configuration) -> None:
        self.graph, self.configuration = graph, configuration
        self._unit = graph.dag.scale * configuration.refinement
        self._distance = cheapest_distances(graph.dag, configuration)
        self.plan = cheapest_route(graph.dag, configuration, self._distance)
        first, heads, _ = graph.dag.edges
        self._edge_numbers = cache(lambda tail: {heads[edge]: edge for edge in range(first[tail], first[tail + 1])})

    def next_in_plan(self, node: int) -> int:
        _, following = islice(self.plan(node), 2)
        return following

    def distance(self, node: int) -> Fraction:
        return Fraction(self._distance[node], self._unit)

    def costs(self, node: int) -> dict[int, Fraction]:
        """The edges out of the node, without their penalties."""
        return {head: Fraction(cost, self.graph.dag.scale) for head, cost in self.graph.dag.row(node)}

    def extra(self, tail: int, head: int) -> Fraction:
        return Fraction(self.configuration.on(self._edge_numbers(tail)[head]), self._unit)

    def looks(self, node: int) -> dict[int, Fraction]:
        """What each edge out of the node looks like."""
        p, q = self.graph.beta.as_integer_ratio()
        prices = self.configuration.price(self.graph.dag, node)
        return {head: Fraction(q * price + p * self._distance[head], q * self._unit) for head, price in prices}

    def steps(self, path: Path) -> dict[tuple[int, int], Fraction]:
        """What each step of the path looks like, from the last to the first."""
        return {(tail, head): self.looks(tail)[head] for tail, head in paced(reversed(list(pairwise(path))))}

    def fences_along(self, plan: Path) -> dict[tuple[int, int], Fraction]:
        return {edge: extra for edge in pairwise(plan) if (extra := self.extra(*edge))}


def explain_path(graph: TaskGraph, path: Path, penalties: Configuration, attained: bool) -> Explanation:
    """The dearest step under the least fences. `penalties` keep her on the path for that reward, or for nearly that."""
    least, real, names = Outlook(graph, least_fences(graph.dag, path)), Outlook(graph, penalties), graph.names
    steps = least.steps(path)
    looks = max(steps.values())
    # Of several such steps, one that real fences make dearer still is why the optimum is not attained.
    tail, head = max((step for step in steps if steps[step] == looks), key=lambda step: real.looks(step[0])[step[1]])
    outlook = real if attained else least

    def named(plan: Path) -> tuple[list[Node], Penalties]:
        fences = {edge: outlook.extra(*edge) for edge in pairwise(plan) if outlook.extra(*edge) or real.extra(*edge)}
        return [names[node] for node in plan], {(names[one], names[other]): x for (one, other), x in fences.items()}

    plan, unfenced = list(outlook.plan(head)), list(Outlook(graph, Configuration()).plan(head))
    step = EdgeLook(names[tail], names[head], looks)
    return Explanation(looks / graph.beta, attained, step, *named(plan), *named(unfenced))


def fence_node_by_node(graph: TaskGraph, path: Path) -> list[FencedNode]:
    """PathAndFence with no margin, in its own order: from the target back to the source."""
    outlook, names = Outlook(graph, least_fences(graph.dag, path)), graph.names
    rounds = []
    for (node, stay), looks in outlook.steps(path).items():
        extras = {head: (look, outlook.extra(node, head)) for head, look in outlook.looks(node).items() if head != stay}
        others = [OtherEdge(names[head], look - extra, extra) for head, (look, extra) in extras.items()]
        rounds.append(FencedNode(names[node], names[stay], looks, others, outlook.distance(node)))
    return rounds
