"""A gadget with its parameters chosen and checked. Everything else calls gadgets through this."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import cast

from cnf.split import ThreeCnf
from reduction.gadgets.base import Gadget, PricedEdge, RouteGadget, builds_its_route, cached_route
from reduction.gadgets.loading import GadgetChoice, Origin, is_built_in, locate, naming_the_gadget, resolve, source_of
from reduction.gadgets.paper import whose_bound
from reduction.model.dag import Configuration, Path
from reduction.model.numbers import Number, brief, exact, exact_list, is_rounded_float, readable
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.model.topology import edge_text
from reduction.routes.copies import Copies, Shape
from reduction.routes.graph import LazyList, RouteGraph
from reduction.routes.outline import Outline, outline_of
from reduction.routes.parts import RoundedCost
from reduction.runtime.deadline import interruptible, setting
from reduction.runtime.errors import InputError, NoClaim, located, option, quoted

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
        """Say whether the formula's graph has at most so many nodes. A route's graph need not be built for that.

        If the gadget's code fails on the formula, say yes, so that the formula is kept and shows the failure.
        """
        if self.outline is not None:
            return Copies(self.outline, Shape.of(formula)).total <= nodes
        seen = set()
        with suppress(InputError), naming_the_gadget(self.name):
            for tail, head, _ in interruptible(self.gadget.edges(formula, self.beta, self.epsilon)):
                seen |= {tail, head}
                if len(seen) > nodes:
                    return False
        return True

    def graph(self, formula: ThreeCnf) -> TaskGraph:
        """Return the formula's graph, with the reward 1/β."""
        return GadgetGraph(self, formula).graph

    def float_warning(self) -> str | None:
        """Name a cost that arithmetic on floats has rounded, and the remedy, if the gadget has such a cost."""
        outline = self.outline
        places: list[tuple[str, Fraction]] = []
        for stop in outline.stops if outline else ():
            places += [(f"stop {quoted(stop.name)}", c) for c in stop.all_costs() if isinstance(c, RoundedCost)]
        if not builds_its_route(self.gadget):
            with suppress(InputError), naming_the_gadget(self.name):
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
        made = None
        with suppress(InputError):  # the run itself reports a gadget that fails on some formula
            sample = GadgetGraph(self, _SAMPLE)
            penalties = sample.named_penalties(dict.fromkeys(_SAMPLE.variables, True))
            made = [sorted(map(repr, edges)) for edges in (sample.graph.edges(), penalties)]
        return hashlib.sha256(source_of(self.origin) + repr(made).encode()).hexdigest()


class MisfitPenalties(InputError):
    """A gadget's penalties do not fit its graph."""


class GadgetGraph:
    """One formula's `graph`, with the gadget's two maps. It calls the gadget's methods, and checks what they give.

    Those methods speak of nodes by name. The built-in ones take and return a `LazyList`, so names are made only if a
    subclass reads them.
    """

    def __init__(self, configured: ConfiguredGadget, formula: ThreeCnf) -> None:
        self.configured, self.formula = configured, formula
        beta, outline = configured.beta, configured.outline
        self._build_route = cache(partial(RouteGraph, outline, formula, beta)) if outline else None
        with self._calling() as gadget:
            edges = gadget.edges(formula, beta, configured.epsilon)
            route = edges.numbered if isinstance(edges, LazyList) else None
            self._own_route = route if route and route.formula is formula and route.dag.beta == beta else None
            if self._own_route:
                self.graph: TaskGraph = self._own_route.task_graph()
            else:
                self.graph = TaskGraph.from_edges(edges, beta, reward=1 / beta, source="s", target="t")

    @property
    def route(self) -> RouteGraph | None:
        """The graph of the gadget's route, if it has one. It differs from `graph` if the gadget replaces `edges`."""
        with naming_the_gadget(self.configured.name):
            return self._build_route() if self._build_route else None

    def penalties(self, assignment: Mapping[int, bool]) -> Configuration:
        """Map a satisfying assignment to penalties."""
        triples = self.named_penalties(assignment)
        if isinstance(triples, LazyList) and triples.numbered and triples.numbered[0] is self.graph.dag:
            return cast("Configuration", triples.numbered[1])
        try:
            return self.graph.configuration(triples)
        except InputError as error:
            raise MisfitPenalties(error) from None

    def named_penalties(self, assignment: Mapping[int, bool]) -> Sequence[PricedEdge]:
        with self._calling() as gadget:
            triples = gadget.penalties(self.formula, assignment, self.configured.beta, self.configured.epsilon)
            if isinstance(triples, Mapping):
                raise InputError("`penalties` must give triples (source, target, extra), not a mapping")
            if isinstance(triples, LazyList) and triples.numbered:
                return triples
            return [(source, target, extra) for source, target, extra in triples]

    def assignment(self, path: Path) -> dict[int, bool]:
        """Map her path to the truth values that it spells."""
        names = (str(self.graph.names[node]) for node in path)
        with self._calling() as gadget:
            values = gadget.assignment(
                self.formula, LazyList(names, numbered=self._own_route and (self._own_route, path))
            )
            if not isinstance(values, Mapping) or not set(map(type, values)) <= {int}:
                raise InputError("`assignment` must give a mapping from variables, as integers, to truth values")
            return dict(values)

    @contextmanager
    def _calling(self) -> Iterator[Gadget]:
        """Give the gadget for one call of its code, which may use the route's graph that is built here."""
        configured, gadget = self.configured, self.configured.gadget
        key = id(gadget), id(self.formula), configured.beta, configured.epsilon
        with naming_the_gadget(configured.name), setting(cached_route, self._build_route and (key, self._build_route)):
            yield gadget


def configure(
    gadget: GadgetChoice = "paper", beta: Number | None = None, epsilon: Number | None = None, force: bool = False
) -> ConfiguredGadget:
    """Fill in the defaults, and refuse parameters for which the gadget claims nothing unless `force` is set."""
    name, origin = locate(gadget)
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
    refusal += readable(bound) + whose_bound(gadget, bias, margin)
    try:
        (anyway := configured(forced=True)).graph(_SAMPLE)
    except InputError as error:
        raise NoClaim(f"{refusal}. The graph does not even exist: {error}") from None
    if not force:
        raise NoClaim(f"{refusal}. To watch it fail, verify, prove, campaign and draw take {option('force')}")
    return anyway


def configure_each(
    gadget: GadgetChoice, betas: Number | Iterable[Number] | None, epsilon: Number | None, force: bool = False
) -> list[ConfiguredGadget]:
    """Call `configure` for each β given. With none, take the gadget's default."""
    chosen: Sequence[Fraction | None] = exact_list(betas, "beta")
    return [configure(gadget, beta, epsilon, force) for beta in chosen or [None]]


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


def _default_epsilon(bound: Fraction) -> Fraction:
    epsilon = Fraction(1, 1000)
    while epsilon >= bound / 10:
        epsilon /= 10
    return epsilon
