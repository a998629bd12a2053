"""What callers pass from Python: file objects, other iterables, floats, and results used as conditions."""

import ast
import gzip
import inspect
import io
import json
import re
from fractions import Fraction as F
from itertools import repeat

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CONTRADICTION, EXAMPLES, ROOT

import pathfence as pf
from cnf import formula
from reduction.model.numbers import exact


def test_file_objects_are_read_as_files():
    data = CONTRADICTION.read_bytes()
    for opened in (
        lambda: io.BytesIO(data),
        lambda: io.StringIO(data.decode()),
        lambda: gzip.open(io.BytesIO(gzip.compress(data))),  # noqa: SIM115
        lambda: gzip.open(io.BytesIO(gzip.compress(data)), "rt"),  # noqa: SIM115
    ):
        assert pf.read_formula(opened()).clauses == ((1,), (-1,))
        assert pf.verify(opened()).satisfiable is False
        assert pf.measure_gap(opened(), beta="1/5")[0].formulas == 1
    with open(EXAMPLES / "alice.json") as stream:
        graph = pf.read_graph(stream)
    assert pf.check(graph, io.StringIO(json.dumps(pf.solve(graph, certify=True).certificate))).verified
    with pytest.raises(pf.InputError, match=r"alice\.json: cannot be read: .*closed"):
        pf.read_graph(stream)


@pytest.mark.parametrize(
    "thing",
    [b"", b"1 0", [b"1 0\n"], [bytearray(b"1")], [""], {}, {(1, 2): 3}, [{1: False}], [[True]], [[1.0]], None, 3,
     nx.DiGraph([((1, 2), (3, 4))]), nx.DiGraph([(1, 2)]).edges, [io.BytesIO()], pf.alice()],
    ids=lambda thing: type(thing).__name__,
)  # fmt: skip
def test_nothing_else_is_taken_for_clauses(thing):
    for function in (pf.verify, pf.reduce, pf.Formula.of):
        with pytest.raises(pf.InputError):
            function(thing)


def test_clauses_in_any_container_but_not_without_end(monkeypatch):
    assert pf.Formula.of(clause for clause in [{1}, range(1, 3), iter([-2])]).clauses == ((1,), (1, 2), (-2,))
    monkeypatch.setattr(formula, "MAX_SIZE", 10)
    for endless in (repeat([1]), [repeat(1)]):
        with pytest.raises(pf.InputError, match="size limit"):
            pf.Formula.of(endless)


def test_nothing_else_is_taken_for_a_graph():
    lookalike = type("Graph", (), {"is_directed": lambda self: True})()
    for thing in (object(), None, lookalike, nx.DiGraph):
        for function in (pf.from_networkx, pf.optimize, pf.read_graph):
            with pytest.raises(pf.InputError):
                function(thing)
    for edges in (["st5"], [b"st5"], "st5", None):
        with pytest.raises(pf.InputError, match="triple"):
            pf.TaskGraph.from_edges(edges, 1)


def test_a_float_third_is_a_third():
    assert pf.walk(pf.alice(beta=1 / 3)).motivating
    assert pf.walk(pf.alice(beta="1/2").with_values(beta=1 / 3)).motivating
    assert [exact(x) for x in (0.333333333333, 0.1 + 0.2, -2 / 7)] == [
        F("0.333333333333"),
        F("0.30000000000000004"),
        F(-2, 7),
    ]


@given(st.integers(0, 10**5), st.integers(1, 10**4), st.integers(0, 10**12 - 1), st.integers(-30, 30))
def test_a_float_means_what_was_typed(numerator, denominator, digits, exponent):
    assert exact(numerator / denominator) == F(numerator, denominator)
    assert exact(float(f"{digits}e{exponent}")) == F(f"{digits}e{exponent}")


def test_every_function_that_takes_a_graph_takes_its_file_and_beta(tmp_path):
    file = EXAMPLES / "thesis.csv"
    graph = pf.read_graph(file, beta="1/2")
    arguments = {
        "solve": [12], "check": [pf.solve(graph, 12, certify=True).certificate],
        "path_and_fence": [pf.optimize(graph).path, 1], "write_graph": [tmp_path / "g.json"],
        "draw": [tmp_path / "g.html"],
    }  # fmt: skip
    functions = {name: member for name in pf.__all__ if inspect.isfunction(member := getattr(pf, name))}
    takers = [
        name for name, member in functions.items() if {"graph", "subject"} & {*inspect.signature(member).parameters}
    ]
    assert len(takers) == 11
    for name in takers:
        results = [
            functions[name](given, *arguments.get(name, []), beta="1/2")
            for given in (graph, file, str(file), io.StringIO(file.read_text()), graph.with_values(beta=1))
        ]
        results = [(result.graph, [*result.edges]) for result in results] if name == "to_networkx" else results
        assert results == results[:1] * 5, name


def test_messages_name_arguments_in_python_and_flags_in_the_command(run):
    with pytest.raises(pf.InputError, match='`beta="1/2"`'):
        pf.optimize(EXAMPLES / "thesis.csv")
    assert "--beta 1/2" in run("solve", EXAMPLES / "thesis.csv", code=2).stderr
    assert "`timeout=`" in pf.campaign(random=2, timeout=1e-9, jobs=2).error
    assert "--timeout" in run("campaign", "--random", 2, "--timeout", "1e-9", "--jobs", 2, code=3).stderr


def test_no_message_of_the_library_spells_out_a_flag():
    """The two files left out write a command line, and read a file that only the command reads."""

    def is_for_the_terminal(node):
        takes_the_console = any(argument.arg == "console" for argument in node.args.args)
        return takes_the_console or node.name == "_tuning_lines"

    for file in (*ROOT.glob("cnf/*.py"), *ROOT.glob("reduction/**/*.py")):
        if file.parent.name != "terminal" and file.name not in ("replay.py", "evidence_files.py"):
            nodes = list(ast.walk(ast.parse(file.read_text())))
            exempt = {node.value for node in nodes if isinstance(node, ast.Expr)}  # docstrings
            for node in nodes:
                if isinstance(node, ast.FunctionDef) and is_for_the_terminal(node):
                    exempt.update(ast.walk(node))
            texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in exempt]
            assert not re.search(r"(?<!all with )--[a-z]", "\n".join(texts)), file
