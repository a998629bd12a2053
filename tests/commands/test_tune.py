"""`tune` finds the reference values, and `prove` over several β."""

from fractions import Fraction as F

import pytest
from random_routes import Fixed, scaled, wild_route
from support import EXAMPLES

import pathfence as pf
from pathfence import Clauses, Shortcut, Stop, Variables
from reduction.commands import tune
from reduction.prover.z3 import cost_search as best_costs
from reduction.routes.outline import outline_of

CLOSE = F("0.0002")
PAPER = Fixed(pf.PaperGadget().route(F(1, 5), F(1, 1000)))


@pytest.mark.parametrize(
    ("gadget", "beta", "best"),
    [("paper", "1/5", "1.1240"), ("paper", "1/4", "1.1343"), ("paper", "1/3", "1.1379"), ("ladder", "2/5", "1.2069")],
)
def test_the_reference_values_with_their_limits(run, tmp_path, gadget, beta, best):
    (row,) = run("tune", "--gadget", gadget, "--beta", beta, "-o", tmp_path / "t.py", "--timeout", 600, "--json").rows
    assert F(best) - CLOSE <= F(row["bound"]) < F(row["limit"]) <= F(row["bound"]) + CLOSE
    assert F(row["before"]) == pf.prove(gadget, beta=beta).bound
    proof = pf.prove(f"{tmp_path / 't.py'}:Tuned")
    assert (proof.verdict, proof.beta, proof.bound) == ("proved", F(beta), F(row["bound"]))
    assert pf.verify([[1], [-1]], gadget=f"{tmp_path / 't.py'}:Tuned").verdict == "confirmed"


def test_costs_of_zero_are_a_fine_start_and_the_costs_found_are_simple():
    (row,) = pf.tune(scaled(PAPER, 0), timeout=600)
    assert (row.before, abs(row.bound - F("1.124")) < CLOSE) == (None, True)
    assert max(cost.denominator for cost in row.gadget.outline.all_costs()) < 10_000


def test_out_of_time_it_gives_the_best_so_far(monkeypatch):
    def no_time(_):
        raise pf.Undecided("out of time")

    monkeypatch.setattr(best_costs.BestCosts, "search", no_time)
    (row,) = pf.tune("tower", timeout=600)
    assert (row.limit, row.stopped, row.before) == (None, "out of time", F("1.2801"))
    assert row.bound >= F("1.2889") - CLOSE
    (row,) = pf.tune(timeout=1e-9)
    assert row.stopped
    assert row.bound == row.before


def test_a_shape_without_a_gap_gives_no_bound_and_no_file(run, tmp_path):
    (row,) = pf.tune(Fixed([Stop("s"), Clauses(Stop("v")), Variables(Stop("w")), Stop("t")]), output=tmp_path / "t.py")
    assert (row.bound, row.limit, row.stopped, list(tmp_path.iterdir())) == (None, None, None, [])


@pytest.mark.long
def test_whatever_it_reports_for_a_random_shape_stands_up_to_the_exact_search():
    rows = [row for seed in range(0, 40, 2) for row in pf.tune(wild_route(seed), timeout=5) if row.bound is not None]
    for row in (*rows, *pf.tune(PAPER, beta="2/3")):
        assert pf.assert_reduction(row.gadget, exhaustive=(1, 2), ratio=row.bound - F(1, 10**9)).confirmed == 3


def test_the_file_keeps_odd_names_as_text(tmp_path):
    names = iter(['"""', "a'b\\", "\nimport os", "ß", "{x}"])
    parts = [Stop(next(names), p.cost, *p.shortcuts) if getattr(p, "name", "")[:1] == "u" else p for p in PAPER.parts]
    pf.tune(Fixed(parts), output=tmp_path / "t.py", timeout=600)
    exec((tmp_path / "t.py").read_text(), made := {})
    written, given = (outline_of(route).stops for route in (made["Tuned"]().route(0, 0), parts))
    assert [stop.name for stop in written] == [stop.name for stop in given]
    assert Shortcut is made["Shortcut"]


def test_refusals(run, tmp_path, monkeypatch):
    (mine := tmp_path / "mine.py").write_text(text := (EXAMPLES / "my_route.py").read_text())
    assert "is also the input" in run("tune", "--gadget", f"{mine}:Mine", "-o", mine, code=2).stderr
    assert mine.read_text() == text
    assert "cannot be tuned" in run("tune", "--gadget", f"{EXAMPLES / 'tight_gadget.py'}:Tight", code=2).stderr
    assert ".py" in run("tune", "-o", tmp_path / "tuned.txt", code=2).stderr
    monkeypatch.setattr(tune, "find_spec", lambda name: None)
    assert "[z3]" in run("tune", code=2).stderr


def test_prove_over_several_values_of_beta(run, tmp_path):
    rows = run("prove", "--gadget", "ladder", "--sweep", "--plot", tmp_path / "p.svg", "--json").rows
    assert [(F(row["beta"]), row["verdict"]) for row in rows] == [(F(k, 20), "proved") for k in range(1, 10)]
    assert all(F(row["ratio"]) < F(row["guarantee"]) for row in rows)
    assert all(text in (tmp_path / "p.svg").read_text() for text in ("1.08192", "guarantee", "ladder"))
    output = run("prove", "--beta", "1/5", "--beta", "1/2", "--ratio", "1.1", code=1).stdout
    assert ("proved" in output, "At beta 1/2: " in output) == (True, True)
    for options in (["--sweep", "--beta", "1/5"], ["--sweep", "--export", tmp_path], ["--sweep", "--all-parameters"]):
        run("prove", *options, code=2)


def shape(value, *last):
    literal = Stop("l", 0, Shortcut("x", 0))
    return Fixed([Stop("s"), Clauses(literal), Stop("m"), Variables(value), *map(Stop, [*last, "t"])])


def test_a_shape_without_a_gap_gets_its_conflict_and_what_it_lacks():
    dead_end = Stop("x", 0, Shortcut("t", 0, 0))
    (short,), (plain,), (mended,) = map(pf.tune, (shape(dead_end), shape(Stop("x"), "p"), shape(dead_end, "p")))
    assert (short.bound, plain.bound, mended.bound > 1, mended.reason) == (None, None, True, None)
    assert all(row.reason.startswith("No costs can work") for row in (short, plain))
    assert "each of l, m, x, t, and give up at the shortcut from x to t and at a false literal." in short.reason
    assert ("No stop lies between" in short.reason, "no dead end" in short.reason) == (True, False)
    assert ("No stop lies between" in plain.reason, "no dead end" in plain.reason) == (False, True)


def test_out_of_time_rules_no_costs_out():
    (row,) = pf.tune(shape(Stop("x", 0, Shortcut("t", 0, 0)), "p"), timeout=1e-9)
    assert (row.bound, row.stopped is not None, "some may exist" in row.reason) == (None, True, True)


@pytest.mark.parametrize(
    ("literal", "between", "value", "lacks"),
    [
        (Shortcut("x", 0), [Stop("m")], Shortcut("t", 0), "no dead end of two edges"),
        (Shortcut("t", 0, 0), [Stop("m")], Shortcut("t", 0, 0), "No shortcut leads from Clauses"),
        (Shortcut("x", 0, 0), [], Shortcut("t", 0, 0), "between Clauses and Variables"),
    ],
)
def test_each_missing_part_is_named(literal, between, value, lacks):
    loops = [Clauses(Stop("l", 0, literal)), *between, Variables(Stop("x", 0, value))]
    (row,) = pf.tune(Fixed([Stop("s"), *loops, Stop("p"), Stop("t")]))
    assert lacks in row.reason.split(". ")[2]
