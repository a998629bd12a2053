"""Checks a DRUP proof. Glucose does the unit propagation, and is never asked to solve."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from pysat.solvers import Glucose4

from reduction.checker.certificate_format import Rejected
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.signals import defer_sigint

_LINES_PER_SLICE = 1000


def check_proof(clauses: Sequence[Sequence[int]], proof: Sequence[str], variables: int) -> None:
    """Raise Rejected unless unit propagation confirms each lemma, and one of them is the empty clause.

    Every clause ever held follows from `clauses`, so a deletion can only save time or make a lemma fail.
    """
    replay = _Replay(clauses, variables)
    try:
        for start in range(0, len(proof), _LINES_PER_SLICE):
            checkpoint("checking the proof's lines", start, len(proof))
            if defer_sigint(partial(replay.follow, proof[start : start + _LINES_PER_SLICE], start + 1)):
                return
    finally:
        replay.solver.delete()
    raise Rejected("proof: it ends before the empty clause, so a path may be left")


class _Replay:
    def __init__(self, clauses: Sequence[Sequence[int]], variables: int) -> None:
        self.clauses = clauses
        self.variables = variables
        self.solver = Glucose4(bootstrap_with=interruptible(clauses))
        self.lemmas: Counter[frozenset[int]] = Counter()
        self.stale = 0

    def follow(self, lines: Sequence[str], first: int) -> bool:
        """Check some lines, and say whether they reach the empty clause."""
        for number, line in enumerate(lines, first):
            lemma = frozenset(map(int, line.removeprefix("d").split()[:-1]))
            if line.startswith("d"):
                if len(lemma) > 1 and self.lemmas[lemma]:
                    self.lemmas[lemma] -= 1
                    self.stale += 1
                continue
            if max(map(abs, lemma), default=0) > self.variables:
                raise Rejected(f"proof, line {number}: it uses a variable that stands for no node or edge")
            checkpoint()
            consistent, _ = self.solver.propagate([-literal for literal in lemma])
            if consistent:
                raise Rejected(f"proof, line {number}: the lemma does not follow by unit propagation")
            if not lemma:
                return True
            self.solver.add_clause(list(lemma))
            self.lemmas[lemma] += 1
        if self.stale > (len(self.clauses) + len(self.lemmas)) // 3:  # Glucose cannot delete, so start it afresh
            self.lemmas = +self.lemmas
            self.stale = 0
            self.solver.delete()
            self.solver = Glucose4(bootstrap_with=interruptible([*self.clauses, *map(list, self.lemmas)]))
        return False
