"""How large an instance each method decides in 30 seconds, at the reward 1/β."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, Run, cadical, heading, measure, row
from cnf.folders import find_formulas
from cnf.generators import hard_clause_count
from pathfence import InputError, read_formula, reduce, write_graph

SECONDS = 30
METHODS = ("CaDiCaL", "learn", "enumerate", "z3")
_TINY = [(3, 2), (3, 4), (3, 6), (3, 8), (3, 12), (4, 17)]
_HARD = [5, 10, 20, 50, 100, 150, 200, 250, 275, 300, 325, 350]
_FORMULAS_PER_SIZE = 3


def reach(inputs: Inputs) -> None:
    """A cell is the slowest of a size's formulas. A method is dropped after missing a size, or three files running."""
    heading("Instance", *METHODS)
    lives = dict.fromkeys(METHODS, patience := 3 if inputs.folder else 1)
    largest = dict.fromkeys(METHODS, "none")
    for label, files in _instances(inputs):
        answers: dict[Path, bool] = {}
        cells = []
        for method in METHODS:
            if not lives[method]:
                cells.append("")
            elif (seconds := _slowest(method, files, answers)) is None:
                lives[method] -= 1
                cells.append("undecided")
            else:
                lives[method], largest[method] = patience, label
                cells.append(f"{seconds:.2f} s")
        row(label, *cells)
        if not any(lives.values()):
            break
    row(f"**Largest in {SECONDS} s**", *largest.values())


def _instances(inputs: Inputs) -> Iterator[tuple[str, list[Path]]]:
    if inputs.folder is None:
        for variables, clauses in [*_TINY, *((size, hard_clause_count(size)) for size in _HARD)]:
            files = [inputs.random(variables, clauses, seed) for seed in range(_FORMULAS_PER_SIZE)]
            yield f"{variables} variables, {clauses} clauses", files
        return
    readable = []
    for name in find_formulas([str(inputs.folder)]).files:
        try:
            readable.append((read_formula(name), Path(name).name))
        except InputError as error:
            row(f"skipped {error}", *("" for _ in METHODS))
    for formula, name in sorted(readable, key=lambda pair: len(pair[0].clauses)):
        yield f"{name}, {len(formula.clauses)} clauses", [inputs.store("given", formula)]


def _slowest(method: str, files: list[Path], answers: dict[Path, bool]) -> float | None:
    slowest = 0.0
    for file in files:
        run = _attempt(method, file)
        if not run.finished:
            return None
        answer = run.json()["motivating"] if run.output.startswith("{") else run.output == "sat\n"
        if answers.setdefault(file, answer) != answer:
            raise SystemExit(f"{method} disagrees with another method on {file.name}")
        slowest = max(slowest, run.seconds)
    return slowest


def _attempt(method: str, file: Path) -> Run:
    """CaDiCaL gets the formula. The others get only its graph, written beforehand."""
    if method == "CaDiCaL":
        return cadical(file, limit=SECONDS)
    graph = file.with_suffix(".smt2" if method == "z3" else ".json")
    write_graph(reduce(file), graph)
    if method == "z3":
        return measure(BIN / "z3", graph, limit=SECONDS)
    return measure(BIN / "pathfence", "solve", graph, "--method", method, "--json", limit=SECONDS)
