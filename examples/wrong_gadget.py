"""A gadget with a slip, to see a test fail: `pathfence campaign --gadget examples/wrong_gadget.py:Wrong`."""

from collections.abc import Iterable
from fractions import Fraction

from pathfence import PaperGadget, ThreeCnf


class Wrong(PaperGadget):
    """The paper's gadget, except that the third literal of a clause gets no node."""

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[tuple[str, str, Fraction]]:
        clauses = tuple(clause[:2] for clause in formula.clauses)
        return super().edges(ThreeCnf(clauses, formula.variables), beta, epsilon)
