"""`verify` and `solve` say what the search did."""

import json
import re
from collections import Counter
from fractions import Fraction as F

import oracles
import pytest
from support import CONTRADICTION, EXAMPLES, FIGURE_2, ODD_NAME, jittered_gadget, lured_graph, pigeons

import pathfence as pf
from reduction.solver import enumeration
from reduction.solver.enumeration import Enumeration


def test_the_keys_of_both_methods(run):
    (learned,) = run("verify", CONTRADICTION, "--json", "--trace").rows
    assert learned["search"] == {"method": "learn", "paths": "9", "fenced": 0, "ruled_out": None, "nogoods": 2}
    step = {"source": "s", "target": "v1_1", "looks": "2753/2500"}
    assert learned["trace"][0] == {"kind": "nogood", "nodes": ["v1_1", "w1_F"], "step": step, "paths": None}
    (row,) = run("verify", CONTRADICTION, "--json", "--method", "enumerate").rows
    assert row["search"] == {"method": "enumerate", "paths": "9", "fenced": 8, "ruled_out": "9", "nogoods": None}
    assert "trace" not in row


@pytest.mark.parametrize(
    ("file", "method", "line"),
    [
        (CONTRADICTION, "enumerate", "9 paths, all ruled out; PathAndFence tried 8 endings"),
        (CONTRADICTION, "learn", "9 paths, all ruled out by bounds and 2 nogoods; a SAT solver picked none"),
        (FIGURE_2, "enumerate", "855 paths, 565 ruled out before one worked; PathAndFence tried 24 endings"),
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


def test_a_long_trace_is_cut_and_says_so(run):
    formula = pigeons(4).to_dimacs()
    (row,) = run("verify", "-", "--method", "enumerate", "--trace", "--json", stdin=formula).rows
    assert len(row["trace"]) == 1000 < row["events"]
    text = run("verify", "-", "--method", "enumerate", "--trace", stdin=formula).stdout
    assert f"... and {row['events'] - 30:,} more (the JSON has the first 1,000)" in text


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
            monkeypatch.setattr(enumeration, "FEW_PATHS", 0)
            monkeypatch.setattr(enumeration, "MAX_WORK", 0)
        return find(search, goal, tally)

    monkeypatch.setattr(Enumeration, "find", find_but_stop_above_five)
    outcome = run("verify", CONTRADICTION, "--method", "enumerate", code=3)
    assert "ruled out for the reward 5.4096" in " ".join(outcome.stderr.split())
    assert re.findall(r"(\w+) +- +not reached", outcome.stdout) == ["gap"]
