import gzip
import json
from fractions import Fraction as F

import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CONTRADICTION, EXAMPLES, FIGURE_2, pigeons

import pathfence as pf
from cnf.split import ThreeCnf
from reduction.model.dag import Configuration
from reduction.solver.goal import Witness
from reduction.solver.learning.search import Learning
from reduction.verification import checks as verifying

BAD = "p cnf 1 1\nnonsense\n"


@settings(max_examples=120)
@given(
    st.lists(st.lists(st.integers(-4, 4).filter(bool), max_size=5), max_size=8),
    st.sampled_from([("paper", "1/5"), ("paper", "0.9"), ("paper", "0.01"), ("ladder", "2/5"), ("ladder", "0.499")]),
)
def test_any_cnf_is_confirmed_with_its_true_status(clauses, choice):
    result = pf.verify(clauses, gadget=choice[0], beta=choice[1])
    assert (result.verdict, result.motivating) == ("confirmed", oracles.satisfiable(clauses))
    applicable = ["witness", "backward", "forward"] if result.motivating else ["gap"]
    assert [check.name for check in result.checks] == ["equivalence", *applicable]
    if result.motivating:
        assert all(set(clause) & set(result.assignment) for clause in clauses)


def test_json_keys(run):
    (row,) = run("verify", "-", "--json", "--optimum", stdin=gzip.compress(CONTRADICTION.read_bytes())).rows
    assert row.items() >= {
        "file": "-", "verdict": "confirmed", "satisfiable": False, "motivating": False, "assignment": None,
        "failed": [], "gadget": "paper", "beta": "1/5", "epsilon": "1/1000", "ratio": "3381/3125", "nodes": 13,
        "edges": 18, "error": None, "optimum": "2753/500", "optimum_ratio": "2753/2500", "attained": True,
    }.items()  # fmt: skip
    assert row["seconds"]["total"] >= row["seconds"]["search"] > 0 < row["seconds"]["sat"]


def test_the_verifier_can_fail(run):
    assert "32/1875" in run("verify", CONTRADICTION, "--epsilon", "32/1875", code=2).stderr
    assert run("verify", CONTRADICTION, "--epsilon", "32/1875", "--force", "--json", code=1).rows[0]["failed"] == [
        "gap"
    ]
    assert "gap failed" in run("verify", CONTRADICTION, "--epsilon", "32/1875", "--force", code=1).stdout
    assert "negative" in run("verify", CONTRADICTION, "--epsilon", "0.6", "--force", code=2).stderr


@pytest.mark.parametrize(("ratio", "code"), [("1.1054", 0), ("1.1054675", 1), ("1.1055", 1), ("0.9", 2)])
def test_the_gap_at_a_smaller_epsilon(run, ratio, code):
    run("verify", CONTRADICTION, "--beta", "1/4", "--epsilon", "1e-6", "--ratio", ratio, code=code)


def test_a_wrong_witness_is_caught(monkeypatch):
    monkeypatch.setattr(Learning, "find", lambda self, goal, tally: Witness([], Configuration(), goal.reward))
    assert "witness" in pf.verify(FIGURE_2).failed


def test_a_fault_in_the_splitting_is_caught(monkeypatch):
    monkeypatch.setattr(verifying, "split", lambda formula: ThreeCnf(tuple(c[:3] for c in formula.clauses), (1, 2, 3)))
    assert "equivalence" in pf.verify([[1, 2, 3, 4], [-1], [-2], [-3]]).failed


def test_all_inputs_are_tried_and_the_worst_sets_the_exit_code(run, tmp_path, monkeypatch):
    bad, hard = tmp_path / "bad.cnf", tmp_path / "hard.cnf"
    bad.write_text(BAD)
    hard.write_text(pigeons(12).to_dimacs())
    (row,) = run("verify", hard, "--timeout", 0.3, "--json", code=3).rows
    assert (row["verdict"], row["motivating"], row["failed"]) == ("undecided", None, [])
    monkeypatch.setattr("reduction.solver.enumeration.MAX_WORK", 10_000)
    rows = run("verify", hard, bad, tmp_path / "absent", FIGURE_2, "--method", "enumerate", "--json", code=2).rows
    assert [row["verdict"] for row in rows] == ["undecided", "error", "error", "confirmed"]
    assert "2 files: 1 error, 1 refuted" in run("verify", bad, CONTRADICTION, "--ratio", 2, code=1).stdout


def test_folders_and_certificate_names(run, tmp_path):
    for name in ("in/a/x.cnf", "in/b/x.cnf", "in/b/x.cnf.gz", "in/b/Y.CNF", "in/notes.txt"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(CONTRADICTION.read_bytes())
    out = tmp_path / "out"
    rows = run("verify", tmp_path / "in", "-", "--certificates", out, "--jobs", 2, "--json", stdin="1 0\n").rows
    assert len(rows) == 5
    stems = {str(path.relative_to(out)).removesuffix(".graph.json") for path in out.rglob("*.graph.json")}
    assert stems == {"a/x", "b/x.cnf", "b/x.cnf.gz", "b/Y", "stdin"}
    (row,) = run("check", out / "a/x.graph.json", out / "a/x.certificate.json", "--json").rows
    assert (row["verified"], row["motivating"], F(row["reward"])) == (True, False, F("5.4096"))
    assert "no CNF file" in run("verify", out, code=2).stderr


def test_a_log_is_reused_only_for_the_same_file_and_settings(run, tmp_path):
    file, log = tmp_path / "f.cnf", tmp_path / "log"
    file.write_text("p cnf 1 1\n1 0\n")
    first = run("verify", file, FIGURE_2, "--log", log, "--json").rows
    written = log.read_bytes()
    assert run("verify", file, FIGURE_2, "--log", log, "--json").rows == first
    assert "other settings" in run("verify", file, "--log", log, "--beta", "1/4", code=2).stderr
    assert log.read_bytes() == written
    file.write_bytes(CONTRADICTION.read_bytes())
    again = run("verify", file, "--log", log, "--json")
    assert again.rows[0]["satisfiable"] is False
    assert "changed" in again.stderr
    assert log.read_bytes().startswith(written)


def test_a_resumed_run_replaces_another_formulas_certificate(run, tmp_path):
    for folder, example in (("a", CONTRADICTION), ("b", FIGURE_2)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.cnf").write_bytes(example.read_bytes())
    for folder in "abaa":
        run("verify", tmp_path / folder / "x.cnf", "--log", tmp_path / "log", "--certificates", tmp_path)
    assert json.loads((tmp_path / "x.certificate.json").read_text())["motivating"] is False
    assert len((tmp_path / "log").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--beta", "1"], "strictly between"),
        (["--beta", "1/0"], "divides by zero"),
        (["--epsilon", "1e999999999"], "exponent"),
        (["--epsilon", "0"], "above 0"),
        (["--timeout", "0"], "positive"),
        (["--beta", "1/5", "--beta", "1/2"], "one value"),
        (["--gadget", "lader"], "unknown gadget"),
        (["--gadget", "ladder", "--beta", "1/2"], "below 1/2"),
        (["--gadget", "ladder", "--epsilon", "3/29", "--force"], "no number of rungs"),
        (["--no-such-option"], "No such option"),
    ],
)
def test_bad_options_get_a_short_error(run, options, cause):
    result = run("verify", FIGURE_2, *options, code=2)
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) <= 2
    assert not result.stdout


def test_the_default_epsilon_follows_the_bound():
    assert [pf.verify([], beta=beta).epsilon for beta in ("1/5", "1/10", "9/10")] == [F(1, 10**k) for k in (3, 4, 5)]


def test_the_api_raises_on_bad_input(tmp_path):
    for formula in ([[0]], [["x"]], [1, 2], tmp_path / "absent.cnf"):
        with pytest.raises(pf.InputError):
            pf.verify(formula)


def test_a_file_name_cannot_steer_the_terminal(run, tmp_path):
    file = tmp_path / "a\x1b]0;x\x07\nconfirmed.cnf"
    file.write_text("1 0\n")
    output = run("verify", file, FIGURE_2).output
    assert "\\x1b]0;x\\x07\\nconfirmed" in output
    assert "\x07" not in output


def test_reduce_prints_or_writes_the_same_graph(run, tmp_path):
    printed = run("reduce", FIGURE_2).stdout
    run("reduce", FIGURE_2, "-o", tmp_path / "g.json")
    assert printed == (tmp_path / "g.json").read_text()
    assert pf.read_graph(tmp_path / "g.json") == pf.read_graph(EXAMPLES / "figure2.json")
    assert json.loads(run("reduce", FIGURE_2, "--reward", "5.5").stdout)["graph"]["reward"] == "11/2"
    assert "ending" in run("reduce", FIGURE_2, "-o", tmp_path / "g.txt", code=2).stderr


def test_verify_files_does_what_the_command_does(run, tmp_path):
    for name, text in (("a.cnf", "1 0 -1 0"), ("b.cnf", BAD), ("c.cnf", "1 2 0"), ("d.txt", "p cnf 1 1\n1 0")):
        (tmp_path / "in" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "in" / name).write_text(text)
    log, out = tmp_path / "log", tmp_path / "out"
    results = pf.verify_files(tmp_path / "in", optimum=True, certificates=out, log=log, jobs=2)
    assert [result.verdict for result in results] == ["confirmed", "error", "confirmed"]
    assert "d.txt: left out" in results[0].warnings[-1]
    assert pf.check(out / "a.graph.json", out / "a.certificate.json").verified
    rows = run("verify", tmp_path / "in", "--optimum", "--certificates", out, "--log", log, "--json", code=2).rows
    assert [row["seconds"]["total"] for row in rows] == [result.seconds.total for result in results]  # from the log
    assert [result.file for result in pf.verify_files([FIGURE_2, CONTRADICTION])] == [str(FIGURE_2), str(CONTRADICTION)]


@pytest.mark.parametrize("many", [FIGURE_2.parent, [FIGURE_2, CONTRADICTION], [str(FIGURE_2)]])
def test_verify_points_to_verify_files(many):
    with pytest.raises(pf.InputError, match="verify_files"):
        pf.verify(many)


def test_an_iterator_of_clauses_is_a_formula_and_one_of_paths_is_not():
    assert pf.verify(iter([[1], [-1]])).satisfiable is False
    with pytest.raises(pf.InputError, match="verify_files"):
        pf.verify(FIGURE_2.parent.glob("*.cnf"))


@pytest.mark.parametrize("function", [pf.verify_files, pf.solve_files])
def test_the_lines_of_an_open_file_are_not_taken_for_paths(function):
    with FIGURE_2.open() as file, pytest.raises(pf.InputError, match="not an open file"):
        function(file)
