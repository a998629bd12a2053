import json
import subprocess
from fractions import Fraction as F

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BIN, EXAMPLES, lured_graph

import pathfence as pf
from reduction.formats.file_access import write_text
from reduction.model.numbers import exact, fraction_text, readable

TABLE = "source,target,cost\ns,café,0.5\ncafé,t,1250\ns,t,1/3\n"
EDGES = {("s", "café", F(1, 2)), ("café", "t", 1250), ("s", "t", F(1, 3))}
ODD_NAMES = ["=1+1", "'=x", "-2", '<b a="1">&amp;', "a,b;c", 'q"r', "two\nlines) (assert false)", "|$x^2$|", "名", "\\"]
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}<graph edgedefault="directed">{}</graph></graphml>'


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        (tmp_path / "g").write_bytes(content if isinstance(content, bytes) else content.encode())
        return pf.read_graph(tmp_path / "g", **{"beta": "1/2", **options})

    return from_content


def chain(names):
    return pf.TaskGraph.from_edges([(a, b, F(1, 3)) for a, b in zip(["s", *names], [*names, "t"])], "1/2", reward=9)


@pytest.mark.parametrize("ending", ["json", "graphml", "csv"])
def test_each_format_reads_back(tmp_path, ending):
    for graph in (pf.reduce([[1, -2]], gadget="ladder", scramble=1), chain(ODD_NAMES)):
        pf.write_graph(graph, tmp_path / f"g.{ending}", overwrite=ending == "csv")
        back = pf.read_graph(tmp_path / f"g.{ending}", beta=graph.beta if ending == "csv" else None)
        assert (set(back.edges()), back.source, back.target) == (set(graph.edges()), graph.source, graph.target)
        assert (back.beta, back.reward) == (graph.beta, None if ending == "csv" else graph.reward)


def test_networkx_loads_our_files_with_every_cost_intact(tmp_path):
    graph = pf.reduce([[1, -2]], gadget="ladder")
    for name in ("g.json", "g.graphml"):
        pf.write_graph(graph, tmp_path / name)
    data = json.loads((tmp_path / "g.json").read_text())
    for loaded in (nx.node_link_graph(data, edges="edges"), nx.read_graphml(tmp_path / "g.graphml")):
        assert type(loaded) is nx.DiGraph
        assert {(a, b, F(cost)) for a, b, cost in loaded.edges(data="cost")} == set(graph.edges())
        assert (loaded.graph["beta"], loaded.graph["reward"], loaded.graph["source"]) == ("2/5", "5/2", "s")


def test_what_networkx_writes_loads_here(read, tmp_path):
    digraph = nx.DiGraph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 2})], beta=0.5)
    nx.write_graphml(digraph, tmp_path / "nx.graphml")
    assert [cost for *_, cost in pf.read_graph(tmp_path / "nx.graphml").edges()] == [F(1, 10), 2]
    graph = read(json.dumps(nx.node_link_data(digraph, edges="links")), source="0")
    assert list(graph.edges()) == [(0, 1, F(1, 10)), (1, 2, 2)]
    assert pf.optimize(digraph).path == [0, 1, 2]
    assert list(pf.from_networkx(pf.to_networkx(graph)).edges()) == list(graph.edges())
    with pytest.raises(pf.InputError, match="undirected"):
        pf.from_networkx(digraph.to_undirected())


def test_a_digraph_with_a_rounded_third_is_refused_and_a_loose_node_gives_a_warning():
    digraph = nx.DiGraph([("s", "t", {"cost": 1}), ("s", "x", {"cost": 1})], beta=1 - 2 / 3)
    with pytest.raises(pf.InputError, match="not quite 1/3"):
        pf.optimize(digraph)
    with pytest.warns(UserWarning, match="dropped 1 node"):
        pf.optimize(digraph, beta="1/3")


def test_graphml_defaults_and_shared_ids(read):
    key = '<key id="k" for="edge" attr.name="Cost" attr.type="double"><default>0.1</default></key>'
    edges = '<edge id="e" source="s" target="é"/><edge id="e" source="é" target="t"><data key="k">2</data></edge>'
    text = '<?xml version="1.0" encoding="mac_roman"?>' + GRAPHML.format(key, edges)
    assert list(read(text.encode()).edges()) == [("s", "é", F(1, 10)), ("é", "t", 2)]
    with pytest.raises(pf.InputError, match="not Unicode text; save it as UTF-8"):
        read(text.encode("mac_roman"))


@pytest.mark.parametrize(
    "content",
    [
        *(TABLE.encode(name) for name in ("utf-8-sig", "utf-16")),
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\n" + TABLE.replace(",", ";").replace(".", ",").replace("1250", "1.250,00"),
        TABLE.replace("1250", '"1,250.0"'),
        TABLE.replace("1250", "1\xa0250").replace("1/3", "'1/3"),
        'My plan, "draft",,\n,,\n' + TABLE.replace("\n", ",\n\n"),
        TABLE.replace("source,target,cost", " From , TO , Weight "),
        TABLE.replace("café,t", "cafe\u0301,t"),
        "|source|target|cost|\n|---|---|--:|\n|s|café|0.5|\n|café|t|1250|\n|s|t|1/3|\n",
        "note,cost,target,source\n,0.5,café,s\nx,1250,t,café\n,1/3,t,s\n",
    ],
)
def test_a_spreadsheets_table_equals_the_clean_one(read, content):
    assert set(read(content).edges()) == EDGES


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TABLE + "t,s,1\n", "cycle: 's' -> .*'t' -> 's'"),
        (TABLE + "t,t,1\n", "cycle: 't' -> 't'"),
        (TABLE + "s,t,2\n", "'s' -> 't' is repeated"),
        (TABLE.replace("1250", "-1"), "line 3: the cost is negative"),
        (TABLE.replace("1250", ""), "line 3: the cost is missing"),
        (TABLE.replace("1250", "nan"), "line 3"),
        (TABLE.replace("1250", "1e999999999"), "exponent"),
        (TABLE.replace("1250", "9" * 1001), "limit of 1,000 digits"),
        (TABLE.replace("0.5", "0,5"), "line 2: more cells"),
        (TABLE.replace("1/3", "03-Jan"), "date"),
        (TABLE.replace("1250", '"1,250"'), "decimals or for thousands"),
        (TABLE.replace("1250", '"2,5"'), "decimal point .* decimal comma"),
        ("source;target;cost\ns;t;1.250\n", "decimals or for thousands"),
        (TABLE.replace("café,t", "Café,t"), "letter case"),
        ("source,target,cost\ns,a,1\nb,t,1\n", "unreachable"),
        ("source,target,cost\na,c,1\nb,c,1\n", "`source=`"),
        ("source,target\ns,t\n", "cost is missing"),
        ("source,target,cost\n", "no edges"),
        ("s,t,1,2\n", "columns"),
        ("p cnf 1 1\n1 0\n", "formula"),
        (" \n", "empty"),
        ('{"directed": false, "edges": []}', "undirected"),
        ('{"edges": [{"source": "s", "target": "t"}]}', "'s' -> 't': the cost is missing"),
        ('{"edges": [{"source": "s", "target": "t", "cost": true}]}', "must be a number"),
        ('{"edges": [{"source": "s", "target": "t", "cost": 1, "cost": 2}]}', "twice"),
        ('{"edges": [{"source": 1, "target": "1", "cost": 1}]}', "print alike"),
        ('{"edges": [{"source": "s", "cost": 1}]}', "edge 1's target is missing"),
        ('{"graph": {"format": "pathfence-graph", "version": 2}, "edges": []}', "upgrade"),
        ('{"edges": [], "x": ' + "[" * 50_000 + "]" * 50_000 + "}", "nested too deep"),
        (GRAPHML.format("", '<edge source="s" target="t" directed="false"/>'), "undirected"),
        (GRAPHML.format("", "</graph><graph>"), "several graphs"),
        (GRAPHML.format("", "<a>" * 70), "limit of 64 levels"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + GRAPHML.format("", ""), "entities"),
        ("<graphml>\n<graph>", "line 2: not valid XML"),
    ],
)
def test_a_bad_graph_is_refused_with_its_place_and_cause(read, content, cause):
    with pytest.raises(pf.InputError, match=cause):
        read(content)


@pytest.mark.parametrize("ending", ["json", "graphml", "csv"])
def test_a_damaged_file_gives_a_graph_or_an_input_error(read, tmp_path, ending):
    pf.write_graph(pf.alice(3), tmp_path / f"whole.{ending}")
    data = (tmp_path / f"whole.{ending}").read_bytes()
    outcomes = set()
    for at in range(len(data)):
        try:
            outcomes.add(type(read(data[:at] + [b"", b'"', b"[", b"\xff", b"0", b"\0"][at % 6] + data[at + 1 :])))
        except pf.InputError:
            outcomes.add(pf.InputError)
    assert outcomes == {pf.TaskGraph, pf.InputError}


def test_ends_and_dropped_nodes(read):
    graph = read(TABLE + "x,t,1\nt,y,1\n")
    assert set(graph.edges()) == EDGES
    assert "dropped 2 node(s)" in graph.warnings[0]
    assert read(TABLE, source="café").nodes() == ["café", "t"]
    with pytest.raises(pf.InputError, match="`beta="):
        read(TABLE, beta=None)


def test_csv_cells_cannot_be_formulas(tmp_path):
    pf.write_graph(chain(["=A1", "+1", "-x", "@y"]), tmp_path / "g.csv")
    assert not any(cell[0] in "=+-@" for cell in (tmp_path / "g.csv").read_text().replace(",", " ").split())


def test_a_failed_write_leaves_the_old_file(tmp_path):
    for ending, name in (("graphml", "\x1b"), ("csv", " padded ")):
        write_text(tmp_path / f"g.{ending}", ["old"])
        with pytest.raises(pf.InputError, match="JSON instead"):
            pf.write_graph(chain([name]), tmp_path / f"g.{ending}", overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]


def test_z3_agrees_on_exported_files_on_both_sides_of_the_optimum(tmp_path):
    graphs = [pf.figure3(), pf.reduce([[1], [-1]], scramble=0), chain(ODD_NAMES), *map(lured_graph, range(10))]
    for graph in graphs:
        optimum = oracles.infimum(graph)
        answers = []
        for reward in (optimum - F(1, 10**9), optimum, optimum + F(1, 10**9)):
            pf.write_graph(graph.with_values(reward=reward), tmp_path / "q.smt2")
            answers.append(subprocess.run([BIN / "z3", tmp_path / "q.smt2"], capture_output=True, text=True).stdout)
            assert answers[-1] == ("sat\n" if pf.solve(graph, reward).motivating else "unsat\n")
        assert (answers[0], answers[2]) == ("unsat\n", "sat\n")


def test_solve_feeds_walk(run):
    graph = EXAMPLES / "thesis.csv"
    solved = run("solve", graph, "--beta", "1/2", "--json")
    assert solved.rows[0].keys() >= {"optimum", "attained", "lower", "upper", "path", "penalties", "reward"}
    options = "--beta", "1/2", "--reward", solved.rows[0]["reward"], "--json"
    (fenced,) = run("walk", graph, "--penalties", "-", *options, stdin=solved.stdout).rows
    assert (fenced["motivating"], fenced["visited"], fenced["abandons_at"]) == (True, solved.rows[0]["path"], [])
    (free,) = run("walk", graph, *options).rows
    assert (free["motivating"], free["abandons_at"], free["needed_reward"]) == (False, ["all-nighter"], "16")
    (subgraph,) = run("solve", graph, "--beta", "1/2", "--method", "prohibit", "--json").rows
    assert {"source": "start", "target": "browse"} in subgraph["removed"]
    refused = run("solve", graph, "--beta", "1/2", "--reward", 1, "--json")
    assert refused.rows[0].items() >= {"motivating": False, "reward": "1", "path": None, "penalties": None}.items()
    assert "penalties" in run("walk", graph, "--penalties", "-", *options, stdin=refused.stdout, code=2).stderr


@given(st.fractions(), st.sampled_from([0, 1, 6000]))
def test_numbers_read_back_at_any_length(number, power):
    number *= F(11, 7) ** power
    assert exact(fraction_text(number)) == number
    assert len(readable(number)) < 80


def test_number_spellings():
    assert {exact(text) for text in ("1/5", "0.2", "2e-1", " .20 ", "+2 / 10", 0.2)} == {F(1, 5)}
    assert [readable(number) for number in (F(5), F(2753, 500), F(1, 3))] == [
        "5",
        "2753/500 = 5.506",
        "1/3 ≈ 0.33333333",
    ]
