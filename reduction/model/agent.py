"""The present-biased agent, as Section 2 of the paper defines her."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from reduction.model.nameless_graph import Configuration, Dag, Path, cheapest
from reduction.runtime.time_limit import paced


@dataclass(frozen=True)
class Behaviour:
    """What she does if she never gives up, at every node other than the target that some tie leads her to.

    `choices[v]` are the heads of the edges that look cheapest at v. `demands[v] / unit` is the least reward
    for which she goes on from v: her lowest perceived cost there, divided by β. Keys are in topological order.
    """

    choices: dict[int, list[int]]
    demands: dict[int, int]
    unit: int
    distance: list[int]

    @property
    def needed_reward(self) -> Fraction:
        """The least reward for which she reaches the target on every tie."""
        return Fraction(max(self.demands.values()), self.unit)

    def path(self) -> Path:
        """Her path if she breaks each tie by the first edge."""
        path = [0]
        while path[-1] in self.choices:
            path.append(self.choices[path[-1]][0])
        return path


def cheapest_distances(dag: Dag, configuration: Configuration) -> list[int]:
    """d(v): the cost of a cheapest path from each node to the target, in the configuration's units."""
    distance = [0] * len(dag.out)
    refinement, charged = configuration.refinement, configuration.extra
    for node in dag.backward():
        if node in charged:
            distance[node] = cheapest(configuration.price(dag, node), 1, distance)
        else:
            distance[node] = cheapest(dag.out[node], refinement, distance)
    return distance


def simulate(dag: Dag, configuration: Configuration) -> Behaviour:
    """Follow her over all ties at once, in linear time."""
    distance = cheapest_distances(dag, configuration)
    p, q = dag.beta.as_integer_ratio()
    choices: dict[int, list[int]] = {}
    demands: dict[int, int] = {}
    reached = {0}
    for node in paced(range(dag.target)):
        if node in reached:
            lowest = -1
            for head, cost in configuration.price(dag, node):
                perceived = q * cost + p * distance[head]  # η = c + β·d, times q to stay in integers
                if perceived < lowest or lowest < 0:
                    lowest, choices[node] = perceived, [head]
                elif perceived == lowest:
                    choices[node].append(head)
            demands[node] = lowest
            reached.update(choices[node])
    return Behaviour(choices, demands, p * dag.scale * configuration.refinement, distance)


def cheapest_route(dag: Dag, configuration: Configuration, distance: list[int]) -> Callable[[int], Iterator[int]]:
    """A function that lists a cheapest path from a node to the target: what she plans to do once she is there."""

    @cache
    def successor(node: int) -> int:
        return next(head for head, cost in configuration.price(dag, node) if cost + distance[head] == distance[node])

    def route(node: int) -> Iterator[int]:
        yield node
        while node != dag.target:
            yield (node := successor(node))

    return route
