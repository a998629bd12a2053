"""The faults that `campaign --faults` plants which are right at the tested β and ε, and wrong at others."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cnf.split import ThreeCnf
from reduction.commands.campaign.other_parameters import Varied
from reduction.commands.campaign.planted import Altered, Fault
from reduction.gadgets.base import Gadget, PricedEdge
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.paper import PaperGadget, Prices, equivalence_bound


@dataclass(frozen=True)
class _ConstantCosts(Altered):
    beta: Fraction = Fraction(1, 5)
    epsilon: Fraction = Fraction(1, 1000)

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return self.sound.edges(formula, self.beta, self.epsilon)


@dataclass(frozen=True)
class _Cached(Altered):
    graphs: dict[ThreeCnf, list[PricedEdge]] = field(default_factory=dict)

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return self.graphs.setdefault(formula, list(self.sound.edges(formula, beta, epsilon)))


class _ConstantRatio(PaperGadget):
    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return super().ratio(self.default_beta, epsilon)


class _RoundedCosts(PaperGadget):
    def prices(self, beta: Fraction, epsilon: Fraction) -> Prices:
        exact = super().prices(beta, epsilon)
        return Prices(round(exact.forward, 3), round(exact.shortcut, 3), round(exact.dead_end, 3))


class _WideBound(PaperGadget):
    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return equivalence_bound(beta)


def faults_elsewhere(sound: ConfiguredGadget, varied: Varied) -> Iterator[Fault]:
    """Yield each such fault whose parameter is varied. Some are sure to be faults only in the paper's own gadget."""

    def fault(name: str, description: str, faulty: Gadget) -> Fault:
        return Fault(name, description, replace(sound, name=f"<{name}>", origin=faulty))

    is_the_papers = type(sound.gadget) is PaperGadget
    if varied.beta:
        constant = _ConstantCosts(sound.gadget, beta=sound.beta, epsilon=sound.epsilon)
        yield fault("constant-costs", "the costs are those for one β, whatever β is", constant)
        yield fault("cached-graph", "a formula's graph is cached, whatever β is", _Cached(sound.gadget))
    if varied.beta and is_the_papers:
        yield fault("constant-ratio", "the ratio for one β is claimed for every β", _ConstantRatio())
    if varied.beta and varied.epsilon and is_the_papers:
        yield fault("rounded-costs", "each cost is rounded to three decimals", _RoundedCosts())
    if varied.epsilon and is_the_papers:
        yield fault("wide-epsilon-bound", "Theorem 4's ratio is claimed up to Theorem 2's bound on ε", _WideBound())
