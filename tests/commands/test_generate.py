import json
from collections import Counter
from functools import reduce
from operator import xor

import pytest

import pathfence as pf


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("gadget", "ending"), [("paper", "json"), ("ladder", "graphml"), ("paper", "csv")])
def test_instances_solved_from_their_graph_files_match_the_manifest(run, tmp_path, gadget, ending):
    run(
        "generate",
        "--variables",
        50,
        "--count",
        6,
        "--seed",
        0,
        "--gadget",
        gadget,
        "--format",
        ending,
        "-o",
        tmp_path / "c",
    )
    rows = [json.loads(line) for line in (tmp_path / "c-key/manifest.jsonl").read_text().splitlines()]
    assert {row["satisfiable"] for row in rows} == {True, False}
    for row in rows:
        graph = pf.read_graph(tmp_path / "c" / row["graph"], beta=row["beta"])
        assert pf.solve(graph, row["yes_reward"] or row["no_reward"]).motivating == row["satisfiable"]
        assert (row["yes_reward"] is not None) == (row["no_reward"] is None) == row["satisfiable"]
        again = pf.reduce(tmp_path / "c-key" / row["formula"], gadget=row["gadget"], scramble=row["scramble"])
        assert list(map(str, sorted(again.edges()))) == list(map(str, sorted(graph.edges())))


def test_the_same_seed_gives_the_same_bytes(tmp_path):
    for name, seed in (("a", 0), ("b", 0), ("c", 1)):
        pf.generate(tmp_path / name, variables=10, count=3, seed=seed, status="unsat")
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")


def test_names_order_and_metadata_do_not_tell_the_status(tmp_path):
    graphs = []
    for status in ("sat", "unsat"):
        (instance,) = pf.generate(tmp_path / status, variables=8, seed=5, status=status)
        assert instance.satisfiable == (status == "sat")
        graphs.append(json.loads((tmp_path / status / instance.graph).read_text()))
    assert graphs[0] | {"edges": None} == graphs[1] | {"edges": None}
    assert [node["id"] for node in graphs[0]["nodes"]] == [f"n{place}" for place in range(len(graphs[0]["nodes"]))]
    forward = [int(edge["source"][1:]) < int(edge["target"][1:]) for edge in graphs[0]["edges"]]
    assert 0.3 < sum(forward) / len(forward) < 0.7


@pytest.mark.long
def test_impossible_requests_and_earlier_contents(run, tmp_path):
    out = tmp_path / "out"
    assert (
        "fewer than 8"
        in run("generate", "--variables", 9, "--clauses", 7, "--status", "unsat", "-o", out, code=2).stderr
    )
    hopeless = "--variables", 3, "--clauses", 2000, "--status", "sat", "--seed", 0
    assert "fewer clauses" in run("generate", *hopeless, "-o", out, code=2).stderr
    assert not out.exists()
    run("generate", "--variables", 5, "-o", out)
    before = contents(out)
    assert "already holds" in run("generate", "--variables", 5, "-o", out, code=2).stderr
    assert contents(out) == before


def equations(formula):
    """Each four clauses forbid the values with the wrong sum. A clause forbids making its negative literals true."""
    return [({abs(x) for x in clause}, 1 - sum(x < 0 for x in clause) % 2) for clause in formula.clauses[::4]]


@pytest.mark.parametrize("variables", [6, 9, pytest.param(1000, marks=pytest.mark.long)])
def test_a_parity_instance_can_be_checked_without_a_solver(tmp_path, variables):
    for status in ("sat", "unsat"):
        pf.generate(tmp_path / status, family="parity", variables=variables, status=status, seed=0, format="csv")
        row = json.loads((tmp_path / f"{status}-key" / "manifest.jsonl").read_text())
        formula = pf.read_formula(tmp_path / f"{status}-key" / row["formula"])
        system = equations(formula)
        assert set(Counter(k for unknowns, _ in system for k in unknowns).values()) == {3}
        assert (row["family"], row["satisfiable"], row["version"]) == ("parity", status == "sat", 1)
        if status == "sat":
            assert formula.satisfied_by(row["model"])
        else:
            chosen = [system[number - 1] for number in row["contradiction"]]
            assert (reduce(xor, (unknowns for unknowns, _ in chosen)), sum(total for _, total in chosen) % 2) == (
                set(),
                1,
            )


def test_small_parity_instances_agree_with_pysat_and_with_solve(tmp_path):
    instances = pf.generate(tmp_path / "c", family="parity", variables=14, count=12, seed=3)
    assert {instance.satisfiable for instance in instances} == {True, False}
    for instance in instances:
        assert pf.verify(tmp_path / "c-key" / instance.formula).satisfiable == instance.satisfiable
        graph = pf.read_graph(tmp_path / "c" / instance.graph)
        assert pf.solve(graph, instance.yes_reward or instance.no_reward).motivating == instance.satisfiable
    with pytest.raises(pf.InputError, match="leave out `clauses=`"):
        pf.generate(tmp_path / "other", family="parity", variables=14, clauses=9)
