"""Any CNF as clauses of one to three literals, which is what a gadget takes."""

from collections.abc import Iterable
from dataclasses import dataclass

from cnf.formula import Clause, Formula, describe
from reduction.runtime.time_limit import paced


@dataclass(frozen=True)
class ThreeCnf:
    """Clauses of one to three literals, and the variables that occur in them, in rising order."""

    clauses: tuple[Clause, ...]
    variables: tuple[int, ...]

    def __repr__(self) -> str:
        return f"ThreeCnf({len(self.variables):,} variables, {describe(self.clauses)})"


def split(formula: Formula) -> ThreeCnf:
    """Return short clauses that are satisfiable exactly if the formula is. Helper variables follow its own.

    (a b c d e) becomes (a b y)(¬y c z)(¬z d e), and the empty clause becomes (y)(¬y).
    """
    clauses: list[Clause] = []
    helper = formula.variables
    for clause in paced(formula.clauses):
        if not clause:
            helper += 1
            clauses += [(helper,), (-helper,)]
        elif len(clause) <= 3:
            clauses.append(clause)
        else:
            carried = clause[0]
            for literal in clause[1:-2]:
                helper += 1
                clauses.append((carried, literal, helper))
                carried = -helper
            clauses.append((carried, *clause[-2:]))
    return ThreeCnf(tuple(clauses), (*formula.occurring(), *range(formula.variables + 1, helper + 1)))


def extend(pieces: ThreeCnf, model: Iterable[int]) -> dict[int, bool]:
    """Extend a model of the original formula to the helpers: each is true only where its clause needs it."""
    values = {abs(literal): literal > 0 for literal in model}
    for clause in paced(pieces.clauses):
        if abs(clause[-1]) not in values:
            values[clause[-1]] = not any(values[abs(literal)] == (literal > 0) for literal in clause[:-1])
    return values
