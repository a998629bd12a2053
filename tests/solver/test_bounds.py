"""The round of PathAndFence on bounds, and the bounds that both searches share, against the paper's Algorithm 1."""

from fractions import Fraction as F
from itertools import pairwise

import oracles
import pytest
from support import as_bound, lured_graph, tied_graph

import pathfence as pf
from reduction.model.agent import simulate
from reduction.runtime.jit.engine import Engine
from reduction.solver.bounds import UNREACHED, Bounds
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid
from reduction.solver.path_and_fence import bounds_along, path_and_fence
from reduction.solver.tally import Step

GRAPHS = [make(seed, size=6) for seed in range(25) for make in (lured_graph, tied_graph)]


def exact_grid(graph):
    return Grid(graph.dag, graph.beta.denominator ** len(graph.names))


def test_the_round_on_bounds_gives_the_distances_of_algorithm_1():
    fenced = 0
    for graph in GRAPHS:
        grid = exact_grid(graph)
        for names, expected in oracles.motivating_paths(graph, reward=1000):
            path = graph.path(names)
            distance, needs = bounds_along(grid, path)
            assert list(distance) == [as_bound(expected[name], grid) for name in graph.names]
            steps = {a: graph.cost(a, b) / graph.beta + expected[b] for a, b in pairwise(names)}
            assert list(needs) == [as_bound(steps[name], grid) if name in steps else -1 for name in graph.names]
            assert F(max(needs) // 2, grid.steps) == oracles.algorithm_1(graph, names, 0)[1]
            ours = path_and_fence(graph.dag, path, F(1, 10**40)).configuration
            unit = graph.dag.scale * ours.refinement
            assert list(distance) == [as_bound(F(one, unit), grid) for one in simulate(graph.dag, ours).distance]
            coarse = Grid(graph.dag, 1)
            rounded = bounds_along(coarse, path)[0]
            assert all(bound <= as_bound(expected[name], coarse) for bound, name in zip(rounded, graph.names))
            fenced += any(bound % 2 for bound in distance)
    assert fenced > 100


def defined_bounds(graph, reward):
    """The bounds as docs/theory/method.md defines them. An on-path bound is None where she bears no step."""
    out, beta, margin = oracles.successors(graph), graph.beta, F(1, 10**60)
    lower, on_path = {graph.target: F(0)}, {graph.target: F(0)}
    for v in graph.names[-2::-1]:
        lower[v] = min(cost + lower[w] for w, cost in out[v].items())
        ways = []
        for u in out[v]:
            if on_path[u] is not None and (looks := out[v][u] + beta * on_path[u]) <= beta * reward:
                ways.append(out[v][u] + on_path[u])
                ways += [max(out[v][w] + lower[w], looks + (1 - beta) * lower[w] + margin) for w in out[v].keys() - {u}]
        on_path[v] = min(ways, default=None)
    return lower, on_path


@pytest.mark.parametrize("above", [-F(1, 8), 0, F(1, 8), 1])
def test_the_shared_bounds_are_those_of_their_definition(above):
    for graph in GRAPHS:
        reward = max(oracles.infimum(graph) + above, 0)
        grid = Grid(graph.dag, 8 * exact_grid(graph).fineness)
        bounds = Bounds(grid, Goal(reward))
        lower, on_path = defined_bounds(graph, reward)
        over = as_bound(reward, grid) + 1
        assert list(bounds.lower) == [as_bound(lower[v], grid) for v in graph.names]
        assert list(bounds.lower_on_path) == [
            over if on_path[v] is None else as_bound(on_path[v], grid) for v in graph.names
        ]
        room = {graph.source: reward}
        for tail, v in enumerate(graph.names):
            edges = {graph.names[head]: head for head, _ in graph.dag.row(tail)}
            left = {u: reward - graph.cost(v, u) / graph.beta for u in edges if v in room and on_path[u] is not None}
            usable = [u for u in left if on_path[u] <= left[u]]
            room |= {u: max(room.get(u, 0), left[u]) for u in usable}
            assert bounds.usable_heads(tail) == [edges[u] for u in usable]
            assert bounds.arrays.usable_out_degree[tail] == len(usable)
            assert bounds.max_distance[tail] == (as_bound(room[v], grid) if v in room else UNREACHED)
            assert bounds.row(tail) == graph.dag.row(tail)


def test_old_bounds_can_be_put_back():
    bounds = Bounds(Grid(pf.figure3().dag), Goal(F(6)))
    bounds.restore([(1, 7, 5)])
    assert (bounds.lower_on_path[1], bounds.lower[1]) == (7, 5)


def test_the_cheapest_of_some_steps_by_the_higher_bound():
    graph = pf.TaskGraph.from_edges([("s", "a", 1), ("s", "t", 5), ("a", "t", 2)], "1/2")
    bounds = Bounds(Grid(graph.dag), Goal(F(20)))
    assert bounds.cheapest_step([(0, 0), (0, 1)]) == Step(0, 1, F(2))


def test_the_bounds_do_not_depend_on_the_slices_in_which_they_are_worked_out(monkeypatch):
    grid = Grid(lured_graph(0, size=150).dag)
    monkeypatch.setattr(Grid, "engine", lambda *_: Engine(compiled=False, slice_size=10**6))
    whole = Bounds(grid, Goal(F(20))).arrays
    monkeypatch.setattr(Grid, "engine", lambda *_: Engine(compiled=False, slice_size=7))
    assert Bounds(grid, Goal(F(20))).arrays == whole
    assert max(whole.usable) == 1
