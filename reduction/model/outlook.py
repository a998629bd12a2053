"""How a graph looks to her under some penalties, in exact fractions, for explanations."""

from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from functools import cache
from itertools import pairwise

from reduction.model.agent import eta, simulate
from reduction.model.dag import Configuration, Path
from reduction.model.results import NODE, public_result
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import interruptible


@public_result
class EdgeLook:
    """What the edge `looks` like to her: its cost and penalty, plus β times those of her plan after it."""

    source: Node = field(metadata=NODE)
    target: Node = field(metadata=NODE)
    looks: Fraction


class Outlook:
    """How a graph looks to her under some penalties, as exact fractions. Nodes go by their numbers."""

    def __init__(self, graph: TaskGraph, configuration: Configuration) -> None:
        self.graph = graph
        self.configuration = configuration
        self._unit = graph.dag.scale * configuration.refinement
        self.behaviour = simulate(graph.dag, configuration)
        self._distance = self.behaviour.distance
        self._plans: dict[int, int] = {}
        offsets, heads, _ = graph.dag.edges
        self._edge_numbers = cache(lambda tail: {heads[edge]: edge for edge in range(offsets[tail], offsets[tail + 1])})

    def next_in_plan(self, node: int) -> int:
        """Return the next node on a cheapest path from this one."""
        if node not in self._plans:
            prices = self.configuration.price(self.graph.dag, node)
            distance = self._distance
            self._plans[node] = next(head for head, price in prices if price + distance[head] == distance[node])
        return self._plans[node]

    def plan(self, node: int) -> Iterator[int]:
        """Yield a cheapest path from the node to the target: what she plans to do once she is there."""
        yield node
        while node != self.graph.dag.target:
            yield (node := self.next_in_plan(node))

    def distance(self, node: int) -> Fraction:
        return Fraction(self._distance[node], self._unit)

    def costs(self, node: int) -> dict[int, Fraction]:
        """Return the cost of each edge out of the node, without its penalty, by the edge's head."""
        return {head: Fraction(cost, self.graph.dag.scale) for head, cost in self.graph.dag.row(node)}

    def extra(self, tail: int, head: int) -> Fraction:
        return Fraction(self.configuration.on(self._edge_numbers(tail)[head]), self._unit)

    def perceived_costs(self, node: int) -> dict[int, Fraction]:
        """Return the perceived cost η of each edge out of the node, by the edge's head."""
        p, q = self.graph.beta.as_integer_ratio()
        prices = self.configuration.price(self.graph.dag, node)
        return {head: Fraction(eta(price, self._distance[head], p, q), q * self._unit) for head, price in prices}

    def steps(self, path: Path) -> dict[tuple[int, int], Fraction]:
        """Return the perceived cost of each step of the path, from the last step to the first."""
        return {
            (tail, head): self.perceived_costs(tail)[head]
            for tail, head in interruptible(reversed(list(pairwise(path))))
        }

    def fences_along(self, plan: Path) -> dict[tuple[int, int], Fraction]:
        return {edge: extra for edge in pairwise(plan) if (extra := self.extra(*edge))}
