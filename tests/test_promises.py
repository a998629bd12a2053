"""What a release has stored keeps opening. What it has offered is in the docs, whose examples test_docs.py runs.

The files in data/v1, v2 and so on, one folder for each release, are never changed.
"""

import csv
import hashlib
import json
import shutil
from fractions import Fraction as F
from pathlib import Path

import pytest
import z3
from support import DATA, generate_as_0_6
from test_milp import highs

import pathfence as pf
from cnf.generators import random_formula
from reduction.formats.graphs.node_link_json import render
from reduction.formats.marks import is_marked

V1, V2, V3, V4, V5, V6, V7 = (DATA / f"v{number}" for number in range(1, 8))


@pytest.mark.parametrize("name", ["graph.json", "graph.graphml", "graph.csv"])
def test_graphs(name):
    graph = pf.read_graph(V1 / name, beta="1/5" if name.endswith("csv") else None)
    assert (graph.beta, graph.reward) == (F(1, 5), None if name.endswith("csv") else 5)
    assert (len(graph.nodes()), len(list(graph.edges())), pf.optimize(graph).optimum) == (15, 22, F(2817, 500))


@pytest.mark.parametrize(("name", "motivating"), [("yes", True), ("no", False)])
def test_certificates(name, motivating):
    result = pf.check(pf.read_graph(V1 / "graph.json"), V1 / f"{name}.certificate.json")
    assert (result.verified, result.motivating) == (True, motivating)


def test_a_certificate_of_the_optimum():
    result = pf.check(pf.read_graph(V1 / "graph.json"), V3 / "optimum.certificate.json")
    assert (result.verified, result.optimum) == (True, F(2817, 500))


def test_stored_answers_are_scored(monkeypatch):
    monkeypatch.chdir(V3 / "challenge")
    assert [row.outcome for row in pf.score("manifest.jsonl", "answers.jsonl")] == ["verified"] * 2


def test_stored_models_are_known_and_their_solutions_are_scored():
    rows = pf.score(V4 / "challenge/manifest.jsonl", V4 / "challenge/solutions")
    assert [row.outcome for row in rows] == ["verified"] * 2
    solver = highs(V4 / "model.lp")
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(float(rows[0].needed_reward))


def test_stored_decision_models_are_known_and_their_solutions_are_scored():
    rows = pf.score(V5 / "challenge/manifest.jsonl", V5 / "challenge/solutions")
    assert [(row.motivating, row.outcome) for row in rows] == [(False, "right"), (True, "verified")]


@pytest.mark.parametrize("release", [V4, V5])
def test_a_stored_challenge_of_models_is_scored_without_its_models(tmp_path, release):
    challenge = shutil.copytree(release / "challenge", tmp_path / "c", ignore=shutil.ignore_patterns("*.mps", "*.lp"))
    assert "verified" in [row.outcome for row in pf.score(challenge / "manifest.jsonl", challenge / "solutions")]


def test_a_stored_challenge_from_a_users_formulas_is_scored(monkeypatch):
    monkeypatch.chdir(V6)
    assert [row.outcome for row in pf.score("challenge/manifest.jsonl", "answers.jsonl")].count("verified") == 1


def test_a_stored_challenge_with_tags_and_two_formats_is_scored_and_its_evidence_checked():
    assert [row.outcome for row in pf.score(V7 / "challenge-key/manifest.jsonl", V7 / "evidence")] == ["verified"] * 2
    assert pf.check_files(V7 / "evidence")


def test_a_stored_seal_is_known():
    assert is_marked("reduction", V7 / "reduced.json")
    assert pf.read_graph(V7 / "reduced.json") == pf.reduce([[1], [-1]])


def test_a_seed_gives_the_same_benchmark(tmp_path):
    generate_as_0_6(tmp_path / "c", variables=[3, 4], count=3, status="half", seed=1)
    assert (tmp_path / "c/manifest.jsonl").read_bytes() == (V6 / "benchmark.jsonl").read_bytes()


def test_a_log_with_forced_nodes_resumes(run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(V6, tmp_path / "v6"))
    (row,) = run("verify", "figure2.cnf", "--method", "enumerate", "--trace", "--log", "verify.log", "--json").rows
    assert row.items() >= json.loads((V6 / "verify.log").read_text().splitlines()[1])["result"].items()


def test_a_stored_digest_still_knows_its_graph(tmp_path):
    (answers := tmp_path / "answers.jsonl").write_text(
        json.dumps({"file": "instance-0001", "path": pf.solve(V4 / "own/instance-0001.json").path})
    )
    (row,) = pf.score(V4 / "own/manifest.jsonl", answers)
    assert (row.outcome, row.warnings) == ("verified", [])


def test_logs_resume_with_nothing_left_to_do(run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(V1, tmp_path / "v1"))
    (summary,) = run("campaign", "--random", 6, "--variables", 3, "--log", "campaign.log", "--json").rows
    assert (summary["seed"], summary["confirmed"]) == (0, 6)
    (row,) = run("verify", "instance-0001.cnf", "--optimum", "--log", "verify.log", "--json").rows
    assert row.items() >= json.loads((V1 / "verify.log").read_text().splitlines()[1])["result"].items()
    for name in ("campaign.log", "verify.log"):
        assert (tmp_path / "v1" / name).read_bytes() == (V1 / name).read_bytes()


def test_a_log_with_reasons_and_a_core_resumes(run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(V2, tmp_path / "v2"))
    options = "--ratio", 2, "--explain", "--log", "verify.log", "--json"
    (row,) = run("verify", "contradiction.cnf", *options, code=1).rows
    assert row.items() >= json.loads((V2 / "verify.log").read_text().splitlines()[1])["result"].items()


def test_a_log_with_a_trace_resumes_and_its_table_keeps_every_column(run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(V5, tmp_path / "v5"))
    options = "--method", "enumerate", "--trace", "--log", "verify.log", "--csv", "today.csv", "--json"
    (row,) = run("verify", "contradiction.cnf", *options).rows
    assert row.items() >= json.loads((V5 / "verify.log").read_text().splitlines()[1])["result"].items()
    (stored,) = csv.DictReader(Path("verify.csv").read_text().splitlines())
    (today,) = csv.DictReader(Path("today.csv").read_text().splitlines())
    assert today.items() >= stored.items()


def test_a_log_of_the_standard_formulas_resumes_with_nothing_left_to_do(run, tmp_path):
    log = Path(shutil.copy(V5 / "campaign.log", tmp_path))
    (summary,) = run("campaign", "--gadget", "tower:3", "--log", log, "--json").rows
    assert (summary["family"], summary["confirmed"]) == ("standard", 17)
    assert log.read_bytes() == (V5 / "campaign.log").read_bytes()


def test_a_question_of_a_proof_is_still_asked_in_the_same_form(tmp_path):
    pf.prove(all_parameters=True, export=tmp_path)
    old, new = ((file.read_text()) for file in (V2 / "question.smt2", tmp_path / "question-001.smt2"))
    assert old.splitlines()[:5] == new.splitlines()[:5]
    for script in (old, new):
        solver = z3.Solver()
        solver.from_string(script)
        assert solver.check() == z3.unsat


@pytest.mark.parametrize("release", [V1, V2])
def test_a_manifest_makes_its_instance_again(tmp_path, release):
    row = json.loads((release / "manifest.jsonl").read_text())
    options = ("gadget", "beta", "epsilon", "variables", "clauses", "status", "seed", "family")
    generate_as_0_6(tmp_path := tmp_path / "c", **{key: row[key] for key in options if key in row})
    assert json.loads((tmp_path / "manifest.jsonl").read_text()).items() >= row.items()
    assert pf.read_formula(tmp_path / row["formula"]).clauses == pf.read_formula(release / row["formula"]).clauses
    assert pf.read_graph(tmp_path / row["graph"]) == pf.read_graph(release / row["graph"])


@pytest.mark.parametrize(
    ("gadget", "clauses", "scramble", "digest"),
    [
        ("paper", 3000, None, "8a16ddff66b97885"),
        ("paper", 3000, 1, "39011dda68f22cab"),
        ("ladder", 3000, None, "96c47ea1d4bcad08"),
        ("ladder", 3000, 1, "724c4d884da30073"),
        ("ladder", 0, None, "b041ae59074d85da"),
        ("ladder", 0, 1, "4a23140deb26ae1f"),
    ],
)
def test_nodes_keep_the_order_in_which_stored_challenges_were_scrambled(gadget, clauses, scramble, digest):
    graph = pf.reduce(random_formula(500, clauses, 0, 0), gadget=gadget, scramble=scramble)
    assert hashlib.sha256("".join(render(graph)).encode()).hexdigest().startswith(digest)
