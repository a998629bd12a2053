"""A file with two readings is never read silently, drawing is not graph, and a refusal gives the true cause."""

import csv
import io
import json
import sys

import networkx as nx
import pytest
from support import CONTRADICTION, DATA
from test_other_tools import as_digraph, as_dot, as_edge_list, as_gml, as_graphml, as_json, as_table, read, two

import pathfence as pf

FOLDER = DATA / "doubtful"
CASES = list(csv.DictReader((FOLDER / "manifest.tsv").read_text().splitlines(), delimiter="\t"))
EVERY_FORMAT = [as_json, as_graphml, as_table, as_edge_list, as_gml, as_dot, as_digraph]


def costs(graph):
    return {(str(tail), str(head)): cost for tail, head, cost in graph.edges()}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['options']}")
def test_files_as_other_tools_write_them(run, case):
    path = FOLDER / case["file"]
    result = run("solve", path, "--beta", "1/2", *case["options"].split(), "--json", code=0 if case["optimum"] else 2)
    assert case["message"] in result.stderr.replace(str(path), "")
    if case["optimum"]:
        assert result.rows[0]["optimum"] == case["optimum"]


def test_a_label_is_its_text():
    assert "Café" in pf.read_graph(FOLDER / "latin1.dot", beta="1/2").nodes()
    graph = read(r'digraph { s -> a [label="2\l"]; a -> t [label=<<b>3</b>>]; a [label="first\lsecond\l"] }')
    assert (costs(graph), graph.labels) == ({("s", "a"): 2, ("a", "t"): 3}, {"a": "first second"})


@pytest.mark.parametrize("load", EVERY_FORMAT)
@pytest.mark.parametrize(("taken", "other"), [("cost", "weight"), ("weight", "label"), ("weight", "length")])
def test_two_attributes_that_could_be_the_cost(load, taken, other):
    edges = {taken: 2, other: 7}, {taken: 3, other: 3}
    graph = load(two(*edges))
    (warning,) = graph.warnings
    assert costs(graph)["s", "a"] == 2
    assert f"the {taken} 2; for the {other} 7, give `cost=" in warning
    chosen = load(two(*edges, cost=other))
    assert (costs(chosen)["s", "a"], chosen.warnings) == (7, ())
    assert not load(two({taken: 2, other: 2}, {taken: 3, other: 3})).warnings


@pytest.mark.parametrize("load", EVERY_FORMAT)
def test_a_backward_arrow_and_an_invisible_edge(load):
    diamond = [(tail, head, {"cost": 1}) for tail, head in ("sa", "sb", "at", "bt")]
    edges = [*diamond, ("a", "b", {"cost": 5, "dir": "back"}), ("s", "t", {"style": "invis"})]
    written, drawn = load((edges, {})), load((edges, {"arrows": "drawn"}))
    assert costs(written).keys() - costs(drawn).keys() == {("a", "b")}
    assert (costs(drawn)["b", "a"], len(costs(drawn))) == (5, 5)
    assert ["invisible" in written.warnings[0], "arrows=" in written.warnings[1]] == [True, True]
    assert len(drawn.warnings) == 1


def test_a_name_that_is_one_nodes_id_and_anothers_label(run):
    text = "digraph { a [label=b]; b [label=a]; s -> a -> b -> t [cost=1]; s -> b [cost=4] }"
    assert "one node's id and another's label" in read(text, source="a").warnings[0]
    result = run("solve", "-", "--beta", "1/2", "--path", "s,b,t", "--json", stdin=text)
    assert (result.rows[0]["path"], "another's label" in result.stderr) == (["s", "b", "t"], True)


def test_a_strict_graph_may_restyle_an_edge_but_not_reprice_it():
    assert costs(read("strict digraph { s -> t [cost=2]; s -> t [color=red] }")) == {("s", "t"): 2}
    with pytest.raises(pf.InputError, match="repeated"):
        read("strict digraph { s -> t [cost=2]; s -> t [cost=3] }")


@pytest.mark.parametrize("unused", [float("nan"), [1, 2], {"x": 1}, "a b", object(), None])
def test_an_unused_attribute_of_networkx_causes_no_refusal(unused):
    graph = nx.DiGraph([("s", "t", {"weight": 2, "unused": unused})])
    assert costs(read("\n".join(nx.generate_edgelist(graph)))) == {("s", "t"): 2}
    if isinstance(unused, float | list | dict | str):
        assert sum(costs(read("\n".join(nx.generate_gml(graph)))).values()) == 2
        assert costs(read(json.dumps(nx.node_link_data(graph, edges="edges")))) == {("s", "t"): 2}


@pytest.mark.parametrize(
    "text",
    [
        "Dear colleague,\nhere is the plan that I promised.\n",
        "[graph]\nname = plan\n",
        "nodes:\n  - s\n  - t\nedges:\n  - [s, t]\n",
        "<html><body>Not found</body></html>",
        "@startuml\ns -> t : 1\n@enduml\n",
    ],
)
def test_an_unknown_format_is_not_blamed_as_an_edge_list(text):
    with pytest.raises(pf.InputError, match="formats that are read are node-link JSON, GraphML") as refusal:
        read(text)
    assert "is no edge" not in str(refusal.value)


def test_zstd_with_a_long_window_is_read():
    zstd = pytest.importorskip("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
    compressor = zstd.ZstdCompressor()
    packed = bytearray(compressor.compress(CONTRADICTION.read_bytes()) + compressor.flush())
    packed[5] = (31 - 10) << 3  # the frame's window, as `zstd --long=31` states it for a stream
    assert pf.read_formula(io.BytesIO(packed)).clauses == pf.read_formula(CONTRADICTION).clauses


@pytest.mark.parametrize("command", ["verify", "solve"])
@pytest.mark.parametrize("proof", ["1 2 0\nd 1 2 3 0\n0\n", "5 1 2 0 1 3 0\n5 d 1 3 0\n6 0 5 2 0\n"])
def test_a_proof_with_deletions_is_named(run, command, proof):
    assert "this is a proof" in run(command, "-", stdin=proof, code=2).stderr
