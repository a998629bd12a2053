"""With no option, a campaign fails every wrong gadget, says what it has not tested, and reports a failure promptly."""

import sys
from fractions import Fraction as F
from pathlib import Path

import end_gadgets
import more_slips
import pytest
import slips
from pysat.solvers import Glucose4
from support import EXAMPLES

import pathfence as pf
from cnf.standard import large_formulas
from reduction.verification import counterexample, reasons

FEW = {"exhaustive": (1, 2)}
RIGHT = {"Good", "Plain", "Route", "Base", "RouteBase"}
GADGETS = [
    (module, name)
    for module in (end_gadgets, slips, more_slips)
    for name, kind in vars(module).items()
    if isinstance(kind, type) and kind.__module__ == module.__name__
]


@pytest.fixture
def short_shrinking(monkeypatch):
    monkeypatch.setattr(counterexample, "_SHRINKING_SECONDS", 0.5)


@pytest.mark.long
@pytest.mark.parametrize(("module", "name"), GADGETS, ids=[name for _, name in GADGETS])
def test_the_default_tells_right_gadgets_from_wrong_ones(short_shrinking, tmp_path, module, name):
    (file := tmp_path / "gadgets.py").write_bytes(Path(module.__file__).read_bytes())  # some keep state
    summary = pf.campaign(gadget=f"{file}:{name}")
    assert bool(summary) == summary.passed == (name in RIGHT)


@pytest.mark.parametrize("size", [5, 75, 300])
def test_the_large_formulas_have_one_model_and_none(size):
    satisfiable, unsatisfiable = large_formulas(size)
    with Glucose4(bootstrap_with=satisfiable.clauses) as solver:
        assert solver.solve()
        model = solver.get_model()
        solver.add_clause([-model[variable - 1] for variable in satisfiable.occurring()])
        assert (len(satisfiable.occurring()), solver.solve()) == (size, False)
    with Glucose4(bootstrap_with=unsatisfiable.clauses) as solver:
        assert not solver.solve()


@pytest.mark.parametrize(("name", "verdict", "code"), [("Mask64", "refuted", 1), ("IdOffset", "error", 2)])
def test_a_slip_that_needs_size_is_reported_as_far_as_it_was_shrunk(run, short_shrinking, name, verdict, code):
    options = "campaign", "--exhaustive", 1, 2, "--no-strict", "--gadget", f"end_gadgets:{name}"
    (row,) = run(*options, "--json", code=code).rows
    assert (row["confirmed"], row["passed"], row["added"][-1]["verdict"]) == (3, False, verdict)
    assert "Shrinking ran out of time" in row["why"]
    run("verify", "-", *options[-2:], stdin=pf.Formula.of(row["counterexample"]).to_dimacs(), code=code)
    assert "... (the command below has all clauses)" in run(*options, code=code).stdout


def test_the_ends_of_the_claim_are_tried():
    class Narrow(pf.PaperGadget):
        def epsilon_bound(self, beta):
            if not F(1, 10) < beta < F(3, 10):
                raise pf.InputError("no claim")
            return super().epsilon_bound(beta)

    for gadget, ends in ((pf.PaperGadget(), (19, 991)), (Narrow(), (101, 302))):
        rows = pf.campaign(gadget=gadget, **FEW).other_parameters
        betas = [row.beta for row in rows]
        assert (min(betas), max(betas)) == tuple(F(end, 1009) for end in ends)
        for beta in (min(betas), max(betas), F(1, 5)):
            assert (beta, gadget.epsilon_bound(beta) * F(999, 1000)) in [(row.beta, row.epsilon) for row in rows]
        assert [row.ratio for row in rows] == [1 + beta * (1 - beta) ** 4 for beta in betas]


def test_a_campaign_gives_the_ratio_at_each_beta(run):
    options = "campaign", "--exhaustive", 1, 2, "--beta", "1/5", "--beta", "1/2"
    assert run(*options, "--json").rows[0]["ratios"] == ["3381/3125", "33/32"]
    assert "beta 1/5, ratio 1.08192\nbeta 1/2, ratio 1.03125\n" in run(*options).stdout


def test_a_campaign_without_an_unsatisfiable_formula_still_tests_the_ratio(run):
    options = "--random 20 --variables 10 --clauses 20 --seed 0 --beta 1/5 --epsilon 1/1000 --json"
    (row,) = run("campaign", "--gadget", "end_gadgets:Bold", *options.split(), code=1).rows
    assert (row["unsatisfiable"], row["failed"], row["counterexample"]) == (0, ["gap"], [[1], [-1]])


def test_a_campaign_without_three_literals_still_tries_one():
    summary = pf.campaign(gadget=f"{EXAMPLES / 'wrong_gadget.py'}:Wrong", exhaustive=(2, 2))
    assert (summary.confirmed, summary.passed, len(summary.counterexample[0])) == (36, False, 3)


def test_what_could_not_be_tested_is_named_and_is_no_pass(run, monkeypatch):
    monkeypatch.setattr("reduction.commands.campaign.added.ESSENTIAL_NODES", 20)
    outcome = run("campaign", "--exhaustive", 1, 2, code=3)
    assert "not tested: a clause of three literals of which only the last is true: its graph" in outcome.stderr
    assert "passed" not in outcome.stdout
    with pytest.raises(AssertionError, match="not tested"):
        pf.assert_reduction(**FEW)


def test_an_undecided_point_exits_3(run, tmp_path):
    (file := tmp_path / "slow.py").write_text(
        "import pathfence\n"
        "class Slow(pathfence.PaperGadget):\n"
        "    def penalties(self, formula, assignment, beta, epsilon):\n"
        "        if beta > 0.9:\n"
        "            raise pathfence.Undecided('out of time')\n"
        "        return super().penalties(formula, assignment, beta, epsilon)\n"
    )
    options = "campaign", "--exhaustive", 1, 2, "--gadget", f"{file}:Slow"
    assert "undecided: at beta 991/1009" in run(*options, code=3).stderr
    run(*options, "--no-strict")


@pytest.mark.parametrize("options", [[], ["--all-parameters"]])
def test_prove_refutes_a_gadget_whose_maps_fail(run, tmp_path, options):
    options = "--gadget", "end_gadgets:BadMaps", "--export", tmp_path / "proof", "--json", *options
    (row,) = run("prove", *options, code=1).rows
    assert (row["verdict"], row["failed"], row["at_fault"]) == ("refuted", ["forward"], "`penalties`")
    assert not (tmp_path / "proof").exists()


def test_prove_tries_the_maps_on_large_formulas_and_where_the_tables_say_nothing(short_shrinking):
    class Masked(pf.PaperGadget):
        def assignment(self, formula, path):
            return dict(list(super().assignment(formula, path).items())[:64])

    class OwnEdges(end_gadgets.BadMaps):
        def edges(self, formula, beta, epsilon):
            return list(super().edges(formula, beta, epsilon))

    assert [pf.prove(gadget).failed for gadget in (Masked, OwnEdges)] == [["backward"], ["forward"]]


def test_what_tune_writes_keeps_its_claim_when_a_cost_is_weakened(tmp_path):
    pf.tune(output=(file := tmp_path / "tuned.py"))
    ratio = pf.assert_reduction(f"{file}:Tuned", **FEW).ratios
    text = file.read_text()
    cost = text.partition('Stop("v", ')[2].partition(",")[0]
    file.write_text(text.replace(f'Stop("v", {cost}', f'Stop("v", Fraction({cost}) - Fraction(1, 20)'))
    weakened = pf.campaign(gadget=f"{file}:Tuned", **FEW)
    assert (weakened.ratios, weakened.failed) == (ratio, ["gap"])


@pytest.mark.parametrize(
    "imports",
    [
        "from {0} import LIMIT",
        "import {0}_outer",
        "import {0}_package.inner",
        "def later():\n    import {0}",
        "import importlib\nimportlib.import_module('{0}')",
    ],
)
def test_a_log_is_refused_once_a_helper_module_has_changed(run, tmp_path, imports):
    name = f"helper_{abs(hash(tmp_path))}"
    (tmp_path / f"{name}.py").write_text("LIMIT = 100\n")
    (tmp_path / f"{name}_outer.py").write_text(f"import json, {name}\n")
    (package := tmp_path / f"{name}_package").mkdir()
    (package / "inner.py").write_text("from . import innermost\n")
    (package / "innermost.py").write_text(f"import {name}\n")
    (tmp_path / "g.py").write_text(f"from pathfence import PaperGadget as G\n{imports.format(name)}\n")
    options = "verify", EXAMPLES / "figure2.cnf", "--gadget", f"{tmp_path / 'g.py'}:G", "--log", tmp_path / "log"
    run(*options)
    logged = (tmp_path / "log").read_text()
    assert [word for word in ("module json", "module pathfence") if word in logged] == []
    (tmp_path / "unrelated.py").write_text("")
    run(*options)
    (tmp_path / f"{name}.py").write_text("LIMIT = 5\n")
    assert f"the gadget's module {name} is not the one that was logged" in run(*options, code=2).stderr
    assert (tmp_path / "log").read_text() == logged


def test_a_path_object_on_the_import_path_loses_no_counterexample(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert pf.campaign(gadget=end_gadgets.Bold, **FEW).counterexample == [[1], [-1]]


def test_a_reason_is_worded_with_the_best_path_that_was_reached(monkeypatch):
    monkeypatch.setattr(reasons, "_SEARCH_SECONDS", 1e-9)
    result = pf.verify([[1, -2, 3], [-1], [2]], gadget=end_gadgets.ClampForward, beta="24/25")
    assert (result.verdict, result.error, "is too dear" in result.checks[0].why) == ("refuted", None, True)
