"""The graph of a route for one formula, node by node and by name. This is the definition of that graph."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from cnf.split import ThreeCnf
from reduction.gadgets.interface import PricedEdge
from reduction.gadgets.route_names import names_of
from reduction.gadgets.route_outline import Loop, Outline

Parts = Sequence[int | Loop]
Heads = list[tuple[str, Fraction]]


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


class RouteGraph:
    def __init__(self, outline: Outline, formula: ThreeCnf) -> None:
        self.formula, self.names = formula, names_of(outline)
        self.outline = outline

    def edges(self) -> Iterator[PricedEdge]:
        """The edges along the route, and then the shortcuts."""
        shortcuts: list[PricedEdge] = []
        return chain(chain.from_iterable(self._edges(self.outline.parts, WHOLE_ROUTE, [], shortcuts)), shortcuts)

    def path(self, assignment: Mapping[int, bool]) -> list[str]:
        """The nodes that she is meant to pass: the given values, and the first true literal of each clause."""
        return list(self._path(self.outline.parts, WHOLE_ROUTE, assignment))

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

    def _edges(self, parts: Parts, lane: Lane, after: Heads, shortcuts: list[PricedEdge]) -> Iterator[list[PricedEdge]]:
        """The edges along these parts, a few at a time. `after` follow the last. Shortcuts are put aside."""
        for at, part in enumerate(parts):
            following = self._entries(parts, at + 1, lane, after)
            if isinstance(part, int):
                tail = self.node(part, lane)
                yield [(tail, head, cost) for head, cost in following]
                for path, costs in self.shortcuts(part, lane):
                    # Only where a formula has no clause can a shortcut double an edge.
                    if len(costs) > 1 or all(path[-1] != head for head, _ in following):
                        shortcuts += zip(path, path[1:], costs)
            elif len(part.lane) == 1 and isinstance(part.lane[0], int) and not part.after_each and not lane.around:
                yield from self._single_stop_edges(part, part.lane[0], following, shortcuts)
            else:
                for number in range(rounds := self.count_rounds(part)):
                    onward = self._round_entries(part, number + 1, lane) if number + 1 < rounds else following
                    between = self.after_clause(number, lane)
                    leaving = self._entries(part.after_each, 0, between, onward)
                    for inner in self.lanes(part, number, lane):
                        yield from self._edges(part.lane, inner, leaving, shortcuts)
                    yield from self._edges(part.after_each, between, onward, shortcuts)

    def _single_stop_edges(
        self, loop: Loop, stop: int, following: Heads, shortcuts: list[PricedEdge]
    ) -> Iterator[list[PricedEdge]]:
        """What `_edges` gives for an outermost loop of one stop, as the paper's are, in a third of the time."""
        (before, after), cost = self.names.stops[stop], self.outline.stops[stop].cost
        jumps = [
            (jump.costs, sides, *self.names.stops[jump.to], bool(self.outline.stops[jump.to].lanes))
            for jump, sides in zip(self.outline.stops[stop].shortcuts, self.names.sides[stop])
        ]
        rounds = self.formula.clauses if loop.over_clauses else ((k, -k) for k in self.formula.variables)
        tails: list[str] = []
        for number, literals in enumerate(rounds, 1):
            heads = []
            for at, literal in enumerate(literals, 1):
                tag = f"{number}_{at}" if loop.over_clauses else _value_tag(literal)
                heads.append(node := before + tag + after)
                for costs, sides, end_before, end_after, to_value in jumps:
                    end = end_before + _value_tag(-literal) + end_after if to_value else end_before + end_after
                    tail = node
                    for (side_before, side_after), side_cost in zip(sides, costs):
                        shortcuts.append((tail, tail := side_before + tag + side_after, side_cost))
                    shortcuts.append((tail, end, costs[-1]))
            yield [(tail, head, cost) for tail in tails for head in heads]
            tails = heads
        yield [(tail, head, last_cost) for tail in tails for head, last_cost in following]

    def _entries(self, parts: Parts, start: int, lane: Lane, after: Heads) -> Heads:
        """The first nodes of the parts from `start` on, each with the cost of arriving there."""
        for at in range(start, len(parts)):
            part = parts[at]
            if isinstance(part, int):
                return [(self.node(part, lane), self.outline.stops[part].cost)]
            if self.count_rounds(part):
                return self._round_entries(part, 0, lane)
        return after

    def _round_entries(self, loop: Loop, number: int, around: Lane) -> Heads:
        return [head for lane in self.lanes(loop, number, around) for head in self._entries(loop.lane, 0, lane, [])]

    def _path(self, parts: Parts, lane: Lane, assignment: Mapping[int, bool]) -> Iterator[str]:
        for part in parts:
            if isinstance(part, int):
                yield self.node(part, lane)
                continue
            for number in range(self.count_rounds(part)):
                lanes = self.lanes(part, number, lane)
                true = (one for one in lanes if assignment.get(abs(one.literal), False) == (one.literal > 0))
                yield from self._path(part.lane, next(true, lanes[0]), assignment)
                yield from self._path(part.after_each, self.after_clause(number, lane), assignment)


def _value_tag(true_literal: int) -> str:
    return f"{true_literal}_T" if true_literal > 0 else f"{-true_literal}_F"


def _value_lane(around: Lane, true_literal: int) -> Lane:
    return Lane(around.tagged(_value_tag(true_literal)), true_literal, around)
