"""The look-ahead, rule by rule: no path that works is lost, and nothing that follows from the rules is missed."""

import inspect
from collections import Counter, defaultdict
from fractions import Fraction as F
from functools import cache
from itertools import islice, pairwise, product
from operator import le

import oracles
import pytest
from support import as_bound, disturbed_gadget, lured_graph, pigeons, tied_graph

import pathfence as pf
from cnf.generators import random_formula
from reduction.model.dag import cheapest, edge_to
from reduction.runtime.deadline import listening
from reduction.solver import ending as ending_module
from reduction.solver import enumeration, headroom, propagation, shaving
from reduction.solver.bounds import Bounds, evaluate
from reduction.solver.ending import Ending
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid, Units
from reduction.solver.path_and_fence import bounds_along, fenced
from reduction.solver.propagation import FORCED, OPEN, STRUCK, Propagation, forced_nodes
from reduction.solver.tally import Tally

HAIR = F(1, 10**30)
KINDS = {disturbed_gadget: 50, lured_graph: 30, tied_graph: 100}


@cache
def cases():
    """Each graph at its optimum and just beside it, with the paths that work there, as plain enumeration finds them.

    Each path maps to its distances, as bounds on the graph's grid.
    """
    found = []
    for graph in (make(seed) for make, count in KINDS.items() for seed in range(count)):
        optimum, grid = pf.optimize(graph).optimum, Grid(graph.dag)
        for reward in (max(optimum - HAIR, 0), optimum, optimum + HAIR):
            paths = {
                tuple(graph.path(path)): [as_bound(distance[name], grid) for name in graph.names]
                for path, distance in oracles.motivating_paths(graph, reward)
            }
            found.append((graph, reward, paths))
    return found


cases()  # once, before `make mutants` forks


def follow(graph, reward, paths, check):
    """Build each ending of these paths, with probing on. None may fail."""
    ending = ending_module.Ending(Bounds(Grid(graph.dag), Goal(reward)), Tally())

    def extend(paths, length):
        check(ending, paths)
        by_node = defaultdict(dict)
        for path in paths:
            if len(path) > length:
                by_node[path[-length - 1]][path] = paths[path]
        for v, some in list(by_node.items())[: 1 if length > 9 else None]:  # from there on, all are much alike
            path = list(next(iter(some)))
            ending.probing.is_on = True
            ending.probing.struck += 1  # for a budget that never ends
            assert ending.extend(v, edge_to(graph.dag.edges, v, path[-length]))
            assert ending.nodes() == path[-length - 1 :]
            extend(some, length + 1)
            ending.shorten()

    extend(paths, 1)


def check_soundness(ending, paths):
    states = ending.look_ahead.state[: ending.look_ahead.first]
    for path, distance in islice(paths.items(), 20):
        assert all(map(le, ending.bounds.lower, distance))
        assert all(state == OPEN or (node in path) == (state == FORCED) for node, state in enumerate(states))


def check_fixpoint(ending, _):
    look_ahead, bounds = ending.look_ahead, ending.bounds
    edges, units, over_limit, lower, on_path, max_distance, _, _ = bounds.arrays
    earlier = range(look_ahead.first)
    listed = [node for node in earlier if look_ahead.state[node] != STRUCK]
    for p, q in pairwise([*listed, look_ahead.first]):
        assert (look_ahead.after[p], look_ahead.before[q]) == (q, p)
    forced = {node for node in earlier[1:] if look_ahead.state[node] == FORCED}
    assert forced == {node for node in forced_nodes(look_ahead.forced) if node in earlier}
    for node in earlier:
        if look_ahead.state[node] == STRUCK:
            assert (on_path[node], lower[node]) == (over_limit, cheapest(node, edges, units.cost, lower))
        else:
            high, low = evaluate(node, bounds.arrays)
            assert on_path[node] == high <= max_distance[node]
            assert node == 0 or lower[node] == (high if node in forced else low)


def test_no_path_that_works_is_lost_and_each_rule_fires(monkeypatch):
    rules = ["force_if_alone", "_update", "_strike_successors", "_probe_node", "begin_at"]
    fired = Counter()

    def counting(method, rules):
        def counted(*arguments, **keywords):
            caller = inspect.currentframe().f_back.f_code.co_name
            fired.update(rule for rule in rules if rule in caller)
            return method(*arguments, **keywords)

        return counted

    monkeypatch.setattr(Propagation, "force", counting(Propagation.force, rules[:1]))
    monkeypatch.setattr(Propagation, "strike", counting(Propagation.strike, rules[1:]))
    for graph, reward, paths in cases():
        if paths:
            follow(graph, reward, paths, check_soundness)
    assert min(fired[rule] for rule in rules) >= 40, fired


def test_propagation_leaves_no_bound_out_of_date():
    for graph, reward, paths in cases()[2::3]:
        follow(graph, reward, paths, check_fixpoint)


def test_it_agrees_with_plain_enumeration_and_with_learn_at_the_optimum_and_beside_it():
    for graph, reward, paths in cases():
        tally = Tally()
        witness = enumeration.Enumeration(graph.dag).find(Goal(reward), tally)
        assert tuple(witness.path) in paths if paths else (witness, tally.ruled_out) == (None, graph.dag.count_paths())
    assert sum(not paths for _, _, paths in cases()[::3]) > 0.8 * sum(KINDS.values())


TOO_STRONG = [
    (propagation, "if q > self._furthest[p]", "if q >= self._furthest[p]"),
    (propagation, "self.after[node] > self._furthest", "self.after[node] >= self._furthest"),
    (propagation, "on_path > max_distance[x]", "on_path >= max_distance[x]"),
    (propagation, "on_path > max_distance[y]", "on_path >= max_distance[y]"),
    (propagation, "self._assign(node, FORCED, on_path, on_path)", "self._assign(node, FORCED, on_path, on_path + 1)"),
    (propagation, "anywhere = cheapest(x, edges, units.cost, lower)", "anywhere = over_limit"),
    (propagation, "if state == FORCED:", "if state != STRUCK:"),
    (shaving, "if passes:", "if passes and len(list(forced_nodes(forced, mark.forced))) < 9:"),
    (ending_module, "distance <= arrays.max_distance[v]", "distance < arrays.max_distance[v]"),
    (ending_module, "need(edge) > self.bounds.limit", "need(edge) >= self.bounds.limit"),
    (ending_module, "look_ahead.force_if_alone(node)", "look_ahead.is_choice(node) and look_ahead.force(node)"),
]


@pytest.mark.parametrize(("module", "right", "wrong"), TOO_STRONG)
def test_a_planted_rule_that_is_slightly_too_strong_is_noticed(monkeypatch, module, right, wrong):
    source = inspect.getsource(module)
    assert source.count(right) == 1
    planted = {}
    exec(source.replace(right, wrong), planted)
    name = {propagation: "Propagation", shaving: "Probing", ending_module: "Ending"}[module]
    monkeypatch.setattr(ending_module, name, planted[name])

    def follow_all():
        for graph, reward, paths in cases():
            if paths:
                follow(graph, reward, paths, check_soundness)

    with pytest.raises(AssertionError):
        follow_all()


def effort(monkeypatch, graph, reward=None):
    """Search the graph. Return the answer, the rounds of PathAndFence, and the `Ending` with its counts."""
    made = []
    monkeypatch.setattr(enumeration, "Ending", lambda *given: made.append(Ending(*given)) or made[-1])
    decision = pf.solve(graph, reward, method="enumerate")
    return decision.motivating, decision.search.fenced, made[-1]


def test_the_effort_on_two_unsatisfiable_formulas(monkeypatch):
    """The limits count this work, so a change in it must be meant."""
    for formula, expected in (
        (pigeons(4), (41, 58, 70552, 75030)),
        (random_formula(30, 140, 0, 1), (25, 12, 51196, 70584)),
    ):
        motivating, rounds, ending = effort(monkeypatch, pf.reduce(formula))
        assert motivating is False
        assert (rounds, ending.probing.struck, ending.probing.work, ending.look_ahead.work) == expected


def test_unit_propagation_needs_no_probe_and_no_second_choice(monkeypatch):
    chain = [[1], *([-k, k + 1] for k in range(1, 20)), [-20], [21, 22]]
    motivating, rounds, ending = effort(monkeypatch, pf.reduce(chain, scramble=0))
    assert (motivating, rounds) == (False, 5)  # at u5, u4, u3, and each value of the last variable
    assert ending.probing.struck == 0


def blocks(count):
    """Satisfiable, but in each block of three variables the first choice is wrong, and no probe can tell."""
    return [[-k - 3, a * (k + 2), b * (k + 1)] for k in range(0, 3 * count, 3) for a in (1, -1) for b in (1, -1)]


def fan(count, first, last):
    """Only the last of many nodes between s and t works."""
    edges = [edge for v in range(count) for edge in (("s", v, first), (v, "t", last))]
    return pf.TaskGraph.from_edges([*edges, ("s", "v", 1), ("v", "t", 1)], "1/2", reward=3)


def hub(count):
    """A node on every path, with many successors whose fences have a price."""
    edges = [edge for v in range(count) for edge in (("hub", v, 0), (v, "a", 1), (v, "lure", 0))]
    end = [("a", "b", 1), ("a", "lure", 0), ("b", "t", 2), ("lure", "t", "5/2")]
    return pf.TaskGraph.from_edges([("s", "hub", 0), *edges, *end], "1/4", reward=8)


@pytest.mark.parametrize(
    "make",
    [
        lambda size: pf.reduce([[k, k + 1] for k in range(1, size)]),
        lambda size: pf.reduce([[-k, k + 1] for k in range(1, size)]),
        lambda size: pf.reduce(blocks(size // 3)),
        lambda size: fan(size, 9, 1),
        lambda size: fan(size, 1, "5/4"),
        hub,
    ],
)
def test_the_work_on_long_and_wide_easy_graphs_is_linear(monkeypatch, make):
    (small_answer, _, small), (large_answer, _, large) = (effort(monkeypatch, make(size)) for size in (120, 480))
    assert (small_answer, large_answer) == (True, True)
    assert large.look_ahead.work < 4.4 * small.look_ahead.work


def test_a_long_propagation_looks_at_the_time():
    bounds = Bounds(Grid(pf.reduce([[1], *([-k, k + 1] for k in range(1, 2000))]).dag), Goal(F(5)))
    look_ahead = Propagation(bounds)
    look_ahead.force(1)
    assert bounds.into
    checkpoints = []
    with listening(checkpoints.append):
        assert look_ahead.propagate()
    assert len(checkpoints) == look_ahead.work // 20_000 > 1


def test_the_forced_nodes_are_just_the_values_that_leave_a_clause_false():
    formula = random_formula(30, 140, 0, 1)
    rows = [event for event in pf.verify(formula, method="enumerate", trace=True).trace if event.step.looks < 1.11]
    for event in rows:
        clause = formula.clauses[int(event.step.target[1:].partition("_")[0]) - 1]
        falsifying = {f"w{abs(literal)}_{'F' if literal > 0 else 'T'}" for literal in clause}
        assert sorted(event.forced) == sorted(falsifying - set(event.nodes))
    assert sum(bool(event.forced) for event in rows) > 10


def test_with_no_budget_for_propagation_each_round_still_gives_the_exact_distance(monkeypatch):
    for name in ("_FIRST_BUDGET", "_PER_EDGE_OF_THE_GRAPH", "_PER_ROUND", "_PER_FAILED_ROUND"):
        monkeypatch.setattr(ending_module, name, 0)
    for graph, reward, paths in cases():
        for path in islice(paths, 3):
            grid = Grid(graph.dag)
            ending = Ending(Bounds(grid, Goal(reward)), Tally())
            monkeypatch.setattr(ending, "_force_all_that_are_alone", lambda: True)
            distance, _ = bounds_along(grid, list(path))
            for u, v in pairwise(reversed(path)):
                assert ending.extend(v, edge_to(graph.dag.edges, v, u))
                assert ending.bounds.lower[v] == distance[v]


def test_the_headroom_admits_every_path_that_works_and_is_often_just_enough():
    seen = Counter()
    for graph, reward, paths in cases():
        bounds = Bounds(Grid(graph.dag), Goal(reward))
        before = list(bounds.max_distance)
        headroom.tighten_max_distances(bounds)
        assert all(map(le, bounds.max_distance, before))
        for path, distance in paths.items():
            assert all(distance[node] <= bounds.max_distance[node] for node in path)
            seen["tight"] += any(distance[node] == bounds.max_distance[node] < before[node] for node in path)
    assert seen["tight"] >= 50, seen


def test_the_highest_need_is_the_inverse_of_a_fence():
    for beta, most, rest in product([(1, 2), (1, 5), (3, 4)], range(30), range(30)):
        units = Units(*beta, 1, 1)
        need = headroom._most_need(units, most, rest)
        assert fenced(units, need, rest) <= most < fenced(units, need + 1, rest)
