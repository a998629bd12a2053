"""The size of a route's graph, known before it is built."""

from collections.abc import Sequence
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from cnf.formula import MAX_SIZE
from cnf.split import ThreeCnf
from reduction.gadgets.route_outline import Loop, Outline
from reduction.model.numbers import count_text
from reduction.runtime.errors import InputError

MAX_NODES, MAX_EDGES = 20_000_000, 60_000_000
"""For formulas of up to MAX_SIZE clauses. For a larger one, which only --max-size lets in, both grow in proportion."""


class Size(NamedTuple):
    """Of a stretch of a route. She can enter it at `entries` nodes, and leave it from `exits` nodes."""

    nodes: int = 0
    edges: int = 0
    entries: int = 0
    exits: int = 0


def size_of(outline: Outline, formula: ThreeCnf) -> Size:
    if not formula.clauses and not formula.variables:
        outline = outline.without_loops()
    widths = {True: list(map(len, formula.clauses)), False: [2] * len(formula.variables)}
    lanes = {kind: sum(counts) for kind, counts in widths.items()}
    neighbours = {kind: sum(map(mul, counts, counts[1:])) for kind, counts in widths.items()}

    def of_part(part: int | Loop) -> Size:
        if isinstance(part, int):
            lengths = [len(jump.costs) for jump in outline.stops[part].shortcuts]
            return Size(1 + sum(lengths) - len(lengths), sum(lengths), 1, 1)
        rounds, count = widths[part.over_clauses], lanes[part.over_clauses]
        if not rounds:
            return Size()
        lane, shared = of_parts(part.lane), len(part.after_each)
        if not shared:
            edges = count * lane.edges + neighbours[part.over_clauses] * lane.exits * lane.entries
            return Size(count * lane.nodes, edges, rounds[0] * lane.entries, rounds[-1] * lane.exits)
        edges = count * (lane.edges + lane.exits) + len(rounds) * (shared - 1) + (count - rounds[0]) * lane.entries
        return Size(count * lane.nodes + len(rounds) * shared, edges, rounds[0] * lane.entries, 1)

    def of_parts(parts: Sequence[int | Loop]) -> Size:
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
            "`pathfence prove` settles every formula without building a graph"
        )
    return size
