import random
import re
from collections import Counter
from fractions import Fraction as F
from itertools import count

import oracles
import pytest
from random_routes import Fixed, nearly_right_route, small_formula, wild_route
from sample_gadgets import DearerTail
from support import EXAMPLES, FAULTS

import pathfence as pf
from pathfence import Clauses, Shortcut, Stop
from reduction.commands.prove import command as prove_run
from reduction.prover import fixpoint as sweeps
from reduction.prover.fixpoint import proved_tables
from reduction.routes.outline import outline_of


def test_the_papers_gadget_and_the_ladder(run):
    (row,) = run("prove", "--json").rows
    assert row.items() >= {
        "verdict": "proved", "gadget": "paper", "beta": "1/5", "epsilon": "1/1000", "ratio": "3381/3125",
        "bound": "2753/2500", "dearest_step": "1", "counterexample": None, "stops": 9,
        "guarantee": "347/200", "versions": {"pathfence": pf.__version__},
    }.items()  # fmt: skip
    assert row["cheats"][0] == {"name": "a false literal, at the step onto v", "looks": "2753/2500"}
    ladder = pf.prove("ladder")
    assert (ladder.verdict, ladder.stops) == ("proved", 13)
    assert 0 <= 1 + F(6, 29) - F(1, 600) - ladder.bound < F(1, 10**12)


@pytest.mark.parametrize("options", [["--ratio", "1.1013"], ["--ratio", "1.1012"], ["--epsilon", "32/1875", "--force"]])
def test_a_claim_past_the_bound_is_refuted_and_verify_agrees(run, options):
    (row,) = run("prove", *options, "--json", code=1).rows
    assert (row["verdict"], row["at_fault"]) == ("refuted", "a false literal, at the step onto v")
    run("verify", "-", *options, stdin=pf.Formula.of(row["counterexample"]).to_dimacs(), code=1)


@pytest.mark.long
def test_every_proved_route_stands_up_to_the_exact_solver():
    rng, seen = random.Random(0), Counter()
    for seed in range(60):
        gadget = nearly_right_route(seed)
        proof = pf.prove(gadget)
        seen[proof.verdict, seed % 3 == 0] += 1
        if proof.verdict == "refuted":
            assert {"equivalence", "gap"} & set(pf.verify(proof.counterexample, gadget=gadget).failed)
        if proof.verdict == "proved":
            for clauses in ([[1], [-1]], *(small_formula(rng) for _ in range(4))):
                result = pf.verify(clauses, gadget=gadget, ratio=proof.bound - F(1, 10**20))
                assert (result.verdict, result.motivating) == ("confirmed", oracles.satisfiable(clauses)), seed
    assert min(seen[verdict, nested] for verdict in ("proved", "refuted") for nested in (True, False)) >= 3, seen


def test_the_bound_and_the_dearest_step_of_any_route_enclose_the_exact_optimum():
    seen = Counter()
    for gadget in (*map(wild_route, range(60)), *map(nearly_right_route, range(12))):
        tables, beta = proved_tables(outline_of(gadget.parts), gadget.default_beta), gadget.default_beta
        if tables.bound:
            assert not pf.solve(pf.reduce([[1], [-1]], gadget=gadget), (tables.bound - F(1, 10**20)) / beta).motivating
            seen["bound"] += 1
        if tables.dearest_step is not None:
            assert pf.solve(pf.reduce([[1, 2], [-1]], gadget=gadget), tables.dearest_step / beta).motivating
            seen["dearest step"] += 1
    assert min(seen["bound"], seen["dearest step"]) >= 30, seen


def test_a_step_that_is_too_dear_is_named():
    proof = pf.prove(DearerTail)
    assert (proof.verdict, proof.at_fault, proof.dearest_step) == ("refuted", "the step onto u5", F("1.1"))
    assert proof.counterexample == [[1]]


def test_a_true_claim_that_the_tables_cannot_reach_is_unproved():
    """A shortcut that she may take at no harm: it leads to where her step would have led."""
    parts = list(pf.PaperGadget().route(F(1, 5), F(1, 1000)))
    parts[-2] = Stop("u5", parts[-2].cost, Shortcut("t", 0, 1))
    proof = pf.prove(Fixed(parts), ratio="1.05")
    assert (proof.verdict, proof.counterexample, proof.at_fault) == ("unproved", None, "the shortcut from u5 to t")


def test_the_empty_formula_is_an_instance_of_its_own():
    """From u0, the edge to a literal is a little cheaper than the edge to u1 that the empty formula has instead."""
    parts = list(pf.PaperGadget().route(F(1, 5), F(1, 1000)))
    parts[1:3] = [Stop("u0", "0.412"), Clauses(Stop("v", "0.5", Shortcut("w", "0.64"))), Stop("u1", "0.511")]
    proof = pf.prove(Fixed(parts))
    assert proof.dearest_step <= 1 < proof.bound
    assert (proof.verdict, proof.counterexample) == ("refuted", [])


def test_nothing_that_changes_the_graph_is_proved(monkeypatch):
    class SameForNow(pf.PaperGadget):
        def edges(self, formula, beta, epsilon):
            return [*super().edges(formula, beta, epsilon), *[("s", "t", 0)] * (len(formula.clauses) > 10_000)]

    class Drifting(pf.PaperGadget):
        calls = count()

        def route(self, beta, epsilon):
            return super().route(beta, epsilon * (1 + F(next(self.calls), 10**6)))

    borrowed = pf.PaperGadget()
    borrowed.edges = pf.LadderGadget().edges
    verdicts = [pf.prove(gadget).verdict for gadget in (SameForNow, Drifting, borrowed)]
    assert verdicts == ["unproved", "refuted", "refuted"]  # the last two give penalties for another graph than theirs
    assert pf.prove(SameForNow, all_parameters=True).verdict == "unproved"
    monkeypatch.setattr(pf.RouteGadget, "edges", lambda self, *_: [("s", "t", 1)])
    assert pf.prove().verdict == "refuted"


def test_a_route_without_a_ratio_claims_a_round_number_below_its_bound():
    proof = pf.prove(f"{EXAMPLES / 'my_route.py'}:Mine")
    assert (proof.verdict, proof.ratio) == ("proved", F("1.12"))
    assert proof.ratio < proof.bound <= proof.ratio + F(1, 1000)


def test_refusals_and_limits(run, monkeypatch):
    assert "campaign" in run("prove", "--gadget", f"{EXAMPLES / 'tight_gadget.py'}:Tight", code=2).stderr
    run("prove", "--all-parameters", "--beta", "1/5", code=2)
    assert run("prove", "--timeout", "1e-9", "--json", code=3).rows[0]["verdict"] == "unproved"
    monkeypatch.setattr(prove_run, "find_spec", lambda name: None)
    assert "[z3]" in run("prove", "--all-parameters", code=2).stderr


def test_a_rounded_float_is_named_with_its_cure_and_refutes_nothing(run):
    gadget = f"{FAULTS / 'float_cost.py'}:Mine"
    proof = pf.prove(gadget)
    assert proof.verdict == "unproved"
    for text in (proof.reason, pf.verify([[1]], gadget=gadget).checks[0].why):
        assert "the float 1.1600000000000001" in text
        assert "Fraction" in text
        assert "≈1.00000000000000003, and she accepts at most 1" in text
    assert "float 0.8" in pf.prove(gadget, all_parameters=True).reason
    assert pf.prove(gadget, ratio=2).verdict == "refuted"


def test_no_message_shows_two_different_numbers_as_equal(run, tmp_path):
    hair = F(1, 10**12)
    output = run("prove", "--ratio", F("1.1012") - hair).stdout
    assert re.search(r"= 1\.101199999999\nbound +1\.1012 ", output)
    output = run(
        "verify", EXAMPLES / "pigeons.cnf", EXAMPLES / "figure2.cnf", "--ratio", "1.1012001", "--optimum", code=1
    ).stdout
    assert "accepts up to 1.1012001" in " ".join(output.split())
    third = F(1, 3)
    edges = [("s", "a", third), ("s", "b", third + hair), ("a", "t", 0), ("b", "t", 0)]
    pf.write_graph(pf.TaskGraph.from_edges(edges, "1/2"), tmp_path / "g.json")
    for command in (["walk"], ["solve", "--path", "s,a,t"]):
        assert "≈0.333333333334" in run(*command, tmp_path / "g.json").stdout
    assert "1.101199999999" in pf.prove(ratio=F("1.1012") - hair)._repr_html_()


@pytest.mark.parametrize("table", ["_low_table", "_high_table"])
def test_wrong_sweeps_prove_nothing(monkeypatch, table):
    entry = 10**40 if table == "_low_table" else 0

    def wrong(rules, *_, **__):
        entries = [[entry] * (depth + 1) for depth in rules.depth]
        return (entries, True) if table == "_low_table" else entries

    monkeypatch.setattr(sweeps, table, wrong)
    with pytest.raises(AssertionError, match="do not meet their inequalities"):
        sweeps.proved_tables(outline_of(pf.PaperGadget().route(F(1, 5), F(1, 1000))), F(1, 5))
