"""The edges of a route's graph for one formula. This file defines that graph.

A route is a template, and a stop has a copy in each lane of each loop around it (see copies.py). So one step of the
route, or one edge of a shortcut, stands for many edges: a *bundle*. In its natural form a bundle is nested loops, one
for each loop of the route around its ends. Here is the step from v to v in the paper's gadget:

    for clause, next_clause in pairwise(clauses):
        for i in lanes of clause:
            for j in lanes of next_clause:
                add an edge from copy i of v to copy j of v

Routes nest to any depth, so those loops are data. A *factor* lists the pairs (i, j) for one loop of the route. A bundle
is the Cartesian product of its factors, as when arrays are broadcast: each choice of one pair from every factor is an
edge, whose tail is `first_tail + i₁·stride₁ + i₂·stride₂ + ...`, and likewise its head. There are three kinds of
factor:

    the same lane             the edge stays in that lane, or only one of its ends is in the loop
    successive rounds         from each lane of a clause or variable to each lane of the next
    the falsifying value      from a literal's lane to the lane of the value that makes it false

Take the formula (x1 ∨ x2)(¬x1 ∨ x3), whose literals have the lanes 0 to 3. The step from v to v has the pairs (0, 2),
(0, 3), (1, 2) and (1, 3). The step from v to u1 has the lanes 2 and 3, those of the last clause.

Invariants: a bundle's size is known without listing it, so a graph that is too large is refused at once. Out of each
node, the steps come before the shortcuts. Only the third kind of factor depends on the literals themselves.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from math import prod
from operator import mul, sub
from typing import NamedTuple

from cnf.formula import MAX_SIZE, value_lane
from cnf.split import ThreeCnf
from reduction.model.topology import scale_costs
from reduction.routes.copies import Axis, Copies, Shape
from reduction.routes.outline import Outline, PlacedShortcut, Step
from reduction.runtime.errors import InputError, command, count_text, quoted
from reduction.runtime.jit.engine import Engine, IntArray, compilable, engine_for

MAX_NODES = 20_000_000
MAX_EDGES = 60_000_000
"""These hold for formulas of up to MAX_SIZE clauses. For a larger one, both grow in proportion."""
_FEW_CLAUSES = 20


class _LanePairs(NamedTuple):
    """The `size` pairs of a factor. `tables` makes their two columns; it is None for the falsifying values."""

    size: int
    tables: Callable[[Engine], tuple[IntArray, IntArray]] | None  # None stands for `_falsifying_lanes`


class _Factor(NamedTuple):
    """The lanes of one axis that a bundle's ends lie in. An end that lacks this axis has the stride 0."""

    pairs: _LanePairs
    tail_stride: int
    head_stride: int


class _Bundle(NamedTuple):
    """The edges for one step, or one edge of a shortcut.

    With every lane 0, it leads from `first_tail` to `first_head`.
    """

    first_tail: int
    first_head: int
    factors: list[_Factor]
    cost: Fraction
    stop: int  # the one that states the cost


class EdgeList(NamedTuple):
    """Edge e leads from `tails[e]` to `heads[e]`, and costs `costs[e]`, in units of 1/`scale`."""

    engine: Engine
    tails: IntArray
    heads: IntArray
    costs: IntArray
    scale: int
    max_edge_cost: int


class RouteEdges:
    """The `bundles` of a route's graph for all formulas of one shape, and the `count` of their edges."""

    def __init__(self, outline: Outline, shape: Shape) -> None:
        self.copies = copies = Copies(outline, shape)
        self._same_lanes = cache(_same_lanes)
        self._successive_rounds = cache(partial(_successive_rounds, copies.rounds))
        stops = [(s, stop) for s, stop in enumerate(copies.outline.stops) if copies.counts[s]]
        self.bundles = [self._step_bundle(s, step) for s, stop in stops for step in stop.steps]
        for s, stop in stops:
            for jump, sides in zip(stop.shortcuts, copies.sides[s]):
                self.bundles += self._shortcut_bundles(s, jump, sides)
        self.count = sum(prod(factor.pairs.size for factor in bundle.factors) for bundle in self.bundles)

    def _step_bundle(self, s: int, step: Step) -> _Bundle:
        """Describe the edges from the copies of stop s to those of the next stop, `step.to`.

        The first `step.kept` loops around the two stops are the same, and an edge stays in its round and lane of each.
        If the next loop inward is also the same for both, the edge goes from one round of it to the next. Every loop
        that remains around s is left from its last round, and every one around the next stop is entered at its first.
        """
        copies = self.copies
        n = step.to
        kept = step.kept
        left = list(zip(copies.axes[s], copies.strides[s]))[kept:]
        entered = list(zip(copies.axes[n], copies.strides[n]))[kept:]
        factors = self._shared_lanes(s, n, kept)
        if left and entered and (left[0][0] == "value") == (entered[0][0] == "value"):  # it is the same loop
            tail_axis, tail_stride = left.pop(0)
            head_axis, head_stride = entered.pop(0)
            factors.append(_Factor(self._successive_rounds(tail_axis, head_axis), tail_stride, head_stride))
        for axis, stride in left:
            last_round = copies.rounds[axis][-2:]
            factors.append(_Factor(self._same_lanes(*last_round), stride, 0))
        for axis, stride in entered:
            first_round = copies.rounds[axis][:2]
            factors.append(_Factor(self._same_lanes(*first_round), 0, stride))
        return _Bundle(copies.first[s], copies.first[n], factors, copies.outline.stops[n].cost, n)

    def _shortcut_bundles(self, s: int, jump: PlacedShortcut, sides: list[int]) -> Iterator[_Bundle]:
        """Yield a bundle for each edge of a shortcut from stop s.

        `sides` has the first number of each of its side nodes.
        """
        copies = self.copies
        depth = jump.shared
        tails = [copies.first[s], *sides]
        for tail, head, cost in zip(tails, sides, jump.costs):
            yield _Bundle(tail, head, self._shared_lanes(s, s, len(copies.axes[s])), cost, s)
        factors = self._shared_lanes(s, jump.to, depth)
        if depth < len(copies.axes[jump.to]):  # it leads from a literal's lane into `Variables`
            falsifying = self._all_lanes("literal")._replace(tables=None)
            factors.append(_Factor(falsifying, copies.strides[s][depth], copies.strides[jump.to][depth]))
        left = list(zip(copies.axes[s], copies.strides[s]))[len(factors) :]
        factors += [_Factor(self._all_lanes(axis), stride, 0) for axis, stride in left]
        yield _Bundle(tails[-1], copies.first[jump.to], factors, jump.costs[-1], s)

    def _shared_lanes(self, s: int, n: int, depth: int) -> list[_Factor]:
        """For an edge from stop s to stop n, return a factor for each of the `depth` outermost loops around both.

        Each factor makes the edge end in the same lane of that loop as it starts in.
        """
        pairs = map(self._all_lanes, self.copies.axes[s][:depth])
        return list(map(_Factor, pairs, self.copies.strides[s], self.copies.strides[n]))

    def _all_lanes(self, axis: Axis) -> _LanePairs:
        """Return the pairs (i, i) for each lane i of a loop. They give an edge in every lane, that stays in it."""
        return self._same_lanes(0, self.copies.rounds[axis][-1])

    def expand(self, formula: ThreeCnf) -> EdgeList:
        """List every edge of every bundle, for this formula. Raise InputError if the graph is past the size limit."""
        self._check_size(max(formula.table.count_clauses(), len(formula.variables), MAX_SIZE))
        bundles = self.bundles
        scale, scaled = self._scaled_costs
        engine = engine_for(self.count, max(scaled))
        falsifying = _falsifying_lanes(engine, formula)
        tails = engine.indices(0)
        heads = engine.indices(0)
        costs = engine.numbers(0)
        for bundle, cost in zip(bundles, scaled):
            more_tails = engine.indices(1, bundle.first_tail)
            more_heads = engine.indices(1, bundle.first_head)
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
        """The common denominator of the bundles' costs, and each bundle's cost as an integer over it."""
        names = [self.copies.outline.stops[bundle.stop].name for bundle in self.bundles]
        return scale_costs([bundle.cost for bundle in self.bundles], lambda at: f"stop {quoted(names[at])}")

    def _check_size(self, allowance: int) -> None:
        """Refuse a graph past MAX_NODES or MAX_EDGES, each multiplied by `allowance` / MAX_SIZE."""
        max_nodes, max_edges = (limit * allowance // MAX_SIZE for limit in (MAX_NODES, MAX_EDGES))
        if self.copies.total > max_nodes or self.count > max_edges:
            nodes, edges = (count_text(size, 10**9999) for size in (self.copies.total, self.count))
            raise InputError(
                f"this formula's graph would have {nodes} nodes and {edges} edges, past the limit of {max_nodes:,} and "
                f"{max_edges:,}. {command('prove')} settles every formula without building a graph"
            )


def route_edges(outline: Outline, formula: ThreeCnf) -> RouteEdges:
    """Return the bundles for this formula.

    Those of tiny formulas are cached by shape, which saves a campaign a quarter.
    """
    make = _recent_route_edges if formula.table.count_clauses() < _FEW_CLAUSES else RouteEdges
    return make(outline, Shape.of(formula))


_recent_route_edges = lru_cache(maxsize=32)(RouteEdges)


def _same_lanes(start: int, end: int) -> _LanePairs:
    """Pair each of the lanes from `start` up to `end` with itself."""
    lanes = cache(lambda engine: engine.indices_of(range(start, end)))
    return _LanePairs(end - start, lambda engine: (lanes(engine), lanes(engine)))


def _falsifying_lanes(engine: Engine, formula: ThreeCnf) -> tuple[IntArray, IntArray]:
    """Return two columns: each literal's lane, and the lane of the value that makes that literal false."""
    literals = engine.indices_of(formula.table.literals)
    before = engine.indices_of(formula.table.before)
    values = engine.indices(before[-1])
    engine.forward(_find_falsifying, len(before) - 1, literals, before, values)
    return engine.indices_of(range(len(values))), values


@compilable
def _find_falsifying(start: int, end: int, literals: IntArray, before: IntArray, values: IntArray) -> None:
    """For each literal of these clauses, set `values[its lane]` to the lane of the value that makes it false.

    `literals` has the clauses, each ended by 0, and `before[i]` counts the literals before clause i.
    """
    for clause in range(start, end):
        for lane in range(before[clause], before[clause + 1]):
            values[lane] = value_lane(-literals[lane + clause])


def _successive_rounds(rounds: dict[Axis, Sequence[int]], tail_axis: Axis, head_axis: Axis) -> _LanePairs:
    """Pair each lane of a round with each lane of the next round.

    A head on the axis "clause" is a stop that follows each clause once. It is paired with that same clause's lanes.
    """
    tail_rounds = rounds[tail_axis]
    head_rounds = rounds[head_axis][0 if head_axis == "clause" else 1 :]
    size = sum(map(mul, *(map(sub, starts[1:], starts) for starts in (tail_rounds, head_rounds))))

    @cache
    def tables(engine: Engine) -> tuple[IntArray, IntArray]:
        """Make the two columns of the pairs."""
        starts = engine.indices_of(tail_rounds), engine.indices_of(head_rounds)
        tails = engine.indices(size)
        heads = engine.indices(size)
        filled = engine.indices(1)
        engine.forward(_pair_rounds, len(head_rounds) - 1, *starts, tails, heads, filled)
        return tails, heads

    return _LanePairs(size, tables)


@compilable
def _pair_rounds(
    start: int,
    end: int,
    tail_rounds: IntArray,
    head_rounds: IntArray,
    tails: IntArray,
    heads: IntArray,
    filled: IntArray,
) -> None:
    """For each of these rounds, append all pairs of a tail's lane and a head's lane to the columns `tails` and `heads`.

    The `_rounds` arrays say where each round's lanes begin, and `filled[0]` counts the pairs so far.
    """
    at = filled[0]
    for number in range(start, end):
        for tail in range(tail_rounds[number], tail_rounds[number + 1]):
            for head in range(head_rounds[number], head_rounds[number + 1]):
                tails[at] = tail
                heads[at] = head
                at += 1
    filled[0] = at


def _spread(engine: Engine, nodes: IntArray, lanes: IntArray, stride: int) -> IntArray:
    """Return `[node + lane * stride for node in nodes for lane in lanes]`.

    >>> from reduction.runtime.jit.engine import PLAIN
    >>> _spread(PLAIN, [10, 20], [0, 2], 3)
    [10, 16, 20, 26]
    """
    spread = engine.indices(len(nodes) * len(lanes))
    engine.forward(_fill_spread, len(spread), nodes, lanes, stride, spread)
    return spread


@compilable
def _fill_spread(start: int, end: int, nodes: IntArray, lanes: IntArray, stride: int, spread: IntArray) -> None:
    """Fill part of `spread` with `node + lane * stride`, for each node in turn and for each lane."""
    width = len(lanes)
    for at in range(start, end):
        spread[at] = nodes[at // width] + lanes[at % width] * stride
