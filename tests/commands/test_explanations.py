"""Every number of an explanation, worked out again from the definition."""

from collections import Counter
from dataclasses import fields, is_dataclass
from fractions import Fraction as F
from itertools import pairwise
from xml.etree import ElementTree

import oracles
import pytest
from support import EXAMPLES, generate_as_0_6, jittered_gadget, lured_graph

import pathfence as pf

GRAPHS = [*map(lured_graph, range(40)), *map(jittered_gadget, range(6))]


def prices(graph, penalties):
    return {(tail, head): cost + penalties.get((tail, head), 0) for tail, head, cost in graph.edges()}


def distances(graph, penalties):
    distance, price, out = {}, prices(graph, penalties), oracles.successors(graph)
    for node in reversed(graph.names):
        distance[node] = min((price[node, head] + distance[head] for head in out[node]), default=0)
    return distance


def test_the_step_that_is_named_sets_the_optimum():
    seen = Counter()
    for graph in GRAPHS:
        best = pf.optimize(graph, explain=True)
        why, step = best.explanation, best.explanation.step
        least, needed = oracles.algorithm_1(graph, best.path, 0)
        penalties = best.penalties if best.attained else least
        price, distance = prices(graph, penalties), distances(graph, penalties)
        assert (step.source, step.target) in pairwise(best.path)
        assert why.optimum == best.optimum == needed == step.looks / graph.beta
        assert step.looks == price[step.source, step.target] + graph.beta * distance[step.target]
        for plan, fences, costs in ((why.plan, why.fences, penalties), (why.unfenced_plan, why.blocking, {})):
            assert (plan[0], plan[-1]) == (step.target, graph.target)
            assert sum(prices(graph, costs)[edge] for edge in pairwise(plan)) == distances(graph, costs)[step.target]
            assert {edge: x for edge, x in fences.items() if x} == {
                e: penalties[e] for e in pairwise(plan) if e in penalties
            }
        seen[best.attained, bool(why.blocking)] += 1
    assert min(seen[True, False], seen[False, True]) >= 5, seen


def test_a_chosen_path_node_by_node():
    for graph in GRAPHS[:12]:
        for path in oracles.paths(oracles.successors(graph), "s", "t")[:6]:
            result, (least, needed) = pf.optimize(graph, path=path), oracles.algorithm_1(graph, path, 0)
            cost, distance = prices(graph, {}), distances(graph, least)
            assert (result.optimum, result.path, pf.walk(graph, result.penalties).visited) == (needed, path, path)
            assert [(step.node, step.target) for step in result.steps] == list(pairwise(path))[::-1]
            for step in result.steps:
                assert step.distance == distance[step.node]
                for edge in (step, *step.others):
                    assert edge.looks == cost[step.node, edge.target] + graph.beta * distance[edge.target]
                assert all(other.extra == least.get((step.node, other.target), 0) for other in step.others)


def test_her_options_and_what_she_pays():
    for graph in GRAPHS[:40]:
        out, distance = oracles.successors(graph), distances(graph, {})
        looks = {tail: {} for tail in out}
        for tail, head, cost in graph.edges():
            looks[tail][head] = cost + graph.beta * distance[head]
        story = pf.walk(graph)
        for step in story.steps:
            assert {option.target: option.looks for option in step.options} == looks[step.node]
        paid = []
        for path in oracles.paths(out, "s", "t"):
            if all(looks[tail][head] == min(looks[tail].values()) for tail, head in pairwise(path)):
                paid.append(sum(out[tail][head] for tail, head in pairwise(path)))
        assert (story.cost, story.cheapest) == (max(paid), distance["s"])
    assert pf.walk(pf.alice(), reward=5).cost is None


def test_the_json_keys(run):
    figure = EXAMPLES / "figure3.json"
    why = run("solve", figure, "--reward", 5, "--explain", "--json").rows[0]["explanation"]
    assert (why["optimum"], why["step"]) == ("5", {"source": "s", "target": "v1", "looks": "1"})
    assert why["blocking"] == [{"source": "v1", "target": "w", "extra": "0"}]
    assert "explanation" not in run("solve", figure, "--json").rows[0]
    assert run("solve", figure, "--path", "s, v1,w,t", "--json").rows[0]["optimum"] == "9"
    assert "no edge" in run("solve", figure, "--path", "s,w,t", code=2).stderr
    (row,) = run("walk", EXAMPLES / "alice.json", "--json").rows
    options = [{"target": "v2", "looks": "2"}, {"target": "t", "looks": "3"}]
    assert row["steps"][0] == {"node": "v1", "perceived_cost": "2", "gives_up": False, "options": options}
    assert (row["cost"], row["cheapest"]) == ("5", "3")


def test_an_explanation_of_a_large_graph_fits_one_screen(run, tmp_path):
    generate_as_0_6(tmp_path, variables=50, status="unsat", seed=0)
    lines = run("solve", tmp_path / "instance-0001.json", "--optimum", "--explain").stdout.splitlines()
    assert len(lines) <= 24


def test_compare(run):
    rows = run("compare", EXAMPLES / "figure3.json", "--beta", "1/5", "--beta", "1/2", "--json").rows
    assert [row["beta"] for row in rows] == ["1/5", "1/2"]
    assert rows[0].items() >= {"unaided": "9", "prohibition": "689/125", "penalties": "5", "stopped": None}.items()
    (row,) = run("compare", EXAMPLES / "figure2.json", "--max-states", 10, "--json", code=3).rows
    assert (row["prohibition"], row["penalties"], "states" in row["stopped"]) == (None, "5", True)
    for graph in GRAPHS[:15]:
        (row,) = pf.compare(graph)
        assert (row.unaided, row.penalties) == (oracles.needed_reward(graph), oracles.infimum(graph))
        assert row.penalties <= row.prohibition <= row.unaided


def inner(value):
    yield value
    members = [getattr(value, field.name) for field in fields(value)] if is_dataclass(value) else []
    for member in value[:1] if isinstance(value, list) else members:
        if not isinstance(value, pf.TaskGraph | pf.Formula) and (is_dataclass(member) or isinstance(member, list)):
            yield from inner(member)


@pytest.mark.filterwarnings("ignore:dropped")
def test_results_show_briefly_and_names_stay_text():
    name = "<b>$x$ & y"
    graph = pf.TaskGraph.from_edges([("s", name, 1), (name, "t", F(1, 3)), ("s", "t", 5)], "1/2", reward=3)
    large = pf.verify(EXAMPLES / "pigeons.cnf", certify=True, ratio=2, explain=True)
    results = [graph, pf.optimize(graph, explain=True), pf.walk(graph), pf.solve(graph, certify=True)]
    others = [pf.compare(graph), large, large.graph, pf.optimize(large.graph), pf.walk(large.graph), pf.prove("tower")]
    for result in (*results, *others, pf.read_formula(EXAMPLES / "pigeons.cnf"), pf.campaign(exhaustive=(1, 2))):
        page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
        assert page.find(".//b") is None
        assert name in "".join(page.itertext()) or not any(result is named for named in results)
        for part in filter(is_dataclass, inner(result)):
            assert len(repr(part)) < 300
            assert not any(internal in repr(part) for internal in ("Dag", "object at", "Fraction(")), repr(part)
