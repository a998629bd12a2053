"""`score` on what real solvers write, on paths, and on heuristics."""

import json
import subprocess
from fractions import Fraction as F
from pathlib import Path

import cvc5
import networkx
import pytest
from support import BIN, generate_as_0_6, pigeons
from test_challenge import write
from test_milp import highs, scip

import pathfence as pf

TINY = {"variables": 1, "clauses": 2, "count": 2, "seed": 1}  # the first is satisfiable, and the second is not


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()


def generated(form):
    instances = generate_as_0_6("c", format=form, **TINY)
    assert [instance.satisfiable for instance in instances] == [True, False]
    return sorted(Path("c").glob(f"*.{form}"))


def scored(answers="out"):
    return [(row.outcome, row.motivating, row.ratio) for row in pf.score("c/manifest.jsonl", answers)]


def optimum_of_the_second():
    return pf.verify("c/instance-0002.cnf", optimum=True).optimum_ratio


@pytest.mark.parametrize(("form", "style"), [("mps", 0), ("lp", 0), ("mps", 1), ("mps", 3), ("mps", 4)])
def test_highs_proves_both_answers(form, style):
    for model in generated(form):
        solver = highs(model)
        solver.run()
        solver.writeSolution(f"out/{model.stem}.sol", style)
    assert scored() == [("verified", True, 1), ("right", False, optimum_of_the_second())]


def test_scips_file_states_no_status_unless_its_shell_wrote_it():
    for model in generated("lp"):
        solver = scip(model)
        solver.optimize()
        solver.writeBestSol(f"c/{model.name}.sol")  # beside the models
    assert scored("c") == [("verified", True, 1), ("open", None, optimum_of_the_second())]
    second = Path("c/instance-0002.lp.sol")
    second.write_text("solution status: optimal solution found\n" + second.read_text())
    assert scored("c")[1][:2] == ("right", False)


def test_no_solution_is_no_answer(run):
    model = generated("mps")[0]
    infeasible, hurried, nothing = highs(model), highs(model), scip(model)
    hurried.setOptionValue("time_limit", 1e-9)
    infeasible.changeColBounds(0, 0, 1)
    nothing.setParam("limits/time", 0)
    for solve, save, cause in (
        (infeasible.run, lambda path: infeasible.writeSolution(path, 0), "always has a solution"),
        (infeasible.run, lambda path: infeasible.writeSolution(path, 1), "always has a solution"),
        (hurried.run, lambda path: hurried.writeSolution(path, 0), "time limit"),
        (nothing.optimize, nothing.writeBestSol, "no solution"),
    ):
        solve()
        save("out/instance-0001.sol")
        row = run("score", "c/manifest.jsonl", "out", "--json").rows[0]
        assert (row["outcome"], cause in row["reason"]) == ("open", True)


def test_a_path_at_the_time_limit_is_no_claim():
    solver = highs(generated("mps")[1], mip_max_improving_sols=1)
    solver.run()
    solver.writeSolution("out/instance-0002.sol", 0)
    text = Path("out/instance-0002.sol").read_text().split("\n")
    Path("out/instance-0002.sol").write_text("\n".join([text[0], "Time limit reached", *text[2:6], *text[8:]]))
    outcome, motivating, ratio = scored()[1]
    assert (outcome, motivating, ratio >= optimum_of_the_second()) == ("open", None, True)


def cvc5_output(script):
    solver = cvc5.Solver(terms := cvc5.TermManager())
    parser = cvc5.InputParser(solver, symbols := cvc5.SymbolManager(terms))
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(script))
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, symbols)
    return said


def z3_output(script, *options):
    return subprocess.run([BIN / "z3", *options, script], capture_output=True, text=True).stdout


@pytest.mark.parametrize("output", [cvc5_output, z3_output])
def test_smt_solvers(output):
    for script in generated("smt2"):
        Path(f"out/{script.name}.out").write_text(output(script))
    assert scored() == [("right", True, None), ("right", False, None)]


def test_an_smt_solver_out_of_time_has_no_answer():
    generated("smt2")
    pf.write_graph(pf.reduce(pigeons(4)), "hard.smt2")
    soft_limit = z3_output("hard.smt2", "-t:100", "-T:10")  # on a busy machine, z3 can miss the soft one
    for said in (z3_output("hard.smt2", "-T:1"), soft_limit, "", "cvc5 interrupted by timeout.\n"):
        Path("out/instance-0001.txt").write_text(said)
        assert scored()[0] == ("open", None, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [('(error "line 3")\n', "neither a line such as"), ("x0_1 1\n", "not one of this instance's model")],
)
def test_a_file_that_is_not_understood_is_named_and_the_others_are_scored(run, text, cause):
    generated("mps")
    Path("out/instance-0001.sol").write_text(text)
    Path("out/instance-0002.out").write_text("unsat\n")
    result = run("score", "c/manifest.jsonl", "out", code=2)
    assert all(part in result.stderr for part in ("instance-0001.sol", cause))
    assert "1 right, 1 open" in result.stdout


def first_answer(**evidence):
    (row, _) = pf.score("c/manifest.jsonl", write([{"file": "instance-0001", **evidence}]))
    return row


def test_a_path_is_evidence():
    graph = pf.read_graph(generated("json")[0])
    good = pf.solve(graph).path
    bad = networkx.shortest_path(pf.to_networkx(graph), graph.source, graph.target)  # it takes a shortcut
    assert first_answer(path=good).outcome == first_answer(path=good, motivating=True).outcome == "verified"
    assert first_answer(path=bad).needed_reward == pf.optimize(graph, path=bad).optimum > 5
    assert (first_answer(path=bad).outcome, first_answer(path=bad, motivating=True).outcome) == ("open", "wrong")
    assert "no edge" in first_answer(path=[good[0], good[-1]], motivating=True).reason


def test_noise_is_forgiven_and_a_real_miss_is_shown():
    graph = pf.read_graph(generated("json")[0])
    best = pf.solve(graph)
    last = tuple(best.path[-2:])  # it costs 1, and she accepts just that

    def with_extra(extra):
        penalties = [
            {"source": a, "target": b, "extra": float(x)} for (a, b), x in (best.penalties | {last: extra}).items()
        ]
        return first_answer(motivating=True, penalties=penalties, reward=5.000000000000001)

    assert [(row.outcome, row.ratio) for row in map(with_extra, (4e-15, -4e-15))] == [("verified", 1)] * 2
    miss = with_extra(F(6, 10_000))
    assert (miss.outcome, miss.reason, miss.ratio) == ("wrong", "its penalties need 5.003", F("1.0006"))


@pytest.mark.parametrize("form", ["json", "graphml", "csv"])
@pytest.mark.parametrize("options", ["", "--optimum", "--method approx", "--method lenient", "--method enumerate"])
def test_whatever_solve_writes_is_scored(run, form, options):
    generated(form)
    rows = run("solve", "c", "--beta", "1/5", *options.split(), "--json").rows
    first, second = scored(write(rows))
    assert first[2] == F(rows[0]["reward"]) / 5
    assert first[0] == ("verified" if first[2] <= 1 else "open")
    assert second[0] == ("right" if "motivating" in rows[1] else "open")
    assert "satisfiable instance(s): mean 1" in run("score", "c/manifest.jsonl", "answers.jsonl").stdout


def test_a_certified_optimum_settles_both_and_removed_edges_are_refused(run):
    generated("json")
    rows = run("solve", "c", "--optimum", "--certificates", "evidence", "--json").rows
    assert [outcome for outcome, *_ in scored(write(rows))] == ["verified"] * 2
    write(run("solve", "c", "--method", "prohibit", "--json").rows)
    assert "removes edges" in run("score", "c/manifest.jsonl", "answers.jsonl", code=2).stderr


def test_a_heuristics_open_row_says_why_and_a_folder_is_no_manifest(tmp_path):
    (row,) = generate_as_0_6(tmp_path := tmp_path / "c", variables=5, status="unsat", seed=1)
    path = pf.optimize(tmp_path / row.graph).path
    (answers := tmp_path / "answers.jsonl").write_text(json.dumps({"file": row.graph, "path": path}))
    (scored,) = pf.score(tmp_path / "manifest.jsonl", answers)
    assert (scored.outcome, scored.reason) == ("open", "its path needs 5.506, with no claim to be optimal")
    with pytest.raises(pf.InputError, match="give the manifest"):
        pf.score(tmp_path, answers)
