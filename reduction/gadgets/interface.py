"""What a gadget must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from cnf.split import ThreeCnf

PricedEdge = tuple[str, str, Fraction]


class Gadget(ABC):
    """A reduction from 3-SAT to MCC at the reward 1/β, with a claimed gap.

    The claim: a satisfiable formula's graph is motivating for 1/β under some penalties, and an unsatisfiable
    formula's is not, under any, even for `ratio`/β.
    """

    default_beta = Fraction(1, 5)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    @abstractmethod
    def epsilon_bound(self, beta: Fraction) -> Fraction:
        """The claim is made for every ε above 0 and below this. Raise InputError for a β that has no claim."""

    @abstractmethod
    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """The claimed gap."""

    @abstractmethod
    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        """The graph as (source, target, cost), from the node "s" to the node "t"."""

    @abstractmethod
    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """The penalties, as (source, target, extra), that a satisfying assignment stands for."""

    @abstractmethod
    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """The truth values that her path spells. A variable left out is false."""
