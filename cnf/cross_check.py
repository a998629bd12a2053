"""The cross-check: PySAT's CaDiCaL on the formula itself, for a model or for the clauses that rule one out."""

from contextlib import closing, suppress
from dataclasses import dataclass

from cnf.formula import Formula
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import Undecided
from reduction.runtime.sat.cadical import each_clause
from reduction.runtime.sat.solver import SatSolver

_SMALL = 2_500  # clauses. Up to here CaDiCaL gets its "stable" mode from the start, which suits small, hard formulas.


class CrossCheck:
    """Solves a formula. If that takes long, it goes on beside the caller's work. Close it after use."""

    def __init__(self, formula: Formula) -> None:
        self._table = formula.table
        self.solver = SatSolver({"stabilizeonly": int(self._table.count_clauses() <= _SMALL)})

    def begin(self) -> None:
        self.solver.add(self._table.literals)
        self.solver.begin()

    def model(self) -> list[int] | None:
        """Wait, and return a true literal for each variable that occurs, or None if the formula is unsatisfiable."""
        satisfiable, literals, _ = self.solver.answer()
        return (
            [k if literal > 0 else -k for k, literal in zip(self._table.variables, literals)] if satisfiable else None
        )

    def close(self) -> None:
        self.solver.close()


def find_model(formula: Formula) -> list[int] | None:
    with closing(CrossCheck(formula)) as check:
        check.begin()
        return check.model()


@dataclass(frozen=True)
class Core:
    """The positions, from 1, of clauses that are unsatisfiable together. `minimal` is False if time ran out."""

    clauses: list[int]
    minimal: bool


def find_mus(formula: Formula) -> Core:
    """Find a minimal unsatisfiable subset (MUS) of the clauses, by deletion: try to do without each clause in turn.

    Each clause gets a selector literal that turns it on, so that one incremental solver answers every question.
    """
    variables = len(formula.table.variables)
    count = formula.table.count_clauses()
    needed: list[int] = []
    candidates = list(range(variables + 1, variables + count + 1))
    with closing(SatSolver({})) as solver, suppress(Undecided):
        guarded = interruptible(zip(candidates, each_clause(formula.table.literals)))
        solver.add([literal for selector, clause in guarded for literal in (*clause, -selector, 0)])
        while candidates:
            checkpoint("finding the core", count - len(candidates), count)
            answer = solver.solve(candidates[:-1])
            if answer.satisfiable:
                needed.append(candidates.pop())
                solver.add([needed[-1], 0])
            else:  # the refutation may not have used all of the others either
                used = set(answer.literals)
                solver.add([literal for selector in candidates if selector not in used for literal in (-selector, 0)])
                candidates = [selector for selector in candidates if selector in used]
    return Core(sorted(selector - variables for selector in (*needed, *candidates)), minimal=not candidates)
