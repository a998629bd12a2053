"""A gadget at one β and ε. `parameters.py` chooses those, and `graph.py` builds its graphs."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cnf.split import ThreeCnf
from reduction.gadgets.base import Gadget, RouteGadget, builds_its_route
from reduction.gadgets.loading import Origin, naming_the_gadget, resolve
from reduction.model.numbers import is_rounded_float
from reduction.model.topology import edge_text
from reduction.routes.copies import Copies, Shape
from reduction.routes.outline import Outline, outline_of
from reduction.routes.parts import RoundedCost
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted

SAMPLE = ThreeCnf(((1, -2, 3), (-1, 2, -3)), (1, 2, 3))


@dataclass(frozen=True)
class ConfiguredGadget:
    """A gadget at one β and ε, where it claims `ratio`. It is `forced` if that ε lies outside its range."""

    name: str
    origin: Origin
    beta: Fraction
    epsilon: Fraction
    ratio: Fraction
    forced: bool

    @property
    def gadget(self) -> Gadget:
        """The gadget itself. One that comes from a file is loaded once in each process."""
        return resolve(self.origin)

    @cached_property
    def outline(self) -> Outline | None:
        """The gadget's route, if it has one."""
        with naming_the_gadget(self.name):
            gadget = self.gadget
            return outline_of(gadget.route(self.beta, self.epsilon)) if isinstance(gadget, RouteGadget) else None

    def gives_the_same_route(self) -> bool:
        """Ask a route's gadget again, and say whether it still gives the route of `outline`."""
        gadget = self.gadget
        outline = self.outline
        assert isinstance(gadget, RouteGadget)
        with naming_the_gadget(self.name):
            return outline is not None and tuple(gadget.route(self.beta, self.epsilon)) == outline.route

    def has_at_most(self, nodes: int, formula: ThreeCnf) -> bool:
        """Say whether the formula's graph has at most so many nodes. A route's graph need not be built for that.

        If the gadget's code fails on the formula, say yes, so that the formula is kept and shows the failure.
        """
        if self.outline is not None and Copies(self.outline, Shape.of(formula)).total > nodes:
            return False
        if builds_its_route(self.gadget):
            return True
        seen = set()
        with suppress(InputError), naming_the_gadget(self.name):
            for tail, head, _ in interruptible(self.gadget.edges(formula, self.beta, self.epsilon)):
                seen |= {tail, head}
                if len(seen) > nodes:
                    return False
        return True

    def float_warning(self) -> str | None:
        """Name a cost that arithmetic on floats has rounded, and the remedy, if the gadget has such a cost."""
        outline = self.outline
        places: list[tuple[str, Fraction]] = []
        for stop in outline.stops if outline else ():
            places += [(f"stop {quoted(stop.name)}", c) for c in stop.all_costs() if isinstance(c, RoundedCost)]
        if not builds_its_route(self.gadget):
            with suppress(InputError), naming_the_gadget(self.name):
                edges = self.gadget.edges(SAMPLE, self.beta, self.epsilon)
                places += [(edge_text(tail, head), cost) for tail, head, cost in edges if is_rounded_float(cost)]
        if not places:
            return None
        return (
            f"A cost at {places[0][0]} is the float {float(places[0][1])!r}, and its rounding can spoil a tie. "
            'Keep decimals out of the arithmetic: write Fraction("0.8") or 4 * beta / 5, and not beta * 0.8.'
        )
