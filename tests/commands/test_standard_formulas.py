"""The default test must fail on a wrong gadget, and say what it covered."""

import hashlib
from itertools import permutations, product

import oracles
import pytest
import wrong_gadgets
from support import CONTRADICTION
from wrong_gadgets import Right

import pathfence as pf
from cnf import standard
from cnf.standard import standard_formulas
from reduction.gadgets.parameters import configure
from reduction.verification.standard import formulas_that_fit

WRONG = [kind for kind in vars(wrong_gadgets).values() if isinstance(kind, type) and Right in kind.__bases__]


class RaisesOnThreeLiterals(Right):
    def node(self, i, j, literal):
        return f"v{i}_{'ab'[j - 1]}"


class RepeatsAnEdge(Right):
    def edges(self, formula, beta, epsilon):
        edges = super().edges(formula, beta, epsilon)
        return edges + edges[:1] * (len(formula.clauses) > 2)


class Exponential(Right):
    def edges(self, formula, beta, epsilon):
        spare = [edge for n in range(4 ** len(formula.variables)) for edge in (("s", f"x{n}", 9), (f"x{n}", "t", 9))]
        return super().edges(formula, beta, epsilon) + spare


class MisreadsLargeNumbers(pf.PaperGadget):
    def assignment(self, formula, path):
        return {k: value for k, value in super().assignment(formula, path).items() if k < 10}


class LosesTheThirdLiteral(pf.PaperGadget):
    def edges(self, formula, beta, epsilon):
        return super().edges(pf.ThreeCnf(tuple(c[:2] for c in formula.clauses), formula.variables), beta, epsilon)


def test_the_list_changes_only_with_its_version():
    text = "".join(formula.to_dimacs() for formula in standard_formulas())
    assert (standard.VERSION, hashlib.sha256(text.encode()).hexdigest()[:12]) == (1, "d8b12edb18e8")


def test_each_clause_is_there_with_each_literal_as_the_only_true_one():
    formulas = {frozenset(formula.clauses) for formula in standard_formulas()}
    for width in (2, 3):
        for order, signs in product(permutations(range(1, width + 1)), product((1, -1), repeat=width)):
            clause = tuple(variable * sign for variable, sign in zip(order, signs))
            for true in (*clause, None):
                assert {clause, *((x if x == true else -x,) for x in clause)} in formulas


def test_formulas_with_two_digits_have_both_answers():
    mixed = [f for f in standard_formulas() if len(f.clauses) > 15 and {2, 3} <= set(map(len, f.clauses))]
    answers = [oracles.satisfiable(formula.clauses) for formula in mixed if len(formula.occurring()) >= 10]
    assert min(answers.count(True), answers.count(False)) >= 5


@pytest.mark.parametrize("gadget", WRONG)
def test_the_default_fails_on_a_wrong_gadget_with_a_shrunk_formula(gadget):
    with pytest.raises(AssertionError, match=r"(?s)shrunk.*\np cnf \d+ \d+\n.*pathfence verify -") as failure:
        pf.assert_reduction(gadget)
    assert " 0 refuted, 0 undecided, 0 errors" not in str(failure.value)


@pytest.mark.parametrize("method", ["learn", "enumerate"])
@pytest.mark.parametrize("gadget", [Right, "paper", "ladder", pytest.param("tower", marks=pytest.mark.long)])
def test_the_default_passes_a_right_gadget(gadget, method):
    summary = pf.assert_reduction(gadget, method=method)
    assert (summary.confirmed, summary.left_out, summary.warnings) == (len(standard_formulas()), 0, [])
    assert (summary.family, summary.widths, summary.seed) == ("standard", [1, 2, 3], None)


@pytest.mark.parametrize(
    ("gadget", "sizes", "cause"), [("RaisesOnThreeLiterals", [3], "IndexError"), ("RepeatsAnEdge", [1] * 3, "repeated")]
)
def test_a_gadget_that_breaks_on_some_formula_gets_it_shrunk(run, tmp_path, gadget, sizes, cause):
    options = "campaign", "--gadget", f"{__file__}:{gadget}", "--log", tmp_path / "log"
    (row,) = run(*options, "--json", code=2).rows
    assert (list(map(len, row["counterexample"])), cause in row["why"]) == (sizes, True)
    assert row["replay"] in run(*options, code=2).stdout
    with pytest.raises(AssertionError, match=f"(?s)breaks the gadget's code.*p cnf.*{cause}"):
        pf.assert_reduction(globals()[gadget])


@pytest.mark.parametrize("gadget", [pytest.param("tower:3", marks=pytest.mark.long), f"{__file__}:Exponential"])
def test_a_gadget_that_grows_fast_gets_the_formulas_that_fit(run, gadget, monkeypatch):
    monkeypatch.setattr("reduction.verification.standard.MAX_NODES", 200)
    (row,) = run("campaign", "--no-strict", "--gadget", gadget, "--json").rows
    assert 0 < row["confirmed"] == len(standard_formulas()) - row["left_out"] < len(standard_formulas())
    assert f"{row['left_out']} standard formulas" in " ".join(
        run("campaign", "--no-strict", "--gadget", gadget).stdout.split()
    )


def test_a_log_of_the_standard_formulas_resumes_and_fits_no_others(run, tmp_path):
    options = "campaign", "--log", tmp_path / "log", "--json"
    assert run(*options).rows == run(*options).rows
    assert len((tmp_path / "log").read_text().splitlines()) == 1 + len(standard_formulas())
    assert "other settings" in run(*options, "--exhaustive", 2, 4, code=2).stderr


def test_the_planted_slips_need_the_standard_formulas():
    missed = {result.fault for result in pf.hunt_faults(exhaustive=(2, 4)) if not result.caught}
    assert missed == {
        *("tenth-clause-lost", "third-literal-lost", "third-sign-flipped", "signs-out-of-order", "tautology-halved"),
        *("repeated-literal-lost", "repeated-clause-lost", "empty-is-false", "one-digit"),
    }


@pytest.mark.parametrize("gadget", ["ThirdLiteralLost", "OneSignForEachVariable", "ThirdSignFlipped"])
@pytest.mark.parametrize("files", [[], [CONTRADICTION]])
def test_gap_does_not_hold_for_a_wrong_graph(run, gadget, files):
    (row,) = run("gap", *files, "--gadget", f"wrong_gadgets:{gadget}", "--beta", "1/5", "--json", code=1).rows
    assert (row["holds"], oracles.satisfiable(row["counterexample"])) == (False, True)


def test_gap_on_ones_own_file_still_tests_the_unsatisfiable_standard_formulas(run):
    clauses = "1 0 1 0 -1 0 -1 0"  # its ratio is above the claim, and that of (x)(not x) is not
    options = "gap", "-", "--gadget", "sample_gadgets:Boastful", "--beta", "1/5"
    (row,) = run(*options, "--json", stdin=clauses, code=1).rows
    assert (row["holds"], row["measured"], row["counterexample"]) == (False, "2817/2500", [[1], [-1]])
    assert "unsatisfiable formula (x1)(¬x1)" in " ".join(run(*options, stdin=clauses, code=1).stdout.split())


def test_prove_tries_the_standard_formulas():
    assert pf.prove(LosesTheThirdLiteral).verdict == "refuted"
    proof = pf.prove(MisreadsLargeNumbers)
    assert (proof.verdict, proof.failed, proof.counterexample) == ("refuted", ["backward"], [[10]])


def test_a_route_that_overrides_its_edges_is_sized_by_them():
    class Repeats(pf.PaperGadget):
        def edges(self, formula, beta, epsilon):
            return super().edges(pf.ThreeCnf(formula.clauses * 1500, formula.variables), beta, epsilon)

    fitting = formulas_that_fit([configure(Repeats)])
    assert {len(formula.clauses) for formula in fitting} == {0, 1}
