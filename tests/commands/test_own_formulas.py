"""Challenges from the user's own formulas, benchmarks of several sizes, solvers side by side, and `check FOLDER`."""

import csv
import gzip
import io
import json
import os
import shutil
from collections import Counter
from pathlib import Path

import oracles
import pytest
from support import CONTRADICTION, EXAMPLES, FIGURE_2, pigeons, untagged

import pathfence as pf
from cnf.generators import random_formula


@pytest.fixture(autouse=True)
def satlib(tmp_path, monkeypatch):
    """Twelve files whose names, and whose order, tell their status."""
    monkeypatch.chdir(tmp_path)
    os.mkdir("satlib")
    for number in range(12):
        formula = random_formula(4, 20, 0, number)
        name = f"{'uf' if oracles.satisfiable(formula.clauses) else 'uuf'}-{number}.cnf"
        Path("satlib", name).write_text(f"c {name}\n{formula.to_dimacs()}")


def contents(*folders):
    return {file.name: file.read_bytes() for folder in folders for file in Path(folder).iterdir()}


def write_answers(name, rows):
    Path(name).write_text("".join(json.dumps(row) + "\n" for row in rows))


def test_only_the_manifest_tells_an_instances_source_and_answer(run):
    rows = run("generate", "satlib", FIGURE_2, "-o", "graphs", "--answers", "key", "--seed", 1, "--json").rows
    assert {row["source"] for row in rows} == {*map(str, Path("satlib").iterdir()), str(FIGURE_2)}
    for number, row in enumerate(rows, 1):
        assert (row["version"], row["family"], untagged(row["graph"])) == (2, "file", f"instance-{number:04}.json")
        assert pf.read_formula(f"key/{row['formula']}").clauses == pf.read_formula(row["source"]).clauses
        assert pf.read_graph(f"graphs/{row['graph']}") == pf.reduce(row["source"], scramble=row["scramble"])
        assert row["satisfiable"] == ("uuf" not in row["source"])
    assert not any(b"uf" in data or name.endswith(".cnf") for name, data in contents("graphs").items())
    assert len({file.stat().st_mtime_ns for file in Path("graphs").iterdir()}) == 1
    statuses = [row["satisfiable"] for row in rows]
    assert statuses not in (sorted(statuses), sorted(statuses, reverse=True))


def test_the_seed_gives_the_order_and_the_bytes():
    orders = [
        [one.source for one in pf.generate(name, formulas="satlib", seed=seed)] for name, seed in zip("abc", (1, 1, 2))
    ]
    assert orders[0] == orders[1] != orders[2]
    assert contents("a") == contents("b")


@pytest.mark.parametrize(
    "options", [{}, {"gadget": "ladder", "format": "graphml"}, {"gadget": f"{EXAMPLES}/my_route.py:Mine"}]
)
def test_the_key_scores_with_the_originals_gone_and_refuses_a_changed_copy(run, options):
    first, _, third, *_ = pf.generate("graphs", formulas=["satlib"], answers="key", **options)
    shutil.rmtree("satlib")
    Path("answers").write_text(run("solve", "graphs", "--certificates", "evidence", "--json").stdout)
    assert {row.outcome for row in pf.score("key/manifest.jsonl", "answers")} == {"verified"}
    with open(f"key/{third.formula}", "a") as copy:
        copy.write("1 0\n")
    write_answers("bare", [{"file": first.graph, "motivating": True}])
    assert f"{third.formula}: has changed" in run("score", "key/manifest.jsonl", "bare", code=2).stderr


def test_it_takes_whatever_verify_takes(run):
    Path("wide.gz").write_bytes(gzip.compress(b"p cnf 9 2\n1 2 3 4 5 0\n0\n"))
    given = [[], [[1], [-1]], pigeons(2), io.StringIO("1 0\n"), Path("wide.gz"), "./wide.gz"]
    instances = pf.generate("graphs", formulas=given, format="lp", decide=True)
    assert {one.source: one.satisfiable for one in instances} == {
        "formulas[0]": True,
        "formulas[1]": False,
        "formulas[2]": False,
        "formulas[3]": True,
        "wide.gz": False,
    }
    write_answers("paths", [{"file": one.graph, "penalties": [], "motivating": True} for one in instances])
    assert Counter(row.error for row in pf.score("graphs-key/manifest.jsonl", "paths")) == {None: 5}
    (row,) = run("generate", "-", "--relaxed", "-o", "piped", "--json", stdin="log\np cnf 1 2\n1 0\n").rows
    assert (row["source"], row["clauses"]) == ("-", 1)


def test_a_formula_that_is_not_decided_in_time_is_left_out(run):
    Path("hard.cnf").write_text(pigeons(12).to_dimacs())
    outcome = run("generate", "hard.cnf", FIGURE_2, "-o", "graphs", "--timeout", 1, code=3)
    assert "hard.cnf: left out" in outcome.stderr
    assert list(map(untagged, contents("graphs"))) == ["instance-0001.json"]
    run("generate", "hard.cnf", "-o", "none", "--timeout", 0.2, code=3)
    assert not os.path.exists("none")


def test_a_bad_file_is_refused_before_any_solving(run, monkeypatch):
    monkeypatch.setattr("reduction.commands.generate.sources.find_model", None)
    Path("satlib/z.cnf").write_text("p cnf 1 1\nx\n")
    assert "z.cnf: line 2" in run("generate", "satlib", "-o", "graphs", code=2).stderr
    assert not os.path.exists("graphs")


def test_a_file_that_changes_during_the_run_is_refused():
    shutil.copy(FIGURE_2, "f.cnf")
    with pytest.raises(pf.InputError, match="has changed during this run"):
        pf.generate("graphs", formulas="f.cnf", on_progress=lambda *_: shutil.copy(CONTRADICTION, "f.cnf"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "--variables"),
        ("satlib --count 2", "do not go with your own"),
        ("--variables 5,5", "different sizes"),
        ("--variables 5,x", "as 20,50,100"),
        ("--variables 5 10", "written as 20,50"),
        (f"{FIGURE_2} --status half", "every formula is satisfiable"),
    ],
)
def test_options_that_do_not_fit(run, arguments, cause):
    assert cause in run("generate", *arguments.split(), "-o", "graphs", code=2).stderr


def test_the_status_picks_among_the_users_formulas():
    total = Counter(not name.startswith("uuf") for name in os.listdir("satlib"))
    for status, kept in (("sat", {True: total[True]}), ("unsat", {False: total[False]})):
        assert Counter(one.satisfiable for one in pf.generate(status, formulas="satlib", status=status)) == kept
    halves = Counter(one.satisfiable for one in pf.generate("half", formulas="satlib", status="half"))
    assert halves[True] == halves[False] == min(total.values()) > 0


@pytest.mark.parametrize("family", ["random", "parity"])
def test_of_each_size_half_are_satisfiable(family):
    instances = pf.generate("graphs", variables=[6, 8], count=4, status="half", seed=1, family=family)
    assert Counter((one.variables, one.satisfiable, one.version) for one in instances) == {
        (size, status, 1): 2 for size in (6, 8) for status in (True, False)
    }
    assert all(pf.solve(f"graphs/{one.graph}").motivating == one.satisfiable for one in instances)


def test_the_order_of_a_half_does_not_tell_the_status():
    """With so few clauses, the unsatisfiable formulas are nearly always drawn last."""
    runs = (pf.generate(str(seed), variables=3, clauses=10, count=2, status="half", seed=seed) for seed in range(40))
    assert 10 < sum(instances[0].satisfiable for instances in runs) < 30


def test_solvers_are_compared_by_size(run):
    instances = pf.generate("graphs", variables=[3, 5], count=2, status="half", seed=1)
    Path("ours").write_text(run("solve", "graphs", "--json").stdout)
    write_answers("yes", [{"file": one.graph, "motivating": True} for one in instances])
    arguments = "score", "graphs-key/manifest.jsonl", "ours", "yes"
    lines = [line.split() for line in run(*arguments, "--csv", "marks.csv", code=1).stdout.splitlines()]
    assert lines[0][:7] == ["solver", "vars", "total", "verified", "right", "wrong", "open"]
    assert (lines[1][:7], lines[4][:7], lines[5][:6]) == tuple(
        map(str.split, ["ours all 4 2 2 0 0", "yes all 4 0 2 2 0", "3 2 0 1 1 0"])
    )
    expected = [(solver, one.graph) for solver in ("ours", "yes") for one in instances]
    for rows in (run(*arguments, "--json", code=1).rows, csv.DictReader(Path("marks.csv").read_text().splitlines())):
        assert [(row["solver"], row["file"]) for row in rows] == expected
    assert "once" in run(*arguments, "ours", code=2).stderr
    assert "solver" not in run("score", "graphs-key/manifest.jsonl", "ours", "--json").rows[0]


def test_one_solvers_screen_says_each_reason_once(run):
    pf.generate("graphs", variables=[5, 10], count=3, status="sat", seed=1)
    Path("lenient").write_text(run("solve", "graphs", "--method", "lenient", "--json").stdout)
    text = run("score", "graphs-key/manifest.jsonl", "lenient").stdout
    assert text.split()[:3] == ["instance", "expected", "answer"]
    assert " ".join(text.split()).count("with no claim to be optimal") == 1
    assert "need 5.634," in pf.score("graphs-key/manifest.jsonl", "lenient")[-1].reason


def test_a_folder_of_certificates_is_its_own_evidence(run):
    pf.generate("graphs", formulas=[CONTRADICTION, FIGURE_2], seed=1)
    run("solve", "graphs", "--certificates", "evidence")
    assert [row.outcome for row in pf.score("graphs-key/manifest.jsonl", "evidence")] == ["verified"] * 2
    for file in Path("evidence").iterdir():
        if not (certificate := json.loads(file.read_text()))["motivating"]:
            file.write_text(json.dumps(certificate | {"nogoods": []}))
    assert sorted(row.outcome for row in pf.score("graphs-key/manifest.jsonl", "evidence")) == ["verified", "wrong"]


def test_a_solvers_file_in_place_of_its_folder_is_named_as_that(run):
    (instance,) = pf.generate("graphs", variables=3)
    Path(output := f"{instance.graph}.out").write_text("sat\n")
    assert "give the folder" in run("score", "graphs-key/manifest.jsonl", output, code=2).stderr


def test_check_passes_over_no_certificate_in_silence(run):
    shutil.copy(FIGURE_2, ".hidden.cnf")
    shutil.copy(FIGURE_2, "a.cnf")
    shutil.copy(CONTRADICTION, "b.cnf")
    run("verify", ".hidden.cnf", "a.cnf", "b.cnf", "--certificates", "evidence")
    shutil.copy("evidence/a.certificate.json", "evidence/b.certificate.json")
    for name in ("a.graph.json", "b.graph.json", "b.certificate.json"):
        file = Path("evidence", name)
        Path(f"{file}.gz").write_bytes(gzip.compress(file.read_bytes()))
        if name.startswith("b"):
            file.unlink()
    rows = pf.check_files("evidence")
    assert [(Path(row.file).name, row.verdict) for row in rows] == [
        ("a.certificate.json", "verified"),
        ("b.certificate.json.gz", "rejected"),
    ]
    left_out = [Path(warning.partition(": left out")[0]).name for warning in rows[0].warnings]
    assert left_out == [".hidden.certificate.json", ".hidden.graph.json", "a.graph.json.gz"]


@pytest.mark.parametrize("logging", [[], ["--log", "log"]])
def test_verify_removes_a_certificate_that_is_for_another_formula(run, logging):
    arguments = "verify", "f.cnf", "--certificates", "evidence", *logging
    Path("f.cnf").write_text("p cnf 1 1\n1 x 0\n")
    assert "earlier run" not in run(*arguments, code=2).stderr
    shutil.copy(CONTRADICTION, "f.cnf")
    for _ in range(2):
        assert "earlier run" not in run(*arguments).stderr
    shutil.copy(FIGURE_2, "f.cnf")
    assert run(*arguments, "--timeout", "1e-9", code=3).stderr.count("has been removed") == 1
    run(*arguments)
    Path("f.cnf").write_text("p cnf 1 1\n1 y 0\n")
    assert [run(*arguments, code=2).stderr.count("has been removed") for _ in range(2)] == [1, 0]


def test_check_takes_the_folder_that_verify_wrote(run):
    run("verify", "satlib", FIGURE_2, "--certificates", "evidence")
    rows = run("check", "evidence", "--json").rows
    assert (len(rows), all(row["verified"] for row in rows)) == (13, True)
    first, second, third, *_ = (Path(row["file"]) for row in rows if "uuf" in row["file"])
    first.unlink()
    Path(str(second).replace("certificate", "graph")).unlink()
    outcome = run("check", "evidence", code=2)
    assert (outcome.stderr.count("is not beside it"), "11 verified, 2 error" in outcome.stdout) == (2, True)
    third.write_text(third.read_text().replace('"3381/625"', '"7"'))
    assert "1 rejected" in run("check", "evidence", code=1).stdout
    assert Counter(row.verdict for row in pf.check_files("evidence")) == {"verified": 10, "error": 2, "rejected": 1}
    for arguments, cause in (("satlib", "holds no"), (FIGURE_2, "is no folder")):
        assert cause in run("check", arguments, code=2).stderr
    assert "by itself" in run("check", "evidence", "evidence", code=2).stderr
