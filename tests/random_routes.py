"""Seeded routes for the prover's tests, and their graphs written out by name."""

import random
from fractions import Fraction as F

from route_lanes import WHOLE_ROUTE, RouteLanes

import pathfence as pf
from pathfence import Clauses, Shortcut, Stop, Variables
from reduction.routes.outline import outline_of


class Fixed(pf.RouteGadget):
    def __init__(self, parts, beta=F(1, 5)):
        self.parts, self.default_beta = parts, beta

    def route(self, beta, epsilon):
        return self.parts


def _rebuilt(parts, change):
    """The route with each stop replaced by the list that `change` makes of it."""
    rebuilt = []
    for part in parts:
        if isinstance(part, Stop):
            rebuilt += change(part)
        elif isinstance(part, Clauses):
            rebuilt.append(Clauses(*_rebuilt(part.lane, change), after_each=part.after_each))
        else:
            rebuilt.append(Variables(*_rebuilt(part.lane, change)))
    return rebuilt


def _with_shortcut(parts, start, shortcut):
    """The route with one more shortcut, if the rules allow that one."""
    more = _rebuilt(parts, lambda s: [Stop(s.name, s.cost, *s.shortcuts, *[shortcut] * (s.name == start))])
    try:
        outline_of(more)
    except pf.InputError:
        return parts
    return more


def wild_route(seed):
    """Any shape that the rules allow, nested or not, with costs at which fences bite."""
    rng, names = random.Random(seed), iter(range(10**6))

    def stops(low, high):
        return [Stop(f"x{next(names)}", F(rng.randint(0, 8), 10)) for _ in range(rng.randint(low, high))]

    def scope(depth):
        before = stops(0, 1)
        lane = scope(depth - 1) if depth else stops(1, 2)
        clauses = Clauses(*lane, after_each=stops(1, 2) if rng.random() < 0.2 else ())
        return [*before, clauses, *stops(0, 1), Variables(*stops(1, 3)), *stops(0, 2)]

    parts = [Stop("s"), *scope(seed % 2), Stop("t", F(rng.randint(0, 10), 10))]
    order = [stop.name for stop in outline_of(parts).stops]
    for _ in range(2 * len(order)):
        start = rng.randrange(len(order) - 1)
        costs = [F(rng.choice([0, 1, 3, 6, 10, 15, 20]), 10) for _ in range(rng.choice([1, 1, 2, 3]))]
        parts = _with_shortcut(parts, order[start], Shortcut(rng.choice([*order[start + 1 :], "t"]), *costs))
    return Fixed(parts, rng.choice([F(1, 5), F(2, 5), F(1, 2), F(2, 3)]))


def nearly_right_route(seed):
    """A sound route with a few costs nudged, stops doubled or shortcuts added. Some still work, and some just fail."""
    rng = random.Random(seed)
    beta, epsilon = rng.choice([F(1, 5), F(1, 3), F(2, 5)]), F(1, 100)
    parts = [pf.PaperGadget, pf.LadderGadget][seed % 2]().route(beta, epsilon)
    if seed % 3 == 0:  # the whole gadget again inside each literal's lane, between two copies of the literal's stop
        clauses, (v,) = next((part, part.lane) for part in parts if isinstance(part, Clauses))
        k, p, z = v.cost, v.shortcuts[0].costs[0], parts[-2].cost + 1
        inner = [Clauses(Stop("vv", k, Shortcut("ww", p), Shortcut("w", p))), Stop("uu1", k)]
        inner += [Stop("uu2", p, Shortcut("t", z)), Variables(Stop("ww", k, Shortcut("t", 0, z)))]
        parts = [Clauses(v, *inner, Stop("end", k, Shortcut("w", p))) if part is clauses else part for part in parts]

    def nudged(stop):
        def near(cost):
            return max(0, cost + F(rng.choice([-8, -2, -1, 1, 2]), 200)) if cost and rng.random() < 0.07 else cost

        shortcuts = [Shortcut(shortcut.to, *map(near, shortcut.costs)) for shortcut in stop.shortcuts]
        twin = [Stop(stop.name + "x", stop.cost, *shortcuts)] if shortcuts and rng.random() < 0.15 else []
        return [Stop(stop.name, near(stop.cost), *shortcuts), *twin]

    parts = _rebuilt(parts, nudged)
    order = [stop.name for stop in outline_of(parts).stops]
    if rng.random() < 0.3:
        parts = _with_shortcut(parts, rng.choice(order), Shortcut("t", 0, F(rng.randint(10, 30), 10)))
    return Fixed(parts, beta)


def scaled(gadget, factor):
    def change(stop):
        shortcuts = [Shortcut(one.to, *(cost * factor for cost in one.costs)) for one in stop.shortcuts]
        return [Stop(stop.name, stop.cost * factor, *shortcuts)]

    return Fixed(_rebuilt(gadget.parts, change), gadget.default_beta)


def small_formula(rng):
    count = rng.randint(1, 2)
    return [
        [rng.choice([1, -1]) * rng.randint(1, count) for _ in range(rng.randint(1, 2))]
        for _ in range(rng.randint(1, 3))
    ]


def defined_edges(outline, formula):
    """A route's edges by name, from a walk through every lane: those along the route, and then the shortcuts."""
    route, steps, shortcuts = RouteLanes(outline, formula), [], []

    def entries(parts, lane, after):
        for part in parts:
            if isinstance(part, int):
                return [(route.node(part, lane), outline.stops[part].cost)]
            if route.count_rounds(part):
                return round_entries(part, 0, lane)
        return after

    def round_entries(loop, number, around):
        return [head for lane in route.lanes(loop, number, around) for head in entries(loop.lane, lane, [])]

    def walk(parts, lane, after):
        for at, part in enumerate(parts):
            following = entries(parts[at + 1 :], lane, after)
            if isinstance(part, int):
                steps.extend((route.node(part, lane), head, cost) for head, cost in following)
                for path, costs in route.shortcuts(part, lane):
                    if len(costs) > 1 or path[-1] not in dict(following):
                        shortcuts.extend(zip(path, path[1:], costs))
                continue
            for number in range(rounds := route.count_rounds(part)):
                onward = round_entries(part, number + 1, lane) if number + 1 < rounds else following
                between = route.after_clause(number, lane)
                for inner in route.lanes(part, number, lane):
                    walk(part.lane, inner, entries(part.after_each, between, onward))
                walk(part.after_each, between, onward)

    walk(outline.parts, WHOLE_ROUTE, [])
    return steps + shortcuts
