"""The gap that a gadget leaves, measured over β."""

from fractions import Fraction as F

import pytest
from sample_gadgets import Boastful
from support import CONTRADICTION, FAULTS, FIGURE_2

import pathfence as pf
from reduction.pictures import plots as canvas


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


@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower:3"])
def test_the_floors_warn_of_a_gadget_that_they_ignore(run, gadget):
    assert f"--gadget {gadget} was ignored" in run("gap", "--floors", 1, "--gadget", gadget).stderr
    assert not run("gap", "--floors", 1).stderr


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
