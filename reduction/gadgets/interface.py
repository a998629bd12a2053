"""What a gadget must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from cnf.split import ThreeCnf

PricedEdge = tuple[str, str, Fraction]
G = TypeVar("G", bound="Gadget")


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
        """Return the bound below which every ε > 0 has the claim. Raise InputError for a β that has no claim."""

    @abstractmethod
    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        """Return the ratio that the gadget claims."""

    @abstractmethod
    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        """Return the formula's graph as (source, target, cost), from the node "s" to the node "t"."""

    @abstractmethod
    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Return the penalties, as (source, target, extra), that a satisfying assignment stands for."""

    @abstractmethod
    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Return the truth values that her path spells. A variable that is left out is false."""


_ORIGINAL_METHODS: dict[type, dict[str, object]] = {}


def built_in(kind: type[G]) -> type[G]:
    """Note a class's methods as they were written, for `uses_method_of`."""
    _ORIGINAL_METHODS[kind] = dict(vars(kind))
    return kind


def uses_method_of(kind: type, gadget: Gadget, name: str) -> bool:
    """Say whether the gadget has that built-in class's own method: no subclass, patch or attribute has replaced it."""
    method = getattr(gadget, name, None)
    return (
        getattr(method, "__func__", None) is _ORIGINAL_METHODS[kind][name]
        and getattr(method, "__self__", None) is gadget
    )
