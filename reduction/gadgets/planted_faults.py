"""Faults planted in a gadget, to show that the ordinary checks would notice a wrong one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from cnf.split import ThreeCnf
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.interface import Gadget, PricedEdge
from reduction.gadgets.ladder_gadget import LadderGadget
from reduction.gadgets.paper_gadget import PaperGadget, equivalence_bound
from reduction.gadgets.route_gadget import RouteGadget
from reduction.routes.parts import Part

Edit = Callable[[str, str, Fraction], PricedEdge | None]


@dataclass(frozen=True)
class Fault:
    name: str
    description: str
    configured: ConfiguredGadget


@dataclass(frozen=True)
class _Altered(Gadget):
    """Another gadget with one part changed. An edge that `edit` leaves out takes its penalty with it."""

    sound: Gadget
    edit: Edit = lambda *edge: edge
    clauses: slice | None = None
    with_penalties: bool = True
    negated: bool = False

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return self.sound.epsilon_bound(beta)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return self.sound.ratio(beta, epsilon)

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return filter(None, (self.edit(*edge) for edge in self.sound.edges(self._seen(formula), beta, epsilon)))

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        penalties = self.sound.penalties(self._seen(formula), assignment, beta, epsilon)
        return [penalty for penalty in penalties if self.with_penalties and self.edit(*penalty)]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        return {k: value != self.negated for k, value in self.sound.assignment(self._seen(formula), path).items()}

    def _seen(self, formula: ThreeCnf) -> ThreeCnf:
        return replace(formula, clauses=formula.clauses[self.clauses or slice(None)])


class _AlteredRoute(_Altered, RouteGadget):
    """An altered gadget that keeps its route, so that the reason for a failure can tell shortcuts from steps."""

    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        assert isinstance(self.sound, RouteGadget)
        return self.sound.route(beta, epsilon)


def planted_faults(sound: ConfiguredGadget) -> Iterator[Fault]:
    """Yield each fault that applies to the gadget. Those about shortcuts need a gadget like the paper's."""
    gadget = sound.gadget
    is_route = isinstance(gadget, RouteGadget)

    def with_epsilon(name: str, description: str, epsilon: Fraction) -> Fault:
        return Fault(name, description, replace(sound, epsilon=epsilon, forced=True))

    def altered(name: str, description: str, faulty: _Altered) -> Fault:
        return Fault(name, description, replace(sound, origin=_AlteredRoute(**vars(faulty)) if is_route else faulty))

    if not is_route or sound.outline != replace(sound, epsilon=Fraction(0)).outline:  # it may ignore ε
        yield with_epsilon("epsilon-zero", "forward edges tie with the shortcuts", Fraction(0))
    if isinstance(gadget, PaperGadget):
        if not isinstance(gadget, LadderGadget):
            yield with_epsilon("epsilon-at-gap-bound", "ε at Theorem 4's bound", gadget.epsilon_bound(sound.beta))
            yield with_epsilon("epsilon-at-equivalence-bound", "ε at Theorem 2's bound", equivalence_bound(sound.beta))
        for name, description, edit in _EDITS:
            yield altered(name, description, _Altered(gadget, edit))
    yield altered("last-clause-lost", "the last clause gets no nodes", _Altered(gadget, clauses=slice(-1)))
    yield altered("no-penalties", "an assignment maps to no penalties", _Altered(gadget, with_penalties=False))
    yield altered("path-misread", "her path is read with every value negated", _Altered(gadget, negated=True))


def _without(shortcut: Callable[[str, str], bool]) -> Edit:
    return lambda tail, head, cost: None if shortcut(tail, head) else (tail, head, cost)


def _first_type(tail: str, head: str) -> bool:
    return tail.startswith("v") and head.startswith("w")


def _wrong_value(tail: str, head: str, cost: Fraction) -> PricedEdge:
    return tail, head.translate(str.maketrans("TF", "FT")) if _first_type(tail, head) else head, cost


def _cheap_dead_end(tail: str, head: str, cost: Fraction) -> PricedEdge:
    return tail, head, Fraction(1) if tail.startswith("z") else cost


_EDITS: tuple[tuple[str, str, Edit], ...] = (
    ("no-first-shortcuts", "no shortcuts from the literals", _without(_first_type)),
    ("no-second-shortcut", "no shortcut from u2", _without(lambda *edge: edge == ("u2", "t"))),
    ("no-third-shortcuts", "no shortcuts from the variables", _without(lambda tail, head: "z" in (tail[0], head[0]))),
    ("wrong-truth-value", "a literal's shortcut leads to the value that satisfies it", _wrong_value),
    ("wrong-cost", "a variable's dead end costs only 1", _cheap_dead_end),
)
