"""`score` marks what a MILP solver claimed, and nothing that it did not claim."""

import csv
import json
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest
from support import CONTRADICTION, DATA, PATIENCE, generate_as_0_6
from test_challenge import write
from test_milp import highs, scip

import pathfence as pf
from reduction.commands.score import solver_files

CASES = list(csv.DictReader((DATA / "answers/manifest.tsv").read_text().splitlines(), delimiter="\t"))
TINY = {"variables": 1, "clauses": 2, "count": 2, "seed": 1}  # the first is satisfiable, and the second is not


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()


def scored():
    return pf.score("c/manifest.jsonl", "out")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["folder"])
def test_files_that_real_solvers_wrote(run, monkeypatch, case):
    monkeypatch.setattr("reduction.commands.generate.command.check_gap_for_floats", lambda ratio: None)
    words = case["generate"].replace("--", "").split()
    generate_as_0_6("c", **dict(zip(words[::2], words[1::2])))
    folder = DATA / "answers" / case["folder"]
    rows = run("score", "c/manifest.jsonl", folder, "--json", code=int(case["exit"])).rows
    answered = {file.stem for file in folder.iterdir()}
    for row in (row for row in rows if Path(row["file"]).stem in answered):
        assert row["outcome"] == case["outcome"]
        assert case["message"] in (row["reason"] or row["error"] or "")


def run_highs(model, solution, gap, style=0):
    solver = highs(model, mip_rel_gap=gap or 1e-4)
    solver.run()
    solver.writeSolution(solution, style)


def run_scip(model, solution, gap):
    """Write the status as SCIP's shell does."""
    solver = scip(model)
    solver.setParam("limits/gap", gap)
    solver.optimize()
    solver.writeBestSol(solution)
    words = {"optimal": "optimal solution found", "gaplimit": "gap limit reached"}.get(solver.getStatus(), "infeasible")
    Path(solution).write_text(f"solution status: {words}\n{Path(solution).read_text()}")


def run_program(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    subprocess.run(list(map(str, command)), capture_output=True, timeout=PATIENCE)


SOLVERS = {
    "highs": run_highs,
    "highs table": lambda *arguments: run_highs(*arguments, style=1),
    "scip": run_scip,
    "cbc": lambda model, solution, gap: run_program("cbc", model, "ratio", gap, "solve", "solu", solution),
    "glpk": lambda model, solution, gap: run_program("glpsol", "--freemps", model, "--mipgap", gap, "-o", solution),
}


@pytest.mark.parametrize("gap", [0, 0.2])
@pytest.mark.parametrize("decide", [False, True])
@pytest.mark.parametrize("solver", SOLVERS)
def test_real_solvers_are_never_marked_wrong(solver, decide, gap):
    for instance in generate_as_0_6("c", format="mps", decide=decide, **TINY | {"count": 6}):
        SOLVERS[solver](f"c/{instance.graph}", f"out/{instance.graph}.sol", gap)
    for row in scored():
        settled = ("verified" if row.expected else "right", row.expected, None)
        may_stay_open = gap and not decide
        assert (row.outcome, row.motivating, row.error) in [settled, *[("open", None, None)] * bool(may_stay_open)]


def bad_path(number):
    """Return lines of `name value` for a path of that instance which needs more than 5."""
    graph = pf.reduce(f"c/instance-000{number}.cnf", scramble=generate_as_0_6("again", **TINY)[number - 1].scramble)
    shutil.rmtree("again")
    nodes, path = graph.nodes(), [graph.source]
    while path[-1] != graph.target:
        path.append(max((head for tail, head, _ in graph.edges() if tail == path[-1]), key=graph.position))
    assert pf.optimize(graph, path=path).optimum > 5
    return "".join(f"x{nodes.index(v)}_{nodes.index(w)} 1\n" for v, w in pairwise(path))


def highs_file(objective, bound):
    numbers = f"Objective {objective}\nObjective_bound {bound}\n"
    return f"Model status\nOptimal\n\n# Primal solution values\nFeasible\n{numbers}"


@pytest.mark.parametrize(
    ("header", "decide", "claim", "reason"),
    [
        ("", False, None, "no claim"),
        ("", True, True, "decision model"),
        ("# Objective value = 5.000004\n", False, True, "states the objective"),
        ("# Objective value = 5.00001\n", False, None, "no claim"),
        ("Value of objective function: 5\n", False, True, "states the objective"),
        (highs_file(9, "5.000004"), False, None, "lower bound"),
        (highs_file(9, "5.00001"), False, False, "lower bound"),
        (highs_file(9, "-inf"), False, False, "MIP gap"),
        ("Status:     INTEGER OPTIMAL\n", False, False, "MIP gap"),
        ("Status:     INTEGER NON-OPTIMAL\n", False, None, "no claim"),
        ("Status:     INTEGER UNDEFINED\n", True, None, "no solution"),
        ("Status:     INTEGER EMPTY\n", True, False, "infeasible"),
        ("Status:     INTEGER EMPTY\n", False, None, "always has a solution"),
        ("Optimal - objective value 9\n", False, False, "MIP gap"),
        ("Optimal\xa0– objective value 9 \r\n", False, False, "MIP gap"),
        (highs_file(9, 5).replace("\n", "  \n"), False, None, "lower bound"),
        ("Optimal (within gap tolerance) - objective value 9\n", False, None, "within a gap"),
        ("x99_98 0.002\n", True, None, "fractional"),
    ],
)
def test_each_rule_on_both_kinds_of_instance(header, decide, claim, reason):
    generate_as_0_6("c", format="lp", decide=decide, **TINY)
    for number in (1, 2):
        Path(f"out/instance-000{number}.sol").write_text(header + bad_path(number))
    satisfiable, unsatisfiable = scored()
    outcomes = {None: ("open", "open"), True: ("wrong", "wrong"), False: ("wrong", "right")}[claim]
    assert (satisfiable.outcome, unsatisfiable.outcome) == outcomes
    assert (satisfiable.motivating, unsatisfiable.motivating) == (claim, claim)
    assert reason in satisfiable.reason


def test_only_the_decision_model_is_marked_in_the_manifest(run):
    options = "generate", "--variables", 2, "--seed", 1, "--json", "--format"
    assert run(*options, "mps", "-o", "a").rows[0]["decide"] is True
    assert "decide" not in run(*options, "mps", "--minimize", "-o", "b").rows[0]
    assert "mps and lp" in run(*options, "smt2", "--decide", "-o", "c", code=2).stderr
    assert "mps and lp" in run("reduce", CONTRADICTION, "--decide", code=2).stderr


@pytest.mark.parametrize(("reward", "status"), [(1, "infeasible"), ("5.5", "infeasible"), ("5.506", "optimal")])
def test_reduce_writes_the_decision_model_for_any_reward(run, reward, status):
    run("reduce", CONTRADICTION, "--reward", reward, "-o", "model.lp")
    solver = scip("model.lp")
    solver.optimize()
    assert solver.getStatus() == status


@pytest.mark.parametrize(("form", "beta", "code"), [("mps", "9/10", 2), ("lp", "4/5", 0), ("smt2", "9/10", 0)])
def test_a_gap_that_is_too_small_for_floats_is_refused(run, form, beta, code):
    for command in (
        ["generate", "--variables", 1, "--format", form, "-o", "c"],
        ["reduce", CONTRADICTION, "-o", f"m.{form}"],
    ):
        assert ("too small for a model in floats" in run(*command, "--beta", beta, code=code).stderr) == bool(code)


@pytest.mark.parametrize(
    ("text", "motivating"),
    [("sat solver 1.0\nunsat\n", False), ("unsat.smt2\nsat\n(model)\n", True), ("sat-tool\nunknown\n", None)],
)
def test_only_a_whole_line_is_an_smt_answer(text, motivating):
    generate_as_0_6("c", format="smt2", **TINY)
    Path("out/instance-0001.out").write_text(text)
    assert (scored()[0].motivating, scored()[0].error) == (motivating, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("c Status:     INTEGER OPTIMAL\ns mip 226 152 o 5\n", "GLPK's raw solution"),
        ("Welcome to the CBC MILP Solver\n", "a solver's log"),
        ('{"SolutionInfo": {"Status": 2}}', "Gurobi's solution in JSON"),
        ("* pathfence-milp, version 1\nNAME pathfence\n", "a model"),
        ("sat/instance-0001.smt2\n", "begins with 'sat/instance"),
    ],
)
def test_another_format_is_refused_with_its_cause(text, cause):
    generate_as_0_6("c", format="mps", **TINY)
    Path("out/instance-0001.sol").write_text(text)
    assert all(words in scored()[0].error for words in (cause, "name value"))


def test_logs_are_passed_over_and_a_second_solution_is_not(run):
    generate_as_0_6("c", format="mps", **TINY)
    run_highs("c/instance-0001.mps", "out/instance-0001.sol", 0)
    Path("out/instance-0002.log").write_text("unsat\n")  # alone, it is the answer
    logs = {"instance-0001.log": "x", "instance-0001.out": "Running HiGHS", "instance-0001.err": "", "HiGHS.log": "x"}
    for name, text in logs.items():
        Path("out", name).write_text(text)
    result = run("score", "c/manifest.jsonl", "out")
    assert "1 verified, 1 right" in result.stdout
    assert all(f"{name}: was passed over" in result.stderr for name in logs)
    shutil.copy("out/instance-0001.sol", "out/instance-0001.txt")
    assert "keep one" in run("score", "c/manifest.jsonl", "out", code=2).stderr


def test_a_missing_certificate_or_folder_is_bad_input(run):
    generate_as_0_6("c", **TINY)
    write([{"file": "instance-0002", "motivating": False, "certificate": "absent.json"}])
    result = run("score", "c/manifest.jsonl", "answers.jsonl", "--json", code=2)
    assert (result.rows[1]["outcome"], "absent.json" in result.stderr) == ("open", True)
    write([{"file": "instance-0002", "motivating": False}])
    assert "no such folder" in run("score", "c/manifest.jsonl", "answers.jsonl", "--graphs", "absent", code=2).stderr


def test_truth_values_as_pandas_writes_them(run):
    generate_as_0_6("c", **TINY | {"count": 3})
    write([{"file": f"instance-000{n}", "motivating": value} for n, value in enumerate([1.0, 0.0, None], 1)])
    assert [row.outcome for row in pf.score("c/manifest.jsonl", "answers.jsonl")] == ["right", "right", "open"]
    write([{"file": "instance-0001", "motivating": 0.5}])
    assert "not '0.5'" in run("score", "c/manifest.jsonl", "answers.jsonl", code=2).stderr


def test_a_verified_row_shows_its_answer():
    generate_as_0_6("c", **TINY)
    Path("out/instance-0001.json").write_text(json.dumps({"path": pf.solve("c/instance-0001.json").path}))
    assert (scored()[0].outcome, scored()[0].motivating) == ("verified", True)


def test_the_time_limit_holds_while_a_solution_is_read(run, monkeypatch):
    generate_as_0_6("c", format="mps", **TINY)
    Path("out/instance-0001.sol").write_text("x0_1 0.0\n" * 3_000_000)
    values = []
    monkeypatch.setattr(solver_files, "exact", lambda *_: values.append(0) or 0)
    (row, _) = run("score", "c/manifest.jsonl", "out", "--timeout", "0.01", "--json", code=3).rows
    assert ("out of time" in row["stopped"], len(values) < 3_000_000) == (True, True)
