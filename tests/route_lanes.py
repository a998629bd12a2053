"""A route's lanes for one formula, one by one and by name. The builder's arithmetic is held against this walk."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.routes.copies import RouteNames
from reduction.routes.outline import Loop, Outline, Parts


class Lane(NamedTuple):
    """One copy of a lane, inside the lane `around`. `tag` goes into its nodes' names, and it stands for `literal`."""

    tag: str
    literal: int
    around: "Lane | None"

    def outermost(self, count: int) -> "Lane":
        """The lane around this one that lies `count` lanes deep."""
        lanes = [self]
        while lanes[-1].around:
            lanes.append(lanes[-1].around)
        return lanes[-1 - count]

    def tagged(self, more: str) -> str:
        return f"{self.tag}_{more}" if self.tag else more


WHOLE_ROUTE = Lane("", 0, None)


class RouteLanes:
    def __init__(self, outline: Outline, formula: ThreeCnf) -> None:
        self.formula, self.names = formula, RouteNames(outline)
        self.outline = outline

    def copies(self) -> Iterator[tuple[int, Lane]]:
        """Each copy of a stop, in the order of the route."""
        return self._copies(self.outline.parts, WHOLE_ROUTE)

    def node(self, stop: int, lane: Lane) -> str:
        before, after = self.names.stops[stop]
        return before + lane.tag + after

    def shortcuts(self, stop: int, lane: Lane) -> Iterator[tuple[list[str], tuple[Fraction, ...]]]:
        """Each shortcut from that copy of the stop, as its nodes and its costs."""
        for jump, sides in zip(self.outline.stops[stop].shortcuts, self.names.sides[stop]):
            end = lane.outermost(jump.shared)
            if jump.shared < len(self.outline.stops[jump.to].lanes):
                end = _value_lane(end, -lane.outermost(jump.shared + 1).literal)
            side_nodes = (before + lane.tag + after for before, after in sides)
            yield [self.node(stop, lane), *side_nodes, self.node(jump.to, end)], jump.costs

    def count_rounds(self, loop: Loop) -> int:
        return len(self.formula.clauses if loop.over_clauses else self.formula.variables)

    def lanes(self, loop: Loop, number: int, around: Lane) -> list[Lane]:
        """The lanes side by side for one clause or variable. Rounds are numbered from 0."""
        if not loop.over_clauses:
            return [_value_lane(around, sign * self.formula.variables[number]) for sign in (1, -1)]
        literals = enumerate(self.formula.clauses[number], 1)
        return [Lane(around.tagged(f"{number + 1}_{at}"), literal, around) for at, literal in literals]

    @staticmethod
    def after_clause(number: int, around: Lane) -> Lane:
        """Where the stops of `after_each` are."""
        return around._replace(tag=around.tagged(str(number + 1)))

    def _copies(self, parts: Parts, lane: Lane) -> Iterator[tuple[int, Lane]]:
        for part in parts:
            if isinstance(part, int):
                yield part, lane
                continue
            for number in range(self.count_rounds(part)):
                for inner in self.lanes(part, number, lane):
                    yield from self._copies(part.lane, inner)
                yield from self._copies(part.after_each, self.after_clause(number, lane))


def _value_lane(around: Lane, true_literal: int) -> Lane:
    tag = f"{true_literal}_T" if true_literal > 0 else f"{-true_literal}_F"
    return Lane(around.tagged(tag), true_literal, around)
