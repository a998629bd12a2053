"""Numbers the nodes of a route's graph, so that arithmetic finds any of them.

The copies of a stop have consecutive numbers, in the order of the route. With 7 literals in the formula, a stop inside
`Clauses` has 7 copies, and one inside two `Clauses` has 49: copy 7·i + j lies in the outer lane i and the inner lane j.
The side nodes of shortcuts come after all stops, and are numbered in the same way.
"""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise, product

from cnf.split import ThreeCnf
from reduction.routes.lanes import WHOLE_ROUTE, RouteLanes
from reduction.routes.outline import Loop, Outline, Parts, PlacedStop
from reduction.runtime.time_limit import paced

Scopes = dict[tuple[int, object], dict[int, bool]]
"""The values that a path takes in each copy of a `Variables`. A key begins with its depth."""
OUTERMOST = (0, 0)


class RouteNumbers:
    """`copies[n]` has the numbers of stop n, and `sides[n][k]` those of each side node of its shortcut k.
    `within[n][d]` counts the copies of stop n in one of the lanes that are d deep.

    A *round* is one clause or variable. The lanes of round r are from `rounds[...][r]` up to the next entry, where the
    key says whether the loop is over clauses. A variable's lane for true comes first.
    """

    def __init__(self, outline: Outline, formula: ThreeCnf) -> None:
        self.outline, self.formula = outline, formula
        self.rounds: dict[bool, Sequence[int]] = {
            True: array("q", accumulate(map(len, formula.clauses), initial=0)),
            False: range(0, 2 * len(formula.variables) + 1, 2),
        }
        self.within = [self._copies_by_depth(stop) for stop in outline.stops]
        self.count = 0
        self.copies = [self._take(within[0]) for within in self.within]
        self.sides = [
            [[self._take(len(copies)) for _ in jump.costs[1:]] for jump in stop.shortcuts]
            for stop, copies in zip(outline.stops, self.copies)
        ]

    def names(self) -> list[str]:
        """Each node's name, by its number."""
        route, names = RouteLanes(self.outline, self.formula), [""] * self.count
        lane_tags = {
            over_clauses: [
                lane.tag
                for number in paced(range(len(starts) - 1))
                for lane in route.lanes(Loop(over_clauses), number, WHOLE_ROUTE)
            ]
            for over_clauses, starts in self.rounds.items()
        }
        clause_tags = [route.after_clause(number, WHOLE_ROUTE).tag for number in range(len(self.formula.clauses))]
        for number, stop in enumerate(self.outline.stops):
            pieces = [lane_tags[loop.over_clauses] for loop in stop.lanes] + [clause_tags] * stop.follows_clause
            tags = pieces[0] if len(pieces) == 1 else list(map("_".join, paced(product(*pieces))))
            sides = (pair for both in zip(self.sides[number], route.names.sides[number]) for pair in zip(*both))
            for nodes, (before, after) in ((self.copies[number], route.names.stops[number]), *sides):
                names[nodes.start : nodes.stop] = [before + tag + after for tag in paced(tags)]
        return names

    def in_route_order(self) -> list[int]:
        """The copies of all stops: round by round, and within a round lane by lane."""
        following = [iter(copies) for copies in self.copies]
        return [next(following[stop]) for stop in paced(self._stops_in_order(self.outline.parts))]

    def path(self, assignment: Mapping[int, bool]) -> list[int]:
        """The nodes that she is meant to pass: the given values, and the first true literal of each clause."""
        true = {k if assignment.get(k) else -k for k in self.formula.variables}
        chosen = {
            True: [
                first + next((at for at, literal in enumerate(clause) if literal in true), 0)
                for first, clause in paced(zip(self.rounds[True], self.formula.clauses))
            ],
            False: [first + (-k in true) for first, k in zip(self.rounds[False], self.formula.variables)],
        }
        path: list[int] = []

        def walk(parts: Parts, copy: int) -> None:
            for part in parts:
                if isinstance(part, int):
                    path.append(self.copies[part].start + copy)
                    continue
                lanes = chosen[part.over_clauses]
                for number, lane in paced(enumerate(lanes)):
                    walk(part.lane, copy * self.rounds[part.over_clauses][-1] + lane)
                    walk(part.after_each, copy * len(lanes) + number)

        walk(self.outline.parts, 0)
        return path

    def values_at(self, nodes: Iterable[int]) -> Scopes:
        """The values that these nodes stand for."""
        passed, variables = sorted(nodes), self.formula.variables
        scopes: Scopes = defaultdict(dict)
        for stop, copies in zip(self.outline.stops, self.copies):
            if stop.lanes and not stop.lanes[-1].over_clauses:
                depth = len(stop.lanes) - 1
                for node in paced(passed[bisect_left(passed, copies.start) : bisect_left(passed, copies.stop)]):
                    around, lane = divmod(node - copies.start, 2 * len(variables))
                    scopes[depth, around][variables[lane // 2]] = lane % 2 == 0
        return dict(sorted(scopes.items()))

    def _copies_by_depth(self, stop: PlacedStop) -> list[int]:
        within = [len(self.formula.clauses) if stop.follows_clause else 1]
        for loop in reversed(stop.lanes):
            within.insert(0, within[0] * self.rounds[loop.over_clauses][-1])
        return within

    def _take(self, count: int) -> range:
        self.count += count
        return range(self.count - count, self.count)

    def _stops_in_order(self, parts: Parts) -> list[int]:
        stops = []
        for part in parts:
            if isinstance(part, int):
                stops.append(part)
                continue
            lane, starts = self._stops_in_order(part.lane), self.rounds[part.over_clauses]
            for first, end in paced(pairwise(starts)):
                stops += lane * (end - first) + part.after_each
        return stops
