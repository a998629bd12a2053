"""The size of a route's graph, known before it is built."""

from functools import lru_cache
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from cnf.formula import MAX_SIZE
from cnf.split import ThreeCnf
from reduction.model.numbers import count_text
from reduction.routes.outline import Loop, Outline, Parts
from reduction.runtime.errors import InputError
from reduction.runtime.options import command

MAX_NODES, MAX_EDGES = 20_000_000, 60_000_000
"""For formulas of up to MAX_SIZE clauses. For a larger one, which only --max-size lets in, both grow in proportion."""


class Size(NamedTuple):
    """Of a stretch of a route. She can enter it at `entries` nodes, and leave it from `exits` nodes."""

    nodes: int = 0
    edges: int = 0
    entries: int = 0
    exits: int = 0


class _Rounds(NamedTuple):
    """What the size needs to know of a formula's clauses, or of its variables. Each of them is a round of lanes."""

    number: int
    lanes: int
    neighbours: int  # pairs of a lane and a lane of the next round
    first_lanes: int
    last_lanes: int


def size_of(outline: Outline, formula: ThreeCnf) -> Size:
    return _size(outline, _rounds(list(map(len, formula.clauses))), _rounds([2] * len(formula.variables)))


def _rounds(widths: list[int]) -> _Rounds:
    return _Rounds(len(widths), sum(widths), sum(map(mul, widths, widths[1:])), sum(widths[:1]), sum(widths[-1:]))


@lru_cache(maxsize=32)
def _size(outline: Outline, clauses: _Rounds, variables: _Rounds) -> Size:
    if not clauses.number and not variables.number:
        outline = outline.without_loops()

    def of_part(part: int | Loop) -> Size:
        if isinstance(part, int):
            lengths = [len(jump.costs) for jump in outline.stops[part].shortcuts]
            return Size(1 + sum(lengths) - len(lengths), sum(lengths), 1, 1)
        rounds, count, neighbours, first, last = clauses if part.over_clauses else variables
        if not rounds:
            return Size()
        lane, shared = of_parts(part.lane), len(part.after_each)
        if not shared:
            edges = count * lane.edges + neighbours * lane.exits * lane.entries
            return Size(count * lane.nodes, edges, first * lane.entries, last * lane.exits)
        edges = count * (lane.edges + lane.exits) + rounds * (shared - 1) + (count - first) * lane.entries
        return Size(count * lane.nodes + rounds * shared, edges, first * lane.entries, 1)

    def of_parts(parts: Parts) -> Size:
        sizes = [size for size in map(of_part, parts) if size.nodes]
        edges = sum(size.edges for size in sizes) + sum(one.exits * other.entries for one, other in pairwise(sizes))
        return Size(sum(size.nodes for size in sizes), edges, sizes[0].entries, sizes[-1].exits)

    return of_parts(outline.parts)


def checked_size(outline: Outline, formula: ThreeCnf) -> Size:
    """Raises InputError if it is past the limit."""
    size = size_of(outline, formula)
    allowance = max(len(formula.clauses), len(formula.variables), MAX_SIZE)
    nodes, edges = (limit * allowance // MAX_SIZE for limit in (MAX_NODES, MAX_EDGES))
    if size.nodes > nodes or size.edges > edges:
        have = " and ".join(f"{count_text(count, 10**9999)} {what}" for count, what in zip(size, ("nodes", "edges")))
        raise InputError(
            f"this formula's graph would have {have}, past the limit of {nodes:,} and {edges:,}. "
            f"{command('prove')} settles every formula without building a graph"
        )
    return size
