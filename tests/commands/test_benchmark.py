"""One run of `generate` serves every solver, gives no answer away, and takes no other challenge's answers."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from support import CONTRADICTION, DATA, FIGURE_2, untagged
from test_challenge import write
from test_milp import highs

import pathfence as pf
from cnf.generators import random_formula, seed_or_fresh

OUTPUTS = DATA / "solver-output"
CASES = list(csv.DictReader((OUTPUTS / "manifest.tsv").read_text().splitlines(), delimiter="\t"))
TINY = {"variables": 1, "clauses": 2, "count": 2, "seed": 1}  # the first is satisfiable, and the second is not
MANIFEST = "c-key/manifest.jsonl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()


def test_the_answers_go_into_a_folder_of_their_own(run):
    text = run("generate", "--variables", 3, "--count", 2, "-o", "c/").stdout
    assert "keep c-key private" in text
    assert str(json.loads(Path(MANIFEST).read_text().splitlines()[0])["seed"]) not in text
    assert {file.suffix for file in Path("c").iterdir()} == {".json"}
    for answers, cause in (("c-key", "already holds"), ("new/key", "handed out"), ("new", "handed out")):
        assert cause in run("generate", "--variables", 3, "-o", "new", "--answers", answers, code=2).stderr
    assert "already holds" in run("generate", "--variables", 3, "-o", "c", "--answers", "new", code=2).stderr
    assert not Path("new").exists()


def test_the_same_seed_twice_is_no_loss_and_other_options_are_refused():
    assert pf.generate("c", **TINY) == pf.generate("c", **TINY)
    with pytest.raises(pf.InputError, match="already holds"):
        pf.generate("c", **TINY, gadget="ladder")
    assert len(list(Path("c").iterdir())) == 2


@pytest.mark.parametrize("answers", [None, "secret/key"])
def test_score_finds_the_graphs_and_check_takes_the_folder_of_solve(run, answers):
    pf.generate("c", **TINY, format="csv", answers=answers)
    write(run("solve", "c", "--beta", "1/5", "--reward", 5, "--certificates", "evidence", "--json").rows)
    assert [row.outcome for row in pf.score(f"{answers or 'c-key'}/manifest.jsonl", "answers.jsonl")] == [
        "verified"
    ] * 2
    assert [(row.verified, row.motivating) for row in pf.check_files("evidence")] == [(True, True), (True, False)]
    first, second = sorted(Path("c").iterdir())
    shutil.move(first, second)
    assert [row.verdict for row in pf.check_files("evidence")] == ["error", "rejected"]


def test_no_name_order_time_or_header_tells_the_status():
    """Two challenges with the same seed and sizes, and opposite answers, differ only in their tags and edges."""
    seen = []
    for status in ("sat", "unsat"):
        options = {"variables": 8, "count": 3, "seed": 5, "format": "json,graphml,csv,mps,lp,smt2"}
        pf.generate(status, status=status, **options)
        files = sorted(Path(status).iterdir())
        assert len({file.stat().st_mtime_ns for file in files}) == 1
        header_lines = {".json": 2, ".graphml": 16, ".csv": 1, ".mps": 3, ".lp": 3, ".smt2": 3}
        seen.append([(untagged(one.name), one.read_text().split("\n")[: header_lines[one.suffix]]) for one in files])
    assert (len(seen[0]), seen[0]) == (18, seen[1])


def test_a_known_seed_does_not_give_the_order_of_ones_own_formulas():
    def order(name, first):
        formulas = [random_formula(4, 5, 0, number) for number in range(first, first + 8)]
        return [instance.draw for instance in pf.generate(name, formulas=formulas, seed=1)]

    assert order("a", 0) == order("b", 0) != order("c", 8)
    assert max(seed_or_fresh(None) for _ in range(64)).bit_length() == 53


def test_answers_to_another_challenge_or_none_at_all_are_refused(run):
    pf.generate("c", **TINY)
    other, _ = pf.generate("other", **TINY | {"seed": 2})
    for name, cause in ((other.graph, "belongs to another challenge"), ("instance-0001", "whole name")):
        assert cause in run("score", MANIFEST, write([{"file": name, "motivating": True}]), code=2).stderr
        (file := Path("out", f"z3.{name}.log")).write_text("sat\n")
        assert cause in run("score", MANIFEST, "out", code=2).stderr
        file.unlink()
    for empty in (write([]), "out"):
        assert "holds no answer" in run("score", MANIFEST, empty, code=2).stderr


def test_the_same_formula_twice_is_one_instance_and_telling_sizes_are_named():
    shutil.copy(CONTRADICTION, "again.cnf")
    first, _ = pf.generate("c", formulas=[CONTRADICTION, "again.cnf", FIGURE_2])
    assert ["one instance" in first.warnings[0], "size may tell" in first.warnings[1]] == [True, True]
    assert pf.generate("d", formulas=[[[1], [-1]], [[1], [1]]])[0].warnings == []


def test_the_time_limit_bounds_the_writing(run):
    options = "--family", "parity", "--variables", 20, "--gadget", "tower:2", "--format", "mps", "--timeout", 0.3
    assert "out of time" in run("generate", *options, "-o", "c", code=3).stderr
    assert not Path("c").exists()


@pytest.mark.parametrize("readable", ["json", "csv"])
def test_one_manifest_scores_solvers_of_every_format(run, readable):
    instances = pf.generate("c", formulas=[[[1], [1]], [[1], [-1]]], format=["mps", readable, "smt2"], seed=0)
    yes, no = sorted(instances, key=lambda instance: not instance.satisfiable)
    assert sorted(file.name for file in Path("c").iterdir()) == sorted([*yes.files(), *no.files()])
    for model in Path("c").glob("*.mps"):
        solver = highs(model)
        solver.run()
        solver.writeSolution(f"out/{model.name}.sol", 0)
    Path("mine").mkdir()
    Path("mine", f"run-{no.graph}.txt").write_text("status: timeout\nseconds: 30\n")
    Path("bad").mkdir()
    Path("bad", yes.graph).write_text("hello\n")
    Path("bad", no.graph).write_text("Status: No\n")
    solved = run("solve", "c", "--beta", "1/5", "--reward", 5, "--json")
    arguments = "score", MANIFEST, "out", write(solved.rows), "mine", "bad"
    marks = {(row["solver"], row["source"]): row for row in run(*arguments, "--json", code=2).rows}
    outcomes = [
        [marks[solver, one.source]["why_open"] or marks[solver, one.source]["outcome"] for one in (yes, no)]
        for solver in arguments[2:]
    ]
    assert outcomes == [["verified", "right"]] * 2 + [["missing", "out of time"], ["not understood", "right"]]
    assert (solved.stderr, marks["mine", no.source]["seconds"]) == ("", 30)
    assert all(words in run(*arguments, code=2).stdout for words in ("1 out of time", "1 missing", "30.00 for 1"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["folder"])
def test_what_solvers_really_print(case):
    rows = pf.score(OUTPUTS / case["key"] / "manifest.jsonl", OUTPUTS / case["folder"])
    assert [row.outcome for row in rows] == [case["first"], case["second"]]
    assert case["message"] in (rows[0].error or rows[0].reason or "")
    assert bool(rows[0].error) == (case["folder"] == "pulp-kept")


@pytest.mark.parametrize(("decide", "outcomes"), [(True, ["right", "right"]), (False, ["open", "open"])])
def test_a_bare_status_of_a_milp_solver_counts_only_on_a_decision_model(decide, outcomes):
    for instance, words in zip(pf.generate("c", **TINY, format="lp", decide=decide), ("OPTIMAL", "INFEASIBLE")):
        Path("out", instance.graph).write_text(f"[0.5s] status: {words}\n")
    assert [row.outcome for row in pf.score(MANIFEST, "out")] == outcomes
