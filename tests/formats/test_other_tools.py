"""Files as igraph, yEd, Gephi, R, numpy and networkx write them. One set of rules reads them all."""

import csv
import gzip
import io
import json
import zipfile
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from support import CONTRADICTION, DATA, FAULTS

import pathfence as pf
from reduction.formats.graphs import dot_language

INPUTS = DATA / "inputs"
CASES = list(csv.DictReader((INPUTS / "manifest.tsv").read_text().splitlines(), delimiter="\t"))
NAMED = INPUTS / "names-in-data.graphml"


def read(text, **options):
    return pf.read_graph(io.StringIO(text), beta="1/2", **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_way_that_input_goes_wrong(run, case):
    path, right = INPUTS / case["file"], case["right"]
    command = ["verify", path] if "cnf" in path.name or path.is_dir() else ["solve", path, "--beta", "1/2"]
    if right.startswith("refuse"):
        assert right.split()[1] in run(*command, code=2).stderr.replace(str(path), "")
    elif path.is_dir():
        assert [row["satisfiable"] for row in run(*command, "--json").rows] == [True, False, False]
    elif right.endswith("sat"):
        assert run(*command, "--json").rows[0]["satisfiable"] == (right == "sat")
    else:
        assert run(*command, "--json").rows[0]["optimum"] == right


def as_json(edges):
    return read(json.dumps({"edges": [{"source": a, "target": b, **data} for a, b, data in edges[0]]}), **edges[1])


def as_graphml(edges):
    return read("".join(nx.generate_graphml(nx.DiGraph(edges[0]))), **edges[1])


def as_table(edges):
    text = io.StringIO()
    table = csv.DictWriter(text, ["source", "target", *{key: 0 for *_, data in edges[0] for key in data}])
    table.writeheader()
    table.writerows({"source": a, "target": b, **data} for a, b, data in edges[0])
    return read(text.getvalue(), **edges[1])


def as_edge_list(edges):
    return read("\n".join(nx.generate_edgelist(nx.DiGraph(edges[0]))), **edges[1])


def as_gml(edges):
    ends = [
        f'edge [ source "{a}" target "{b}" {" ".join(f"{k} {json.dumps(v)}" for k, v in data.items())} ]'
        for a, b, data in edges[0]
    ]
    return read(f"graph [ directed 1 {' '.join(ends)} ]", **edges[1])


def as_dot(edges):
    return read(nx.nx_agraph.to_agraph(nx.DiGraph(edges[0])).to_string(), **edges[1])


def as_digraph(edges):
    return pf.from_networkx(nx.DiGraph(edges[0]), beta="1/2", **edges[1])


def two(first, second, middle=("a", "a"), **options):
    return [("s", middle[0], first), (middle[1], "t", second)], options


@pytest.mark.parametrize("load", [as_json, as_graphml, as_table, as_edge_list, as_gml, as_dot, as_digraph])
@pytest.mark.parametrize(
    ("edges", "outcome"),
    [
        (two({"Cost": 2, "weight": 9}, {"Cost": 3, "weight": 9}), 5),
        (two({"COST": 2}, {"cost": 3}), 5),
        (two({"Weight": 0.1, "label": "x"}, {"Weight": 0.2, "Label": "y"}), F(3, 10)),
        (two({"label": "2"}, {"label": "1/3"}), F(7, 3)),
        (two({"hours": 2, "cost": 9}, {"hours": 3, "cost": 9}, cost="Hours"), 5),
        (two({"cost": 2}, {"cost": 3}, ("caf\xe9", "cafe\u0301")), 5),
        (two({"cost": 2}, {"cost": 3}, ("caf\xe9", "caf\xe9"), source="cafe\u0301"), 3),
        (two({"cost": 2, "weight": 1}, {"weight": 1}), "the cost is missing; other edges have 'cost'"),
        (two({"hours": 2}, {"hours": 3}), "no edge has 'cost' or 'weight'.*'hours'.*cost="),
        (two({"cost": 2}, {"cost": 3}, cost="hours"), "no edge has 'hours'.*'cost'"),
        (two({"label": "go"}, {"label": "stop"}), "labels are no costs.*cost="),
        (two({"cost": 2, "Type": "Directed"}, {"cost": 3, "Type": "Undirected"}), "undirected"),
        (two({"cost": 2}, {"cost": 3}, ("a", "A")), "letter case"),
    ],
)
def test_every_format_follows_the_same_rules(load, edges, outcome):
    if isinstance(outcome, str):
        with pytest.raises(pf.InputError, match=outcome):
            load(edges)
    else:
        assert sum(cost for *_, cost in load(edges).edges()) == outcome


@pytest.mark.parametrize(
    "text",
    [
        "0 1 5\n1 2 0\n0 2 9\n",
        '0,1,5\n,,\n"1", "2", 0\n0,2,9\n',
        "0;1;5,0\n1;2;0\n0;2;9\n",
        "0,1,{'weight': 5}\n1,2,{'weight': 0}\n0,2,{'weight': 9}\n",
        '/* a plan */ DiGraph "my plan" { edge [cost=9]; 0 -> 1 [cost="10/2"]; subgraph { 1 -> 2 [cost=0] } 0:e -> 2 }',
        'Creator "yFiles" # drawn\ngraph [ directed 1 edge [ source 0 target 1 LabelGraphics [ text "5" ] ]\n'
        'edge [ source 1 target 2 label "0" graphics [ width 1 ] ] edge [ source 0 target 2 label 9.0 ] ]',
        "1 2 0\n0 1 5\n0 2 9\n",
        "# made by hand\n0\t1\t5.0\n1 2 0  # free\n\n0 2 9e0",
        "0 1 {'weight': np.float64(5.0), 'x': [1]}\n1 2 {'weight': Fraction(0, 1)}\n0 2 {'weight': 9}",
        '"from" "to" "weight"\n"1" 0 1 5\n"2" 1 2 0\n"7" 0 2 9\n',
        "from\tto\tweight\n1\t0\t1\t5\n2\t1\t2\t0\n3\t0\t2\t9\n",
        '"","from","to","weight"\n"1",0,1,5\n"2",1,2,0\n"3",0,2,9\n',
        "# source target cost\n0 1 5\n1 2 0\n# 0 1 1\n0 2 9\n",
        "#,source,target,cost\n1,0,1,5\n2,1,2,0\n3,0,2,9\n",
        "Source,from,to,cost\nSmith,0,1,5\nSmith,1,2,0\nSmith,0,2,9\n",
        "From the page:\n```csv\nsource,target,cost\n0,1,5\n1,2,0\n0,2,9\n```\n",
        '```json\n{"edges": [{"From": 0, "To": 1, "cost": 5, "x": 1, "x": 2}, {"from": 1, "to": 2, "cost": 0},\n'
        '{"from": 0, "to": 2, "cost": 9}]}\n```',
    ],
)
def test_one_graph_as_many_tools_write_it(text):
    assert {(str(a), str(b), cost) for a, b, cost in read(text).edges()} == {
        ("0", "1", 5),
        ("1", "2", 0),
        ("0", "2", 9),
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target,cost\n1,2,0,5\n2,3,1,5\n", "line 2: more cells"),
        ("0 1\n1 2\n", "the cost is missing"),
        ("s a 1\nlong task t 1\n", "line 2: .* is no edge"),
        ("s t {'weight': __import__('os')}", "must be written like 1/5"),
        ("0 5\n0 0\n", "matrix"),
        ("0 0 0\n5 0 0\n0 1 0\n", "matrix"),
        ("0.000e+00,5.000e+00\n0.000e+00,0.000e+00\n", "matrix"),
        (",a,b\na,0,5\nb,0,0\n", "matrix"),
        ('"a" "b"\n"a" 0 5\n"b" 0 0\n', "matrix"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n2 3 1\n", "Matrix Market"),
        ("*Vertices 2\n*Arcs\n1 2 5\n", "Pajek"),
        ('Creator "igraph"\ngraph\n[\n]', "undirected"),
        ("graph [ directed 1 edge [ source 0 target 1 weight 1 ]", "cut off"),
        ("graph [ directed 1 edge [ source 0 weight 1 ] ]", "edge 1: its target is missing"),
        ("graph [ directed 1\nedge [ source 0 1 ] ]", "line 2: not valid GML"),
        ("graph [ directed 1 ] graph [ ]", "several graphs"),
        ("graph { s -- t [cost=1] }", "undirected"),
        ("digraph { s -> t [cost=1, dir=none] }", "undirected"),
        ("strict digraph { s -> t [cost=1]; s -> t [cost=2] }", "repeated"),
        ("digraph {\ns -> t [cost=1/2] }", "line 2.*quotes"),
        ("digraph { edge [cost=1]; s -> 2b }", "badly delimited"),
        ("digraph { s -> t [cost=1] } digraph { }", "one graph to a file"),
        ("digraph { s -> a [cost=1] } a -> t [cost=1] }", "one graph to a file"),
        ("4\n1 2 5\n2 3 1\n", "line of counts"),
        ("a,b,hours\ns,t,1\n", "names those columns"),
        ("Task;Days;Depends on\nA;2;\nB;3;A\n", "edges are choices"),
        ('{"tasks": [{"id": 1, "dependencies": []}]}', "edges are choices"),
        ("c roads\np sp 3 2\na 1 2 5\na 2 3 1\n", "shortest-path"),
        ("SAT\n1 -2 0\n", "solver's answer"),
        ('<?xml version="1.0"?>\n<gexf/>', "GEXF"),
        ("1 -2 0\n2 3 0\n", "formula"),
        ('{"graph": {"source": "strat", "target": "t"}, "edges": [{"from": "s", "to": "t", "cost": 1}]}', "no node"),
    ],
)
def test_what_only_looks_like_a_graph_is_refused_by_name(text, cause):
    with pytest.raises(pf.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("dot-quoted-name.dot", 7),
        ("plan.gml", F(2, 5)),
        ("networkx-commas.csv", 7),
        ("note-in-cost.graphml", 2),
        ("counts-first.txt", "line 1: .* line of counts"),
        ("task-list.csv", "all of those tasks must be done.* edges are choices"),
    ],
)
def test_what_else_people_bring(name, outcome):
    if isinstance(outcome, str):
        with pytest.raises(pf.InputError, match=outcome):
            pf.read_graph(FAULTS / name, beta="1/2")
    else:
        assert pf.optimize(pf.read_graph(FAULTS / name, beta="1/2")).optimum == outcome


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((FAULTS / "solver-answer.out").read_text(), "solver's answer"),
        ("UNSAT\n", "solver's answer"),
        ("v 1 -2 0\n", "solver's answer"),
        ("p inccnf\n1 2 0\na 1 0\n", "iCNF"),
        ("p sp 2 1\na 1 2 5\n", "shortest-path"),
        ("digraph { s -> t }", "graph, not a formula"),
    ],
)
def test_what_only_looks_like_a_formula_is_refused_by_name(text, cause):
    with pytest.raises(pf.InputError, match=cause):
        pf.read_formula(io.StringIO(text))


def test_dot_needs_its_extra_and_reads_our_own_picture(tmp_path, monkeypatch):
    pf.draw(pf.alice(), tmp_path / "g.dot")
    assert pf.optimize(pf.read_graph(tmp_path / "g.dot", beta="1/3")).optimum == 6
    monkeypatch.setattr(dot_language, "find_spec", lambda name: None)
    with pytest.raises(pf.InputError, match=r"\[layout\]"):
        pf.read_graph(tmp_path / "g.dot")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (file := tmp_path / "g.json").touch()
    file.chmod(mode)
    pf.write_graph(pf.alice(), file)
    assert file.stat().st_mode & 0o777 == mode


def test_links_by_position_or_by_id():
    def links(nodes, key="links"):
        graph = read(json.dumps({"nodes": nodes, key: [{"source": 0, "target": 1, "weight": 5}]}))
        return graph.source, graph.target

    assert links([{"name": "a"}, {"name": "b"}]) == ("a", "b")
    assert links([{"id": 1}, {"id": 2}]) == (1, 2)
    assert links([{}, {}]) == links([{"id": 1}, {"id": 0}], "edges") == (0, 1)
    with pytest.raises(pf.InputError, match="ids or their positions"):
        links([{"id": 1}, {"id": 0}])
    written = nx.node_link_data(nx.DiGraph([(2, 0, {"cost": 1}), (0, 1, {"cost": 2})]), edges="links")
    assert list(read(json.dumps(written)).edges()) == [(2, 0, 1), (0, 1, 2)]


def test_people_see_names_and_programs_see_ids(run, tmp_path):
    options = NAMED, "--beta", "1/2"
    assert "path: s -> t\n" in run("solve", *options).stdout
    for target in ("n2", "after"):
        assert run("solve", *options, "--target", target, "--json").rows[0]["path"] == ["n0", "n1", "n2"]
    run("solve", *options, "--reward", 1, "--certificate", tmp_path / "c.json")
    assert json.loads((tmp_path / "c.json").read_text())["target"] == "n1"
    run("check", NAMED, tmp_path / "c.json", "--beta", "1/2")
    twins = NAMED.read_text().replace(">after<", ">t<")
    with pytest.raises(pf.InputError, match="all named 't'"):
        read(twins)
    assert read(twins, target="n2").label("n2") == "t (n2)"


@pytest.mark.parametrize("ending", ["json", "graphml"])
def test_our_own_files_keep_names_that_look_alike_apart(tmp_path, ending):
    names = ["a", "a ", "A", "caf\xe9", "cafe\u0301"]
    graph = pf.TaskGraph.from_edges([edge for name in names for edge in (("s", name, 1), (name, "t", 1))], 1)
    pf.write_graph(graph, tmp_path / f"g.{ending}")
    assert list(pf.read_graph(tmp_path / f"g.{ending}").edges()) == list(graph.edges())


def test_the_advice_for_another_attribute_works(run):
    assert run("walk", INPUTS / "other-attribute.json", "--beta", 1, "--cost", "length", "--json").rows[0][
        "needed_reward"
    ] == "5"  # fmt: skip


def test_numpys_own_table():
    text = io.StringIO()
    np.savetxt(text, [[0, 1, 0.5], [1, 2, 2]], header="source target cost")
    assert [cost for *_, cost in read(text.getvalue()).edges()] == [F(1, 2), 2]


def test_a_workbook_and_a_damaged_zstd_file_are_refused():
    workbook = io.BytesIO()
    with zipfile.ZipFile(workbook, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(pf.InputError, match=r"workbook, save the sheet as CSV"):
        pf.read_graph(io.BytesIO(workbook.getvalue()))
    packed = (INPUTS / "folder" / "c.cnf.zst").read_bytes()
    with pytest.raises(pf.InputError, match="cut off"):
        pf.read_formula(io.BytesIO(packed[:-6]))


def test_a_folder_names_every_formula_that_it_leaves_out(run, tmp_path):
    formula = CONTRADICTION.read_bytes()
    left_out = {"plain": formula, ".hidden.cnf": formula, "a.txt.gz": gzip.compress(formula), "b.cnf.br": b"\x8b\x00"}
    left_out |= {"c.wcnf": b"c nothing yet\n", "d.zip": b"PK\x03\x04", "e.txt": b"1 -2 0\n"}
    for name, content in (left_out | {"read.cnf": formula, "read.cnf.log": b"done\n", "notes.md": b"notes"}).items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "link").symlink_to(INPUTS / "folder")
    result = run("verify", tmp_path, "--json")
    named = {line.split(": ")[1].rpartition("/")[2] for line in result.stderr.splitlines()}
    assert (named, len(result.rows)) == ({*left_out, "link"}, 1)
