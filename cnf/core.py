"""The core of an unsatisfiable formula: clauses that are unsatisfiable together, and of which none can be left out."""

from contextlib import closing, suppress
from dataclasses import dataclass

from cnf.formula import Formula
from reduction.runtime.cadical import each_clause
from reduction.runtime.errors import Undecided
from reduction.runtime.sat import SatSolver
from reduction.runtime.time_limit import checkpoint, paced


@dataclass(frozen=True)
class Core:
    """The positions, from 1, of clauses that are unsatisfiable together. `minimal` is False if time ran out."""

    clauses: list[int]
    minimal: bool


def find_core(formula: Formula) -> Core:
    """Try to do without each clause in turn. A switch, one more variable for each clause, turns it on."""
    variables, count = len(formula.table.variables), formula.table.count_clauses()
    needed: list[int] = []
    open_ones = list(range(variables + 1, variables + count + 1))
    with closing(SatSolver({})) as solver, suppress(Undecided):
        switched = paced(zip(open_ones, each_clause(formula.table.literals)))
        solver.add([literal for switch, clause in switched for literal in (*clause, -switch, 0)])
        while open_ones:
            checkpoint("finding the core", count - len(open_ones), count)
            answer = solver.solve(open_ones[:-1])
            if answer.satisfiable:
                needed.append(open_ones.pop())
                solver.add([needed[-1], 0])
            else:  # the refutation may not have used all of the others either
                used = set(answer.literals)
                solver.add([literal for switch in open_ones if switch not in used for literal in (-switch, 0)])
                open_ones = [switch for switch in open_ones if switch in used]
    return Core(sorted(switch - variables for switch in (*needed, *open_ones)), minimal=not open_ones)
