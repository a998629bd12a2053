"""The edges of a route's graph for one formula. This file defines that graph.

Each step from a stop to a next stop, and each edge of a shortcut, becomes a *bundle* of edges. For each axis of its
ends, a *factor* lists the lanes that the ends may lie in. The bundle has an edge for each choice from every factor.
Take the step from v to u1 in the paper's gadget, for the formula (x1 ∨ x2)(¬x1 ∨ x3). Its one factor lists the lanes
2 and 3, those of the last clause. So the bundle has two edges, from these two copies of v to the only copy of u1.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from math import prod
from operator import mul, sub
from typing import NamedTuple

from cnf.clause_table import value_lane
from cnf.formula import MAX_SIZE
from cnf.split import ThreeCnf
from reduction.model.edge_rules import scale_costs
from reduction.model.numbers import count_text
from reduction.routes.copies import Axis, Copies, Shape
from reduction.routes.outline import Jump, Outline, Step
from reduction.runtime.engine import Engine, Table, compilable, engine_for
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.options import command

MAX_NODES, MAX_EDGES = 20_000_000, 60_000_000
"""These hold for formulas of up to MAX_SIZE clauses. For a larger one, both grow in proportion."""
_FEW_CLAUSES = 20


class _Pairs(NamedTuple):
    """Pairs of a tail's lane and a head's lane. They are counted at once, and listed only if the graph is built."""

    size: int
    tables: Callable[[Engine], tuple[Table, Table]] | None  # None stands for `_falsifying`


class _Factor(NamedTuple):
    """The lanes of one axis that a bundle's ends lie in. An end that lacks this axis has the stride 0."""

    pairs: _Pairs
    tail_stride: int
    head_stride: int


class _Bundle(NamedTuple):
    first_tail: int
    first_head: int
    factors: list[_Factor]
    cost: Fraction
    stop: int  # the one that states the cost


class EdgeList(NamedTuple):
    """Edge e leads from `tails[e]` to `heads[e]`, and costs `costs[e] / scale`, which is at most `dearest / scale`."""

    engine: Engine
    tails: Table
    heads: Table
    costs: Table
    scale: int
    dearest: int


class RouteEdges:
    """The bundles of a route's graph. Out of each node, the steps come before the shortcuts."""

    def __init__(self, outline: Outline, shape: Shape) -> None:
        self.copies = copies = Copies(outline, shape)
        self._each, self._joined = cache(_each), cache(partial(_joined, copies.rounds))
        stops = [(s, stop) for s, stop in enumerate(copies.outline.stops) if copies.counts[s]]
        self.bundles = [self._step(s, step) for s, stop in stops for step in stop.steps]
        for s, stop in stops:
            for jump, sides in zip(stop.shortcuts, copies.sides[s]):
                self.bundles += self._shortcut(s, jump, sides)
        self.count = sum(prod(factor.pairs.size for factor in bundle.factors) for bundle in self.bundles)

    def _step(self, s: int, step: Step) -> _Bundle:
        """Bundle a step. It leaves a loop's last round and enters a loop's first, unless it goes on within one loop."""
        copies, n, kept = self.copies, step.to, step.kept
        left, entered = (list(zip(copies.axes[end], copies.strides[end]))[kept:] for end in (s, n))
        factors = self._shared_lanes(s, n, kept)
        if left and entered and (left[0][0] == "value") == (entered[0][0] == "value"):  # it is the same loop
            (tail_axis, tail_stride), (head_axis, head_stride) = left.pop(0), entered.pop(0)
            factors.append(_Factor(self._joined(tail_axis, head_axis), tail_stride, head_stride))
        factors += [_Factor(self._each(*copies.rounds[axis][-2:]), stride, 0) for axis, stride in left]
        factors += [_Factor(self._each(*copies.rounds[axis][:2]), 0, stride) for axis, stride in entered]
        return _Bundle(copies.first[s], copies.first[n], factors, copies.outline.stops[n].cost, n)

    def _shortcut(self, s: int, jump: Jump, sides: list[int]) -> Iterator[_Bundle]:
        """Bundle each edge of a shortcut. It starts from every copy of its stop, whose lanes its side nodes share."""
        copies, depth = self.copies, jump.shared
        tails = [copies.first[s], *sides]
        for tail, head, cost in zip(tails, sides, jump.costs):
            yield _Bundle(tail, head, self._shared_lanes(s, s, len(copies.axes[s])), cost, s)
        factors = self._shared_lanes(s, jump.to, depth)
        if depth < len(copies.axes[jump.to]):  # it leads from a literal's lane into `Variables`
            falsifying = self._all("literal")._replace(tables=None)
            factors.append(_Factor(falsifying, copies.strides[s][depth], copies.strides[jump.to][depth]))
        left = list(zip(copies.axes[s], copies.strides[s]))[len(factors) :]
        factors += [_Factor(self._all(axis), stride, 0) for axis, stride in left]
        yield _Bundle(tails[-1], copies.first[jump.to], factors, jump.costs[-1], s)

    def _shared_lanes(self, s: int, n: int, depth: int) -> list[_Factor]:
        """Return the factors that keep an edge from stop s to stop n within its `depth` outermost lanes."""
        pairs = map(self._all, self.copies.axes[s][:depth])
        return list(map(_Factor, pairs, self.copies.strides[s], self.copies.strides[n]))

    def _all(self, axis: Axis) -> _Pairs:
        return self._each(0, self.copies.rounds[axis][-1])

    def listed(self, formula: ThreeCnf) -> EdgeList:
        """List every edge. Raise InputError if the graph is past the limit."""
        self._check_size(max(formula.table.count_clauses(), len(formula.variables), MAX_SIZE))
        bundles, (scale, scaled) = self.bundles, self._scaled_costs
        engine = engine_for(self.count, max(scaled))
        falsifying = _falsifying(engine, formula)
        tails, heads, costs = engine.indices(0), engine.indices(0), engine.numbers(0)
        for bundle, cost in zip(bundles, scaled):
            more_tails, more_heads = engine.indices(1, bundle.first_tail), engine.indices(1, bundle.first_head)
            for pairs, tail_stride, head_stride in bundle.factors:
                tail_lanes, head_lanes = pairs.tables(engine) if pairs.tables else falsifying
                more_tails = _spread(engine, more_tails, tail_lanes, tail_stride)
                more_heads = _spread(engine, more_heads, head_lanes, head_stride)
            tails += more_tails
            heads += more_heads
            costs += engine.numbers(len(more_tails), cost)
        return EdgeList(engine, tails, heads, costs, scale, max(scaled))

    @cached_property
    def _scaled_costs(self) -> tuple[int, list[int]]:
        names = [self.copies.outline.stops[bundle.stop].name for bundle in self.bundles]
        return scale_costs([bundle.cost for bundle in self.bundles], lambda at: f"stop {quoted(names[at])}")

    def _check_size(self, allowance: int) -> None:
        max_nodes, max_edges = (limit * allowance // MAX_SIZE for limit in (MAX_NODES, MAX_EDGES))
        if self.copies.total > max_nodes or self.count > max_edges:
            nodes, edges = (count_text(size, 10**9999) for size in (self.copies.total, self.count))
            raise InputError(
                f"this formula's graph would have {nodes} nodes and {edges} edges, past the limit of {max_nodes:,} and "
                f"{max_edges:,}. {command('prove')} settles every formula without building a graph"
            )


def route_edges(outline: Outline, formula: ThreeCnf) -> RouteEdges:
    """Return the bundles. A campaign has thousands of tiny formulas of a few shapes, and gains a quarter by reuse."""
    make = _recent_route_edges if formula.table.count_clauses() < _FEW_CLAUSES else RouteEdges
    return make(outline, Shape.of(formula))


_recent_route_edges = lru_cache(maxsize=32)(RouteEdges)


def _each(start: int, end: int) -> _Pairs:
    """Pair each of these lanes with itself."""
    lanes = cache(lambda engine: _counting(engine, start, end))
    return _Pairs(end - start, lambda engine: (lanes(engine), lanes(engine)))


def _counting(engine: Engine, start: int, end: int) -> Table:
    """Return the table of `range(start, end)`."""
    table = engine.indices(end - start)
    engine.forward(_count_up, len(table), start, table)
    return table


@compilable
def _count_up(start: int, end: int, first: int, table: Table) -> None:
    for at in range(start, end):
        table[at] = first + at


def _falsifying(engine: Engine, formula: ThreeCnf) -> tuple[Table, Table]:
    """Pair each literal's lane with the lane of the value that makes the literal false."""
    literals, before = engine.indices_of(formula.table.literals), engine.indices_of(formula.table.before)
    values = engine.indices(before[-1])
    engine.forward(_find_falsifying, len(before) - 1, literals, before, values)
    return _counting(engine, 0, len(values)), values


@compilable
def _find_falsifying(start: int, end: int, literals: Table, before: Table, values: Table) -> None:
    for clause in range(start, end):
        for lane in range(before[clause], before[clause + 1]):
            values[lane] = value_lane(-literals[lane + clause])


def _joined(rounds: dict[Axis, Sequence[int]], tail_axis: Axis, head_axis: Axis) -> _Pairs:
    """Pair each lane of a round with each lane of the next round. A stop of `after_each` is still in the same round."""
    tail_rounds, head_rounds = rounds[tail_axis], rounds[head_axis][0 if head_axis == "clause" else 1 :]
    size = sum(map(mul, *(map(sub, starts[1:], starts) for starts in (tail_rounds, head_rounds))))

    @cache
    def tables(engine: Engine) -> tuple[Table, Table]:
        starts = engine.indices_of(tail_rounds), engine.indices_of(head_rounds)
        tails, heads, filled = engine.indices(size), engine.indices(size), engine.indices(1)
        engine.forward(_join, len(head_rounds) - 1, *starts, tails, heads, filled)
        return tails, heads

    return _Pairs(size, tables)


@compilable
def _join(
    start: int, end: int, tail_rounds: Table, head_rounds: Table, tails: Table, heads: Table, filled: Table
) -> None:
    at = filled[0]
    for number in range(start, end):
        for tail in range(tail_rounds[number], tail_rounds[number + 1]):
            for head in range(head_rounds[number], head_rounds[number + 1]):
                tails[at], heads[at] = tail, head
                at += 1
    filled[0] = at


def _spread(engine: Engine, nodes: Table, lanes: Table, stride: int) -> Table:
    """Return `[node + lane * stride for node in nodes for lane in lanes]`.

    >>> from reduction.runtime.engine import PLAIN
    >>> _spread(PLAIN, [10, 20], [0, 2], 3)
    [10, 16, 20, 26]
    """
    spread = engine.indices(len(nodes) * len(lanes))
    engine.forward(_fill_spread, len(spread), nodes, lanes, stride, spread)
    return spread


@compilable
def _fill_spread(start: int, end: int, nodes: Table, lanes: Table, stride: int, spread: Table) -> None:
    width = len(lanes)
    for at in range(start, end):
        spread[at] = nodes[at // width] + lanes[at % width] * stride
