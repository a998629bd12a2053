"""The present-biased agent, as Section 2 of the paper defines her. She shares no pass with the search."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from reduction.model.nameless_graph import Configuration, Dag, Edges, Path, follow
from reduction.runtime.engine import Engine, Table, compilable
from reduction.runtime.time_limit import paced

_UNREACHED = -1


@dataclass(frozen=True)
class Behaviour:
    """What she does if she never gives up.

    `demands[v] / unit` is the least reward for which she goes on from v: her lowest perceived cost there, divided by
    β. It is negative where no tie leads her. `taken[v]` is the head of the first edge that looks cheapest at v.
    """

    dag: Dag
    configuration: Configuration
    distance: Table
    demands: Table
    taken: Table
    highest_demand: int

    @property
    def unit(self) -> int:
        return self.dag.beta.numerator * self.dag.scale * self.configuration.refinement

    @property
    def needed_reward(self) -> Fraction:
        """The least reward for which she reaches the target on every tie."""
        return Fraction(self.highest_demand, self.unit)

    def path(self) -> Path:
        """Her path if she breaks each tie by the first edge."""
        return follow(self.taken)

    def gives_up_at(self, reward: Fraction) -> int:
        """The first node where she needs more than a reward that is not enough."""
        most = reward * self.unit // 1
        return next(node for node, demand in enumerate(paced(self.demands)) if demand > most)

    @cached_property
    def choices(self) -> dict[int, list[int]]:
        """The heads of the edges that look cheapest, at each node that some tie leads her to, in topological order."""
        p, q = self.dag.beta.as_integer_ratio()
        return {
            node: [
                head
                for head, price in self.configuration.price(self.dag, node)
                if q * price + p * self.distance[head] == demand
            ]
            for node, demand in enumerate(paced(self.demands[:-1]))
            if demand != _UNREACHED
        }


def cheapest_distances(dag: Dag, configuration: Configuration) -> Table:
    """d(v): the cost of a cheapest path from each node to the target, in the configuration's units."""
    return _with_distances(dag, configuration)[-1]


def simulate(dag: Dag, configuration: Configuration) -> Behaviour:
    """Follow her over all ties at once, in linear time."""
    engine, extra, distance = _with_distances(dag, configuration)
    p, q = dag.beta.as_integer_ratio()
    demands, taken = engine.numbers(dag.count_nodes(), _UNREACHED), engine.indices(dag.count_nodes())
    demands[0] = 0
    refinement = configuration.refinement
    highest = engine.forward(_walk, dag.target, dag.edges, refinement, extra, distance, p, q, demands, taken)
    return Behaviour(dag, configuration, distance, demands, taken, max(highest))


def cheapest_route(dag: Dag, configuration: Configuration, distance: Table) -> Callable[[int], Iterator[int]]:
    """A function that lists a cheapest path from a node to the target: what she plans to do once she is there."""

    @cache
    def successor(node: int) -> int:
        return next(head for head, cost in configuration.price(dag, node) if cost + distance[head] == distance[node])

    def route(node: int) -> Iterator[int]:
        yield node
        while node != dag.target:
            yield (node := successor(node))

    return route


def _with_distances(dag: Dag, configuration: Configuration) -> tuple[Engine, Table, Table]:
    """An engine for her passes, the penalties as its table, and the distances."""
    # An edge and a path after it cost at most this with their penalties, and q times it bounds q·c + p·d.
    dearest_plan = dag.longest * configuration.refinement + dag.count_nodes() * _highest_penalty(
        dag, configuration.extra
    )
    engine = dag.engine(dag.beta.denominator * dearest_plan)
    extra = engine.numbers_of(configuration.extra) if configuration.extra else engine.numbers(dag.count_edges())
    distance = engine.numbers(dag.count_nodes())
    engine.backward(_measure, dag.target, dag.edges, configuration.refinement, extra, distance)
    return engine, extra, distance


def _highest_penalty(dag: Dag, extra: Sequence[int]) -> int:
    if isinstance(extra, array) and (engine := dag.engine(0)).compiled:  # an array's numbers fit, whatever they are
        return max(engine.forward(_highest, len(extra), extra))
    return max(extra, default=0)


@compilable
def _highest(start: int, stop: int, table: Table) -> int:
    highest = 0
    for at in range(start, stop):
        highest = max(highest, table[at])
    return highest


@compilable
def _measure(start: int, stop: int, edges: Edges, refinement: int, extra: Table, distance: Table) -> None:
    first, heads, costs = edges
    for node in range(stop - 1, start - 1, -1):
        least = -1
        for edge in range(first[node], first[node + 1]):
            total = costs[edge] * refinement + extra[edge] + distance[heads[edge]]
            if total < least or least < 0:
                least = total
        distance[node] = least


@compilable
def _walk(
    start: int,
    stop: int,
    edges: Edges,
    refinement: int,
    extra: Table,
    distance: Table,
    p: int,
    q: int,
    demands: Table,
    taken: Table,
) -> int:
    """Returns the highest demand. An edge looks like η = c + β·d, which is kept times q to stay in integers."""
    first, heads, costs = edges
    highest = 0
    for node in range(start, stop):
        if demands[node] == _UNREACHED:
            continue
        lowest, ties = -1, 0
        for edge in range(first[node], first[node + 1]):
            perceived = q * (costs[edge] * refinement + extra[edge]) + p * distance[heads[edge]]
            if perceived < lowest or lowest < 0:
                lowest, ties, taken[node] = perceived, 0, heads[edge]
            elif perceived == lowest:
                ties += 1
        demands[node], demands[taken[node]] = lowest, 0
        highest = max(highest, lowest)
        if ties:
            for edge in range(first[node], first[node + 1]):
                if q * (costs[edge] * refinement + extra[edge]) + p * distance[heads[edge]] == lowest:
                    demands[heads[edge]] = 0
    return highest
