"""Lays a route's graph out from its description: lanes side by side, and lanes within lanes in frames of their own."""

from dataclasses import dataclass, field
from itertools import pairwise

from cnf.formula import literal_text
from reduction.model.task_graph import Edge, Node
from reduction.pictures.layout import Group, Layout, Meaning, Width
from reduction.routes.lanes import WHOLE_ROUTE, Lane, RouteLanes
from reduction.routes.outline import Loop, Parts

_GAP, _ROW, _SIDE = 0.85, 0.62, 0.62  # between nodes, between lanes, and up to a side node
_FRAME = 0.3  # room around a clause or a variable
_ASPECT = 1.9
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
        self.below, self.above = min(self.below, at.imag + other.below), max(self.above, at.imag + other.above)


def route_layout(route: RouteLanes, width: Width) -> Layout:
    """The outermost parts run in rows, to and fro like a snake, so that a long route still has a page's shape."""
    builder = _Builder(route, width)
    blocks = builder.blocks(route.outline.parts, WHOLE_ROUTE)
    area = sum((block.width + _GAP) * (block.above - block.below + 1) for block in blocks)
    limit = max(_NARROWEST, (area * _ASPECT) ** 0.5, *(block.width for block in blocks))
    rows = [_Block()]
    for block in blocks:
        if rows[-1].places and rows[-1].width + _GAP + block.width > limit:
            rows.append(_Block())
        rows[-1].add(block, rows[-1].width + _GAP * bool(rows[-1].places))
    places: dict[Node, complex] = {}
    top, right = 0.0, max(row.width for row in rows)
    for number, row in enumerate(rows):
        stretch = right / row.width if row.width > 0.6 * right else 1
        for node, place in row.places.items():
            x = stretch * place.real
            places[node] = complex(right - x if number % 2 else x, top - row.above + place.imag)
        top -= row.above - row.below + 0.9
    return Layout(places, {}, builder.groups, frozenset(builder.dashed), meanings=builder.meanings)


class _Builder:
    def __init__(self, route: RouteLanes, width: Width) -> None:
        self.route, self.width = route, width
        self.groups: list[Group] = []
        self.dashed: set[Edge] = set()
        self.meanings: dict[Node, Meaning] = {}

    def blocks(self, parts: Parts, lane: Lane, meaning: Meaning | None = None) -> list[_Block]:
        blocks = []
        for part in parts:
            if isinstance(part, int):
                blocks.append(self._stop(part, lane, meaning))
                continue
            for number in range(self.route.count_rounds(part)):
                blocks.append(self._round(part, number, lane, meaning))
                blocks += self.blocks(part.after_each, self.route.after_clause(number, lane), meaning)
        return blocks

    def _stop(self, stop: int, lane: Lane, meaning: Meaning | None) -> _Block:
        nodes = [self.route.node(stop, lane)]
        for path, _ in self.route.shortcuts(stop, lane):
            nodes += path[1:-1]
            self.dashed.update(pairwise(path))
        if meaning:
            self.meanings |= dict.fromkeys(nodes, meaning)
        lean = 0.6 * (len(nodes) > 1)  # side nodes lean forward, out of the way of their stop's other edges
        width = max(map(self.width, nodes))
        places: dict[Node, complex] = {
            node: complex(width / 2 + lean * bool(at), _SIDE * at) for at, node in enumerate(nodes)
        }
        return _Block(width + lean, -_ROW / 2, _ROW / 2 + _SIDE * (len(nodes) - 1), places)

    def _round(self, loop: Loop, number: int, around: Lane, outer: Meaning | None) -> _Block:
        """One clause or variable: its lanes one below the other, in a frame."""
        lanes, stack, top = self.route.lanes(loop, number, around), _Block(), 0.0
        for lane in lanes:
            if loop.over_clauses:
                meaning = f"the literal {literal_text(lane.literal)} of clause {number + 1}"
            else:
                meaning = f"the value x{abs(lane.literal)} = {'true' if lane.literal > 0 else 'false'}"
            clauses = (number,) * loop.over_clauses
            inner = (
                Meaning(f"{meaning}, within {outer.text}", clauses + outer.clauses)
                if outer
                else Meaning(meaning, clauses)
            )
            row = _Block()
            for block in self.blocks(loop.lane, lane, inner):
                row.add(block, row.width + _GAP * bool(row.places))
            stack.add(row, complex(0, top - row.above))
            top -= row.above - row.below
        literals = " ∨ ".join(literal_text(lane.literal) for lane in lanes)
        caption = literals if loop.over_clauses else f"x{abs(lanes[0].literal)}"
        self.groups.append(Group(caption, list(stack.places), nesting=_nesting(loop)))
        framed = _Block()
        framed.add(stack, complex(max(_FRAME, (self.width(caption) - stack.width) / 2), -top / 2))
        framed.width += max(_FRAME, (self.width(caption) - stack.width) / 2)
        framed.below, framed.above = framed.below - _FRAME * 1.3, framed.above + _FRAME / 2
        return framed


def _nesting(loop: Loop) -> int:
    return max((1 + _nesting(part) for part in loop.lane if isinstance(part, Loop)), default=0)
