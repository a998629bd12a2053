"""The lenient path lies between the exact optimum and its guarantee, also on graphs that are built to break it."""

from collections import Counter
from fractions import Fraction as F
from itertools import count
from math import ceil, floor

import oracles
import pytest
from support import EXAMPLES, jittered_gadget, lured_graph, pigeons

import pathfence as pf
from reduction.solver import lenient as guarantee
from reduction.solver.learning.search import Learning
from reduction.solver.lenient import lenient_path
from reduction.solver.minmax import minmax_path

NEAR = F("1.000001")
REFERENCE = {"1/2": "1.467", "2/5": "1.56", "1/3": "1.617", "1/5": "1.735", "1/10": "1.823", "1/20": "1.866"}


def sum_of_gains(beta, top, step):
    y = total = 0
    while (gain := beta * (step - y - beta * (top - y))) > 0:
        y, total = y + beta * (top - y) + gain, total + gain
    return total


def test_the_guarantees_are_the_reference_values():
    assert {beta: pf.guarantee(beta) for beta in REFERENCE} == {beta: F(top) for beta, top in REFERENCE.items()}
    long = F(1, 1000) + F(1, 10**40)
    assert F("1.9") < pf.guarantee(long) == pf.guarantee("1/1000") <= pf.guarantee("1e-30") == F("1.91")
    with pytest.raises(pf.InputError):
        pf.guarantee(0)


@pytest.mark.parametrize("beta", [F(1), F(99, 100), F(3, 4), F(1, 2), F(2, 7), F(1, 9)])
def test_the_guarantee_is_the_least_top_by_the_definition(beta):
    def is_enough(top):
        return any(1 + sum_of_gains(beta, top, F(step, 1000)) <= F(step, 1000) for step in range(1000, int(top * 1000)))

    top = pf.guarantee(beta)
    assert is_enough(top)
    assert not is_enough(top - F(1, 1000))
    for step in (F(1), (1 + top) / 2):
        low, high = guarantee._sum_of_gains(beta, top, step, 24)
        assert low <= sum_of_gains(beta, top, step) <= high < low + F(1, 10**4)


def checked(graph):
    result = pf.approximate(graph, method="lenient")
    assert result.guarantee == pf.guarantee(graph.beta)
    assert result.lower <= result.reward <= min(NEAR * result.guarantee * result.lower, pf.approximate(graph).reward)
    return result


def test_it_lies_between_the_optimum_and_the_guarantee_where_fences_have_a_price():
    seen = Counter()
    for seed in range(240):
        graph = jittered_gadget(seed) if seed % 4 == 0 else lured_graph(seed, size=4 + seed % 20)
        result, optimum = checked(graph), pf.optimize(graph).optimum
        assert optimum <= result.reward == oracles.needed_reward(graph, result.penalties)
        seen["fences have a price"] += optimum > result.lower
        seen["better than approx"] += result.reward < pf.approximate(graph).reward
    assert min(seen.values()) >= 50, seen


def chains(beta, top, number=60):
    """Chains built from the rounds of V. Each plan just fails to be bearable, and each safe step leads into the last
    chain, so that its fences raise those of the next. The minmax path's edges all look like 1, or a hair less."""
    edges, names, fine = [], count(), 10**9

    def safe_cost(distance):
        return F(floor((1 - beta * distance) * fine), fine)

    head, distance, added = "t", F(0), F(0)
    for _ in range(number):
        while beta * distance < F(999, 1000):  # a road, so that no cheapest path runs through the last chain
            edges.append((node := next(names), head, safe_cost(distance)))
            head, distance = node, distance + safe_cost(distance)
        theta, link, plain, y = 1 + added, "t", F(0), F(0)
        while (gain := beta * (theta - y - beta * (cost := F(ceil((top - y) * fine) + 1000, fine)))) > 0:
            if cost <= 0 or plain + cost >= distance:
                break
            edges += [(node := next(names), side := next(names), 0), (side, link, cost)]
            edges.append((node, head, safe_cost(distance)))
            link, plain, y = node, plain + cost, y + beta * cost + gain
        if link != "t":
            head, distance, added = link, plain, y - beta * plain
    return pf.TaskGraph.from_edges([*edges, ("s", head, 1 - beta * distance)], beta)


def fits(graph, top):
    return lenient_path(graph.dag, minmax_path(graph.dag), top, 1000).fits


@pytest.mark.parametrize("beta", [F(1, 2), F(1, 3), F(1, 5)])
def test_chains_from_the_rounds_of_the_proof_just_meet_the_guarantee(beta):
    top = pf.guarantee(beta)
    graph = chains(beta, top)
    assert fits(graph, top)
    assert checked(graph).lower == 1 / beta
    lower = top - F(1, 100)
    assert not fits(chains(beta, lower), lower)


def test_a_tower_with_only_false_values_breaks_a_lower_top():
    stops = pf.prove("tower:12").stops
    whole = pf.reduce([[1]], gadget="tower:12")
    graph = pf.TaskGraph.from_edges([e for e in whole.edges() if "_T" not in e[0] and "_T" not in e[1]], "1/5")
    assert len(graph.nodes()) >= stops
    assert fits(graph, pf.guarantee("1/5"))
    assert not fits(graph, F("1.6"))
    assert checked(graph).reward > F("1.6") * 5


@pytest.mark.parametrize(("more", "path"), [(0, ["s", "x", "t"]), (F(1, 10**9), ["s", "p", "t"])])
def test_she_is_let_onto_a_plan_exactly_if_she_can_bear_it(more, path):
    top = pf.guarantee("1/2")
    graph = pf.TaskGraph.from_edges([("s", "x", 0), ("x", "t", top + more), ("s", "p", "1/2"), ("p", "t", 1)], "1/2")
    assert [graph.names[node] for node in lenient_path(graph.dag, minmax_path(graph.dag), top, 1).path] == path
    assert checked(graph).reward == 2


@pytest.mark.parametrize("edges", [[("s", "t", 0)], [("s", "t", 3)], [("s", "a", 0), ("a", "t", 0), ("s", "t", 1)]])
@pytest.mark.parametrize("beta", [1, "1/3", "1e-9"])
def test_degenerate_graphs(edges, beta):
    result = checked(pf.TaskGraph.from_edges(edges, beta))
    assert result.reward == result.lower


def test_out_of_time_the_optimums_range_is_within_the_guarantee(monkeypatch):
    def no_time(*_):
        raise pf.Undecided("out of time")

    monkeypatch.setattr(Learning, "find", no_time)
    for graph in (chains(F(1, 2), F("1.2")), chains(F(1, 5), F("1.3")), pf.reduce(pigeons(3))):
        best = pf.optimize(graph)
        assert best.stopped
        assert best.upper <= best.reward <= NEAR * pf.guarantee(graph.beta) * best.lower


def test_the_commands(run):
    figure = EXAMPLES / "figure3.json"
    (row,) = run("solve", figure, "--method", "lenient", "--json").rows
    assert (list(row)[1:6], row["guarantee"]) == (["lower", "reward", "penalties", "path", "guarantee"], "347/200")
    assert list(run("solve", figure, "--method", "approx", "--json").rows[0])[1:5] == [
        "lower",
        "reward",
        "penalties",
        "certificate",
    ]
    assert run("compare", figure, "--json").rows[0]["lenient"] == row["reward"]
    assert "1.735" in run("solve", figure, "--method", "lenient").stdout
