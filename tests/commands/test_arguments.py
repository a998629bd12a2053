"""No argument is dropped or misread."""

import json
import multiprocessing
import shutil
from fractions import Fraction as F
from pathlib import Path

import numpy
import pytest
from support import CONTRADICTION, DATA, EXAMPLES, FIGURE_2
from test_challenge import write

import pathfence as pf


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("kind", [float, numpy.int64, numpy.float32, F, str])
def test_a_whole_number_of_any_type_gives_the_same_files(kind):
    options = {"variables": 3, "clauses": 9, "count": 2, "seed": 1}
    for name, convert in (("plain", int), ("other", kind)):
        pf.generate(name, **{key: convert(value) for key, value in options.items()})
        pf.campaign(random=convert(3), variables=convert(3), seed=convert(1), jobs=convert(1), log=f"{name}/log")
        pf.write_graph(pf.reduce([[1]], scramble=convert(7), gadget=pf.TowerGadget(convert(1))), f"{name}/g.json")
    for file in Path("plain").iterdir():
        assert Path("other", file.name).read_bytes() == file.read_bytes()


@pytest.mark.parametrize("value", [21.3, True, "many", float("nan"), float("inf"), [[3]]])
@pytest.mark.parametrize(
    "call",
    [
        lambda value: pf.generate("out", variables=3, clauses=value),
        lambda value: pf.generate("out", variables=3, seed=value),
        lambda value: pf.generate("out", variables=value, family="parity"),
        lambda value: pf.generate("out", variables=3, count=value),
        lambda value: pf.campaign(exhaustive=(1, value)),
        lambda value: pf.hunt_faults(random=value),
        lambda value: pf.solve_files(EXAMPLES / "alice.json", jobs=value),
        lambda value: pf.reduce([[1]], scramble=value),
        lambda value: pf.read_formula(FIGURE_2, max_size=value),
        pf.alice,
        pf.TowerGadget,
    ],
)
def test_anything_else_is_bad_input(call, value):
    with pytest.raises(pf.InputError, match="must be a whole number"):
        call(value)


@pytest.mark.parametrize("function", [pf.prohibit, pf.compare])
def test_a_limit_may_also_be_infinite(function):
    assert function(pf.alice(), max_states=float("inf")) == function(pf.alice(), max_states=1e6)
    with pytest.raises(pf.InputError, match="must be a whole number"):
        function(pf.alice(), max_states=21.3)


@pytest.mark.parametrize("name", ["numpy-numbers", "float-seed"])
def test_manifests_that_were_stored_with_such_numbers_are_scored(name):
    challenge = DATA / "v4" / name
    path = pf.solve(challenge / "instance-0001.json").path
    (row,) = pf.score(challenge / "manifest.jsonl", write([{"file": "instance-0001", "path": path}]))
    assert row.outcome == "verified"


@pytest.mark.parametrize("command", ["solve", "walk"])
def test_the_last_value_of_a_repeated_option_counts(run, command):
    arguments = command, EXAMPLES / "essay.csv", "--json"
    result = run(*arguments, "--beta", "1/3", "--reward", 9, "--beta", "1/2", "--reward", 9)
    once = run(*arguments, "--beta", "1/2", "--reward", 9)
    assert [row | {"seconds": 0} for row in result.rows] == [row | {"seconds": 0} for row in once.rows]


def confirmed_with_two_jobs(_):
    return pf.campaign(exhaustive=(1, 2), jobs=2).confirmed


def test_jobs_run_in_the_same_process_inside_a_pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(confirmed_with_two_jobs, [0]) == [3]


@pytest.mark.parametrize("text", ["p cnf 1 1\n1 0\n", "c a\np cnf 1 999\n" + "1 0\n" * 999, "1 -2 0"])
def test_dimacs_text_in_place_of_a_name_is_called_that(run, text):
    with pytest.raises(pf.InputError, match=r"^.{,200}DIMACS text, and not a file's name; wrap it in io\.StringIO"):
        pf.verify(text)
    assert "give - as the name" in run("verify", text, code=2).stderr


def test_a_log_resumes_under_other_names_for_the_same_files(run, tmp_path, monkeypatch):
    shutil.copy(CONTRADICTION, "a.cnf")
    shutil.copy(EXAMPLES / "my_route.py", "g.py")
    run("verify", "a.cnf", "--log", "log", "--gadget", "g.py:Mine", "--certificates", "out")
    run("verify", "a.cnf", "--log", "plain")
    before = [Path(name).read_text() for name in ("log", "plain")]
    absolute = "--gadget", f"{tmp_path}/g.py:Mine", "--certificates", tmp_path / "out"
    run("verify", tmp_path / "a.cnf", "--log", "log", *absolute)
    monkeypatch.chdir("out")
    run("verify", tmp_path / "a.cnf", "--log", tmp_path / "plain")
    assert [(tmp_path / name).read_text() for name in ("log", "plain")] == before


@pytest.mark.parametrize(
    "command", [["verify"], ["solve"], ["reduce", FIGURE_2, "-o"], ["check", EXAMPLES / "alice.json"]]
)
def test_a_newline_in_a_name_forges_no_line(run, command):
    errors = run(*command, "absent/a\nconfirmed.json", code=2).stderr
    assert (errors.count("\n"), "a\\nconfirmed" in errors) == (1, True)


def test_the_refusal_of_an_epsilon_says_which_theorem_bounds_it(run):
    arguments = "verify", FIGURE_2, "--ratio", 1, "--epsilon"
    refusal = run(*arguments, "1/20", code=2).stderr
    assert all(words in refusal for words in ("bound of Theorem 4", "Theorem 2, for the ratio 1, does allow", "32/375"))
    assert "allows only" in run(*arguments, "1/10", code=2).stderr
    assert "Theorem" not in run(*arguments, "1/5", "--gadget", "ladder", code=2).stderr


def test_the_papers_theorems_are_not_quoted_for_a_subclass():
    class Changed(pf.PaperGadget):
        def prices(self, beta, epsilon):
            return super().prices(beta, 5 * epsilon)

    with pytest.raises(pf.InputError, match="epsilon") as refusal:
        pf.verify(FIGURE_2, gadget=Changed, epsilon="1/20")
    assert "Theorem" not in str(refusal.value)


def test_the_papers_gadget_is_proved_close_to_one_or_else_the_bound_is_called_unsettled():
    assert pf.prove(beta="49/50").verdict == "proved"
    proof = pf.prove(beta="9999/10000")
    assert (proof.verdict, proof.at_fault) == ("unproved", None)
    assert all(words in proof.reason for words in ("did not settle", "all_parameters"))


def test_a_table_of_proofs_explains_each_failure_and_shows_the_dearest_step(run):
    arguments = "prove", "--gadget", "sample_gadgets:DearerTail", "--beta", "1/5", "--beta", "1/4"
    output = run(*arguments, code=1).stdout
    assert all(words in output for words in ("At beta 1/5", "At beta 1/4", "dearest step", " 1.1 "))
    assert json.loads(run(*arguments, "--json", code=1).stdout.splitlines()[0])["dearest_step"] == "11/10"
