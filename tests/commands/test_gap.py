"""The gap that a gadget leaves, measured over β and ε."""

import csv
from fractions import Fraction as F

import pytest
from sample_gadgets import Boastful
from support import CONTRADICTION, EXAMPLES, FAULTS, FIGURE_2

import pathfence as pf
from reduction.pictures import plots as canvas
from reduction.solver.enumeration import Enumeration


def test_the_measured_gap_of_the_papers_gadget_is_the_argued_one():
    points = pf.measure_gap()
    assert len(points) == 19
    for point in points:
        assert point.measured == Boastful().ratio(point.beta, point.epsilon) > point.claimed
        assert point.holds


def test_the_ladder_stays_just_above_its_argued_bound():
    for point in pf.measure_gap(gadget="ladder", epsilon="1/100"):
        gamma = point.claimed - 1 + 2 * point.epsilon
        assert point.claimed < 1 + gamma - point.epsilon / (1 - point.beta) < point.measured < 1 + gamma


def test_a_claim_that_is_attained_is_contradicted(run):
    (row,) = run("gap", "--gadget", "sample_gadgets:Boastful", "--beta", "1/5", "--json", code=1).rows
    assert (row["claimed"], row["measured"], row["holds"]) == ("2753/2500", "2753/2500", False)


def test_a_row_holds_only_if_satisfiable_formulas_work_too(run):
    options = "--gadget", f"{FAULTS / 'half_right.py'}:Mine", "--beta", "13/20", "--beta", "1/5"
    for files in ([], [CONTRADICTION]):
        bad, good = run("gap", *files, *options, "--json", code=1).rows
        assert (bad["holds"], bad["measured"], bad["counterexample"], good["holds"]) == (False, None, [[1]], True)
    assert "no gap at beta 13/20" in run("gap", *options, code=1).stdout


@pytest.mark.parametrize(("method", "jobs"), [("enumerate", 1), ("learn", 2)])
def test_the_measured_ratio_comes_down_to_the_papers_at_the_bound(run, tmp_path, method, jobs):
    files = EXAMPLES / "pigeons.cnf", FIGURE_2
    options = "--over", "epsilon", "--method", method, "--jobs", jobs, "--csv", tmp_path / "t.csv"
    rows = run("gap", *files, *options, "--plot", tmp_path / "gap.svg", "--json").rows
    assert [(row["holds"], row["at_bound"]) for row in rows] == [(True, False)] * 4 + [(None, True)]
    assert (rows[0]["measured"], rows[-1]["epsilon"], rows[-1]["measured"]) == ("2753/2500", "32/1875", "3381/3125")
    for row in rows:
        ratio = str(1 + F(64, 625) - F(6, 5) * F(row["epsilon"]))
        assert row["files"] == [
            {"file": str(file), "measured": measured, "attained": True} for file, measured in zip(files, (ratio, "1"))
        ]
    table = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert (len(table), [row["measured"] for row in table[-2:]]) == (10, ["1.08192", "1"])
    assert all(words in (tmp_path / "gap.svg").read_text() for words in ("1.1012", "1.08192", "the gap", "32/1875"))


def test_the_last_row_of_the_text_is_the_papers_number(run):
    assert run("gap", CONTRADICTION, FIGURE_2, "--over", "epsilon").stdout.endswith("= 1.08192\n")


def test_a_repeated_epsilon_gives_a_row_each(run):
    rows = run("gap", CONTRADICTION, "--epsilon", "1/100", "--epsilon", "32/1875", "--json").rows
    assert [(row["beta"], row["epsilon"], row["at_bound"]) for row in rows] == [
        ("1/5", "1/100", False),
        ("1/5", "32/1875", True),
    ]
    assert "out of range" in run("gap", "--beta", "1/5", "--epsilon", "1/50", code=2).stderr
    assert "for one beta" in run("gap", "--over", "epsilon", "--beta", "1/5", "--beta", "1/2", code=2).stderr


def test_a_gadget_with_no_graph_at_its_bound_gets_an_empty_row_there():
    points = pf.measure_gap(CONTRADICTION, gadget="ladder", over="epsilon")
    assert (bool(points), [point.measured is None for point in points]) == (True, [False] * 4 + [True])
    assert "no number of rungs is enough" in points[-1].warnings[0]


class WeakerFrom40Clauses(pf.PaperGadget):
    """No unsatisfiable standard formula has just 40 clauses, so their least ratio is too high a guess for one."""

    def edges(self, formula, beta, epsilon):
        return super().edges(formula, beta, epsilon * (5 if len(formula.clauses) == 40 else 1))


@pytest.mark.parametrize("method", ["learn", "enumerate"])
@pytest.mark.parametrize(
    ("gadget", "clauses", "ratio"),
    [(WeakerFrom40Clauses, [[1], [-1], *[[2]] * 38], "1.0964"), ("paper", [[1], [1], [-1], [-1]], "1.1268")],
    ids=["too high", "too low"],
)
def test_a_wrong_first_guess_still_gives_the_exact_ratio(method, gadget, clauses, ratio):
    guessed, measured = (
        pf.measure_gap(given, gadget=gadget, beta="1/5", method=method)[0] for given in (None, [clauses])
    )
    assert (guessed.measured, measured.measured) == (F("1.1012"), F(ratio))
    assert measured.measured == pf.optimize(pf.reduce(clauses, gadget=gadget)).optimum / 5


def test_a_right_first_guess_takes_two_searches(monkeypatch):
    goals, find = [], Enumeration.find
    monkeypatch.setattr(Enumeration, "find", lambda search, goal: goals.append(goal) or find(search, goal))
    pf.measure_gap(EXAMPLES / "pigeons.cnf", beta="1/5", method="enumerate")
    assert 1 <= len(goals) <= 2
    assert {goal.reward for goal in goals} == {F("5.506")}


def test_gap_on_files(run, tmp_path):
    (row,) = run("gap", FIGURE_2, "-", "--beta", "1/5", "--json", stdin="1 0 1 0 -1 0 -1 0").rows
    assert (F(row["measured"]), row["formulas"]) == (F(2817, 2500), 1)
    assert "satisfiable" in run("gap", FIGURE_2, code=2).stderr
    assert run("gap", CONTRADICTION, tmp_path / "absent", "--beta", "1/5", "--json", code=2).rows[0]["holds"]


def test_the_plot_and_its_missing_extra(run, tmp_path, monkeypatch):
    run("gap", "--gadget", "ladder", "--beta", "2/5", "--plot", tmp_path / "gap.svg")
    assert "1.08192" in (tmp_path / "gap.svg").read_text()
    monkeypatch.setattr(canvas, "find_spec", lambda name: None)
    assert "[plot]" in run("gap", "--plot", tmp_path / "other.svg", code=2).stderr


@pytest.mark.parametrize("command", [["gap"], ["prove", "--sweep"]])
@pytest.mark.parametrize(("name", "cause"), [("Typo", "NameError"), ("Negative", "negative")])
def test_a_sweep_reports_a_gadget_that_breaks_at_some_beta(run, command, name, cause):
    error = run(*command, "--gadget", f"{FAULTS / 'broken_at_half.py'}:{name}", code=2).stderr
    assert ("at beta 1/2" in error, cause in error) == (True, True)
