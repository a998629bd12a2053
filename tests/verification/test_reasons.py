"""A failed check points at what is wrong, and a core at the clauses that matter."""

import random
from fractions import Fraction as F

import oracles
import pytest
from support import EXAMPLES, FIGURE_2, pigeons

import pathfence as pf
from reduction.gadgets.parameters import configure

POINTS_AT = {
    "epsilon-zero": "which ties with her step",
    "epsilon-at-gap-bound": "= 1.08192, and she accepts up to 1.08192",
    "epsilon-at-equivalence-bound": "= 1, and she accepts up to 1.",
    "no-first-shortcuts": "lacks v1_1 -> w1_F",
    "no-second-shortcut": "lacks u2 -> t",
    "no-third-shortcuts": "lacks w1_T -> z1_T",
    "wrong-truth-value": "plans v1_1 -> w1_T",
    "wrong-cost": "takes the shortcut w1_F -> z1_F -> t",
    "last-clause-lost": "no node for that clause",
    "no-penalties": "w1_T -> z1_T, with no penalty",
    "path-misread": "passes w1_T, but `assignment` reads x1 as false",
    "tenth-clause-lost": "no node for that clause",
    "third-literal-lost": "lacks s -> v1_3",
    "third-sign-flipped": "v1_3 -> w1_",
    "signs-out-of-order": "lacks v1_1 -> w2_F",
    "tautology-halved": "lacks s -> v1_2",
    "repeated-literal-lost": "lacks s -> v1_2",
    "repeated-clause-lost": "no node for that clause",
    "empty-is-false": "lacks s -> u1",
    "gaps-closed": "passes w2_T, but `assignment` reads x2 as false",
    "one-digit": "passes w10_T, but `assignment` reads x10 as false",
    "constant-costs": "It shows at beta 19/1009",
    "cached-graph": "It shows at beta 101/1009",
    "constant-ratio": "The claimed ratio 1.08192 is too high",
    "rounded-costs": "It shows at beta 19/1009",
    "wide-epsilon-bound": "is too high: this unsatisfiable formula measures",
}


def test_each_planted_fault_gets_a_reason_that_points_at_it():
    reasons = {result.fault: result.why for result in pf.hunt_faults()}
    assert reasons.keys() == POINTS_AT.keys()
    for fault, words in POINTS_AT.items():
        assert words in reasons[fault], fault


@pytest.mark.parametrize("sound", ["paper", "ladder", f"{EXAMPLES / 'tight_gadget.py'}:Tight"])
def test_an_edge_that_was_made_dearer_is_named(sound):
    class Dearer(type(configure(sound).gadget)):
        def edges(self, *arguments):
            return [(a, b, cost + F(1, 2) * ((a, b) == ("u4", "u5"))) for a, b, cost in super().edges(*arguments)]

    checks = pf.verify(FIGURE_2, gadget=Dearer).checks
    assert checks[0].why.startswith("The edge u4 -> u5 is too dear")
    assert all(bool(check.why) != check.holds for check in checks)
    assert "u4 -> u5" in pf.campaign(exhaustive=(1, 2), gadget=Dearer).why


def test_a_shortcut_that_she_takes_is_named_with_its_numbers(run):
    (row,) = run("verify", EXAMPLES / "contradiction.cnf", "--ratio", 2, "--json", code=1).rows
    assert ["why" in check for check in row["checks"]] == [False, True]
    assert "and she accepts up to 2" in row["checks"][1]["why"]


def test_the_core_is_in_the_files_own_numbers(run, tmp_path):
    text = "p cnf 6 5\n3 4 0\n1 2 0\n5 -3 4 6 0\n-1 0\n-2 0\n"
    for _ in range(2):  # the second time from the log
        (row,) = run("verify", "-", "--explain", "--json", "--log", tmp_path / "log", stdin=text).rows
        assert (row["core"], row["core_minimal"]) == ([2, 4, 5], True)
    assert run("verify", FIGURE_2, "--explain", "--json").rows[0]["core"] is None
    assert "core" not in run("verify", FIGURE_2, "--json").rows[0]


def test_no_clause_of_a_core_can_be_left_out():
    rng, cores = random.Random(0), 0
    for _ in range(60):
        clauses = [
            [rng.choice([1, -1]) * rng.randint(1, 4) for _ in range(rng.choice([0, *[1, 2, 2, 5] * 15]))]
            for _ in range(14)
        ]
        if core := pf.verify(clauses, explain=True).core:
            cores += 1
            assert not oracles.satisfiable([clauses[number - 1] for number in core])
            assert all(oracles.satisfiable([clauses[n - 1] for n in core if n != spare]) for spare in core)
    assert cores > 20


def test_a_core_that_time_cut_short_says_so(run):
    """The contradiction is found at once, but without its last clause the formula is far too hard."""
    text = pf.Formula.of([*pigeons(11).clauses, [999], [-999]]).to_dimacs()
    output = run("verify", "-", "--explain", "--timeout", 2, stdin=text).stdout
    assert "time ran out, so some may not be needed" in output
    assert "confirmed" in output
