"""A SAT call gives right answers here and in a process of its own, and is never cut into slices."""

from contextlib import closing

import oracles
import pytest
from support import pigeons

import pathfence as pf
from cnf.generators import random_formula
from reduction.runtime.child import Child
from reduction.runtime.sat import solver as sat
from reduction.runtime.sat.cadical import Cadical


@pytest.mark.parametrize("limit", ["_FEW_NUMBERS", "_FEW_CONFLICTS"])
def test_a_solver_that_moves_gives_right_answers_proofs_and_cores(monkeypatch, limit):
    monkeypatch.setattr(sat, limit, 1)
    for formula in (random_formula(8, 20, 0, 0), pigeons(3)):
        first, second = (pf.verify(formula, certify=True, explain=True) for _ in range(2))
        assert (first.verdict, first.satisfiable) == ("confirmed", oracles.satisfiable(formula.clauses))
        assert pf.check(first.graph, first.certificate).verified
        assert (first.assignment, first.certificate) == (second.assignment, second.certificate)
        assert first.core == (None if first.satisfiable else list(range(1, len(formula.clauses) + 1)))


def test_a_long_call_is_one_short_try_and_then_one_call_without_a_budget(monkeypatch):
    budgets, reply, ask = [], Cadical.reply, Child.ask
    monkeypatch.setattr(Cadical, "reply", lambda self, *given: budgets.append(given[-1]) or reply(self, *given))
    monkeypatch.setattr(Child, "ask", lambda self, *given: budgets.append(given[-1]) or ask(self, *given))
    with closing(sat.SatSolver({})) as solver:
        solver.add(pigeons(8).table.literals)
        assert solver.solve(conflicts=10).satisfiable is None
        assert solver.solve().satisfiable is False
    assert budgets == [10, sat._FEW_CONFLICTS, None]


def never(*_):
    raise pf.Undecided("out of time")


def test_pysats_answer_is_reported_when_the_search_runs_out_of_time(run, monkeypatch):
    monkeypatch.setattr("reduction.verification.checks.make_search", never)
    eight = "".join(f"{a} {b} {c} 0\n" for a in (1, -1) for b in (2, -2) for c in (3, -3))
    (row,) = run("verify", "-", "--json", stdin=eight, code=3).rows
    assert (row["verdict"], row["satisfiable"], row["motivating"]) == ("undecided", False, None)
    assert "PySAT        unsatisfiable" in run("verify", "-", stdin=eight, code=3).stdout


def test_the_searchs_answer_is_reported_when_pysat_runs_out_of_time(monkeypatch):
    monkeypatch.setattr("cnf.cross_check.CrossCheck.model", never)
    result = pf.verify([[1], [-2]])
    assert (result.verdict, result.satisfiable, result.motivating) == ("undecided", None, True)
    assert (result.assignment, [check.name for check in result.checks]) == ([1, -2], ["witness", "backward"])
