"""The numbers and the names of the nodes in a route's graph, for one formula.

A route's loops repeat their *lane* for each literal, or each truth value. So a stop has a *copy* in each lane of each
loop around it. Its copies are numbered like the cells of a multi-dimensional array in row-major order: each loop is an
*axis*, with a *stride*. A *round* is one clause or one variable, and has a lane for each literal or value. The nodes
inside a shortcut are *side nodes*, and are numbered in the same way. Here the formula has three literals and two
variables:

>>> from pathfence import Clauses, Stop, Variables
>>> from reduction.routes.outline import outline_of
>>> inner = Clauses(Stop("a")), Variables(Stop("b"))
>>> outline = outline_of([Stop("s"), Clauses(*inner), Variables(Stop("w")), Stop("t")])
>>> copies = Copies(outline, Shape.of(formula := ThreeCnf(((1, -2), (2,)), (1, 2))))
>>> copies.axes[2], copies.strides[2], copies.first[2]
(['literal', 'value'], [4, 1], 10)
>>> copies.names(formula)[10 + 4 * 1 + 3]  # b, in the second literal's lane and there in the fourth value's
'b1_2_2_F'

A copy is named for its stop and its lanes: `v2_3` is the stop v for literal 3 of clause 2, and `w7_T` the stop w for
variable 7 being true. Where that could be misread, as for the stops `x1` and `x12`, an @ comes between: `x1@2_3`. The
text before and after the lanes is the name's *affixes*.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise, product
from math import prod
from typing import Literal, NamedTuple

from cnf.split import ThreeCnf
from reduction.routes.outline import VALUE_ENDING, Loop, Outline, Parts, PlacedStop
from reduction.runtime.deadline import interruptible

Axis = Literal["literal", "value", "clause"]
"""A stop is repeated for each literal in `Clauses`, each value in `Variables`, and each clause in `after_each`."""

Scopes = dict[tuple[int, object], dict[int, bool]]
"""The values that a path takes in each copy of a `Variables`. A key begins with that loop's depth."""
OUTERMOST = (0, 0)

_LETTERS_AND_REST = re.compile(r"([^\W\d_]*)(.*)", re.DOTALL)
_NUMBER = "[1-9][0-9]*"
_VALUE = "[TF]"

Affixes = tuple[str, str]
"""What comes before and after the lanes in a name."""


class Shape(NamedTuple):
    """All that the numbers depend on: how many literals precede each clause, and how many variables there are."""

    before: tuple[int, ...]
    variables: int

    @classmethod
    def of(cls, formula: ThreeCnf) -> "Shape":
        """Return the formula's shape: its sizes, without the literals themselves."""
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
            "literal": [f"{i}_{j}" for i, clause in interruptible(clauses) for j in range(1, len(clause) + 1)],
            "value": [f"{k}_{value}" for k in formula.variables for value in "TF"],
            "clause": [str(i) for i, _ in clauses],
        }
        affixes = RouteNames(self.outline)
        names = [""] * self.total
        for s, axes in enumerate(self.axes):
            tags = list(map("_".join, interruptible(product(*(lane_tags[axis] for axis in axes)))))
            side_nodes = (pair for both in zip(self.sides[s], affixes.sides[s]) for pair in zip(*both))
            for first, (before, after) in ((self.first[s], affixes.stops[s]), *side_nodes):
                names[first : first + len(tags)] = [before + tag + after for tag in interruptible(tags)]
        return names

    def in_route_order(self) -> Iterator[tuple[int, int]]:
        """Yield (stop, node) for every copy, as the route reads when its loops are written out round by round."""

        def stops_of(parts: Parts) -> list[int]:
            """List the stops of these parts, with each loop written out."""
            stops = []
            for part in parts:
                if isinstance(part, int):
                    stops.append(part)
                    continue
                lane = stops_of(part.lane)
                for first, end in interruptible(pairwise(self.rounds[axis_of(part)])):
                    stops += lane * (end - first) + part.after_each
            return stops

        following = self.first[:]
        for s in interruptible(stops_of(self.outline.parts)):
            yield s, following[s]
            following[s] += 1

    def nodes_on_path(self, formula: ThreeCnf, assignment: Mapping[int, bool]) -> Iterator[int]:
        """Yield, in no order, the nodes of the path for an assignment: through its values, and first true literals."""
        true = {k if assignment.get(k) else -k for k in formula.variables}
        first_true = formula.table.first_true(formula.table.truth(true))
        chosen = {
            "literal": [
                first + max(place, 0) for first, place in interruptible(zip(self.rounds["literal"], first_true))
            ],
            "value": [lane if k in true else lane + 1 for lane, k in zip(self.rounds["value"], formula.variables)],
            "clause": self.rounds["clause"][:-1],
        }
        for first, axes, strides in zip(self.first, self.axes, self.strides):
            nodes = [first]
            for axis, stride in zip(axes, strides):
                nodes = [node + lane * stride for node in nodes for lane in chosen[axis]]
            yield from nodes

    def values_at(self, formula: ThreeCnf, nodes: Iterable[int]) -> Scopes:
        """Return the truth values whose lanes these nodes lie in, as {(depth, number): {variable: value}}.

        A `Variables` loop inside other lanes is repeated with them. The key says which repetition, and is (0, 0)
        outermost.
        """
        passed = sorted(nodes)
        variables = formula.variables
        scopes: Scopes = defaultdict(dict)
        for first, count, axes in zip(self.first, self.counts, self.axes):
            if "value" in axes:  # it is then the last axis
                for node in interruptible(passed[bisect_left(passed, first) : bisect_left(passed, first + count)]):
                    around, lane = divmod(node - first, 2 * len(variables))
                    scopes[len(axes) - 1, around][variables[lane // 2]] = lane % 2 == 0
        return dict(sorted(scopes.items()))

    def in_clause(self, number: int) -> Iterator[int]:
        """Yield the nodes that lie in the lanes of one clause, counted from 0, of the outermost `Clauses` loop."""
        start, end = self.rounds["literal"][number : number + 2]
        for first, axes, strides in zip(self.first, self.axes, self.strides):
            if axes[:1] == ["literal"]:
                yield from range(first + start * strides[0], first + end * strides[0])

    def _reserve(self, count: int) -> int:
        """Take the next `count` node numbers, and return the first."""
        self.total += count
        return self.total - count


def axis_of(loop: Loop) -> Axis:
    """Return what the loop has a lane for: each literal, or each value."""
    return "literal" if loop.over_clauses else "value"


def _axes(stop: PlacedStop) -> list[Axis]:
    """List what the stop is repeated for, from the outermost loop in."""
    axes = list(map(axis_of, stop.lanes))
    return [*axes, "clause"] if stop.follows_clause else axes


class RouteNames:
    """`stops[n]` has the affixes of stop n, and `sides[n][k]` those of the side nodes of its shortcut k."""

    def __init__(self, outline: Outline) -> None:
        owners = {stop.name: stop for stop in outline.stops}
        sides = [
            [_side_names(stop, jump.via or f"{stop.name}.side", len(jump.costs) - 1, owners) for jump in stop.shortcuts]
            for stop in outline.stops
        ]
        affixes = _affixes(owners)
        self.stops = [affixes[stop.name] for stop in outline.stops]
        self.sides = [[[affixes[name] for name in names] for names in shortcuts] for shortcuts in sides]


def value_at(node: str) -> tuple[str, int, bool] | None:
    """Read a name such as `w7_T`: return the lanes around its loop, the variable and its value. Else None."""
    if not VALUE_ENDING.search(node):
        return None
    around, _, variable = node[len(node[:-1].rstrip("0123456789_")) : -2].rpartition("_")
    return around, int(variable), node.endswith("T")


def _side_names(stop: PlacedStop, base: str, count: int, owners: dict[str, PlacedStop]) -> list[str]:
    """Make `count` unused names from `base` for a shortcut's side nodes, and enter them in `owners` as the stop's."""
    names = []
    for number in range(1, count + 1):
        name = f"{base}.{number}" if count > 1 else str(base)
        while name in owners:
            name += "'"
        owners[name] = stop
        names.append(name)
    return names


def _pattern(stop: PlacedStop) -> list[str]:
    """Return a regular expression for each piece, between underscores, of the lanes in the names of a stop's copies."""
    pieces = [piece for loop in stop.lanes for piece in (_NUMBER, _NUMBER if loop.over_clauses else _VALUE)]
    return [*pieces, _NUMBER] if stop.follows_clause else pieces


def _affixes(owners: dict[str, PlacedStop]) -> dict[str, Affixes]:
    """Return, for each stop's or side node's name, the text before and after the lanes in its copies' names.

    `owners` gives the stop that each name belongs to. The form with an @ is used only where two nodes could be named
    alike.
    """
    mark = "@"
    while any(mark in name for name in owners):
        mark += "@"
    affixes: dict[str, Affixes] = {}
    short: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)
    for name, stop in owners.items():
        letters, rest = _LETTERS_AND_REST.findall(name)[0]
        if not stop.lanes and not stop.follows_clause:
            affixes[name] = name, ""
            if "_" in rest:
                short[letters].append(("", [re.escape(piece) for piece in rest.split("_")]))
        else:
            affixes[name] = name + mark, ""
            if letters and re.fullmatch("_[0-9]+" if stop.follows_clause else "", rest):
                short[letters].append((name, _pattern(stop) + rest.split("_")[1:]))
    for letters, members in short.items():
        copies = [name for name, _ in members if name]
        if copies and not any(_may_equal(one, other) for (_, one), (_, other) in combinations(members, 2)):
            affixes |= {name: (letters, name.removeprefix(letters)) for name in copies}
    return affixes


def _may_equal(one: list[str], other: list[str]) -> bool:
    """Say whether one name could match both lists. Each has a regular expression for each piece between underscores."""
    return len(one) == len(other) and all(
        a == b or re.fullmatch(a, b) or re.fullmatch(b, a) for a, b in zip(one, other)
    )
