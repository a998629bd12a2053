"""The formulas to measure on: the user's where a folder has them, generated ones otherwise."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from cnf.formula import Formula
from cnf.generators import hard_clause_count, random_formula
from cnf.pysat_model import find_model
from pathfence import read_formula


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
        return self.store(name, read_formula(found)) if found else None

    def random(self, variables: int, clauses: int, seed: int = 0) -> Path:
        return self.store(f"random-{variables}-{clauses}-{seed}", random_formula(variables, clauses, seed, 0))

    def hard(self, name: str, variables: int, satisfiable: bool, seed: int = 0) -> Path:
        """The public file of that name, or a generated one of the same size and status."""
        formulas = (random_formula(variables, hard_clause_count(variables), seed, draw) for draw in count())
        matching = (formula for formula in formulas if (find_model(formula) is not None) == satisfiable)
        return self.public(name) or self.store(f"like-{name}", next(matching))
