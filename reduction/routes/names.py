"""The names of the nodes in a route's graph.

A copy is named for its stop and its lanes: `v2_3` is the stop v for literal 3 of clause 2, and `w7_T` the stop w for
variable 7 being true. Where that could be misread, as for the stops `x1` and `x12`, an @ comes between: `x1@2_3`.
"""

import re
from collections import defaultdict
from itertools import combinations

from reduction.routes.outline import VALUE_ENDING, Outline, PlacedStop

_LETTERS_AND_REST = re.compile(r"([^\W\d_]*)(.*)", re.DOTALL)
_NUMBER, _VALUE = "[1-9][0-9]*", "[TF]"

Affixes = tuple[str, str]
"""What comes before and after the lanes in a name."""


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
    """For the name of a node in `Variables`, return the lanes around that loop, the variable and its value."""
    if not VALUE_ENDING.search(node):
        return None
    around, _, variable = node[len(node[:-1].rstrip("0123456789_")) : -2].rpartition("_")
    return around, int(variable), node.endswith("T")


def _side_names(stop: PlacedStop, base: str, count: int, owners: dict[str, PlacedStop]) -> list[str]:
    names = []
    for number in range(1, count + 1):
        name = f"{base}.{number}" if count > 1 else str(base)
        while name in owners:
            name += "'"
        owners[name] = stop
        names.append(name)
    return names


def _pattern(stop: PlacedStop) -> list[str]:
    """Return a pattern for each piece, between underscores, that says which copy of the stop a node is."""
    pieces = [piece for loop in stop.lanes for piece in (_NUMBER, _NUMBER if loop.over_clauses else _VALUE)]
    return [*pieces, _NUMBER] if stop.follows_clause else pieces


def _affixes(owners: dict[str, PlacedStop]) -> dict[str, Affixes]:
    """Give each name the short form if no two nodes can then be named alike, and else the form with an @."""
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
    return len(one) == len(other) and all(
        a == b or re.fullmatch(a, b) or re.fullmatch(b, a) for a, b in zip(one, other)
    )
