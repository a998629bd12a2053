"""The cross-check: PySAT's CaDiCaL on the formula itself."""

from collections.abc import Callable, Sequence
from functools import partial

from pysat.solvers import Cadical195

from cnf.formula import Formula, renumbered
from reduction.runtime.time_limit import paced

Slice = Callable[[], bool | None]
Run = Callable[[Slice], bool | None]

_CONFLICTS_PER_SLICE = 10_000
# Formulas of up to this many clauses are solved in CaDiCaL's "stable" mode, which suits small, hard ones. Left to
# itself, CaDiCaL would seldom reach that mode within one slice.
_SMALL = 2_500


def find_model(formula: Formula, run: Run = lambda work: work()) -> list[int] | None:
    """Return a true literal for each variable that occurs, or None if the formula is unsatisfiable."""
    occurring = formula.occurring()
    # PySAT allocates by the highest variable, and wraps around past 2^32.
    dense = formula.clauses if len(occurring) == formula.variables else renumbered(formula.clauses, occurring)
    with Cadical195() as solver:
        solver.configure({"stabilizeonly": int(len(formula.clauses) <= _SMALL)})
        solver.append_formula(paced(dense))
        if not solve_in_slices(solver, run):
            return None
        return [variable if literal > 0 else -variable for variable, literal in zip(occurring, solver.get_model())]


def solve_in_slices(solver: Cadical195, run: Run, assumptions: Sequence[int] = ()) -> bool:
    """Solve in slices, since CaDiCaL cannot be interrupted. Each goes through `run`, which may raise to stop it."""
    satisfiable = None
    while satisfiable is None:
        solver.conf_budget(_CONFLICTS_PER_SLICE)
        satisfiable = run(partial(solver.solve_limited, assumptions))
    return satisfiable
