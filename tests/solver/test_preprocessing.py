"""The SAT solver gets fewer variables, and the same question."""

import random
from collections import Counter
from itertools import product

import pytest

import pathfence as pf
from cnf.generators import random_formula
from reduction.checker.drup import check_proof
from reduction.commands.reduce import scrambled
from reduction.runtime.jit.engine import PLAIN
from reduction.runtime.sat.cadical import Cadical, each_clause
from reduction.solver.learning.preprocessing import TRUE, simplify
from reduction.solver.learning.proposer import proof_line


def models(clauses, variables):
    candidates = map(set, product(*((k, -k) for k in range(1, variables + 1))))
    return [model for model in candidates if not any(map(model.isdisjoint, clauses))]


def test_folded_clauses_follow_by_propagation_and_their_models_unfold():
    rng, seen = random.Random(0), Counter()
    for _ in range(1500):
        signs = (
            rng.choice([(1, 1), (1, 1), (-1, -1), (-1, -1), (-1, -1), (1, 1, 1), (-1, 1), (1,)]) for _ in range(10)
        )
        clauses = [[1], *([sign * k for sign, k in zip(row, rng.sample(range(1, 8), 3))] for row in signs)]
        table, is_final = [literal for clause in clauses for literal in (*clause, 0)], rng.random() < 0.9
        substitution = simplify(PLAIN, table, 7, is_final)
        folded = [[TRUE], *(clause for part in substitution.rewritten(table) for clause in each_clause(part))]
        found = models(folded, len(substitution.originals))
        assert bool(found) == bool(models(clauses, 7))
        for model in found:
            unfolded = {k if substitution.literals[k] in model else -k for k in range(1, 8)}
            assert not any(map(unfolded.isdisjoint, clauses))
        lemmas = [proof_line(substitution.originals[abs(x) - 1] * (x // abs(x)) for x in clause) for clause in folded]
        with pytest.raises(Exception, match="ends before the empty clause"):
            check_proof(clauses, lemmas, 7)
        seen[bool(found), any(literal < -TRUE for literal in substitution.literals)] += 1
    assert min(seen[satisfiable, True] for satisfiable in (True, False)) >= 30, seen


@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower"])
def test_a_scrambled_gadget_leaves_the_solver_no_more_than_the_formulas_size(monkeypatch, gadget):
    formula, given = random_formula(20, 60, 0, 0), []
    graph = scrambled(pf.reduce(formula, gadget=gadget), 1)
    add = Cadical.add_clause
    monkeypatch.setattr(Cadical, "add_clause", lambda self, clause: given.append(clause) or add(self, clause))
    assert pf.solve(graph).motivating
    assert len({abs(literal) for clause in given for literal in clause}) <= 1 + formula.variables
    assert len(given) <= 1 + len(formula.clauses)
