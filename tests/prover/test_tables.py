"""The prover's tables, against true distances and against a plain reading of docs/theory/proof.md.

`make mutants` runs these tests on many small changes of the trusted file.
"""

import copy
import math
import random
from collections import Counter
from fractions import Fraction as F
from functools import cache
from itertools import pairwise

import oracles
import pytest
from random_routes import Fixed, defined_edges, nearly_right_route, small_formula, wild_route
from route_lanes import WHOLE_ROUTE, RouteLanes

import pathfence as pf
from cnf.split import split
from pathfence import Clauses, Shortcut, Stop, Variables
from reduction.prover.fixpoint import proved_tables
from reduction.prover.inequalities import (
    Inequalities,
    checked_tables,
    on_grid,
    satisfiable_formulas_work,
    unsatisfiable_formulas_fail,
)
from reduction.routes.outline import outline_of
from reduction.runtime.deadline import listening

ROUTES = [*map(wild_route, range(40)), *map(nearly_right_route, range(8))]


def tables_of(gadget):
    return proved_tables(outline_of(gadget.parts), gadget.default_beta)


def fenced_distances(graph, path, margin):
    """The distances once every edge out of the path looks dearer than her step by the margin."""
    out, following = oracles.successors(graph), dict(pairwise(path))

    @cache
    def distance(node):
        ways = {head: cost + distance(head) for head, cost in out[node].items()}
        if stay := following.get(node):
            look = out[node][stay] + graph.beta * distance(stay) + margin
            ways = {h: way if h == stay else max(way, look + (1 - graph.beta) * distance(h)) for h, way in ways.items()}
        return min(ways.values(), default=0)

    for node in reversed(graph.names):
        distance(node)
    return distance


def random_walk(route, rng, parts, lane, chosen):
    """A path without shortcuts. `chosen` gets her lanes, each with whether its literal is false in its own scope."""
    values = {k: rng.random() < 0.5 for k in route.formula.variables}
    for part in parts:
        if isinstance(part, int):
            yield route.node(part, lane)
            continue
        for number in range(route.count_rounds(part)):
            lanes = route.lanes(part, number, lane)
            true = [one for one in lanes if values[abs(one.literal)] == (one.literal > 0)]
            hers = rng.choice(lanes if part.over_clauses else true)
            chosen[hers] = hers not in true
            yield from random_walk(route, rng, part.lane, hers, chosen)
            yield from random_walk(route, rng, part.after_each, route.after_clause(number, lane), chosen)


def test_both_tables_hold_against_true_distances():
    rng, seen = random.Random(0), Counter()
    for gadget in ROUTES:
        outline, tables = outline_of(gadget.parts), tables_of(gadget)
        for _ in range(8):
            route, chosen = RouteLanes(outline, split(pf.Formula.of(small_formula(rng)))), {}
            graph = pf.TaskGraph.from_edges(defined_edges(outline, route.formula), gadget.default_beta)
            path = list(random_walk(route, rng, outline.parts, WHOLE_ROUTE, chosen))
            least, fenced = fenced_distances(graph, path, 0), fenced_distances(graph, path, F(1, tables.unit))
            for s, lane in route.copies():
                node, loops = route.node(s, lane), outline.stops[s].lanes
                around = [(lane.outermost(at + 1), loop) for at, loop in enumerate(loops)]
                hot = [one in chosen and (chosen[one] or not loop.over_clauses) for one, loop in around]
                for d in range([*hot, False].index(False) + 1):
                    assert F(tables.low[s][d], tables.unit) <= least(node), (gadget.parts, node, d)
                    seen["low", d, F(tables.low[s][d], tables.unit) == least(node)] += 1
                d = [*(one in chosen for one, _ in around), False].index(False)
                if not any(chosen.values()) and tables.high[s][d] is not None:
                    assert F(tables.high[s][d], tables.unit) >= fenced(node), (gadget.parts, node, d)
                    seen["high", d, F(tables.high[s][d], tables.unit) == fenced(node)] += 1
    assert min(seen[table, d, True] for table in ("low", "high") for d in range(3)) >= 10, seen


def documented_limit(outline, beta, table, s, d, margin=None):
    """The right-hand side for `low`, or with a margin for `high`, on fractions."""
    stop, depth, results = outline.stops[s], [len(stop.lanes) for stop in outline.stops], []
    for n, kept in stop.steps:
        cost, enters = outline.stops[n].cost, depth[n] > kept
        if margin is None:
            into_value = enters and not outline.stops[n].lanes[-1].over_clauses
            ahead = table[n][d] if d < kept else table[n][kept + 1] if into_value else table[n][kept]
            others = [(j.costs[0], sum(j.costs[1:]) + table[j.to][min(d, depth[j.to])]) for j in stop.shortcuts]
            others += [(cost, table[n][min(d, kept)])] * enters
        else:
            ahead = table[n][depth[n]] if d >= kept else table[n][d]
            others = [(j.costs[0], sum(j.costs[1:]) + table[j.to][min(d, j.shared)]) for j in stop.shortcuts]
        look = cost + beta * ahead + (margin or 0) if d == depth[s] else -math.inf
        others = [max(c + rest, look + (1 - beta) * rest) for c, rest in others if rest != math.inf]
        results.append(min([cost + ahead, *others]))
    return (min if margin is None else max)(results, default=0)


def test_the_inequalities_are_those_of_the_docs():
    rng = random.Random(1)
    for gadget in ROUTES[:40]:
        outline, beta = outline_of(gadget.parts), gadget.default_beta
        rules = Inequalities(outline, beta.numerator, beta.denominator, lambda cost: cost, min, max)
        for _ in range(4):
            low = [[F(rng.randint(0, 40), 10) for _ in range(depth + 1)] for depth in rules.depth]
            high = [[None if rng.random() < 0.15 else x for x in row] for row in low]
            endless = [[math.inf if x is None else x for x in row] for row in high]
            for s, row in enumerate(low):
                for d in range(len(row)):
                    assert rules.low_limit(low, s, d) == rules.q * documented_limit(outline, beta, low, s, d)
                    expected = documented_limit(outline, beta, endless, s, d, F(1, 7))
                    assert rules.high_limit(high, s, d, F(1, 7)) == (
                        None if expected == math.inf else rules.q * expected
                    )
                assert rules.perceived_step(low, s) == rules.q * (outline.stops[s].cost + beta * row[-1])
                assert (rules.perceived_step(high, s) is None) == (high[s][-1] is None)
            expected = [
                (
                    s,
                    number,
                    rules.q
                    * max(j.costs[at] + beta * (sum(j.costs[at + 1 :]) + low[j.to][-1]) for at in range(len(j.costs))),
                )
                for s, stop in enumerate(outline.stops)
                for number, j in enumerate(stop.shortcuts)
            ]
            assert list(rules.perceived_shortcuts(low)) == expected


def test_a_table_that_is_one_step_off_anywhere_is_rejected():
    gadget = nearly_right_route(0)
    outline, tables, stages = outline_of(gadget.parts), tables_of(gadget), []
    rules = Inequalities(outline, *gadget.default_beta.as_integer_ratio(), lambda c: int(c * tables.unit), min, max)
    with listening(stages.append):
        assert rules.hold(tables.low, tables.high, 1)
    assert stages[1] == ("checking the tables", 1, len(outline.stops))
    assert not rules.hold(tables.low, tables.high, 0)
    rejected = []
    for s, row in enumerate(tables.low):
        for d in range(len(row)):
            low, high = copy.deepcopy(tables.low), copy.deepcopy(tables.high)
            low[s][d] += 1
            high[s][d] = 0 if high[s][d] is None else high[s][d] - 1
            rejected += [not rules.hold(low, tables.high, 1), not rules.hold(tables.low, high, 1)]
    assert sum(rejected) > 0.9 * len(rejected)
    assert not rules.hold(tables.low, [*tables.high[:-1], [-1]], 1)
    high = copy.deepcopy(tables.high)
    high[-1] = [None]
    assert not rules.hold(tables.low, high, 1)


def test_the_tables_are_tight_at_the_end_of_the_papers_route():
    """At β = 1/5 the last stops have no shortcut. So their distances are 0, 1, 1 + 4/5, and that plus 16/25."""
    outline = outline_of(pf.PaperGadget().route(F(1, 5), F(1, 1000)))
    tables = proved_tables(outline, F(1, 5))
    rules = Inequalities(outline, 1, 5, lambda cost: int(cost * tables.unit), min, max)
    for s, distance in zip((-1, -2, -3, -4), (0, 1, F(9, 5), F(61, 25))):
        assert tables.low[s] == tables.high[s] == [distance * tables.unit]
        low, high = copy.deepcopy(tables.low), copy.deepcopy(tables.high)
        low[s][0] += 1
        high[s][0] -= 1
        assert (rules.hold(low, tables.high, 1), rules.hold(tables.low, high, 1)) == (False, False)


def test_tables_that_do_not_hold_or_miss_a_cost_give_no_conclusion():
    gadget = nearly_right_route(0)
    outline, beta, tables = outline_of(gadget.parts), gadget.default_beta, tables_of(gadget)
    with pytest.raises(AssertionError, match=r"^the tables do not meet their inequalities$"):
        checked_tables(outline, beta, tables.unit, [*tables.low[:-1], [1]], tables.high)
    for unit in (7, 0, -tables.unit):
        with pytest.raises(AssertionError, match=r"^a cost does not lie on the tables' grid$"):
            on_grid(outline, beta, unit)
    assert (
        on_grid(outline_of([Stop("s"), Clauses(Stop("v")), Variables(Stop("w")), Stop("t", 3)]), beta, 1).cost[-1] == 3
    )


def test_the_conclusions_are_those_of_the_docs():
    for gadget in ROUTES:
        stops, beta, tables = outline_of(gadget.parts).stops, gadget.default_beta, tables_of(gadget)
        hot = [F(row[-1], tables.unit) for row in tables.low]
        false = {stop.name: stop.cost + beta * hot[s] for s, stop in enumerate(stops) if s}
        shortcuts = [
            max(j.costs[at] + beta * (sum(j.costs[at + 1 :]) + hot[j.to]) for at in range(len(j.costs)))
            for stop in stops
            for j in stop.shortcuts
        ]
        assert [cheat.looks for cheat in tables.cheats] == sorted([max(false.values()), *shortcuts])
        assert tables.false_literal_stop == max(reversed(false), key=false.get)
        hers = [math.inf if row[-1] is None else F(row[-1], tables.unit) for row in tables.high]
        steps = {stop.name: stop.cost + beta * hers[s] for s, stop in enumerate(stops) if s}
        assert tables.dearest_stop == max(reversed(steps), key=steps.get)
        assert tables.dearest_step == (None if max(steps.values()) == math.inf else max(steps.values()))
        assert satisfiable_formulas_work(tables) == (max(steps.values()) <= 1)
        assert unsatisfiable_formulas_fail(tables, tables.bound - F(1, 10**30))
        assert not unsatisfiable_formulas_fail(tables, tables.bound)


def test_each_cheat_is_named_for_its_stops():
    parts = list(pf.PaperGadget().route(F(1, 5), F(1, 1000)))
    parts[3] = Stop("u2", parts[3].cost, *parts[3].shortcuts, Shortcut("t", 0, 3))
    tables = tables_of(Fixed(parts))
    assert (satisfiable_formulas_work(tables), tables.dearest_step) == (True, 1)
    assert [cheat.name for cheat in tables.cheats] == [
        "a false literal, at the step onto v",
        "the shortcut from v to w",
        "the shortcut number 1 from u2 to t",
        "the shortcut from w to t",
        "the shortcut number 2 from u2 to t",
    ]


def test_a_stop_may_have_three_next_stops():
    x0 = Stop("x0", "1/5", Shortcut("x3", "5/2"), Shortcut("x4", "21/10"))
    inner = Clauses(x0), Variables(Stop("x1", "1/5"), Stop("x2"), Stop("x3"))
    assert tables_of(Fixed([Stop("s"), Clauses(*inner), Variables(Stop("x4")), Stop("t")], F(2, 5))).bound == F("0.28")


def test_a_fence_needs_a_margin():
    a = F(4, 5)
    tail = [
        Stop("v1", a**3, Shortcut("t", a**2, 1 + a)),
        Stop("v2", a**3),
        Stop("v3", a**2),
        Stop("v4", a),
        Stop("t", 1),
    ]
    gadget = Fixed([Stop("s"), Clauses(Stop("v")), Variables(Stop("w")), *tail])
    assert 1 < tables_of(gadget).dearest_step < 1 + F(1, 10**9)
    assert not pf.solve(pf.reduce([[1]], gadget=gadget)).motivating


@pytest.mark.parametrize("cost", [F(1, 10), F(1, 10**12)])
def test_a_loop_that_no_shortcut_cuts_short_has_no_dearest_step(cost):
    tables = tables_of(Fixed([Stop("s"), Clauses(Stop("v")), Variables(Stop("w", cost)), Stop("t")]))
    assert (tables.dearest_step, tables.dearest_stop) == (None, "w")
