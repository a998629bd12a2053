"""A route by itself, with no formula: each stop once, and each loop as one lane in a frame."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil

from reduction.model.names import printable
from reduction.model.numbers import short_number
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.layout import Group, Layout, Width
from reduction.routes.outline import Loop, Outline, Parts

_ONE_ROW, _PER_ROW = 10, 8  # stops
_GAP, _ABOVE, _ROW, _NARROWEST = 0.62, 0.68, 0.8, 11


class RouteSketch:
    """Its `graph` has the stops by their numbers.

    With `tags`, a route of several rows has no long edges: each shortcut ends in a tag, which says how it goes on.
    """

    def __init__(self, outline: Outline, beta: Fraction, tags: bool) -> None:
        self._outline, stops = outline, outline.stops
        self._rows = _rows(outline.parts, len(stops) if len(stops) <= _ONE_ROW else _PER_ROW)
        labels: dict[Node, str] = {s: stop.name for s, stop in enumerate(stops)}
        edges: list[tuple[Node, Node, Fraction]] = [(s, s + 1, stop.cost) for s, stop in enumerate(stops[1:])]
        self._above: list[list[Node]] = [[] for _ in stops]
        self._dashed: set[Edge] = set()
        self._tags: dict[Node, str] = {}
        for s, stop in enumerate(stops):
            for number, jump in enumerate(stop.shortcuts):
                sides: list[Node] = [f"{s}.{number}.{at}" for at in range(len(jump.costs) - 1)]
                labels |= dict.fromkeys(sides, jump.via or f"{stop.name}.side")
                if tags and len(self._rows) > 1:
                    sides, rest = [f"{s}.{number}"], ", ".join(short_number(cost, 5) for cost in jump.costs[1:])
                    self._tags[sides[0]] = f"{rest} to {printable(stops[jump.to].name)}".lstrip()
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
        return Layout(places, bends, groups, frozenset(self._dashed), tags=self._tags)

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
