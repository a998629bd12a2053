"""A route's graph for one formula. Its names are made only if someone reads them."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import pairwise

from cnf.split import ThreeCnf
from reduction.model.lazy_list import LazyList
from reduction.model.nameless_graph import Dag, Path, edge_to
from reduction.model.task_graph import NAMING_BATCH, TaskGraph, bias_warnings
from reduction.model.topology import Topology
from reduction.routes.copies import Scopes
from reduction.routes.edges import route_edges
from reduction.routes.outline import Outline
from reduction.runtime.time_limit import batches


class RouteGraph:
    """`dag` has the nodes in topological order. The node that `copies` numbers n is there at `positions[n]`."""

    def __init__(self, outline: Outline, formula: ThreeCnf, beta: Fraction) -> None:
        bundles = route_edges(outline, formula)
        self.formula, self.copies, edges = formula, bundles.copies, bundles.listed(formula)
        topology = Topology(edges.engine, self.copies.total, edges.tails, edges.heads)
        self._numbers = topology.order([0])
        self.positions, arranged = topology.renumbered(self._numbers, edges.costs)
        self.dag = Dag(arranged, edges.scale, beta, edges.dearest)

    def task_graph(self) -> TaskGraph:
        """Return what `TaskGraph.from_edges` would make of `named_edges`, with the reward 1/β."""
        size, beta = self.copies.total, self.dag.beta
        names, listing = LazyList(size, partial(getattr, self, "names")), LazyList(size, self._listing)
        return TaskGraph(names, listing, self.dag, 1 / beta, tuple(bias_warnings(beta)))

    @cached_property
    def names(self) -> list[str]:
        """The nodes' names, by their positions."""
        return list(map(self.copies.names(self.formula).__getitem__, self._numbers))

    def named_edges(self) -> Iterator[tuple[str, str, Fraction]]:
        """Yield each edge as (source, target, cost)."""
        names, edges, fraction = self.names, self.dag.edges, cache(lambda cost: Fraction(cost, self.dag.scale))
        return ((names[tail], names[edges.heads[edge]], fraction(edges.costs[edge])) for tail, edge in self._in_order())

    def path(self, assignment: Mapping[int, bool]) -> Path:
        """Return the path through the given values, and through the first true literal of each clause."""
        return sorted(map(self.positions.__getitem__, self.copies.passed(self.formula, assignment)))

    def values_on(self, path: Iterable[int]) -> Scopes:
        """Return the truth values whose lanes the path passes."""
        return self.copies.values_at(self.formula, map(self._numbers.__getitem__, path))

    def shortcuts(self) -> Iterator[Path]:
        """Yield the nodes of each copy of each shortcut, in the order of the route."""
        first, heads, _ = self.dag.edges
        for s, number in self.copies.in_route_order():
            node, jumps = self.positions[number], self.copies.outline.stops[s].shortcuts
            for edge, jump in enumerate(jumps, first[node + 1] - len(jumps)):  # they are the node's last edges
                path = [node, heads[edge]]
                while len(path) <= len(jump.costs):
                    path.append(heads[first[path[-1]]])
                yield path

    def _in_order(self) -> Iterator[tuple[int, int]]:
        """Yield each edge's tail and number: all steps in the order of the route, and then all shortcuts."""
        first, stops = self.dag.edges.first, self.copies.outline.stops
        for s, number in self.copies.in_route_order():
            node = self.positions[number]
            for edge in range(first[node], first[node + 1] - len(stops[s].shortcuts)):
                yield node, edge
        for path in self.shortcuts():
            for tail, head in pairwise(path):
                yield tail, edge_to(self.dag.edges, tail, head)

    def _listing(self) -> list[int]:
        """List the nodes as `TaskGraph.from_edges` would. This odd order must stay, since seeds depend on it."""
        seen: dict[int, None] = {}
        for batch in batches(self._in_order(), NAMING_BATCH):
            seen |= dict.fromkeys(tail for tail, _ in batch)
            seen |= dict.fromkeys(self.dag.edges.heads[edge] for _, edge in batch)
        return list(seen)
