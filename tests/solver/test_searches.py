"""The solver against z3 on the definition, and against plain enumeration on Fractions."""

from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

import oracles
import pytest
from support import BETAS, jittered_gadget, lured_graph, pigeons

import pathfence as pf
from reduction.commands.reduce import scrambled
from reduction.solver import grid
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Goal
from reduction.solver.learning import search as learning
from reduction.solver.minmax import minmax_path

HAIR = F(1, 10**30)


def test_both_searches_agree_with_z3_at_and_around_the_optimum():
    seen = Counter()
    for seed in range(120):
        graph = lured_graph(seed)
        optimum = oracles.infimum(graph)
        for reward in (optimum - HAIR, optimum, optimum + HAIR):
            expected = oracles.z3_motivating(graph, reward)
            for shape in (graph, scrambled(graph, seed)):
                for method in ("learn", "enumerate"):
                    decision = pf.solve(shape, reward, method=method)
                    assert decision.motivating == expected, (seed, reward, method)
                    if expected:
                        assert oracles.needed_reward(shape, decision.penalties) <= reward
            if reward == optimum:
                seen["attained" if expected else "unattained"] += 1
        seen["fences have a price"] += optimum > pf.approximate(graph).lower
    assert min(seen["attained"], seen["unattained"], seen["fences have a price"]) >= 15, seen


@pytest.mark.parametrize("beta", [F(1), BETAS[0], *(pytest.param(beta, marks=pytest.mark.long) for beta in BETAS[1:])])
def test_the_optimum_equals_plain_enumeration(beta):
    for seed in range(50):
        graph = lured_graph(seed, size=8, beta=beta)
        expected = oracles.infimum(graph)
        learned, enumerated = pf.optimize(graph), pf.optimize(graph, method="enumerate")
        assert learned.optimum == enumerated.optimum == learned.lower == learned.upper == expected
        assert learned.attained == enumerated.attained == pf.solve(graph, expected).motivating
        assert oracles.needed_reward(graph, learned.penalties) == learned.reward
        assert learned.reward == expected if learned.attained else expected < learned.reward <= expected * F("1.000001")


def test_learning_alone_is_exact_and_its_nogoods_pass_the_checker(monkeypatch):
    """Without probing, and from the coarsest grid, every nogood comes from a failed path and grids get refined."""
    monkeypatch.setattr("reduction.solver.learning.probing._WORK_IN_ALL", -(10**9))
    monkeypatch.setattr(grid, "_FIRST_BITS", 1)
    seen = Counter()
    for seed in range(120):
        graph = jittered_gadget(seed) if seed % 2 else lured_graph(seed, size=10)
        best = pf.optimize(graph, method="enumerate")
        for reward in (best.optimum - HAIR, best.optimum):
            decision = pf.solve(graph, reward, certify=True)
            assert decision.motivating == (best.attained and reward == best.optimum)
            assert pf.check(graph, decision.certificate).verified, seed
            if not decision.motivating:
                seen["nogoods"] += bool(decision.certificate["nogoods"])
                seen["edges assumed"] += bool(decision.certificate["edges"])
    assert min(seen["nogoods"], seen["edges assumed"]) >= 10, seen


def test_path_and_fence_is_algorithm_1():
    for seed in range(30):
        graph, epsilon = lured_graph(seed, size=6), F(1, 7)
        for path in oracles.paths(oracles.successors(graph), "s", "t"):
            penalties = pf.path_and_fence(graph, path, epsilon)
            assert penalties == oracles.algorithm_1(graph, path, graph.beta * epsilon / max(1, len(path) - 2))[0]
            story = pf.walk(graph, penalties)
            assert story.visited == path
            assert story.needed_reward <= oracles.algorithm_1(graph, path, 0)[1] + epsilon


def test_path_and_fence_takes_a_path_of_one_edge():
    graph = pf.TaskGraph.from_edges([("s", "t", 1), ("s", "a", 0), ("a", "t", 2)], "1/4")
    assert pf.path_and_fence(graph, ["s", "t"], 1) == {("s", "a"): F(3, 4)}
    for path, epsilon in ((["s", "a"], 1), (["s", "t"], 0), (["s", "s", "t"], 1), ([], 1)):
        with pytest.raises(pf.InputError):
            pf.path_and_fence(graph, path, epsilon)


def test_approx_is_algorithm_2():
    third_cases = 0
    for seed in range(150):
        graph = lured_graph(seed, size=5 + seed % 4)
        names, minmax = graph.names, minmax_path(graph.dag)
        sigma = {
            names[v]: names[min(graph.dag.row(v), key=lambda edge: edge[1] + minmax.distance[edge[0]])[0]]
            for v in range(graph.dag.target)
        }
        penalties, lower = oracles.algorithm_2(graph, [names[v] for v in minmax.path], sigma)
        result = pf.approximate(graph)
        assert (result.penalties, result.lower) == (penalties, lower)
        third_cases += any(sigma[v] == w for v, w in penalties)
    assert third_cases >= 30


def test_approx_needs_at_most_twice_its_lower_bound():
    for seed in range(200):
        graph = lured_graph(seed, size=4 + seed % 12)
        result = pf.approximate(graph)
        assert result.reward == oracles.needed_reward(graph, result.penalties)
        assert result.lower <= pf.optimize(graph).optimum <= result.reward <= 2 * result.lower


def test_approx_charges_a_cheapest_path_its_dearest_edge_and_blocks_the_rest():
    edges = [("s", "a", 1), ("a", "b", 1), ("b", "t", 1), ("s", "x", 0), ("x", "y", 0), ("y", "t", 2.5), ("s", "t", 9)]
    result = pf.approximate(pf.TaskGraph.from_edges(edges, "1/2"))
    assert (result.lower, result.penalties) == (4, {("s", "x"): F(5, 2), ("s", "t"): 12})


@pytest.mark.long
def test_prohibition_equals_trying_all_edge_subsets():
    helped = 0
    for seed in range(150):
        graph = lured_graph(seed, size=5)
        if graph.dag.count_edges() <= 11:
            result = pf.prohibit(graph)
            assert result.optimum == oracles.best_prohibition(graph), seed
            assert result.optimum == oracles.needed_reward(graph, without=result.removed)
            helped += bool(result.removed)
    assert helped >= 20


def test_penalties_beat_prohibition_by_at_most_one_over_beta():
    strict = 0
    for seed in range(150):
        graph = lured_graph(seed, size=9)
        penalties, prohibition = pf.optimize(graph).optimum, pf.prohibit(graph).optimum
        assert penalties <= prohibition <= penalties / graph.beta
        strict += penalties < prohibition
    assert strict >= 10


def test_prohibition_refuses_past_its_limit():
    with pytest.raises(pf.InputError, match="limit of 10 states"):
        pf.prohibit(pf.figure2(), max_states=10)


@pytest.mark.parametrize(
    ("edges", "beta", "optimum"),
    [
        ([("s", "t", 3)], "1/3", 9),
        ([("s", "t", 0)], "1/3", 0),
        ([("s", "a", 0), ("a", "t", 0), ("s", "t", 0)], "1/2", 0),
        ([("s", "a", 1), ("a", "t", 1), ("s", "t", 2)], 1, 2),
        pytest.param([(a, b, 1) for a, b in pairwise(range(100_000))], "1/2", 100_000, marks=pytest.mark.long),
    ],
    ids=["one edge", "one free edge", "all free", "no bias", "long chain"],
)
def test_degenerate_graphs(edges, beta, optimum):
    graph = pf.TaskGraph.from_edges(edges, beta)
    best = pf.optimize(graph)
    assert (best.optimum, best.attained) == (optimum, True)
    assert pf.approximate(graph).reward == pf.prohibit(graph).optimum == pf.walk(graph).needed_reward == optimum
    assert pf.solve(graph, optimum, method="enumerate").motivating
    if optimum:
        assert pf.check(graph, pf.solve(graph, optimum - HAIR, certify=True).certificate).motivating is False


def test_a_thousand_nodes_with_lures_have_a_certified_optimum():
    graph = lured_graph(1, size=700, reach=6)
    best = pf.optimize(graph)
    for reward, motivating in ((best.optimum - HAIR, False), (best.optimum + HAIR, True)):
        result = pf.check(graph, pf.solve(graph, reward, certify=True).certificate)
        assert (result.verified, result.motivating) == (True, motivating)


def test_probing_records_linear_work_where_many_nodes_fail_through_one_long_chain():
    edges = [("w", "z", 0), ("z", "t", 1.5), ("w", "a", 0.25), ("a", "b", 0.25), ("b", "c", 0.5), ("c", "t", 1)]
    edges += [(i, "w", 0) for i in range(1000)] + [(i, i + 1, 0) for i in range(999)]
    edges += [edge for j in range(1000) for edge in (("s", f"y{j}", 0.3), (f"y{j}", 0, 0))]
    dag = pf.TaskGraph.from_edges(edges, "1/2").dag
    nogoods = learning.probe(Bounds(grid.Grid(dag), Goal(F(9, 4)))).nogoods()
    assert 0 < sum(len(nogood.recompute) for nogood in nogoods) <= 40 * dag.count_edges()


def test_out_of_time_is_undecided_and_keeps_the_best_so_far():
    graph = pf.reduce(pigeons(12))
    assert pf.solve(graph, timeout=0.3).motivating is None
    best = pf.optimize(graph, timeout=0.3)
    assert (best.optimum, best.attained) == (None, None)
    assert 5 <= best.lower < best.upper <= best.reward == pf.walk(graph, best.penalties).needed_reward
