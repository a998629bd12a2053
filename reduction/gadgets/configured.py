"""A gadget with its parameters chosen and checked. Everything else calls gadgets through this."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cnf.split import ThreeCnf
from reduction.gadgets.interface import Gadget, PricedEdge
from reduction.gadgets.loading import GadgetChoice, Origin, is_built_in, locate, naming_the_gadget, resolve, source_of
from reduction.gadgets.paper_gadget import has_papers_penalties, papers_penalties
from reduction.gadgets.route_gadget import RouteGadget, builds_its_route, fences_along, keeps, outermost_model
from reduction.model.edge_rules import edge_text
from reduction.model.nameless_graph import Configuration, Path
from reduction.model.numbers import Number, brief, exact, is_rounded_float, readable, several
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.routes.graph import RouteNodes, route_graph
from reduction.routes.outline import Outline, outline_of
from reduction.routes.parts import RoundedCost
from reduction.routes.size import Size, size_of
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.options import option

_SAMPLE = ThreeCnf(((1, -2, 3), (-1, 2, -3)), (1, 2, 3))


@dataclass(frozen=True)
class ConfiguredGadget:
    """`ratio` is the gadget's claim. `forced` says that ε lies outside the range for which it is made."""

    name: str
    origin: Origin
    beta: Fraction
    epsilon: Fraction
    ratio: Fraction
    forced: bool

    @property
    def gadget(self) -> Gadget:
        return resolve(self.origin)

    def outline(self) -> Outline | None:
        """The gadget's route, if it has one."""
        with naming_the_gadget(self.name):
            gadget = self.gadget
            return outline_of(gadget.route(self.beta, self.epsilon)) if isinstance(gadget, RouteGadget) else None

    @cached_property
    def _outline_once(self) -> Outline | None:
        return self.outline()

    def size(self, formula: ThreeCnf) -> Size | None:
        """The size of the formula's graph, if the gadget is a route."""
        return None if self._outline_once is None else size_of(self._outline_once, formula)

    def graph(self, formula: ThreeCnf) -> TaskGraph:
        """The formula's graph, with the reward 1/β."""
        outline = self._outline_once if builds_its_route(self.gadget) else None
        with naming_the_gadget(self.name):
            if outline:
                return route_graph(outline, formula, self.beta)[0]
            edges = self.gadget.edges(formula, self.beta, self.epsilon)
            return TaskGraph.from_edges(edges, self.beta, reward=1 / self.beta, source="s", target="t")

    def nameless_penalties(self, graph: TaskGraph, assignment: Mapping[int, bool]) -> Configuration | None:
        """What `penalties` gives, if the graph and that method are both built in, and so need no names."""
        if not isinstance(nodes := graph.names, RouteNodes):
            return None
        if has_papers_penalties(self.gadget):
            return papers_penalties(graph.dag, nodes, assignment)
        return fences_along(graph.dag, nodes.path(assignment)) if keeps(self.gadget, "penalties") else None

    def penalties(self, formula: ThreeCnf, assignment: Mapping[int, bool]) -> list[PricedEdge]:
        with naming_the_gadget(self.name):
            triples = self.gadget.penalties(formula, assignment, self.beta, self.epsilon)
            if isinstance(triples, Mapping):
                raise InputError("`penalties` must give triples (source, target, extra), not a mapping")
            return [(source, target, extra) for source, target, extra in triples]

    def assignment(self, formula: ThreeCnf, graph: TaskGraph, path: Path) -> dict[int, bool]:
        """The truth values that her path spells."""
        if isinstance(graph.names, RouteNodes) and keeps(self.gadget, "assignment"):
            return outermost_model(formula, graph.names.values_on(path))
        with naming_the_gadget(self.name):
            values = self.gadget.assignment(formula, [str(graph.names[node]) for node in path])
            if not isinstance(values, Mapping) or not set(map(type, values)) <= {int}:
                raise InputError("`assignment` must give a mapping from variables, as integers, to truth values")
            return dict(values)

    def float_warning(self) -> str | None:
        """Name a cost that arithmetic on floats has rounded, and the cure, if the gadget has such a cost."""
        outline = self.outline()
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
        """A digest of a user's gadget, so that a log of an earlier state of it is not taken for this one's.

        Beside the source it covers what the gadget makes of one formula, which shows most changes in its imports.
        """
        if is_built_in(self.name):
            return None
        penalties = self.penalties(_SAMPLE, dict.fromkeys(_SAMPLE.variables, True))
        made = [sorted(map(repr, edges)) for edges in (self.graph(_SAMPLE).edges(), penalties)]
        return hashlib.sha256(source_of(self.origin) + repr(made).encode()).hexdigest()


def configure(
    gadget: GadgetChoice = "paper", beta: Number | None = None, epsilon: Number | None = None, force: bool = False
) -> ConfiguredGadget:
    """Fill in the defaults, and refuse parameters for which the gadget claims nothing unless `force` is set."""
    return _parameterise(*locate(gadget), beta, epsilon, force)


def configure_each(
    gadget: GadgetChoice, betas: Number | Iterable[Number] | None, epsilon: Number | None, force: bool = False
) -> list[ConfiguredGadget]:
    """`configure` for one β or several. With none, it takes the gadget's default."""
    name, origin = locate(gadget)
    chosen: Sequence[Fraction | None] = several(betas, "beta")
    return [_parameterise(name, origin, beta, epsilon, force) for beta in chosen or [None]]


def sweep(gadget: GadgetChoice, steps: int, epsilon: Number | None) -> list[ConfiguredGadget]:
    """The gadget at each multiple of 1/`steps` for which it makes a claim. If there is none, as `configure`."""
    name, origin = locate(gadget)
    reductions = []
    for step in range(1, steps):
        with suppress(InputError):
            reductions.append(_parameterise(name, origin, Fraction(step, steps), epsilon, False))
    return reductions or [_parameterise(name, origin, None, epsilon, False)]


def _parameterise(
    name: str, origin: Origin, beta: Number | None, epsilon: Number | None, force: bool
) -> ConfiguredGadget:
    gadget = resolve(origin)
    bias = exact(gadget.default_beta if beta is None else beta, "beta")
    if not 0 < bias < 1:
        raise InputError(f"a gadget needs beta strictly between 0 and 1, not {brief(bias)}")
    present_bias(bias)
    with naming_the_gadget(name):
        bound = exact(gadget.epsilon_bound(bias), "its bound on epsilon")
        if bound <= 0:
            raise InputError(f"it allows no epsilon at beta {brief(bias)}")
    margin = _default_epsilon(bound) if epsilon is None else exact(epsilon, "epsilon")
    with naming_the_gadget(name):
        ratio = exact(gadget.ratio(bias, margin), "its ratio")
    reduction = ConfiguredGadget(name, origin, bias, margin, ratio, forced=not 0 < margin < bound)
    if reduction.forced:
        refusal = f"epsilon {brief(margin)} is out of range: at beta {brief(bias)} it must be above 0 and below "
        refusal += readable(bound)
        try:
            reduction.graph(_SAMPLE)
        except InputError as error:
            raise InputError(f"{refusal}.\nThe graph does not even exist: {error}") from None
        if not force:
            raise InputError(f"{refusal}. To watch it fail, verify, prove, campaign and draw take {option('force')}")
    return reduction


def _default_epsilon(bound: Fraction) -> Fraction:
    epsilon = Fraction(1, 1000)
    while epsilon >= bound / 10:
        epsilon /= 10
    return epsilon
