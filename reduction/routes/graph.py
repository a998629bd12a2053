"""A route's graph as others see it. Its names, and the order in which it is written, are worked out on demand."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, partial
from typing import Any

from cnf.split import ThreeCnf
from reduction.gadgets.interface import PricedEdge
from reduction.model.lazy_list import LazyList
from reduction.model.nameless_graph import Dag, Path
from reduction.model.task_graph import NAMING_BATCH, TaskGraph, bias_warnings
from reduction.model.topology import NONE, Topology
from reduction.routes.copies import RouteNumbers, Scopes
from reduction.routes.edges import RouteEdges
from reduction.routes.outline import Outline
from reduction.runtime.engine import Table, compilable, empty_list
from reduction.runtime.time_limit import paced


class RouteNodes(LazyList[str]):
    """The names, by position in the graph. Until someone reads one, the route's own maps get by with `numbers`."""

    def __init__(self, numbers: RouteNumbers, order: Table, positions: Table) -> None:
        super().__init__(len(order), partial(_names, numbers, order))
        self.numbers, self._order, self._positions = numbers, order, positions

    def __getitem__(self, index: Any) -> Any:
        return "s" if index == 0 else "t" if index == -1 else self._items[index]

    def positions(self, numbers: range) -> Table:
        return self._positions[numbers.start : numbers.stop]

    def path(self, assignment: Mapping[int, bool]) -> Path:
        return list(map(self._positions.__getitem__, self.numbers.path(assignment)))

    def values_on(self, path: Iterable[int]) -> Scopes:
        return self.numbers.values_at(map(self._order.__getitem__, path))


def route_graph(outline: Outline, formula: ThreeCnf, beta: Fraction) -> tuple[TaskGraph, RouteNodes]:
    """What `TaskGraph.from_edges` makes of `named_edges`, with the reward 1/β. A route's rules spare the checks."""
    edges = RouteEdges(outline, formula)
    topology = _topology(edges)
    order = topology.order([0])
    positions, arranged = topology.renumbered(order, edges.costs)
    nodes = RouteNodes(edges.numbers, order, positions)
    listing = LazyList(len(order), partial(_listing, outline, formula, positions))
    dag = Dag(arranged, edges.scale, beta, edges.dearest)
    return TaskGraph(nodes, listing, dag, 1 / beta, tuple(bias_warnings(beta))), nodes


def named_edges(outline: Outline, formula: ThreeCnf) -> Iterator[PricedEdge]:
    """The edges along the route, and then the shortcuts."""
    edges = RouteEdges(outline, formula)
    names, fraction = edges.numbers.names(), cache(lambda cost: Fraction(cost, edges.scale))
    tails, heads, costs = edges.tails, edges.heads, edges.costs
    return ((names[tails[edge]], names[heads[edge]], fraction(costs[edge])) for edge in paced(_as_written(edges)))


def named_path(outline: Outline, formula: ThreeCnf, assignment: Mapping[int, bool]) -> list[str]:
    numbers = RouteNumbers(outline, formula)
    return _names(numbers, numbers.path(assignment))


def _topology(edges: RouteEdges) -> Topology:
    return Topology(edges.engine, edges.numbers.count, edges.tails, edges.heads)


def _names(numbers: RouteNumbers, nodes: Iterable[int]) -> list[str]:
    return list(map(numbers.names().__getitem__, nodes))


def _listing(outline: Outline, formula: ThreeCnf, positions: Table) -> list[int]:
    """The tables are made again for this, since keeping them would double every graph's memory."""
    edges = RouteEdges(outline, formula)
    written = _as_written(edges)
    seen: dict[int, None] = {}
    for start in paced(range(0, len(written), NAMING_BATCH)):
        for ends in (edges.tails, edges.heads):
            seen |= dict.fromkeys(map(ends.__getitem__, written[start : start + NAMING_BATCH]))
    return list(map(positions.__getitem__, seen))


def _as_written(edges: RouteEdges) -> Table:
    """The edges' numbers. Within the steps, and within the shortcuts, they follow the order of the route."""
    engine, (first, later, heads, _) = edges.engine, _topology(edges).successors
    stops = engine.indices_of(edges.numbers.in_route_order())
    steps = engine.gather(_edges_from, len(stops), stops, first, later, heads, 0, edges.steps)
    steps += engine.gather(_edges_from, len(stops), stops, first, later, heads, edges.steps, len(heads))
    return steps


@compilable
def _edges_from(
    start: int, stop: int, stops: Table, first: Table, later: Table, heads: Table, lowest: int, end: int
) -> list[int]:
    """Each stop's edges with a number from `lowest` up to `end`, followed through any side nodes."""
    found = empty_list()
    for at in range(start, stop):
        edge = first[stops[at]]
        while edge != NONE:
            if lowest <= edge < end:
                found.append(edge)
                while heads[found[-1]] >= len(stops) and first[heads[found[-1]]] != NONE:
                    found.append(first[heads[found[-1]]])
            edge = later[edge]
    return found
