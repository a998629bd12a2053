"""The checker of DRUP proofs, against plain unit propagation. `make mutants` runs these tests too."""

import random
from collections import Counter

import oracles
import pytest

from reduction.checker import drup
from reduction.checker.certificate_format import Rejected
from reduction.checker.drup import check_proof


def propagates_to_a_conflict(clauses, lemma):
    true = {-literal for literal in lemma}
    while not any(-literal in true for literal in true):
        open_parts = [{x for x in clause if -x not in true} for clause in clauses if true.isdisjoint(clause)]
        if set() in open_parts:
            return True
        if not (units := [part for part in open_parts if len(part) == 1]):
            return False
        true |= units[0]
    return True


@pytest.mark.parametrize("lines_per_slice", [1, 3, 1000])
def test_proofs_are_judged_as_by_plain_unit_propagation(monkeypatch, lines_per_slice):
    monkeypatch.setattr(drup, "_LINES_PER_SLICE", lines_per_slice)
    rng, seen = random.Random(2), Counter()

    def clause(width):
        return [rng.choice([v, -v]) for v in rng.sample(range(1, 6), width)]

    for _ in range(150):
        clauses = [clause(3) for _ in range(rng.randint(15, 40))]
        known, proof, outcome = list(clauses), [], "ends before"
        for width in [3] * 6 + [2] * 25 + [1] * 12 + [0]:
            lemma = clause(width)
            follows = propagates_to_a_conflict(known, lemma)
            if follows or rng.random() < 0.01:
                proof.append(" ".join(map(str, [*lemma, 0])))
                known.append(lemma)
                if not follows or not lemma:
                    outcome = "accepted" if follows else f"line {len(proof)}:"
                    break
        seen[outcome[:4]] += 1
        if outcome == "accepted":
            assert not oracles.satisfiable(clauses)
            check_proof(clauses, proof, 5)
        else:
            with pytest.raises(Rejected, match=outcome):
                check_proof(clauses, proof, 5)
    assert min(seen[kind] for kind in ("acce", "ends", "line")) >= 10, seen


def test_deleting_lemmas_frees_them_and_keeps_the_rest(monkeypatch):
    monkeypatch.setattr(drup, "_LINES_PER_SLICE", 1)
    cube = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    churn = ["1 2 3 0", "d 1 2 3 0"] * 8
    check_proof(cube, ["1 2 0", "1 2 0", "d 1 2 0", *churn, "1 0", "d 1 0", "d 2 3 0", *churn, "2 0", "0"], 3)
    with pytest.raises(Rejected, match="line 19"):
        check_proof(cube, ["1 2 0", "d 2 1 0", *churn, "1 0"], 3)
