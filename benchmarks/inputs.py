"""The formulas to measure on: the user's where a folder has them, generated ones otherwise."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from random import Random
from typing import TypeVar

from cnf.cross_check import find_model
from cnf.folders import find_formulas
from cnf.formula import Formula
from cnf.generators import hard_clause_count, random_formula
from pathfence import InputError, read_formula

T = TypeVar("T")


@dataclass(frozen=True)
class Inputs:
    """Every formula is written to `scratch` in the plainest DIMACS, which the yardstick can read too."""

    scratch: Path
    folder: Path | None

    def store(self, name: str, formula: Formula) -> Path:
        path = self.scratch / f"{name}.cnf"
        path.write_text(formula.to_dimacs())
        return path

    def public(self, name: str) -> Path | None:
        found = next(self.folder.rglob(f"{name}.cnf"), None) if self.folder else None
        return self._made(name, read_formula, found) if found else None

    def public_above(self, clauses: int) -> list[Path]:
        """The folder's files with more clauses than that."""
        files = find_formulas([str(self.folder)]).files if self.folder else []
        large = [Path(file) for file in files if _apart(_count_clauses, file) > clauses]
        return [self._made(file.name.partition(".cnf")[0], read_formula, file) for file in large]

    def shuffled(self, file: Path, seed: int) -> Path:
        return self._made(f"{file.stem}-{seed}", _shuffled, file, seed)

    def random(self, variables: int, clauses: int, seed: int = 0) -> Path:
        return self._made(f"random-{variables}-{clauses}-{seed}", random_formula, variables, clauses, seed, 0)

    def circuit(self, clauses: int) -> Path:
        return self._made(f"circuit-{clauses}", _circuit, clauses)

    def hard(self, name: str, variables: int, satisfiable: bool, seed: int = 0) -> Path:
        """The public file of that name, or a generated one of the same size and status."""
        formulas = (random_formula(variables, hard_clause_count(variables), seed, draw) for draw in count())
        matching = (formula for formula in formulas if (find_model(formula) is not None) == satisfiable)
        return self.public(name) or self.store(f"like-{name}", next(matching))

    def _made(self, name: str, make: Callable[..., Formula], *arguments: object) -> Path:
        return _apart(self._make_and_store, name, make, *arguments)

    def _make_and_store(self, name: str, make: Callable[..., Formula], *arguments: object) -> Path:
        return self.store(name, make(*arguments))


def _apart(work: Callable[..., T], *arguments: object) -> T:
    """In another process. Linux counts this one's peak of memory toward that of every command that it starts."""
    with ProcessPoolExecutor(1) as process:
        return process.submit(work, *arguments).result()


def _count_clauses(file: str) -> int:
    try:
        return read_formula(file).table.count_clauses()
    except InputError:
        return 0


def _shuffled(file: Path, seed: int) -> Formula:
    formula = read_formula(file)
    return Formula(tuple(Random(seed).sample(formula.clauses, len(formula.clauses))), formula.variables)


def _circuit(size: int) -> Formula:
    """AND gates of 2 to 8 nearby inputs, with every hundredth gate fixed to its value in one run of the circuit."""
    rng = Random(0)
    values = {k: rng.random() < 0.5 for k in range(1, 201)}
    clauses: list[list[int]] = []
    while len(clauses) < size:
        gate = len(values) + 1
        width = rng.choice([2, 2, 2, 3, 4, 8])
        inputs = [k * rng.choice([1, -1]) for k in rng.sample(range(gate - 200, gate), width)]
        values[gate] = all(values[abs(x)] == (x > 0) for x in inputs)
        clauses += [[gate, *(-x for x in inputs)], *([-gate, x] for x in inputs)]
        clauses += [[gate if values[gate] else -gate]] * (gate % 100 == 0)
    return Formula.of(clauses)
