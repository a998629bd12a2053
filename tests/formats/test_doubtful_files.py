"""A file with two readings is refused, drawing is not graph, and a refusal gives the true cause."""

import csv
import io
import json
import sys
from fractions import Fraction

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
    graph = read(r'digraph { s -> a [label="2\l"]; a -> t [label=<<b>3</b>>]; a [label="first\lsecond\l"] }')
    assert (costs(graph), graph.labels) == ({("s", "a"): 2, ("a", "t"): 3}, {"a": "first second"})


@pytest.mark.parametrize("load", EVERY_FORMAT)
@pytest.mark.parametrize("other", ["label", "length", "distance"])
def test_two_attributes_that_could_be_the_cost(load, other):
    edges = {"weight": 2, other: 7}, {"weight": 3, other: 3}
    with pytest.raises(pf.InputError, match=f'they are 2 and 7; pick one with `cost="weight"`.* or `cost="{other}"`'):
        load(two(*edges))
    for graph, cost in (
        (two(*edges, cost=other), 7),
        (two(*edges, cost="weight"), 2),
        (two(edges[0] | {"cost": 4}, edges[1] | {"cost": 4}), 4),
        (two({"weight": 2, other: 2}, {"weight": 3, other: 3}), 2),
    ):
        assert (costs(load(graph))["s", "a"], load(graph).warnings) == (cost, ())


@pytest.mark.parametrize("load", EVERY_FORMAT)
def test_a_backward_arrow_and_an_invisible_edge(load):
    diamond = [(tail, head, {"cost": 1}) for tail, head in ("sa", "sb", "at", "bt")]
    edges = [*diamond, ("a", "b", {"cost": 5, "dir": "back"}), ("s", "t", {"style": "invis"})]
    with pytest.raises(pf.InputError, match=r'drawn backward.*arrows="written".*arrows="drawn"'):
        load((edges, {}))
    written, drawn = load((edges, {"arrows": "written"})), load((edges, {"arrows": "drawn"}))
    assert costs(written).keys() - costs(drawn).keys() == {("a", "b")}
    assert (costs(drawn)["b", "a"], len(costs(drawn))) == (5, 5)
    assert ["invisible" in warning for warning in (*written.warnings, *drawn.warnings)] == [True, True]


@pytest.mark.parametrize("arrow", ["none", "both"])
def test_an_edge_without_a_clear_arrow(arrow):
    edges = {"cost": 1, "dir": arrow}, {"cost": 2}
    for options in ({}, {"arrows": "drawn"}):
        with pytest.raises(pf.InputError, match=r'may be undirected.*arrows="written"'):
            as_json(two(*edges, **options))
    assert costs(as_json(two(*edges, arrows="written")))["s", "a"] == 1


def test_a_name_that_is_one_nodes_id_and_anothers_label(run):
    text = "digraph { a [label=b]; b [label=a]; s -> a -> b -> t [cost=1]; s -> b [cost=4] }"
    with pytest.raises(pf.InputError, match="one node's id and another's label; name it as 'id:a' or 'label:a'"):
        read(text, source="a")
    assert [read(text, source=name).source for name in ("id:a", "label:a")] == ["a", "b"]
    solve = "solve", "-", "--beta", "1/2", "--json", "--path"
    assert "another's label" in run(*solve, "s,b,t", stdin=text, code=2).stderr
    assert run(*solve, "s,label:a,t", stdin=text).rows[0]["path"] == ["s", "b", "t"]


@pytest.mark.parametrize("stated", [{"source": "strat"}, {"source": "START"}, {"source": 7}, {"target": "elsewhere"}])
def test_an_end_that_may_be_a_slip_is_not_ignored(stated):
    graph = nx.DiGraph([("before", "start", {"cost": 9}), ("start", "t", {"cost": 1})], beta="1/2", **stated)
    (end,) = stated
    with pytest.raises(pf.InputError, match=f"has no node.*name one with `{end}=`"):
        pf.from_networkx(graph)
    assert pf.from_networkx(graph, source="start", target="t").source == "start"


def test_a_beta_that_a_spreadsheet_has_rounded():
    text = json.dumps({"graph": {"beta": "0.333333333333333"}, "edges": [{"source": "s", "target": "t", "cost": 1}]})
    with pytest.raises(pf.InputError, match="not quite 1/3"):
        pf.read_graph(io.StringIO(text))
    assert pf.read_graph(io.StringIO(text), beta="1/3").beta == Fraction(1, 3)


@pytest.mark.parametrize("load", EVERY_FORMAT)
def test_a_float_means_the_same_in_a_file_as_in_a_program(load):
    graph = load(two({"cost": 1 / 3}, {"cost": 1 - 2 / 3}))
    assert list(costs(graph).values()) == [Fraction(1, 3), Fraction(str(1 - 2 / 3))]


def test_numpys_floats_are_floats_and_a_typed_decimal_is_read_as_it_is():
    graph = read(f"s a {1 / 3:.18e}\na b {0.1:.18e}\nb t 0.33333333333333333333\n")
    assert list(costs(graph).values()) == [Fraction(1, 3), Fraction(1, 10), Fraction("0.33333333333333333333")]


def test_a_files_warnings_reach_every_kind_of_output(run, tmp_path):
    (file := tmp_path / "f.cnf").write_text("1 0\n-1 0\n")
    run("verify", file, "--csv", tmp_path / "t.csv")
    outputs = [
        (tmp_path / "t.csv").read_text(),
        *pf.reduce(file).warnings,
        *pf.measure_gap(file, beta="1/5")[0].warnings,
    ]
    assert ["no 'p cnf' header" in text for text in outputs] == [True] * 3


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
