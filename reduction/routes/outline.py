"""Checks a route against its rules, and flattens it. Graphs, pictures and proofs start from the result, its *outline*.

It is what a compiler does with a syntax tree. The stops get numbers in the order written. Each learns which loops'
*lanes* surround it, and its *steps*: the stops that can directly follow it, as in a control-flow graph. A *shortcut*,
an extra way to a later stop, gets the number of that stop. `after_each` holds stops that follow each clause once.

For example, in `Stop("s"), Clauses(Stop("v")), Stop("u"), ...` the stop v has two steps: to v itself, in the next
clause, and to u, after the last clause.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, NoReturn

from reduction.routes.parts import Clauses, Part, Shortcut, Stop, checked_parts
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted

MAX_STOPS = 500_000
MAX_DEPTH = 100
VALUE_ENDING = re.compile(r"[0-9]_[TF]\Z")


@dataclass(eq=False)
class Loop:
    """A `Clauses` or a `Variables`. Stops are given by their numbers."""

    over_clauses: bool
    lane: list["int | Loop"] = field(default_factory=list)
    after_each: list[int] = field(default_factory=list)


Parts = Sequence[int | Loop]


class Step(NamedTuple):
    """A stop whose copies can directly follow. The step neither leaves nor enters the `kept` outermost lanes."""

    to: int
    kept: int


class PlacedShortcut(NamedTuple):
    """A shortcut to stop number `to`. Both its ends are inside the `shared` outermost lanes."""

    to: int
    costs: tuple[Fraction, ...]
    shared: int
    via: str | None


@dataclass(slots=True)
class PlacedStop:
    """A stop inside the loops `lanes`, outermost first. It `follows_clause` if it is in a loop's `after_each`."""

    name: str
    cost: Fraction
    lanes: tuple[Loop, ...]
    follows_clause: bool
    steps: list[Step] = field(default_factory=list)
    shortcuts: list[PlacedShortcut] = field(default_factory=list)

    def all_costs(self) -> list[Fraction]:
        """Return the stop's own cost, and those of its shortcuts."""
        return [self.cost, *(cost for jump in self.shortcuts for cost in jump.costs)]


@dataclass(frozen=True)
class Outline:
    """The `route` with its stops in the order written, from s to t, and its outermost `parts`."""

    route: tuple[Part, ...] = field(hash=False)
    stops: list[PlacedStop] = field(compare=False)
    parts: list[int | Loop] = field(compare=False)

    def all_costs(self) -> list[Fraction]:
        """Return, for each stop in turn, its own cost and then those of its shortcuts."""
        return [cost for stop in self.stops for cost in stop.all_costs()]

    def arrivals(self) -> list[int]:
        """Return the stops that some step leads onto, in rising order."""
        return sorted({step.to for stop in self.stops for step in stop.steps})

    def without_clauses(self, has_variables: bool = False) -> "Outline":
        """Return the outline for a formula with no clause: `Clauses` runs zero times, and so its stops have no steps.

        The same goes for `Variables`, unless the formula `has_variables`.
        """
        parts = [part for part in self.parts if isinstance(part, int) or (has_variables and not part.over_clauses)]
        stops = [replace(stop, steps=[]) for stop in self.stops]
        _link_steps(stops, parts, 0, [])
        for stop in stops:  # a shortcut of one edge may now double a step
            reached = [step.to for step in stop.steps]
            stop.shortcuts = [jump for jump in stop.shortcuts if len(jump.costs) > 1 or jump.to not in reached]
        return Outline(self.route, stops, parts)


def outline_of(route: Iterable[Part]) -> Outline:
    """Work out the route's outline. If it breaks a rule, raise InputError with the stop's name and the rule."""
    outline = shape_of(route)
    if outline.stops[0].cost:
        _refuse("s", "it must cost 0, since no edge leads to it")
    for stop in outline.stops:
        if stop.cost.numerator < 0:
            _refuse(stop.name, f"its cost is {stop.cost}, and costs must not be negative")
        if any(cost.numerator < 0 for jump in stop.shortcuts for cost in jump.costs):
            _refuse(stop.name, "a shortcut's costs must not be negative")
    return outline


def shape_of(route: Iterable[Part]) -> Outline:
    """Work out the outline as `outline_of` does, but skip the rules on costs, which may be symbolic."""
    parts = checked_parts(route)
    for end, name in ((0, "s"), (-1, "t")):
        if not parts or not isinstance(part := parts[end], Stop) or part.name != name:
            raise InputError(f"a route must {'end' if end else 'begin'} with the stop {name!r}")
    stops: list[PlacedStop] = []
    written: list[Sequence[Shortcut]] = []
    outline = Outline(parts, stops, _place_stops(parts, (), stops, written))
    _link_steps(stops, outline.parts, 0, [])
    number: dict[str, int] = {}
    for at, stop in enumerate(stops):
        if number.setdefault(stop.name, at) != at:
            _refuse(stop.name, "two stops have this name, and names must be distinct")
        if VALUE_ENDING.search(stop.name):
            _refuse(stop.name, "a name must not end in a number and _T or _F, as those of a variable's copies do")
    for at, shortcuts in enumerate(interruptible(written)):
        stops[at].shortcuts = [_place_shortcut(stops, at, number.get(shortcut.to), shortcut) for shortcut in shortcuts]
        _check_no_double_edge(stops, stops[at])
    return outline


def _refuse(stop: str, rule: str) -> NoReturn:
    """Raise InputError to say that the stop of that name breaks the rule."""
    raise InputError(f"stop {quoted(stop)}: {rule}")


def _place_stops(
    parts: Sequence[Part], lanes: tuple[Loop, ...], stops: list[PlacedStop], written: list[Sequence[Shortcut]]
) -> list[int | Loop]:
    """Number the stops of the route, or of the innermost of these `lanes`, and check that its loops keep the rules.

    Each stop is appended to `stops`, and its shortcuts to `written`. Return the parts with numbers in place of stops.
    """
    if len(lanes) > MAX_DEPTH or len(stops) + len(parts) > MAX_STOPS:
        raise InputError(f"the route is past the limit of {MAX_STOPS:,} stops, or of {MAX_DEPTH} lanes in one another")

    def add(stop: Stop, follows_clause: bool = False) -> int:
        """Append the stop and its shortcuts, and return its number."""
        stops.append(PlacedStop(stop.name, stop.cost, lanes, follows_clause))
        written.append(stop.shortcuts)
        return len(stops) - 1

    placed: list[int | Loop] = []
    first = len(stops)
    for part in parts:
        if isinstance(part, Stop):
            placed.append(add(part))
            continue
        placed.append(loop := Loop(isinstance(part, Clauses)))
        if not part.lane:
            _refuse(stops[-1].name, f"the {type(part).__name__} after it is empty, and every lane needs a stop")
        loop.lane = _place_stops(part.lane, (*lanes, loop), stops, written)
        for stop in part.after_each if isinstance(part, Clauses) else ():
            if not isinstance(stop, Stop) or stop.shortcuts:
                _refuse(getattr(stop, "name", stops[-1].name), "`after_each` holds only stops, without shortcuts")
            loop.after_each.append(add(stop, follows_clause=True))

    loops = [part.over_clauses for part in placed if isinstance(part, Loop)]
    if lanes and not lanes[-1].over_clauses and loops:
        _refuse(stops[first].name, "its lane is one of Variables, and such a lane holds only stops")
    if loops != [True, False] and (loops or not lanes):
        whole = "its lane must hold only stops, or" if lanes else "the route from it must hold"
        _refuse(stops[first].name, f"{whole} one Clauses and, later, one Variables")
    return placed


def _link_steps(stops: list[PlacedStop], parts: Parts, depth: int, after: list[Step]) -> None:
    """Give each stop of `parts`, which lie inside `depth` lanes, its steps.

    `after` are the steps that follow the last.
    """
    for part in reversed(parts):
        entry = Step(first_stop(part), depth)
        if isinstance(part, int):
            stops[part].steps = after
        else:
            onward = [entry, *after]  # the loop's next round, or whatever follows the loop
            _link_steps(stops, part.after_each, depth, onward)
            _link_steps(stops, part.lane, depth + 1, [Step(part.after_each[0], depth)] if part.after_each else onward)
        after = [entry]


def first_stop(part: int | Loop) -> int:
    """Return the number of the first stop in a loop, or the stop's own number."""
    return part if isinstance(part, int) else first_stop(part.lane[0])


def _place_shortcut(stops: list[PlacedStop], start: int, end: int | None, shortcut: Shortcut) -> PlacedShortcut:
    """Check a shortcut from stop number `start` to stop number `end`, and find the lanes that both lie in.

    `end` is None if no stop has the shortcut's name. That, like any broken rule, raises InputError.
    """
    name = stops[start].name
    lanes = stops[start].lanes
    about = f"its shortcut to {quoted(shortcut.to)}"
    if end is None:
        _refuse(name, f"{about} leads nowhere, since no stop has that name")
    if not shortcut.costs:
        _refuse(name, f"{about} needs at least one cost")
    if end <= start:
        _refuse(name, f"{about} must lead to a later stop")
    around = stops[end].lanes
    depth = len(around)
    if stops[end].follows_clause:
        _refuse(name, f"{about} must not lead to a stop of `after_each`")
    if lanes[:depth] == around:
        return PlacedShortcut(end, shortcut.costs, depth, shortcut.via)
    # From a literal's lane to the value that makes it false.
    if len(lanes) >= depth and lanes[: depth - 1] == around[:-1] and not around[-1].over_clauses:
        return PlacedShortcut(end, shortcut.costs, depth - 1, shortcut.via)
    _refuse(name, f"{about} enters a lane; only one from inside Clauses may, into the Variables of the same pair")


def _check_no_double_edge(stops: list[PlacedStop], stop: PlacedStop) -> None:
    """Refuse a shortcut of one edge to a stop that this stop already has an edge to."""
    reached = {step.to for step in stop.steps}
    for jump in stop.shortcuts:
        if len(jump.costs) == 1:
            if jump.to in reached:
                _refuse(
                    stop.name,
                    f"it already has an edge to {quoted(stops[jump.to].name)}, so a one-edge shortcut must not lead "
                    "there; give the shortcut two costs, such as 0 and the cost",
                )
            reached.add(jump.to)
