import json

import pytest

import pathfence as pf


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("gadget", "ending"), [("paper", "json"), ("ladder", "graphml"), ("paper", "csv")])
def test_instances_solved_from_their_graph_files_match_the_manifest(run, tmp_path, gadget, ending):
    run(
        "generate", "--variables", 50, "--count", 6, "--seed", 0, "--gadget", gadget, "--format", ending, "-o", tmp_path
    )
    rows = [json.loads(line) for line in (tmp_path / "manifest.jsonl").read_text().splitlines()]
    assert {row["satisfiable"] for row in rows} == {True, False}
    for row in rows:
        graph = pf.read_graph(tmp_path / row["graph"], beta=row["beta"])
        assert pf.solve(graph, row["yes_reward"] or row["no_reward"]).motivating == row["satisfiable"]
        assert (row["yes_reward"] is not None) == (row["no_reward"] is None) == row["satisfiable"]
        again = pf.reduce(tmp_path / row["formula"], gadget=row["gadget"], scramble=row["scramble"])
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
