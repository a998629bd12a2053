"""A gadget with its parameters chosen and checked. Everything else calls gadgets through this."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge, uses_method_of
from reduction.gadgets.loading import GadgetChoice, Origin, is_built_in, locate, naming_the_gadget, resolve, source_of
from reduction.gadgets.paper_gadget import PaperGadget, proofs_configuration
from reduction.gadgets.route_gadget import RouteGadget, builds_its_route, fences_along, outermost_model
from reduction.model.edge_rules import edge_text
from reduction.model.nameless_graph import Configuration, Path
from reduction.model.numbers import Number, brief, exact, exact_list, is_rounded_float, readable
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.routes.copies import Copies, Shape
from reduction.routes.graph import RouteGraph
from reduction.routes.outline import Outline, outline_of
from reduction.routes.parts import RoundedCost
from reduction.runtime.errors import InputError, NoClaim, located, quoted
from reduction.runtime.options import option

_SAMPLE = ThreeCnf(((1, -2, 3), (-1, 2, -3)), (1, 2, 3))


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
        return resolve(self.origin)

    @cached_property
    def outline(self) -> Outline | None:
        """The gadget's route, if it has one."""
        with naming_the_gadget(self.name):
            gadget = self.gadget
            return outline_of(gadget.route(self.beta, self.epsilon)) if isinstance(gadget, RouteGadget) else None

    def gives_the_same_route(self) -> bool:
        """Ask a route's gadget again, and say whether it still gives the route of `outline`."""
        gadget, outline = self.gadget, self.outline
        assert isinstance(gadget, RouteGadget)
        with naming_the_gadget(self.name):
            return outline is not None and tuple(gadget.route(self.beta, self.epsilon)) == outline.route

    def has_at_most(self, nodes: int, formula: ThreeCnf) -> bool:
        """Say whether the formula's graph has at most so many nodes. For a gadget that is no route, assume so."""
        return self.outline is None or Copies(self.outline, Shape.of(formula)).total <= nodes

    def graph(self, formula: ThreeCnf) -> TaskGraph:
        """Return the formula's graph, with the reward 1/β."""
        return GadgetGraph(self, formula).graph

    def float_warning(self) -> str | None:
        """Name a cost that arithmetic on floats has rounded, and the cure, if the gadget has such a cost."""
        outline = self.outline
        places: list[tuple[str, Fraction]] = []
        for stop in outline.stops if outline else ():
            places += [(f"stop {quoted(stop.name)}", c) for c in stop.all_costs() if isinstance(c, RoundedCost)]
        if not builds_its_route(self.gadget):
            with naming_the_gadget(self.name):
                edges = self.gadget.edges(_SAMPLE, self.beta, self.epsilon)
                places += [(edge_text(tail, head), cost) for tail, head, cost in edges if is_rounded_float(cost)]
        if not places:
            return None
        return (
            f"A cost at {places[0][0]} is the float {float(places[0][1])!r}, and its rounding can spoil a tie. "
            'Keep decimals out of the arithmetic: write Fraction("0.8") or 4 * beta / 5, and not beta * 0.8.'
        )

    def fingerprint(self) -> str | None:
        """Return a digest of a user's gadget, so that a log from an earlier version of it is noticed.

        Beside the source it covers what the gadget makes of one formula, which shows most changes in its imports.
        """
        if is_built_in(self.name):
            return None
        sample = GadgetGraph(self, _SAMPLE)
        penalties = sample.named_penalties(dict.fromkeys(_SAMPLE.variables, True))
        made = [sorted(map(repr, edges)) for edges in (sample.graph.edges(), penalties)]
        return hashlib.sha256(source_of(self.origin) + repr(made).encode()).hexdigest()


class MisfitPenalties(InputError):
    """A gadget's penalties do not fit its graph."""


class GadgetGraph:
    """One formula's `graph`, with the gadget's two maps.

    A gadget's own methods speak of nodes by name. Where they are the built-in ones, the same functions are called here
    on the nodes' numbers. That spares making the names, which would add half to `verify` on bmc-ibm-1.
    """

    def __init__(self, configured: ConfiguredGadget, formula: ThreeCnf) -> None:
        self.configured, self.formula = configured, formula
        gadget, beta = configured.gadget, configured.beta
        self._own_route = self.route if builds_its_route(gadget) else None
        if self._own_route:
            self.graph = self._own_route.task_graph()
        else:
            with naming_the_gadget(configured.name):
                edges = gadget.edges(formula, beta, configured.epsilon)
                self.graph = TaskGraph.from_edges(edges, beta, reward=1 / beta, source="s", target="t")

    @cached_property
    def route(self) -> RouteGraph | None:
        """The graph of the gadget's route, if it has one. It differs from `graph` if the gadget replaces `edges`."""
        outline = self.configured.outline
        with naming_the_gadget(self.configured.name):
            return RouteGraph(outline, self.formula, self.configured.beta) if outline else None

    def penalties(self, assignment: Mapping[int, bool]) -> Configuration:
        """Map a satisfying assignment to penalties."""
        route, gadget, dag = self._own_route, self.configured.gadget, self.graph.dag
        if route and uses_method_of(RouteGadget, gadget, "penalties"):
            return fences_along(dag, route.path(assignment))
        if route and all(uses_method_of(PaperGadget, gadget, name) for name in ("route", "penalties")):
            return proofs_configuration(route, assignment)
        triples = self.named_penalties(assignment)
        try:
            return self.graph.configuration(triples)
        except InputError as error:
            raise MisfitPenalties(error) from None

    def named_penalties(self, assignment: Mapping[int, bool]) -> list[PricedEdge]:
        configured = self.configured
        with naming_the_gadget(configured.name):
            triples = configured.gadget.penalties(self.formula, assignment, configured.beta, configured.epsilon)
            if isinstance(triples, Mapping):
                raise InputError("`penalties` must give triples (source, target, extra), not a mapping")
            return [(source, target, extra) for source, target, extra in triples]

    def assignment(self, path: Path) -> dict[int, bool]:
        """Map her path to the truth values that it spells."""
        gadget = self.configured.gadget
        if self._own_route and uses_method_of(RouteGadget, gadget, "assignment"):
            return outermost_model(self.formula, self._own_route.values_on(path))
        with naming_the_gadget(self.configured.name):
            values = gadget.assignment(self.formula, [str(self.graph.names[node]) for node in path])
            if not isinstance(values, Mapping) or not set(map(type, values)) <= {int}:
                raise InputError("`assignment` must give a mapping from variables, as integers, to truth values")
            return dict(values)


def configure(
    gadget: GadgetChoice = "paper", beta: Number | None = None, epsilon: Number | None = None, force: bool = False
) -> ConfiguredGadget:
    """Fill in the defaults, and refuse parameters for which the gadget claims nothing unless `force` is set."""
    return _parameterise(*locate(gadget), beta, epsilon, force)


def configure_each(
    gadget: GadgetChoice, betas: Number | Iterable[Number] | None, epsilon: Number | None, force: bool = False
) -> list[ConfiguredGadget]:
    """Call `configure` for each β given. With none, take the gadget's default."""
    name, origin = locate(gadget)
    chosen: Sequence[Fraction | None] = exact_list(betas, "beta")
    return [_parameterise(name, origin, beta, epsilon, force) for beta in chosen or [None]]


def configure_if_claimed(gadget: GadgetChoice, beta: Fraction, epsilon: Number | None) -> ConfiguredGadget | None:
    """Configure the gadget for one step of a sweep. Return None only if it makes no claim there."""
    with at_beta(beta), suppress(NoClaim):
        return configure(gadget, beta, epsilon)
    return None


def sweep(gadget: GadgetChoice, steps: int, epsilon: Number | None) -> list[ConfiguredGadget]:
    """Configure the gadget at each multiple of 1/`steps` where it makes a claim, or else at its default β."""
    each_beta = (configure_if_claimed(gadget, Fraction(step, steps), epsilon) for step in range(1, steps))
    return list(filter(None, each_beta)) or [configure(gadget, None, epsilon)]


def at_beta(beta: Fraction | None) -> AbstractContextManager[None]:
    """Name β in any error raised inside, where a command goes through several."""
    return nullcontext() if beta is None else located(f"at beta {brief(beta)}")


def _parameterise(
    name: str, origin: Origin, beta: Number | None, epsilon: Number | None, force: bool
) -> ConfiguredGadget:
    gadget = resolve(origin)
    bias = exact(gadget.default_beta if beta is None else beta, "beta")
    if not 0 < bias < 1:
        raise InputError(f"a gadget needs beta strictly between 0 and 1, not {brief(bias)}")
    present_bias(bias)
    with naming_the_gadget(name):
        try:
            stated = gadget.epsilon_bound(bias)
        except InputError as error:  # that is how a gadget declines a β
            raise NoClaim(error) from None
        if (bound := exact(stated, "its bound on epsilon")) <= 0:
            raise NoClaim(f"it allows no epsilon at beta {brief(bias)}")
    margin = _default_epsilon(bound) if epsilon is None else exact(epsilon, "epsilon")

    def configured(forced: bool) -> ConfiguredGadget:
        with naming_the_gadget(name):
            return ConfiguredGadget(name, origin, bias, margin, exact(gadget.ratio(bias, margin), "its ratio"), forced)

    if 0 < margin < bound:
        return configured(forced=False)
    refusal = f"epsilon {brief(margin)} is out of range: at beta {brief(bias)} it must be above 0 and below "
    refusal += readable(bound)
    try:
        (anyway := configured(forced=True)).graph(_SAMPLE)
    except InputError as error:
        raise NoClaim(f"{refusal}.\nThe graph does not even exist: {error}") from None
    if not force:
        raise NoClaim(f"{refusal}. To watch it fail, verify, prove, campaign and draw take {option('force')}")
    return anyway


def _default_epsilon(bound: Fraction) -> Fraction:
    epsilon = Fraction(1, 1000)
    while epsilon >= bound / 10:
        epsilon /= 10
    return epsilon
