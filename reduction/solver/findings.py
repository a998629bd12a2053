"""What probing has found. There can be millions of nogoods, so they are kept in flat tables until someone asks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from reduction.runtime.engine import Table
from reduction.runtime.time_limit import paced
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Nogood


@dataclass(frozen=True)
class Findings:
    """The `usable` edges that are not dead, and nogoods of two nodes each.

    `pairs` has the assumed and the impossible node of each nogood, and `supports` its support. `dead` has the tail, the
    head and the support of each dead edge. A support is a count, and that many nodes whose bounds had changed on the
    way. Of these, an assumed node v is written as -1 - v.
    """

    bounds: Bounds
    usable: Table
    pairs: Table
    supports: Table
    dead: Table

    @classmethod
    def none(cls, bounds: Bounds) -> "Findings":
        return cls(bounds, bounds.usable[:], *(bounds.engine.indices(0) for _ in range(3)))

    def count_nogoods(self) -> int:
        return len(self.pairs) // 2

    def nogoods(self) -> Iterator[Nogood]:
        nodes, supports = paced(self.pairs), iter(self.supports)
        for assumed, node in zip(nodes, nodes):
            changed, forced = _read_support(supports)
            yield Nogood((assumed, node), (), node, (node, *changed), tuple(one for one in forced if one != assumed))

    def dead_edges(self) -> Iterator[Nogood]:
        """Yield a nogood for each edge that probing has ruled out."""
        record = paced(self.dead)
        for tail, head in zip(record, record):
            changed, forced = _read_support(record)
            yield Nogood((), ((tail, head),), tail, (tail, head, *changed), tuple(forced))


def _read_support(record: Iterator[int]) -> tuple[list[int], list[int]]:
    """Read one support from the record. Return its nodes, and those of them that were assumed."""
    written = list(islice(record, next(record)))
    return [-1 - node if node < 0 else node for node in written], [-1 - node for node in written if node < 0]
