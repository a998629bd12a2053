"""`--csv`: the results of `verify`, `solve` and `score` as a table."""

import shutil
from pathlib import Path

import pandas
import pytest
from support import CONTRADICTION, EXAMPLES, FIGURE_2, generate_as_0_6
from test_challenge import write


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_verify_has_a_column_for_each_key_with_a_single_value(run):
    rows = run("verify", FIGURE_2, CONTRADICTION, "absent.cnf", "--optimum", "--json", "--csv", "t.csv", code=2).rows
    table = pandas.read_csv("t.csv")
    single = pandas.json_normalize(rows[:1]).drop(columns=["assignment", "failed", "checks"])
    assert sorted(table.columns) == sorted(single.columns)
    assert list(table["verdict"]) == ["confirmed", "confirmed", "error"]
    assert (list(table["optimum"][:2]), list(table["satisfiable"][:2])) == ([5, 5.506], [True, False])
    assert (table["beta"][0], table["search.paths"][1]) == (0.2, 9)
    assert table["seconds.total"][0] == rows[0]["seconds"]["total"]


@pytest.mark.parametrize("count", [1, 2])
def test_solve_has_a_row_for_each_file(run, count):
    files = [str(EXAMPLES / name) for name in ("figure3.json", "alice.json")[:count]]
    assert "optimum" in run("solve", *files, "--optimum", "--csv", "t.csv").stdout
    table = pandas.read_csv("t.csv")
    assert (list(table["file"]), list(table["optimum"])) == (files, [5, 6][:count])
    assert {"path", "penalties"}.isdisjoint(table.columns)


def test_score_has_a_row_for_each_instance(run):
    generate_as_0_6("c", variables=1, clauses=2, count=2, seed=1)
    run("score", "c/manifest.jsonl", write([{"file": "instance-0002", "motivating": True}]), "--csv", "t.csv", code=1)
    assert list(pandas.read_csv("t.csv")["outcome"]) == ["open", "wrong"]


@pytest.mark.parametrize(("name", "cell"), [("=1+1.cnf", "'=1+1.cnf"), ('a;"b",\n.cnf', '"a;""b"",\\n.cnf"')])
def test_a_files_name_stays_text(run, name, cell):
    shutil.copy(CONTRADICTION, name)
    run("verify", name, "--csv", "t.csv")
    assert Path("t.csv").read_text().splitlines()[1].startswith(f"{cell},confirmed,")


def test_the_table_replaces_no_input_or_log(run):
    shutil.copy(EXAMPLES / "essay.csv", "essay.csv")
    assert "also the input" in run("solve", "essay.csv", "--beta", 1, "--csv", "essay.csv", code=2).stderr
    assert "also the input" in run("verify", FIGURE_2, "--log", "log", "--csv", "log", code=2).stderr
