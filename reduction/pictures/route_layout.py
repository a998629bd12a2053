"""Lays a route out, by itself or as a formula's graph: lanes side by side, and lanes within lanes in frames."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, pairwise
from math import ceil

from cnf.formula import literal_text
from reduction.model.numbers import short_number
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.layout import Group, Lane, Layout, Width
from reduction.routes.copies import axis_of
from reduction.routes.graph import RouteGraph
from reduction.routes.outline import Loop, Outline, Parts
from reduction.runtime.errors import printable

_GAP = 0.85  # between nodes
_ROW = 0.62  # between lanes
_SIDE = 0.62  # up to a side node
_FRAME = 0.3  # room around a clause or a variable
_ASPECT = 1.9
_NARROWEST = 11

_ONE_ROW = 10  # stops
_PER_ROW = 8  # stops
_GAP = 0.62
_ABOVE = 0.68
_ROW = 0.8
_NARROWEST = 11


@dataclass
class _Block:
    """A stretch of the route. Its nodes lie from 0 to `width`, and from `below` to `above` its middle line."""

    width: float = 0
    below: float = 0
    above: float = 0
    places: dict[Node, complex] = field(default_factory=dict)

    def add(self, other: "_Block", at: complex) -> None:
        self.places |= {node: place + at for node, place in other.places.items()}
        self.width = max(self.width, at.real + other.width)
        self.below = min(self.below, at.imag + other.below)
        self.above = max(self.above, at.imag + other.above)

    def append(self, other: "_Block") -> None:
        self.add(other, self.width + _GAP if self.places else 0)


def route_layout(route: RouteGraph, width: Width) -> Layout:
    """Put the route's outermost parts in rows that run to and fro, so that a long route still fits a page."""
    builder = _Builder(route, width)
    blocks = builder.blocks(route.copies.outline.parts, 0)
    area = sum((block.width + _GAP) * (block.above - block.below + 1) for block in blocks)
    limit = max(_NARROWEST, (area * _ASPECT) ** 0.5, *(block.width for block in blocks))
    rows = [_Block()]
    for block in blocks:
        if rows[-1].places and rows[-1].width + _GAP + block.width > limit:
            rows.append(_Block())
        rows[-1].append(block)
    places: dict[Node, complex] = {}
    top = 0.0
    right = max(row.width for row in rows)
    for number, row in enumerate(rows):
        stretch = right / row.width if row.width > 0.6 * right else 1
        for node, place in row.places.items():
            x = stretch * place.real
            places[node] = complex(right - x if number % 2 else x, top - row.above + place.imag)
        top -= row.above - row.below + 0.9
    dashed = frozenset(
        (route.names[tail], route.names[head]) for path in route.shortcuts() for tail, head in pairwise(path)
    )
    return Layout(places, {}, builder.groups, dashed, lanes=builder.lanes)


class _Builder:
    """Goes through the route's loops. `copy` says which copy of the lane it is in, as `Copies` counts them."""

    def __init__(self, route: RouteGraph, width: Width) -> None:
        self.route = route
        self.copies = route.copies
        self.width = width
        self.groups: list[Group] = []
        self.lanes: dict[Node, tuple[Lane, ...]] = {}

    def blocks(self, parts: Parts, copy: int, lanes: tuple[Lane, ...] = ()) -> list[_Block]:
        blocks = []
        for part in parts:
            if isinstance(part, int):
                blocks.append(self._stop(part, copy, lanes))
                continue
            rounds = len(self.copies.rounds[axis_of(part)]) - 1
            for number in range(rounds):
                blocks.append(self._round(part, number, copy, lanes))
                blocks += self.blocks(part.after_each, copy * rounds + number, lanes)
        return blocks

    def _stop(self, stop: int, copy: int, lanes: tuple[Lane, ...]) -> _Block:
        firsts = self.copies.first[stop], *chain(*self.copies.sides[stop])
        nodes = [self.route.names[self.route.positions[first + copy]] for first in firsts]
        if lanes:
            self.lanes |= dict.fromkeys(nodes, lanes)
        lean = 0.6 if nodes[1:] else 0  # side nodes lean forward, out of the way of their stop's other edges
        width = max(map(self.width, nodes))
        places: dict[Node, complex] = {node: complex(width / 2 + lean, _SIDE * at) for at, node in enumerate(nodes)}
        places[nodes[0]] -= lean
        return _Block(width + lean, -_ROW / 2, _ROW / 2 + _SIDE * (len(nodes) - 1), places)

    def _round(self, loop: Loop, number: int, around: int, outer: tuple[Lane, ...]) -> _Block:
        """Lay out one clause or variable: its lanes one below the other, in a frame."""
        if loop.over_clauses:
            clause = self.route.formula.clauses[number]
            caption = " ∨ ".join(map(literal_text, clause))
            lanes = [Lane(literal, number) for literal in clause]
        else:
            variable = self.route.formula.variables[number]
            caption = f"x{variable}"
            lanes = [Lane(variable), Lane(-variable)]
        starts = self.copies.rounds[axis_of(loop)]
        stack = _Block()
        top = 0.0
        for copy, lane in enumerate(lanes, around * starts[-1] + starts[number]):
            row = _Block()
            for block in self.blocks(loop.lane, copy, (*outer, lane)):
                row.append(block)
            stack.add(row, complex(0, top - row.above))
            top -= row.above - row.below
        self.groups.append(Group(caption, list(stack.places), nesting=_nesting(loop)))
        framed = _Block()
        margin = max(_FRAME, (self.width(caption) - stack.width) / 2)
        framed.add(stack, complex(margin, -top / 2))
        framed.width += margin
        framed.below -= _FRAME * 1.3
        framed.above += _FRAME / 2
        return framed


def _nesting(loop: Loop) -> int:
    return max((1 + _nesting(part) for part in loop.lane if isinstance(part, Loop)), default=0)


class RouteSketch:
    """Its `graph` has the stops by their numbers.

    With `tags`, a route of several rows has no long edges: each shortcut ends in a tag, which says how it goes on.
    """

    def __init__(self, outline: Outline, beta: Fraction, tags: bool) -> None:
        self._outline = outline
        stops = outline.stops
        self._rows = _rows(outline.parts, len(stops) if len(stops) <= _ONE_ROW else _PER_ROW)
        labels: dict[Node, str] = {s: stop.name for s, stop in enumerate(stops)}
        edges: list[tuple[Node, Node, Fraction]] = [(s, s + 1, stop.cost) for s, stop in enumerate(stops[1:])]
        self._above: list[list[Node]] = [[] for _ in stops]
        self._dashed: set[Edge] = set()
        self.tags: dict[Node, str] = {}
        for s, stop in enumerate(stops):
            for number, jump in enumerate(stop.shortcuts):
                sides: list[Node] = [f"{s}.{number}.{at}" for at in range(len(jump.costs) - 1)]
                labels |= dict.fromkeys(sides, jump.via or f"{stop.name}.side")
                if tags and len(self._rows) > 1:
                    sides = [f"{s}.{number}"]
                    rest = ", ".join(short_number(cost, 5) for cost in jump.costs[1:])
                    self.tags[sides[0]] = f"{rest} to {printable(stops[jump.to].name)}".lstrip()
                path = list(pairwise([s, *sides, jump.to]))
                edges += [(*edge, cost) for edge, cost in zip(path, [*jump.costs, Fraction(0)])]
                self._dashed.update(path)
                self._above[s] += sides
        self.graph = TaskGraph.from_edges(edges, beta, reward=1 / beta, labels=labels)

    def layout(self, width: Width) -> Layout:
        """Put the stops in rows that run to and fro, with the side nodes of each stop's shortcuts above it."""
        widths = [[width(printable(self.graph.label(s))) for s in row] for row in self._rows]
        right = max(_NARROWEST, *(sum(row) + _GAP * (len(row) - 1) for row in widths))
        places: dict[Node, complex] = {}
        bends = {edge: -0.22 for edge in self._dashed if all(isinstance(end, int) for end in edge)}
        y = 0.0
        for number, (row, sizes) in enumerate(zip(self._rows, widths)):
            y -= _ROW + _ABOVE * max(len(self._above[s]) for s in row)
            x, gap = (0.0, (right - sum(sizes)) / (len(row) - 1)) if row[1:] else (right - sizes[0], 0)
            for s, size in zip(row, sizes):
                places[s] = complex(right - x - size / 2 if number % 2 else x + size / 2, y)
                for at, side in enumerate(self._above[s]):  # each but the lowest leans aside, to let its edge pass
                    places[side] = places[s] + complex(0.6 * bool(at), _ABOVE * (at + 1))
                x += size + gap
            if self._above[row[0]]:
                bends[row[0] - 1, row[0]] = 0.7 if number % 2 else -0.7
        groups = list(self._groups(self._outline.parts))
        return Layout(places, bends, groups, frozenset(self._dashed), tags=self.tags)

    def _groups(self, parts: Parts) -> Iterator[Group]:
        for loop in (part for part in parts if isinstance(part, Loop)):
            inner = list(self._groups(loop.lane))
            nesting = max((group.nesting + 1 for group in inner), default=0)
            yield from inner
            yield Group("each literal" if loop.over_clauses else "each value", [*_stops(loop.lane)], nesting)
            if loop.after_each:
                yield Group("after each clause", [*loop.after_each])


def _stops(parts: Parts) -> Iterator[int]:
    for part in parts:
        yield from [part] if isinstance(part, int) else (*_stops(part.lane), *part.after_each)


def _rows(parts: Parts, length: int) -> list[list[int]]:
    """Cut the stops into rows. A lane that does not fit into its row gets rows of its own, for its frame to hold."""
    rows: list[list[int]] = [[]]
    for part in parts:
        lanes: list[Parts] = [[part]] if isinstance(part, int) else [part.lane, part.after_each]
        for lane in lanes:
            stops = list(_stops(lane))
            if len(rows[-1]) + len(stops) <= length:
                rows[-1] += stops
            elif len(stops) <= length:
                rows.append(stops)
            else:
                rows += [*_rows(lane, ceil(len(stops) / ceil(len(stops) / length))), []]
    return [row for row in rows if row]
