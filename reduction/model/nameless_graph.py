"""A task graph without its names: all that the solver ever sees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from reduction.runtime.time_limit import paced

Path = list[int]
Row = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Dag:
    """Nodes are 0 to `target` in topological order, 0 is the source, and each lies on a path between the two.

    `out[v]` holds a pair (head, cost) for each edge out of v. Costs are integers, in units of 1/`scale`.
    """

    out: Sequence[Row] = field(repr=False)
    scale: int
    beta: Fraction

    @property
    def target(self) -> int:
        return len(self.out) - 1

    def backward(self) -> Iterator[int]:
        """Every node but the target, each after all of its successors."""
        return paced(range(self.target - 1, -1, -1))

    def count_edges(self) -> int:
        return sum(map(len, self.out))

    def levels(self) -> list[int]:
        """For each node, the number of edges on the longest path to it."""
        level = [0] * len(self.out)
        for node, row in enumerate(paced(self.out)):
            for head, _ in row:
                level[head] = max(level[head], level[node] + 1)
        return level

    def count_paths(self, stop_at: int | None = None) -> int:
        """The number of paths from source to target, or `stop_at` if there are more."""
        paths = [1] * len(self.out)
        for node in self.backward():
            total = sum(paths[head] for head, _ in self.out[node])
            paths[node] = total if stop_at is None else min(total, stop_at)
        return paths[0]


@dataclass(frozen=True)
class Configuration:
    """A cost configuration. `extra[v][w]` is the penalty on edge (v, w), in units of 1/(`refinement` * scale)."""

    extra: Mapping[int, Mapping[int, int]] = field(default_factory=dict)
    refinement: int = 1

    def price(self, dag: Dag, node: int) -> Row:
        """The edges out of `node` with their penalties added, in this configuration's units."""
        extra, refinement = self.extra.get(node, {}), self.refinement
        if not extra and refinement == 1:
            return dag.out[node]
        return [(head, cost * refinement + extra.get(head, 0)) for head, cost in dag.out[node]]


def cheapest(row: Row, unit: int, distance: Sequence[int]) -> int:
    """The least of cost · unit + distance[head] over a node's edges. A loop is twice as fast as `min` here."""
    least = -1
    for head, cost in row:
        total = cost * unit + distance[head]
        if total < least or least < 0:
            least = total
    return least
