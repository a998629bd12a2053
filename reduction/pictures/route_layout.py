"""Lays a route's graph out from its description: lanes side by side, and lanes within lanes in frames of their own."""

from dataclasses import dataclass, field
from itertools import chain, pairwise

from cnf.formula import literal_text
from reduction.model.task_graph import Node
from reduction.pictures.layout import Group, Layout, Meaning, Width
from reduction.routes.copies import axis_of
from reduction.routes.graph import RouteGraph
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
    top, right = 0.0, max(row.width for row in rows)
    for number, row in enumerate(rows):
        stretch = right / row.width if row.width > 0.6 * right else 1
        for node, place in row.places.items():
            x = stretch * place.real
            places[node] = complex(right - x if number % 2 else x, top - row.above + place.imag)
        top -= row.above - row.below + 0.9
    dashed = frozenset(
        (route.names[tail], route.names[head]) for path in route.shortcuts() for tail, head in pairwise(path)
    )
    return Layout(places, {}, builder.groups, dashed, meanings=builder.meanings)


class _Builder:
    """Goes through the route's loops. `copy` says which copy of the lane it is in, as `Copies` counts them."""

    def __init__(self, route: RouteGraph, width: Width) -> None:
        self.route, self.copies, self.width = route, route.copies, width
        self.groups: list[Group] = []
        self.meanings: dict[Node, Meaning] = {}

    def blocks(self, parts: Parts, copy: int, meaning: Meaning | None = None) -> list[_Block]:
        blocks = []
        for part in parts:
            if isinstance(part, int):
                blocks.append(self._stop(part, copy, meaning))
                continue
            rounds = len(self.copies.rounds[axis_of(part)]) - 1
            for number in range(rounds):
                blocks.append(self._round(part, number, copy, meaning))
                blocks += self.blocks(part.after_each, copy * rounds + number, meaning)
        return blocks

    def _stop(self, stop: int, copy: int, meaning: Meaning | None) -> _Block:
        firsts = self.copies.first[stop], *chain(*self.copies.sides[stop])
        nodes = [self.route.names[self.route.positions[first + copy]] for first in firsts]
        if meaning:
            self.meanings |= dict.fromkeys(nodes, meaning)
        lean = 0.6 if nodes[1:] else 0  # side nodes lean forward, out of the way of their stop's other edges
        width = max(map(self.width, nodes))
        places: dict[Node, complex] = {node: complex(width / 2 + lean, _SIDE * at) for at, node in enumerate(nodes)}
        places[nodes[0]] -= lean
        return _Block(width + lean, -_ROW / 2, _ROW / 2 + _SIDE * (len(nodes) - 1), places)

    def _round(self, loop: Loop, number: int, around: int, outer: Meaning | None) -> _Block:
        """Lay out one clause or variable: its lanes one below the other, in a frame."""
        if loop.over_clauses:
            literals = list(map(literal_text, self.route.formula.clauses[number]))
            caption = " ∨ ".join(literals)
            meanings = [Meaning(f"the literal {literal} of clause {number + 1}", (number,)) for literal in literals]
        else:
            caption = f"x{self.route.formula.variables[number]}"
            meanings = [Meaning(f"the value {caption} = {value}", ()) for value in ("true", "false")]
        starts, stack, top = self.copies.rounds[axis_of(loop)], _Block(), 0.0
        for copy, meaning in enumerate(meanings, around * starts[-1] + starts[number]):
            if outer:
                meaning = Meaning(f"{meaning.text}, within {outer.text}", meaning.clauses + outer.clauses)
            row = _Block()
            for block in self.blocks(loop.lane, copy, meaning):
                row.append(block)
            stack.add(row, complex(0, top - row.above))
            top -= row.above - row.below
        self.groups.append(Group(caption, list(stack.places), nesting=_nesting(loop)))
        framed, margin = _Block(), max(_FRAME, (self.width(caption) - stack.width) / 2)
        framed.add(stack, complex(margin, -top / 2))
        framed.width += margin
        framed.below, framed.above = framed.below - _FRAME * 1.3, framed.above + _FRAME / 2
        return framed


def _nesting(loop: Loop) -> int:
    return max((1 + _nesting(part) for part in loop.lane if isinstance(part, Loop)), default=0)
