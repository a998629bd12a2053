"""A route's graph for one formula, as the solver and the rest of the program take it.

Its nodes have two numberings: by stop and lane (copies.py), and their *positions* in topological order, which `Dag` and
paths use. Their names are made only if someone reads them.
"""

from collections import UserList
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import TypeVar

from cnf.split import ThreeCnf
from reduction.model.dag import Dag, Path, edge_to
from reduction.model.task_graph import NAMING_BATCH, TaskGraph
from reduction.model.topology import Topology
from reduction.routes.copies import Scopes
from reduction.routes.edges import route_edges
from reduction.routes.outline import Outline
from reduction.runtime.deadline import batches

T = TypeVar("T")


class RouteGraph:
    """`dag` has the nodes in topological order. The node that `copies` numbers n is there at `positions[n]`."""

    def __init__(self, outline: Outline, formula: ThreeCnf, beta: Fraction) -> None:
        bundles = route_edges(outline, formula)
        self.formula = formula
        self.copies = bundles.copies
        edges = bundles.expand(formula)
        topology = Topology(edges.engine, self.copies.total, edges.tails, edges.heads)
        self._numbers = topology.order([0])
        self.positions, arranged = topology.renumbered(self._numbers, edges.costs)
        self.dag = Dag(arranged, edges.scale, beta, edges.max_edge_cost)

    def task_graph(self) -> TaskGraph:
        """Return the graph as a `TaskGraph` with the reward 1/β. Its names are made on first use."""
        size = self.copies.total
        beta = self.dag.beta
        names = LazyList[str](partial(getattr, self, "names"), size)
        listing = LazyList(self._listing, size)
        return TaskGraph(names, listing, self.dag, 1 / beta)

    @cached_property
    def names(self) -> list[str]:
        """The nodes' names, by their positions."""
        return list(map(self.copies.names(self.formula).__getitem__, self._numbers))

    def named_edges(self) -> Iterator[tuple[str, str, Fraction]]:
        """Yield each edge as (source, target, cost)."""
        names = self.names
        edges = self.dag.edges
        fraction = cache(lambda cost: Fraction(cost, self.dag.scale))
        return ((names[tail], names[edges.heads[edge]], fraction(edges.costs[edge])) for tail, edge in self._in_order())

    def path(self, assignment: Mapping[int, bool]) -> Path:
        """Return an assignment's path: through its values, and each clause's first true literal, or else its first."""
        return sorted(map(self.positions.__getitem__, self.copies.nodes_on_path(self.formula, assignment)))

    def values_on(self, path: Iterable[int]) -> Scopes:
        """Return the truth values whose lanes the path passes, as {(depth, number): {variable: value}}.

        A `Variables` loop inside other lanes is repeated with them. The key says which repetition, and is (0, 0)
        outermost.
        """
        return self.copies.values_at(self.formula, map(self._numbers.__getitem__, path))

    def shortcuts(self) -> Iterator[Path]:
        """Yield the nodes of each copy of each shortcut, in the order of the route."""
        offsets, heads, _ = self.dag.edges
        for s, number in self.copies.in_route_order():
            node = self.positions[number]
            jumps = self.copies.outline.stops[s].shortcuts
            for edge, jump in enumerate(jumps, offsets[node + 1] - len(jumps)):  # they are the node's last edges
                path = [node, heads[edge]]
                while len(path) <= len(jump.costs):
                    path.append(heads[offsets[path[-1]]])
                yield path

    def _in_order(self) -> Iterator[tuple[int, int]]:
        """Yield each edge's tail and number: all steps in the order of the route, and then all shortcuts."""
        offsets = self.dag.edges.offsets
        stops = self.copies.outline.stops
        for s, number in self.copies.in_route_order():
            node = self.positions[number]
            for edge in range(offsets[node], offsets[node + 1] - len(stops[s].shortcuts)):
                yield node, edge
        for path in self.shortcuts():
            for tail, head in pairwise(path):
                yield tail, edge_to(self.dag.edges, tail, head)

    def _listing(self) -> list[int]:
        """List the nodes' positions in the order in which files have them. Stored files and seeds depend on that order.

        The edges are taken in the route's order, all steps before all shortcuts, 20,000 at a time. Of each such batch
        the new tails are listed, and then the new heads.
        """
        seen: dict[int, None] = {}
        for batch in batches(self._in_order(), NAMING_BATCH):
            seen |= dict.fromkeys(tail for tail, _ in batch)
            seen |= dict.fromkeys(self.dag.edges.heads[edge] for _, edge in batch)
        return list(seen)


class LazyList(UserList[T]):
    """A list of `length` items, which `make` gives when someone first reads one."""

    def __init__(self, make: Callable[[], Iterable[T]] | Iterable[T], length: int | None = None) -> None:
        self._make = make  # UserList passes the items themselves when it makes a slice or a copy
        self._length = length

    @cached_property
    def data(self) -> list[T]:  # type: ignore[override]  # UserList keeps its items here
        """The items, made now if this is their first use."""
        self._length = None  # the reader may change the list
        return list(self._make() if callable(self._make) else self._make)

    def __len__(self) -> int:
        return len(self.data) if self._length is None else self._length

    def __iter__(self) -> Iterator[T]:
        return iter(self.data)
