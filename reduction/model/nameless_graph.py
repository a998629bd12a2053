"""A task graph without its names: all that the solver ever sees."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from reduction.runtime.engine import PLAIN, Engine, Table, compilable, engine_for
from reduction.runtime.time_limit import paced

Path = list[int]
Row = Sequence[tuple[int, int]]
"""A pair (head, cost) for each edge out of one node."""


class Edges(NamedTuple):
    """The edges out of node v have the numbers from `first[v]` up to `first[v + 1]`. Edge e leads to `heads[e]`."""

    first: Table
    heads: Table
    costs: Table


@dataclass(frozen=True)
class Dag:
    """Nodes are 0 to `target` in topological order, 0 is the source, and each lies on a path between the two.

    Costs are integers, in units of 1/`scale`, and none is above `dearest`.
    """

    edges: Edges = field(repr=False)
    scale: int
    beta: Fraction
    dearest: int

    def count_nodes(self) -> int:
        return len(self.edges.first) - 1

    def count_edges(self) -> int:
        return len(self.edges.heads)

    @property
    def target(self) -> int:
        return len(self.edges.first) - 2

    @property
    def longest(self) -> int:
        """A positive bound on what a path costs, even with one more edge in front of it."""
        return max(self.dearest, 1) * self.count_nodes()

    def engine(self, largest: int) -> Engine:
        """Choose the engine for passes over this graph in which no number is further from 0 than `largest`."""
        return engine_for(self.count_edges(), largest, self.edges.heads)

    def backward(self) -> Iterator[int]:
        """Yield every node but the target, each after all of its successors."""
        return paced(range(self.target - 1, -1, -1))

    def row(self, node: int) -> Row:
        first, heads, costs = self.edges
        return [(heads[edge], costs[edge]) for edge in range(first[node], first[node + 1])]

    @cached_property
    def out(self) -> Sequence[Row]:
        """Every node's row. It makes a tuple for each edge, so the learning search avoids it."""
        first, heads, costs = self.edges
        pairs = list(paced(zip(heads, costs)))
        return [pairs[start:end] for start, end in paced(pairwise(first))]

    def with_rows(self, rows: Sequence[Row]) -> "Dag":
        """Return the subgraph that keeps only these edges."""
        first = [0, *accumulate(map(len, rows))]
        heads, costs = ([edge[part] for row in rows for edge in row] for part in (0, 1))
        return Dag(Edges(first, heads, costs), self.scale, self.beta, self.dearest)

    def following(self, path: Path, engine: Engine) -> Table:
        """Return a table of the next node after each node of the path, with -1 for every other node."""
        following = engine.indices(self.count_nodes(), -1)
        for node, after in pairwise(path):
            following[node] = after
        return following

    def levels(self) -> list[int]:
        """Return, for each node, the number of edges on the longest path to it."""
        level = [0] * self.count_nodes()
        for node, row in enumerate(paced(self.out)):
            for head, _ in row:
                level[head] = max(level[head], level[node] + 1)
        return level

    def count_paths(self, stop_at: int | None = None) -> int:
        """Count the paths from the source to the target. If there are more than `stop_at`, return that."""
        paths = [1] * self.count_nodes()
        for node in self.backward():
            total = sum(paths[head] for head, _ in self.row(node))
            paths[node] = total if stop_at is None else min(total, stop_at)
        return paths[0]


@dataclass(frozen=True)
class Configuration:
    """A cost configuration. `extra[e]` is the penalty on edge e, in units of 1/(`refinement` * scale).

    Without any penalties, `extra` may be empty.
    """

    extra: Sequence[int] = field(default=(), repr=False)
    refinement: int = 1

    @classmethod
    def of(cls, dag: Dag, amounts: Iterable[tuple[int, int]], refinement: int, highest: int) -> "Configuration":
        """Make a configuration of pairs (edge, penalty), in which no penalty is above `highest`."""
        extra = dag.engine(highest).numbers(dag.count_edges())
        for edge, amount in paced(amounts):
            extra[edge] = amount
        return cls(extra, refinement)

    def highest(self) -> int:
        engine = engine_for(len(self.extra), 0, self.extra) if self.extra else PLAIN
        return max([0, *engine.forward(_highest, len(self.extra), self.extra)])

    def on(self, edge: int) -> int:
        return self.extra[edge] if self.extra else 0

    def price(self, dag: Dag, node: int) -> Row:
        """Return the edges out of `node` with their penalties added, in this configuration's units."""
        row = enumerate(dag.row(node), dag.edges.first[node])
        return [(head, cost * self.refinement + self.on(edge)) for edge, (head, cost) in row]


def follow(following: Sequence[int]) -> Path:
    """Return the path from the source to the target, given the next node after each node."""
    path, target = [node := 0], len(following) - 1
    while node != target:
        path.append(node := following[node])
    return path


@compilable
def cheapest(node: int, edges: Edges, unit: int, distance: Table) -> int:
    """Return the least of `cost * unit + distance[head]` over the node's edges."""
    first, heads, costs = edges
    least = -1
    for edge in range(first[node], first[node + 1]):
        total = costs[edge] * unit + distance[heads[edge]]
        if total < least or least < 0:
            least = total
    return least


@compilable
def edge_to(edges: Edges, tail: int, head: int) -> int:
    """Return the number of the edge from `tail` to `head`, which must exist."""
    edge = edges.first[tail]
    while edges.heads[edge] != head:
        edge += 1
    return edge


@compilable
def _highest(start: int, end: int, table: Sequence[int]) -> int:
    highest = 0
    for at in range(start, end):
        if table[at] > highest:
            highest = table[at]
    return highest
