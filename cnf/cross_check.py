"""The cross-check: PySAT's CaDiCaL on the formula itself."""

from contextlib import closing

from cnf.formula import Formula
from reduction.runtime.sat import SatSolver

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
