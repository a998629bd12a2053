"""Numbers the nodes of a route's graph for one formula, so that arithmetic finds any of them.

A stop has a copy in each lane of each loop around it. Its copies have consecutive numbers, and are counted like the
digits of a number. Each digit is an *axis*. Here the formula has three literals and two variables:

>>> from pathfence import Clauses, Stop, Variables
>>> from reduction.routes.outline import outline_of
>>> inner = Clauses(Stop("a")), Variables(Stop("b"))
>>> outline = outline_of([Stop("s"), Clauses(*inner), Variables(Stop("w")), Stop("t")])
>>> copies = Copies(outline, Shape.of(formula := ThreeCnf(((1, -2), (2,)), (1, 2))))
>>> copies.axes[2], copies.strides[2], copies.first[2]
(['literal', 'value'], [4, 1], 10)
>>> copies.names(formula)[10 + 4 * 1 + 3]  # b, in the second literal's lane and there in the fourth value's
'b1_2_2_F'
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from math import prod
from typing import Literal, NamedTuple

from cnf.split import ThreeCnf
from reduction.routes.names import RouteNames
from reduction.routes.outline import Loop, Outline, Parts, PlacedStop
from reduction.runtime.time_limit import paced

Axis = Literal["literal", "value", "clause"]
"""A stop is repeated for each literal in `Clauses`, each value in `Variables`, and each clause in `after_each`."""

Scopes = dict[tuple[int, object], dict[int, bool]]
"""The values that a path takes in each copy of a `Variables`. A key begins with that loop's depth."""
OUTERMOST = (0, 0)


class Shape(NamedTuple):
    """All that the numbers depend on: how many literals precede each clause, and how many variables there are."""

    before: tuple[int, ...]
    variables: int

    @classmethod
    def of(cls, formula: ThreeCnf) -> "Shape":
        return cls(tuple(formula.table.before), len(formula.variables))


class Copies:
    """The copy of stop s in the lanes i, j, ... has the number `first[s] + i * strides[s][0] + j * strides[s][1] ...`.

    The side nodes of its shortcut k are numbered in the same way, from the numbers in `sides[s][k]` on.
    A *round* is one clause or variable. The lanes of round r are from `rounds[axis][r]` up to the next entry.
    """

    def __init__(self, outline: Outline, shape: Shape) -> None:
        self.outline = outline if len(shape.before) > 1 else outline.without_clauses(shape.variables > 0)
        self.rounds: dict[Axis, Sequence[int]] = {
            "literal": shape.before,
            "value": range(0, 2 * shape.variables + 1, 2),  # true comes before false
            "clause": range(len(shape.before)),
        }
        self.axes = [_axes(stop) for stop in outline.stops]
        sizes = [[self.rounds[axis][-1] for axis in axes] for axes in self.axes]
        self.strides = [[prod(lanes[depth + 1 :]) for depth in range(len(lanes))] for lanes in sizes]
        self.counts = list(map(prod, sizes))
        self.total = 0
        self.first = list(map(self._reserve, self.counts))
        self.sides = [
            [[self._reserve(count) for _ in jump.costs[1:]] for jump in stop.shortcuts]
            for stop, count in zip(self.outline.stops, self.counts)
        ]

    def names(self, formula: ThreeCnf) -> list[str]:
        """Return each node's name, by its number."""
        clauses = list(enumerate(formula.clauses, 1))
        lane_tags = {
            "literal": [f"{i}_{j}" for i, clause in paced(clauses) for j in range(1, len(clause) + 1)],
            "value": [f"{k}_{value}" for k in formula.variables for value in "TF"],
            "clause": [str(i) for i, _ in clauses],
        }
        affixes, names = RouteNames(self.outline), [""] * self.total
        for s, axes in enumerate(self.axes):
            tags = list(map("_".join, paced(product(*(lane_tags[axis] for axis in axes)))))
            side_nodes = (pair for both in zip(self.sides[s], affixes.sides[s]) for pair in zip(*both))
            for first, (before, after) in ((self.first[s], affixes.stops[s]), *side_nodes):
                names[first : first + len(tags)] = [before + tag + after for tag in paced(tags)]
        return names

    def in_route_order(self) -> Iterator[tuple[int, int]]:
        """Yield each stop with the number of a copy: round by round, and within a round lane by lane."""

        def stops_of(parts: Parts) -> list[int]:
            stops = []
            for part in parts:
                if isinstance(part, int):
                    stops.append(part)
                    continue
                lane = stops_of(part.lane)
                for first, end in paced(pairwise(self.rounds[axis_of(part)])):
                    stops += lane * (end - first) + part.after_each
            return stops

        following = self.first[:]
        for s in paced(stops_of(self.outline.parts)):
            yield s, following[s]
            following[s] += 1

    def passed(self, formula: ThreeCnf, assignment: Mapping[int, bool]) -> Iterator[int]:
        """Yield, in no order, the nodes in the lanes of the given values and of each clause's first true literal."""
        true = {k if assignment.get(k) else -k for k in formula.variables}
        first_true = formula.table.first_true(formula.table.truth(true))
        chosen = {
            "literal": [first + max(place, 0) for first, place in paced(zip(self.rounds["literal"], first_true))],
            "value": [lane if k in true else lane + 1 for lane, k in zip(self.rounds["value"], formula.variables)],
            "clause": self.rounds["clause"][:-1],
        }
        for first, axes, strides in zip(self.first, self.axes, self.strides):
            nodes = [first]
            for axis, stride in zip(axes, strides):
                nodes = [node + lane * stride for node in nodes for lane in chosen[axis]]
            yield from nodes

    def values_at(self, formula: ThreeCnf, nodes: Iterable[int]) -> Scopes:
        """Return the truth values that these nodes stand for."""
        passed, variables = sorted(nodes), formula.variables
        scopes: Scopes = defaultdict(dict)
        for first, count, axes in zip(self.first, self.counts, self.axes):
            if "value" in axes:  # it is then the last axis
                for node in paced(passed[bisect_left(passed, first) : bisect_left(passed, first + count)]):
                    around, lane = divmod(node - first, 2 * len(variables))
                    scopes[len(axes) - 1, around][variables[lane // 2]] = lane % 2 == 0
        return dict(sorted(scopes.items()))

    def in_clause(self, number: int) -> Iterator[int]:
        """Yield the copies in the outermost lanes of one clause, counted from 0."""
        start, end = self.rounds["literal"][number : number + 2]
        for first, axes, strides in zip(self.first, self.axes, self.strides):
            if axes[:1] == ["literal"]:
                yield from range(first + start * strides[0], first + end * strides[0])

    def _reserve(self, count: int) -> int:
        self.total += count
        return self.total - count


def axis_of(loop: Loop) -> Axis:
    return "literal" if loop.over_clauses else "value"


def _axes(stop: PlacedStop) -> list[Axis]:
    axes = list(map(axis_of, stop.lanes))
    return [*axes, "clause"] if stop.follows_clause else axes
