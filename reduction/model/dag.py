"""A task graph without its names: all that the solver ever sees. Its edges are in compressed sparse rows (CSR)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from reduction.runtime.deadline import interruptible
from reduction.runtime.jit.engine import Engine, IntArray, compilable, engine_for

Path = list[int]
Row = Sequence[tuple[int, int]]
"""A pair (head, cost) for each edge out of one node."""


class Edges(NamedTuple):
    """The edges out of node v have the numbers from `offsets[v]` up to `offsets[v + 1]`. Edge e leads to `heads[e]`."""

    offsets: IntArray
    heads: IntArray
    costs: IntArray


@dataclass(frozen=True)
class Dag:
    """Nodes are 0 to `target` in topological order, 0 is the source, and each lies on a path between the two.

    Costs are integers, in units of 1/`scale`, and none is above `max_edge_cost`.
    """

    edges: Edges = field(repr=False)
    scale: int
    beta: Fraction
    max_edge_cost: int

    def count_nodes(self) -> int:
        return len(self.edges.offsets) - 1

    def count_edges(self) -> int:
        return len(self.edges.heads)

    @property
    def target(self) -> int:
        return len(self.edges.offsets) - 2

    @property
    def max_path_cost(self) -> int:
        """A positive bound on what a path costs, even with one more edge in front of it."""
        return max(self.max_edge_cost, 1) * self.count_nodes()

    def engine(self, largest: int) -> Engine:
        """Choose the engine for kernels over this graph in which no number is further from 0 than `largest`."""
        return engine_for(self.count_edges(), largest, self.edges.heads)

    def backward(self) -> Iterator[int]:
        """Yield every node but the target, each after all of its successors."""
        return interruptible(range(self.target - 1, -1, -1))

    def row(self, node: int) -> Row:
        offsets, heads, costs = self.edges
        return [(heads[edge], costs[edge]) for edge in range(offsets[node], offsets[node + 1])]

    @cached_property
    def out(self) -> Sequence[Row]:
        """Every node's row. It makes a tuple for each edge, so the learning search avoids it."""
        offsets, heads, costs = self.edges
        pairs = list(interruptible(zip(heads, costs)))
        return [pairs[start:end] for start, end in interruptible(pairwise(offsets))]

    def with_rows(self, rows: Sequence[Row]) -> "Dag":
        """Return the graph with the same nodes, in which each node has only the edges in its entry of `rows`."""
        offsets = [0, *accumulate(map(len, rows))]
        heads, costs = ([edge[part] for row in rows for edge in row] for part in (0, 1))
        return Dag(Edges(offsets, heads, costs), self.scale, self.beta, self.max_edge_cost)

    def following(self, path: Path, engine: Engine) -> IntArray:
        """Return a table of the next node after each node of the path, with -1 for every other node."""
        following = engine.indices(self.count_nodes(), -1)
        for node, after in pairwise(path):
            following[node] = after
        return following

    def levels(self) -> list[int]:
        """Return, for each node, the number of edges on the longest path to it."""
        level = [0] * self.count_nodes()
        for node, row in enumerate(interruptible(self.out)):
            for head, _ in row:
                level[head] = max(level[head], level[node] + 1)
        return level

    def count_paths(self, stop_at: int | None = None) -> int:
        """Count the paths from the source to the target. If there are more than `stop_at`, return that."""
        offsets, heads, _ = self.edges
        paths_from = [1] * self.count_nodes()
        for node in self.backward():
            paths = 0
            for head in heads[offsets[node] : offsets[node + 1]]:
                paths += paths_from[head]
            if stop_at is not None and paths >= stop_at:  # the source has at least as many, so a large graph ends early
                return stop_at
            paths_from[node] = paths
        return paths_from[0]

    def count_paths_to_each(self, stop_at: int) -> list[int]:
        """Count the paths from the source to each node. A count above `stop_at` is given as that."""
        offsets, heads, _ = self.edges
        paths_to = [1] + [0] * self.target
        for node in interruptible(range(self.target)):
            for head in heads[offsets[node] : offsets[node + 1]]:
                paths_to[head] = min(paths_to[head] + paths_to[node], stop_at)
        return paths_to


@dataclass(frozen=True)
class Configuration:
    """A cost configuration. `extra[e]` is the penalty on edge e, in units of 1/(`refinement` * scale).

    Without any penalties, `extra` may be empty.
    """

    extra: Sequence[int] = field(default=(), repr=False)
    refinement: int = 1

    def on(self, edge: int) -> int:
        return self.extra[edge] if self.extra else 0

    def price(self, dag: Dag, node: int) -> Row:
        """Return the edges out of `node` with their penalties added, in this configuration's units."""
        row = enumerate(dag.row(node), dag.edges.offsets[node])
        return [(head, cost * self.refinement + self.on(edge)) for edge, (head, cost) in row]


def follow(following: Sequence[int]) -> Path:
    """Return the path from the source to the target, given the next node after each node."""
    path = [node := 0]
    target = len(following) - 1
    while node != target:
        path.append(node := following[node])
    return path


@compilable
def cheapest(node: int, edges: Edges, unit: int, distance: IntArray) -> int:
    """Return the least of `cost * unit + distance[head]` over the node's edges."""
    offsets, heads, costs = edges
    least = -1
    for edge in range(offsets[node], offsets[node + 1]):
        total = costs[edge] * unit + distance[heads[edge]]
        if total < least or least < 0:
            least = total
    return least


@compilable
def edge_to(edges: Edges, tail: int, head: int) -> int:
    """Return the number of the edge from `tail` to `head`, which must exist."""
    edge = edges.offsets[tail]
    while edges.heads[edge] != head:
        edge += 1
    return edge


class ReverseEdges(NamedTuple):
    """The reverse adjacency, in CSR: the tails and numbers of the edges into v begin at `offsets[v]`."""

    offsets: IntArray
    tails: IntArray
    numbers: IntArray


def reverse_edges(dag: Dag, engine: Engine) -> ReverseEdges:
    """Sort the edges by head. `offsets[v]` starts at the end of v's places, and moves down as they are filled."""
    nodes = dag.count_nodes()
    edges = dag.count_edges()
    into = ReverseEdges(engine.indices(nodes + 1), engine.indices(edges), engine.indices(edges))
    engine.forward(_count_edges_in, nodes, dag.edges, into.offsets)
    engine.backward(_sort_by_head, nodes, dag.edges, into)
    return into


@compilable
def _count_edges_in(start: int, end: int, edges: Edges, ends: IntArray) -> None:
    """Count the edges into all nodes up to each one. In topological order, a node's own count is complete in time."""
    offsets, heads, _ = edges
    for node in range(start, end):
        for edge in range(offsets[node], offsets[node + 1]):
            ends[heads[edge]] += 1
        ends[node + 1] += ends[node]


@compilable
def _sort_by_head(start: int, end: int, edges: Edges, into: ReverseEdges) -> None:
    offsets, heads, _ = edges
    offsets_in, tails, numbers = into
    for node in range(end - 1, start - 1, -1):
        for edge in range(offsets[node], offsets[node + 1]):
            at = offsets_in[heads[edge]] - 1
            offsets_in[heads[edge]] = at
            tails[at] = node
            numbers[at] = edge
