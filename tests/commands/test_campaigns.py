import json
import os
import subprocess
from math import comb

import oracles
import pytest
from support import BIN

import pathfence as pf


class LosesWideClauses(pf.PaperGadget):
    def edges(self, formula, beta, epsilon):
        return super().edges(pf.ThreeCnf(tuple(c[:2] for c in formula.clauses), formula.variables), beta, epsilon)


class Claims(pf.PaperGadget):
    def __init__(self, claim=1):
        self.claim = claim

    def ratio(self, beta, epsilon):
        return self.claim


def test_no_replay_command_is_given_for_a_gadget_that_it_could_not_name():
    summary = pf.campaign(exhaustive=(1, 2), gadget=Claims(2))
    assert (summary.counterexample, summary.replay) == ([[1], [-1]], None)


def test_a_log_notices_a_change_in_what_a_gadget_imports(tmp_path, monkeypatch):
    pf.campaign(exhaustive=(1, 2), gadget=Claims, log=tmp_path / "log")
    monkeypatch.setattr(pf.PaperGadget, "prices", pf.LadderGadget.prices)
    with pytest.raises(pf.InputError, match="gadget_code"):
        pf.campaign(exhaustive=(1, 2), gadget=Claims, log=tmp_path / "log")


@pytest.mark.long
def test_results_do_not_depend_on_the_jobs_and_seed_0_is_a_seed(run):
    options = "campaign", "--random", 60, "--variables", 5, "--beta", "1/5", "--beta", "1/2", "--json"
    (alone,) = run(*options, "--seed", 0).rows
    assert run(*options, "--seed", 0, "--jobs", 2).rows == [alone]
    assert (alone["seed"], alone["formulas"], alone["confirmed"], alone["counterexample"]) == (0, 60, 60, None)
    assert min(alone["satisfiable"], alone["unsatisfiable"]) >= 15
    (fresh,) = run(*options).rows
    assert run(*options, "--seed", fresh["seed"]).rows == [fresh]


def test_one_sided_and_endless_campaigns(run):
    assert "an unsatisfiable formula: confirmed" in run("campaign", "--random", 5, "--clauses", 2).stdout
    count = sum(comb(130, size) for size in range(1, 6))
    assert f"{count:,} formulas" in run("campaign", "--exhaustive", 5, 5, code=2).stderr
    for options in (["--seed", 1], ["--random", 1, "--exhaustive", 1, 1], ["--exhaustive", 1, 1, "--seed", 1]):
        run("campaign", *options, code=2)


@pytest.mark.long
def test_a_failure_is_shrunk_to_a_minimal_formula_with_a_command_that_replays_it():
    options = {"epsilon": "32/1875", "force": True}
    summary = pf.campaign(random=10, variables=6, clauses=40, seed=1, **options)
    clauses = summary.counterexample
    assert (summary.refuted, summary.failed) == (summary.unsatisfiable, ["gap"])
    assert not oracles.satisfiable(clauses)
    assert len(clauses) == 2
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    replay = subprocess.run(summary.replay, shell=True, env=environment, capture_output=True, text=True)
    assert (replay.returncode, "gap failed" in replay.stdout) == (1, True)


@pytest.mark.long
def test_one_line_in_a_users_test_fails_with_the_shrunk_formula():
    with pytest.raises(
        AssertionError,
        match=r"(?s)fails forward:\n\np cnf 3 1\n.*pathfence verify - --gadget \S*test_campaigns.py:Loses",
    ):
        pf.assert_reduction(LosesWideClauses, exhaustive=(3, 3), jobs=2)


@pytest.mark.parametrize(("gadget", "count"), [("paper", 26), ("ladder", 21)])
def test_every_planted_fault_is_caught(run, gadget, count):
    rows = {row["fault"]: row for row in run("campaign", "--faults", "--gadget", gadget, "--json").rows}
    assert len(rows) == count
    assert all(row["caught"] for row in rows.values())
    assert [name for name, row in rows.items() if len(row["counterexample"]) > 2] == ["tenth-clause-lost"]
    assert rows["wrong-truth-value"]["failed"] == ["backward", "forward"]


def test_a_fault_that_is_not_caught_is_reported(run):
    rows = run("campaign", "--faults", "--exhaustive", 1, 1, "--json", code=1).rows
    caught = {row["fault"]: row["caught"] for row in rows}
    assert (caught["epsilon-at-gap-bound"], caught["epsilon-zero"]) == (False, True)


def test_a_rerun_does_only_what_is_missing(run, tmp_path):
    log = tmp_path / "log"
    options = "campaign", "--random", 30, "--variables", 4, "--log", log, "--json"
    whole = run(*options).rows
    lines = log.read_text().splitlines(keepends=True)
    log.write_text("".join(lines[:11]) + lines[11][:9])
    assert run(*options).rows == whole  # the seed too comes from the log
    assert log.read_text() == "".join(lines)
    log.write_text(lines[0] + json.dumps(json.loads(lines[1]) | {"verdict": "error", "error": "as logged"}) + "\n")
    assert "as logged" in run(*options, code=2).stderr


def test_an_undecided_formula_is_tried_again(run, tmp_path):
    options = "campaign", "--exhaustive", 1, 2, "--log", tmp_path / "log", "--json"
    assert run(*options, "--timeout", "1e-9", code=3).rows[0]["undecided"] == 3
    assert run(*options).rows[0]["confirmed"] == 3


def test_a_log_that_does_not_fit_is_left_alone(run, tmp_path):
    log, gadget = tmp_path / "log", tmp_path / "g.py"
    gadget.write_text("from pathfence import PaperGadget as G\n")
    options = "campaign", "--exhaustive", 1, 2, "--gadget", f"{gadget}:G", "--log", log
    run(*options)
    good = log.read_text()
    for text, extra, cause in (
        (good, ["--beta", "1/4"], "beta was"),
        ("my notes", [], "not a Pathfence log"),
        (good.replace('"version": 1', '"version": 2'), [], "upgrade"),
        (good.replace('"index": 1', "oops"), [], "line 3 is damaged"),
    ):
        log.write_text(text)
        assert cause in run(*options, *extra, code=2).stderr
        assert log.read_text() == text
    log.write_text(good)
    gadget.write_text("from pathfence import PaperGadget as G  # edited\n")
    assert "gadget_code" in run(*options, code=2).stderr
