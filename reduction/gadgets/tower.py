"""The tower: this project's gadget with the widest gap. docs/theory/gap.md has the idea.

One fence adds about β to what a step looks like. A chain of fences adds much more, and each floor plans through the
chain of the floor around it. The route is built backward, from t. Each stop has a distance `good`, when all is well,
and `bad`, when its lanes are hot. These figures only guide the building: `prove` works out its own.
"""

from bisect import bisect_left
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from reduction.gadgets.base import RouteGadget
from reduction.model.numbers import brief
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables
from reduction.runtime.arguments import whole_number
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, NoClaim

MAX_FLOORS = 50
MAX_STOPS = 200_000

_ONE = 10**16  # distances are integers, in steps of 1/_ONE
_GRID = _ONE // 10_000  # costs are multiples of this
_LEAST_GAIN = _ONE // 2000
_LEAST_STEP = _ONE // 50


class TowerGadget(RouteGadget):
    """The gadget with the widest gap. It claims the highest ratio, in hundredths, that so many floors reach."""

    def __init__(self, floors: int = 1) -> None:
        floors = whole_number(floors, "floors")
        if not 1 <= floors <= MAX_FLOORS:
            raise InputError(f"a tower has from 1 to {MAX_FLOORS} floors")
        self.floors = floors

    def __repr__(self) -> str:
        return f"{type(self).__name__}(floors={self.floors})"

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return Fraction(1, 100)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return _tallest(self.floors, beta, epsilon).aim

    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        return _route(self.floors, beta, epsilon)


class _Sketch(NamedTuple):
    """A stop with integer costs, and at most one shortcut. Most are thrown away, so they are not yet a `Stop`."""

    name: str
    cost: int
    good: int
    bad: int
    shortcut_to: str = ""
    shortcut_costs: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Gauge:
    """A stop whose distance tells whether its lane is hers: `off` if it is not, and `on` if it is hot."""

    name: str
    off: int
    on: int


class _Stuck(Exception):
    """No tower reaches this ratio."""


class _Tower:
    """A tower that aims at a ratio. Every list of stops runs backward, so that its last is the one she meets first."""

    def __init__(self, floors: int, beta: Fraction, epsilon: Fraction, aim: Fraction) -> None:
        self.aim = aim
        self.p, self.q = beta.as_integer_ratio()
        self.accepted = _ONE - ceil(epsilon * _ONE)
        self.top = _up(ceil((aim + epsilon) * _ONE))
        self.room = MAX_STOPS
        self.ending = self._ending()
        self.chains: list[list[_Sketch]] = []
        gauge = _Gauge("t", 0, 0)
        for floor in range(1, floors + 1):
            lane, gauge = self._chain(gauge, f"f{floor}.")
            self.chains.append(lane)
        buffer = self._buffer("lit.buffer")
        self.innermost = [buffer, *self._road(gauge, 0, buffer, "lit.road")]

    def reaches_its_aim(self) -> bool:
        """Say whether some step in a false literal's lane looks dearer than the aim. Shortcuts are priced as laid."""
        return any(stop.cost + self._times_beta(stop.bad) > self.aim * _ONE for stop in self.innermost)

    def _times_beta(self, distance: int) -> int:
        return distance * self.p // self.q

    def _step(self, good: int) -> int:
        """Return the cost at which the step onto a stop with the distance `good` looks like 1 − ε."""
        return (self.accepted - self._times_beta(good)) // _GRID * _GRID

    def _lay(self, name: str, good: int, bad: int, to: str = "", *costs: int) -> _Sketch:
        """Sketch one more stop, where the cheapest plans cost `good` and `bad`. Raise _Stuck if none fits."""
        self.room -= 1
        if self._step(good) <= 0 or self.room < 0:
            raise _Stuck
        return _Sketch(name, self._step(good), good, bad, to, costs)

    def _buffer(self, name: str) -> _Sketch:
        """Lay a stop whose shortcut to t costs just too much. Its distance is then `top`, whatever comes after it."""
        return self._lay(name, self.top, self.top, "t", self.top)

    def _ending(self) -> list[_Sketch]:
        """Lay the route's end: a buffer, and then enough plain stops to cost as much as the buffer's shortcut."""
        stops = [self._lay("t", 0, 0)]
        while (distance := stops[-1].cost + stops[-1].good) < self.top:
            stops.append(self._lay(f"end{len(stops)}", distance, distance))
        return [*stops, self._buffer("buffer")]

    def _price(self, gauge: _Gauge, reach: int) -> int:
        """Price a shortcut to the gauge, so that it looks too dear if that is hot, and like 1 or more if it is off."""
        return _up(max(self.top - self._times_beta(gauge.on), _ONE - self._times_beta(gauge.off), reach - gauge.on))

    def _road(self, gauge: _Gauge, reach: int, after: _Sketch, name: str) -> list[_Sketch]:
        """Lay stops with a shortcut to the gauge, until her plan leads through the gauge even when that is hot."""
        price = self._price(gauge, reach)
        stops: list[_Sketch] = []
        while not stops or after.bad < price + gauge.on:
            good = min(after.cost + after.good, price + gauge.off)
            bad = min(after.cost + after.bad, price + gauge.on)
            stops.append(after := self._lay(f"{name}{len(stops) + 1}", good, bad, gauge.name, price))
        return stops

    def _fenced(self, cost: int, ahead: int, far: int) -> int:
        """Return a link's distance: by her step, or through the fence on a shortcut whose side node is `far` from t."""
        return min(cost + ahead, max(far, cost + self._times_beta(ahead) + far - self._times_beta(far)))

    def _chain(self, gauge: _Gauge, name: str) -> tuple[list[_Sketch], _Gauge]:
        """Lay a lane of `Variables`, whose links each have a shortcut to the next. Return it and the next gauge."""
        stops = [self._buffer(f"{name}buffer")]
        link = _Gauge("t", 0, 0)
        link_good = 0
        number = 1
        with suppress(_Stuck):
            while (bump := _up(self.top - self._times_beta(link.on))) > 0:
                road = self._road(gauge, bump + link.on, stops[-1], f"{name}road{number}.")
                first = road[-1]
                good = self._fenced(first.cost, first.good, bump + link_good)
                bad = self._fenced(first.cost, first.bad, bump + link.on)
                new = _Gauge(f"{name}link{number}", min(bump + link.off, first.cost + first.good), bad)
                gain = self._times_beta(new.on - new.off) - self._times_beta(link.on - link.off)
                if gain <= _LEAST_GAIN or self._step(self._price(new, 0) + new.off) < _LEAST_STEP:
                    break
                stops += [*road, self._lay(new.name, good, bad, link.name, 0, bump)]
                link = new
                link_good = good
                number += 1
        return stops, link if link.on - link.off > gauge.on - gauge.off else gauge

    def route(self) -> tuple[Part, ...]:
        """Assemble the route. A floor is `Clauses` around the next floor, and then `Variables` around its own chain."""
        lane = _stops(self.innermost)
        for chain in reversed(self.chains):
            lane = [Clauses(*lane), Variables(*_stops(chain))]
        return (Stop("s"), *lane, *_stops(self.ending))


def _up(cost: int) -> int:
    """Round a cost up to a multiple of the grid."""
    return -(-cost // _GRID) * _GRID


def _stops(sketches: list[_Sketch]) -> list[Part]:
    """Turn sketches, which are listed from the target backward, into stops in the order of her walk."""

    def stop(sketch: _Sketch) -> Stop:
        costs = [Fraction(cost, _ONE) for cost in sketch.shortcut_costs]
        return Stop(
            sketch.name, Fraction(sketch.cost, _ONE), *([Shortcut(sketch.shortcut_to, *costs)] if costs else [])
        )

    return [stop(sketch) for sketch in reversed(sketches)]


@lru_cache(maxsize=4)
def _tallest(floors: int, beta: Fraction, epsilon: Fraction) -> _Tower:
    """Build the tower with the highest ratio, by bisecting the hundredths below 2. Rounding can leave holes."""
    built: dict[int, _Tower] = {}

    def fails(hundredths: int) -> bool:
        checkpoint("building the tower")
        with suppress(_Stuck):
            if (tower := _Tower(floors, beta, epsilon, Fraction(hundredths, 100))).reaches_its_aim():
                built[hundredths] = tower
        return hundredths not in built

    beyond = 101 + bisect_left(range(101, 200), True, key=fails)
    while beyond < 199 and not fails(beyond + 1):
        beyond += 1
    if not built:
        raise NoClaim(f"no tower within {MAX_STOPS:,} stops has a gap at beta {brief(beta)}; try one nearer to 1/5")
    return built[max(built)]


@lru_cache(maxsize=4)
def _route(floors: int, beta: Fraction, epsilon: Fraction) -> tuple[Part, ...]:
    """Return the route of the tower of so many floors that has the highest ratio."""
    return _tallest(floors, beta, epsilon).route()
