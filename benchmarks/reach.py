"""Which instances are hard for whom: the first size that each solver does not decide in 30 seconds, at 1/β."""

import sys
from functools import cache
from itertools import count
from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, Run, cadical, heading, measure, median, row
from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.generators import hard_clause_count, parity_system, random_formula
from pathfence import reduce, write_graph

SECONDS = 30
SOLVERS = ("CaDiCaL", "learn", "CP-SAT", "HiGHS", "z3", "enumerate")
# Beyond 300, drawing a formula of known status takes too long.
_SIZES = (5, 10, 20, 30, 40, 50, 100, 150, 200, 250, 300)
_TINY_SIZES = (1, 2, 3, 4)  # for random formulas only
_FAMILIES = {
    "random": ("random", "paper"),
    "parity": ("parity", "paper"),
    "random, tower": ("random", "tower"),
    "random, tower:2": ("random", "tower:2"),
}


def reach(inputs: Inputs) -> None:
    """At each size a solver must decide the first unsatisfiable formula of seed 0, and the first satisfiable one."""
    heading("Family", *SOLVERS)
    for label, (family, gadget) in _FAMILIES.items():
        left = list(SOLVERS)
        missed = dict.fromkeys(SOLVERS, f"over {_SIZES[-1]}")
        for size in _TINY_SIZES + _SIZES if family == "random" else _SIZES:
            for satisfiable in (False, True):
                file = inputs.store("reach", _first_formula(family, size, satisfiable))
                for solver in left[:]:
                    run = _attempt(solver, file, gadget, satisfiable)
                    print(f"{label}, {size}, {satisfiable=}, {solver}: {run.seconds:.1f} s", file=sys.stderr)
                    if not run.finished:
                        left.remove(solver)
                        missed[solver] = str(size)
            if not left:
                break
        row(label, *missed.values())
    _against_cp_sat(inputs)


def _against_cp_sat(inputs: Inputs) -> None:
    heading("Formula", "`learn`", "CP-SAT", "Ratio")
    for size in (100, 150, 200):
        file = inputs.hard(f"uuf{size}-01", size, False)
        ours = median([_attempt("learn", file, "paper", False) for _ in range(5)])
        theirs = _attempt("CP-SAT", file, "paper", False, limit=10 * SECONDS)
        row(file.stem, f"{ours.seconds:.2f} s", f"{theirs.seconds:.1f} s", f"{theirs.seconds / ours.seconds:.0f}")


@cache
def _first_formula(family: str, size: int, satisfiable: bool) -> Formula:
    if family == "parity":
        systems = (parity_system(size, 0, draw) for draw in count())
        return next(system.formula for system in systems if (system.model is not None) == satisfiable)
    formulas = (random_formula(size, hard_clause_count(size), 0, draw) for draw in count())
    return next(formula for formula in formulas if (find_model(formula) is not None) == satisfiable)


def _attempt(solver: str, file: Path, gadget: str, satisfiable: bool, limit: float = SECONDS) -> Run:
    """CaDiCaL gets the formula. The others get only its scrambled graph or model, written beforehand."""
    if solver == "CaDiCaL":
        run = cadical(file, limit=limit)
    else:
        path = file.with_suffix({"z3": ".smt2", "HiGHS": ".mps"}.get(solver, ".json"))
        write_graph(reduce(file, gadget=gadget, scramble=0), path, decide=solver == "HiGHS")
        commands: dict[str, list[object]] = {
            "z3": [BIN / "z3", path],
            "HiGHS": [sys.executable, Path(__file__).with_name("highs.py"), path],
            "CP-SAT": [sys.executable, Path(__file__).with_name("cp_sat.py"), path],
        }
        run = measure(*commands.get(solver, [BIN / "pathfence", "solve", path, "--method", solver]), limit=limit)
    if run.finished and satisfiable == ("unsat" in run.output or "not motivating" in run.output):
        raise SystemExit(f"{solver} is wrong on {file.name}: {run.output[:200]}")
    return run
