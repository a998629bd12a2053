import json
from fractions import Fraction as F

import pytest
from support import CONTRADICTION, pigeons

import pathfence as pf
from cnf.generators import random_formula
from reduction.commands.reduce import scrambled

LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("floors", "beta", "ratio", "stops"),
    [
        (1, "1/5", "1.28", 30), (2, "1/5", "1.42", 98), (3, "1/5", "1.51", 189), (5, "1/5", "1.59", 462),
        (8, "1/5", "1.65", 1977), (1, "1/10", "1.31", 66), (3, "1/10", "1.56", 481),
        pytest.param(10, "1/10", "1.75", 8489, marks=LONG), pytest.param(12, "1/20", "1.80", 37467, marks=LONG),
    ],
)  # fmt: skip
def test_the_reference_towers_are_proved(floors, beta, ratio, stops):
    proof = pf.prove(pf.TowerGadget(floors=floors), beta=beta)
    assert (proof.verdict, proof.ratio, proof.stops, proof.epsilon) == ("proved", F(ratio), stops, F(1, 10_000))


@pytest.mark.parametrize("floors", [1, 2, 4])
def test_every_claim_that_a_tower_makes_is_proved(floors):
    for beta, epsilon in ((F(k, 23), [None, "1/101", "1e-9"][k % 3]) for k in range(2, 12)):
        assert pf.prove(f"tower:{floors}", beta=beta, epsilon=epsilon).verdict == "proved", beta


def test_a_beta_or_a_height_that_does_not_suit(run):
    assert "no tower" in run("prove", "--gadget", "tower", "--beta", "0.99", code=2).stderr
    assert "floors" in run("prove", "--gadget", "tower:0", code=2).stderr
    assert pf.prove("tower", all_parameters=True).verdict == "unproved"


@LONG
def test_the_exact_search_agrees_on_three_floors():
    result = pf.verify(CONTRADICTION, gadget="tower:3", certify=True)
    checked = pf.check(result.graph, result.certificate)
    assert (result.verdict, result.nodes, result.gadget) == ("confirmed", 1322, "tower:3")
    assert (checked.verified, checked.motivating, checked.reward) == (True, False, F("1.51") * 5)
    assert pf.solve(result.graph, F("1.5101") * 5).motivating


@LONG
def test_a_campaign_on_one_floor_finds_no_counterexample_and_every_planted_fault():
    assert pf.assert_reduction("tower").confirmed == 711
    assert all(result.caught for result in pf.hunt_faults(gadget="tower"))


def test_probing_decides_a_scrambled_tower_without_a_failed_path(monkeypatch):
    monkeypatch.setattr("reduction.solver.learning.search.analyse_conflicts", None)
    graph = scrambled(pf.reduce(random_formula(12, 80, 0, 0), gadget="tower"), 1)
    decision = pf.solve(graph, F("1.28") * 5, certify=True)
    assert (decision.motivating, decision.certificate["version"]) == (False, 1)
    assert pf.check(graph, decision.certificate).verified


def test_a_graph_past_the_limit_is_refused_with_its_size(run):
    text = pigeons(6).to_dimacs()
    for command in (["verify", "-"], ["reduce", "-"], ["generate", "--variables", 50, "-o", "unused"]):
        error = run(*command, "--gadget", "tower:3", stdin=text, code=2).stderr
        assert "nodes and" in error
        assert "pathfence prove" in error


def test_the_ratio_against_the_floors():
    proofs = [pf.prove(pf.TowerGadget(floors)) for floors in (1, 2)]
    assert [(str(proof.ratio), proof.verdict) for proof in proofs] == [("32/25", "proved"), ("71/50", "proved")]


def test_a_log_and_a_manifest_name_the_tower(run, tmp_path):
    run("campaign", "--exhaustive", 1, 2, "--gadget", "tower:2", "--log", tmp_path / "log", "--jobs", 2)
    assert json.loads((tmp_path / "log").read_text().splitlines()[0])["settings"]["gadget"] == "tower:2"
    assert pf.generate(tmp_path / "out", variables=3, gadget="tower")[0].gadget == "tower"
