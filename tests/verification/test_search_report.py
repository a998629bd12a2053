"""`verify` and `solve` say what the search did."""

import json
import re
from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

import oracles
import pytest
from support import (
    CONTRADICTION,
    EXAMPLES,
    FAULTS,
    FIGURE_2,
    ODD_NAME,
    disturbed_gadget,
    jittered_gadget,
    lured_graph,
    pigeons,
    tied_graph,
)

import pathfence as pf
from reduction.solver import enumeration, searches
from reduction.solver.enumeration import Enumeration
from reduction.solver.tally import Event
from reduction.terminal.search_text import search_line, trace_lines


def test_the_keys_of_both_methods(run):
    (learned,) = run("verify", CONTRADICTION, "--json", "--trace").rows
    assert learned["search"] == {"method": "learn", "paths": "9", "fenced": 0, "ruled_out": None, "nogoods": 2}
    nothing_else = {"forced": [], "edges": []}
    step = {"source": "s", "target": "v1_1", "looks": "2753/2500"}
    assert (
        learned["trace"][0] == {"kind": "nogood", "nodes": ["v1_1", "w1_F"], "step": step, "paths": None} | nothing_else
    )
    (row,) = run("verify", CONTRADICTION, "--json", "--method", "enumerate").rows
    assert row["search"] == {"method": "enumerate", "paths": "9", "fenced": 5, "ruled_out": "9", "nogoods": None}
    assert "trace" not in row


@pytest.mark.parametrize(
    ("file", "method", "line"),
    [
        (CONTRADICTION, "enumerate", "9 paths, all ruled out; PathAndFence and a look-ahead ran on 5 endings"),
        (CONTRADICTION, "learn", "9 paths, all ruled out by bounds and 2 nogoods; a SAT solver picked none"),
        (FIGURE_2, "enumerate", "855 paths, 565 ruled out before one worked; PathAndFence and a look-ahead ran"),
        (FIGURE_2, "learn", "855 paths, narrowed down by bounds and 9 nogoods; a SAT solver picked 1"),
    ],
)
def test_the_line_of_both_commands(run, file, method, line):
    assert f"{method}: {line}" in run("verify", file, "--method", method).stdout
    assert f"{method}: {line}" in run("solve", "-", "--method", method, stdin=run("reduce", file).stdout).stdout


def test_the_count_of_paths_is_right_up_to_its_limit():
    # After the clauses she may leave by u2's shortcut. From a value of x3 she goes on or leaves by its dead end, so
    # there are 2 ways on from there, 1 + 2 * 2 = 5 from one of x2, and 11 from one of x1. So u2 has 1 + 2 * 11 = 23.
    # From a clause's three literals, the shortcuts add 11 + 5 + 2 ways.
    paths = 23
    for _ in range(206):
        paths = 3 * paths + 18
    assert paths <= 10**100 < 3 * paths
    assert pf.verify([[1, 2, 3]] * 206).search.paths == paths
    assert pf.verify([[1, 2, 3]] * 207).search.paths is None


def test_a_long_trace_sums_up_the_dead_ends_and_says_that_it_is_cut(run, monkeypatch):
    monkeypatch.setattr("reduction.solver.tally.TRACE_LENGTH", 300)
    formula = pigeons(5).to_dimacs()
    (row,) = run("verify", "-", "--method", "enumerate", "--trace", "--json", stdin=formula).rows
    assert len(row["trace"]) == 300 < row["events"]
    at_once = sum(event["step"]["source"] == event["nodes"][0] for event in row["trace"])
    text = run("verify", "-", "--method", "enumerate", "--trace", stdin=formula).stdout
    summed, *others = re.findall(r"^  ending .*", text, re.M)
    assert f"{at_once} that fail at once" in summed
    assert [bool(re.search(r"v\d+_\d -> v\d+_\d +at least 1.1012", line)) for line in others] == [True] * 29
    assert f"... and {row['events'] - at_once - 29:,} more (the JSON has the first 300)" in text


@pytest.mark.parametrize("method", ["learn", "enumerate"])
def test_a_step_looks_as_dear_as_its_row_says_wherever_she_bears_the_later_ones(method):
    seen = Counter()
    for graph in (make(seed) for seed in range(70) for make in (disturbed_gadget, lured_graph, tied_graph)):
        reward = max(pf.optimize(graph).optimum - F(1, 1000), 0)
        steps = [(nodes, looks) for nodes, looks, _ in oracles.endings(graph, reward)]
        for event in pf.solve(graph, reward, method=method, trace=True).trace:
            seen["with a step" if event.step else "without"] += event.kind != "path"
            for nodes, looks in steps if event.step else ():
                if nodes[:2] == [event.step.source, event.step.target] and holds(nodes, event):
                    assert looks >= event.step.looks >= graph.beta * reward
                    seen["forced" if event.forced else "plain"] += 1
    assert seen["plain"] > 200, seen
    assert seen["forced"] > 20 or method == "learn", seen
    assert seen["with a step"] > 8 * seen["without"], seen


def holds(nodes, event):
    if event.kind == "nogood":
        return set(event.nodes) <= set(nodes) and set(event.edges) <= set(pairwise(nodes))
    return nodes[-len(event.nodes) :] == event.nodes and set(event.forced) <= set(nodes)


def test_a_nogood_that_is_an_edge_is_shown_as_one(run):
    arguments = "solve", FAULTS / "edge-nogood.csv", "--beta", "2/3", "--reward", "3/2", "--trace"
    _, nogood, _ = run(*arguments, "--json").rows[0]["trace"]
    assert (nogood["nodes"], nogood["edges"]) == (["a", "t"], [{"source": "a", "target": "t"}])
    assert re.search(r"nogood +a -> t +s -> a +at least 5/3", run(*arguments).stdout)


def test_the_trace_says_that_a_bound_holds_only_if_she_bears_the_later_steps(run):
    graph = FAULTS / "conditional-bound.csv"
    text = run("solve", graph, "--beta", "1/3", "--reward", 6, "--method", "enumerate", "--trace").stdout
    assert re.search(r"s -> n1 +at least 7/3", text)
    assert "holds if she bears every later step" in text


def test_a_method_that_is_added_by_the_recipe_gets_true_words(run, monkeypatch):
    class FirstPath:
        def __init__(self, dag, with_proof):
            self.search = Enumeration(dag)

        def find(self, goal, tally=None):
            witness = self.search.find(goal)
            tally.fenced += 1
            tally.note([Event("path", witness.path)])
            return witness

    monkeypatch.setattr(searches, "SEARCHES", ("first",))
    monkeypatch.setitem(searches._MAKERS, "first", FirstPath)
    decision = pf.solve(pf.figure2(), method="first", trace=True)
    assert (decision.search.ruled_out, decision.search.nogoods) == (None, None)
    assert search_line(decision.search, True) == "first: 855 paths; PathAndFence ran 1 time"
    assert "none: it works" in "".join(trace_lines(decision.trace, 1, F(1)))


def test_out_of_time_for_the_optimum_the_checks_and_the_gap_still_stand(run, monkeypatch):
    find = Enumeration.find

    def find_but_not_the_optimum(search, goal, tally=None):
        if goal.below:
            raise pf.Undecided("out of time")
        return find(search, goal, tally)

    monkeypatch.setattr(Enumeration, "find", find_but_not_the_optimum)
    outcome = run("verify", CONTRADICTION, "--method", "enumerate", "--optimum", code=3)
    assert "but all checks held" in outcome.stdout
    assert "The optimum is from 3381/625 = 5.4096 to" in " ".join(outcome.stderr.split())
    table = run("verify", CONTRADICTION, FIGURE_2, "--method", "enumerate", "--optimum", code=3).stdout
    assert "held: equivalence, gap" in table


@pytest.mark.parametrize(
    ("text", "sizes", "line"),
    [
        ("p cnf 5 1\n1 2 3 4 5 0", (7, 3), "after split  variables 7, clauses 3"),
        ("p cnf 5 1\n1 2 0", (2, 1), "in use       variables 2, clauses 1"),
        ("p cnf 2 1\n1 2 0", (2, 1), "variables 2, clauses 1\n  gadget"),
    ],
)
def test_the_size_that_the_gadget_gets_is_shown_where_it_differs(run, text, sizes, line):
    (row,) = run("verify", "-", "--json", stdin=text).rows
    assert (row["split_variables"], row["split_clauses"]) == sizes
    assert line in run("verify", "-", stdin=text).stdout


@pytest.mark.parametrize("probing", [True, False])
def test_each_step_in_a_trace_of_learn_bounds_every_path_through_its_nogood(monkeypatch, probing):
    if not probing:
        monkeypatch.setattr("reduction.solver.learning.probing._WORK_IN_ALL", -(10**9))
    seen = Counter()
    for seed in range(60):
        graph = lured_graph(seed, size=9) if seed % 2 else jittered_gadget(seed)
        reward = pf.optimize(graph).optimum - F(1, 1000)
        decision = pf.solve(graph, reward, trace=True, certify=True)
        assert decision.search == pf.solve(graph, reward, certify=True).search
        kinds = Counter(event.kind for event in decision.trace)
        assert (kinds["nogood"], kinds["path"]) == (decision.search.nogoods, decision.search.fenced)
        for event in decision.trace:
            seen[event.kind, event.step is not None] += 1
            if event.step:
                assert event.step.looks >= graph.beta * reward
                assert graph.cost(event.step.source, event.step.target) <= event.step.looks
            if event.kind == "path":
                assert event.step.looks <= graph.beta * oracles.algorithm_1(graph, event.nodes, 0)[1]
    assert seen["nogood", True] > max(30, 3 * seen["nogood", False]), seen


def test_a_log_keeps_the_search_and_its_trace(run, tmp_path):
    arguments = "verify", CONTRADICTION, "--method", "enumerate", "--log", tmp_path / "log", "--json"
    assert run(*arguments, "--trace").rows == run(*arguments, "--trace").rows
    assert "other settings: trace" in run(*arguments, code=2).stderr


def test_no_search_gives_null(run, tmp_path):
    (tmp_path / "bad.json").write_text("p cnf x")
    for command in ("verify", "solve"):
        rows = run(command, tmp_path / "bad.json", tmp_path / "absent", "--json", code=2).rows
        assert [row["search"] for row in rows] == [None, None]


@pytest.mark.parametrize("options", ["", "--optimum", "--method approx", "--path s,t"])
def test_a_trace_needs_a_search_at_one_reward(run, options):
    refusal = run("solve", EXAMPLES / "essay.csv", "--beta", "1/2", "--trace", *options.split(), code=2).stderr
    assert "--trace shows" in refusal


def test_names_in_a_trace_stay_text_and_labels_are_shown(run):
    nodes = [{"id": "s"}, {"id": 7, "label": f"\x1b[31m{ODD_NAME}"}, {"id": "t"}]
    edges = [{"source": "s", "target": 7, "cost": 0}, {"source": 7, "target": "t", "cost": 9}]
    graph = json.dumps({"directed": True, "graph": {"beta": 1, "reward": 1}, "nodes": nodes, "edges": edges})
    arguments = "solve", "-", "--method", "enumerate", "--trace"
    assert run(*arguments, "--json", stdin=graph).rows[0]["trace"][0]["nodes"] == [7, "t"]
    assert f"\\x1b[31m{ODD_NAME}, t" in run(*arguments, stdin=graph).stdout


@pytest.mark.parametrize("timeout", [1e-6, 0.3])
def test_out_of_time_a_trace_loses_no_result(timeout):
    options = {"method": "enumerate", "trace": True, "timeout": timeout}
    assert pf.verify(pigeons(12), **options).verdict == "undecided"
    assert pf.solve(pf.reduce(pigeons(12)), **options).motivating is None


def test_a_limit_in_the_second_search_names_its_reward(run, monkeypatch):
    find = Enumeration.find

    def find_but_stop_above_five(search, goal, tally=None):
        if goal.reward > 5:
            monkeypatch.setattr(enumeration, "MAX_WORK", 0)
        return find(search, goal, tally)

    monkeypatch.setattr(Enumeration, "find", find_but_stop_above_five)
    outcome = run("verify", CONTRADICTION, "--method", "enumerate", code=3)
    assert "ruled out for the reward 5.4096" in " ".join(outcome.stderr.split())
    assert re.findall(r"(\w+) +- +not reached", outcome.stdout) == ["gap"]


def test_an_optimum_that_is_out_of_time_never_lies_from_a_number_to_itself(run, monkeypatch):
    calls = []

    def stop_the_last_step(grid, path, goal):
        calls.append(goal)
        raise pf.Undecided("out of time")

    monkeypatch.setattr("reduction.solver.optimum.decide_path", stop_the_last_step)
    (row,) = run("verify", EXAMPLES / "figure2.cnf", "--optimum", "--json").rows
    assert (row["optimum"], row["attained"], len(calls)) == ("5", True, 1)
    text = run("solve", EXAMPLES / "figure2.json", "--optimum", code=3).stdout
    assert "the optimum is 5, but it is not known whether that very reward works" in text


def test_the_table_of_optima_keeps_its_variables(run):
    text = run("verify", CONTRADICTION, EXAMPLES / "figure2.cnf", "--optimum").stdout
    assert re.search(r"file +vars +clauses .* measured", text)
