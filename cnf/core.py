"""The core of an unsatisfiable formula: clauses that are unsatisfiable together, and of which none can be left out."""

from dataclasses import dataclass

from pysat.solvers import Cadical195

from cnf.formula import Formula
from cnf.pysat_model import solve_in_slices
from reduction.runtime.ctrl_c import shielded
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import checkpoint, paced


@dataclass(frozen=True)
class Core:
    """The positions, from 1, of clauses that are unsatisfiable together. `minimal` is False if time ran out."""

    clauses: list[int]
    minimal: bool


def find_core(formula: Formula) -> Core:
    """Try to do without each clause in turn. A switch, one more variable for each clause, turns it on."""
    dense = formula.compacted()
    first = dense.variables + 1
    needed: list[int] = []
    open_ones = list(range(first, first + len(dense.clauses)))
    with Cadical195() as solver:
        try:
            for switch, clause in paced(zip(open_ones, dense.clauses)):
                solver.add_clause([*clause, -switch])
            while open_ones:
                checkpoint("finding the core", len(dense.clauses) - len(open_ones), len(dense.clauses))
                if solve_in_slices(solver, shielded, open_ones[:-1]):
                    needed.append(open_ones.pop())
                    solver.add_clause([needed[-1]])
                else:  # the refutation may not have used all of the others either
                    used = set(solver.get_core() or ()) if open_ones[:-1] else set()
                    for switch in open_ones:
                        if switch not in used:
                            solver.add_clause([-switch])
                    open_ones = [switch for switch in open_ones if switch in used]
        except Undecided:
            pass
    return Core(sorted(switch - dense.variables for switch in (*needed, *open_ones)), minimal=not open_ones)
