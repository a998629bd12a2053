"""Why a check of `verify` failed, in a few sentences that use the gadget's own node names.

A reason says what is known. Where two causes fit, it names both, and gives the facts that tell them apart.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from cnf.formula import literal_text
from reduction.gadgets.base import builds_its_route
from reduction.gadgets.graph import GadgetGraph
from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Path
from reduction.model.numbers import digits_to_tell_apart
from reduction.model.outlook import Outlook
from reduction.routes.copies import value_at
from reduction.routes.graph import RouteGraph
from reduction.runtime.deadline import time_limit
from reduction.runtime.errors import InputError
from reduction.solver.goal import Witness
from reduction.solver.learning.search import Learning
from reduction.solver.minmax import minmax_path
from reduction.solver.one_path import least_fences
from reduction.solver.optimum import Infimum, find_infimum
from reduction.solver.path_and_fence import fence
from reduction.verification.phrases import Phrases, listed, values_text

_SEARCHED_NODES = 3000  # in a larger graph, finding the best path could take longer than the check itself
_SEARCH_SECONDS = 1  # so could it in a tiny one, where β is near 1
_WRONG_GRAPH = "a cost is too low, or an edge is missing or leads to the wrong node"

Values = Mapping[int, bool]


class Reasons:
    """Explains why a check failed. Each public method but `told` yields the sentences for one kind of failure."""

    def __init__(self, built: GadgetGraph) -> None:
        self.built = built
        self.configured = built.configured
        self.graph = built.graph
        self.say = Phrases(built.graph)

    def told(self, why: Callable[["Reasons"], Iterable[str]]) -> str:
        """Return the sentences that `why` picks, one to a line, with enough digits to tell their numbers apart."""

        def text() -> str:
            lines = [self._dropped(), *why(self), self._departures(), self.configured.float_warning()]
            return "\n".join(filter(None, lines))

        draft = text()
        digits = digits_to_tell_apart(self.say.numbers, self.say.digits)
        if digits == self.say.digits:
            return draft
        self.say.digits = digits
        return text()

    def too_dear(self, model: Values) -> Iterator[str]:
        """Say which step is too dear, where a satisfiable formula's graph is not motivating."""
        say = self.say
        dag = self.graph.dag
        path = self._meant_path(model)
        outlook = Outlook(self.graph, least_fences(dag, path))
        dear = {arc: perceived for arc, perceived in outlook.steps(path).items() if perceived > 1}
        if not dear:
            outlook = Outlook(self.graph, fence(dag, path, 10**30, margin=1).configuration)
            arc, _ = max(outlook.steps(path).items(), key=lambda step: step[1])
            fences = outlook.fences_along(list(outlook.plan(arc[1])))
            tied = say.edge(min(fences, key=fences.__getitem__)) if fences else "an edge"
            yield f"The edge {say.edge(arc)} looks like 1, all that she accepts, even before any tie is broken."
            yield f"Her plan from there leads through {tied}, which ties with her step and so needs a fence."
            return
        last = next(iter(dear))  # a fault shows at the steps before it too
        dearest = max(dear, key=dear.__getitem__)
        yield f"The edge {say.edge(last)} is too dear: it {say.look(outlook, last)}, and she accepts at most 1."
        yield say.plan(outlook, last[1])
        if last[1] != dag.target:
            cheaper = f"a cheaper way on from {say.node(last[1])}"
            yield f"Either that edge costs too much, or {cheaper} is missing, fenced or too dear."
        if dear[dearest] > dear[last]:
            yield f"Dearer still, at {say.number(dear[dearest])}, is the earlier edge {say.edge(dearest)}."
        if not self._route:
            yield f"The path that was tried for this is {say.path(path)}."

    def gives_up(self, configuration: Configuration, model: Values | None = None) -> Iterator[str]:
        """Say why she gives up, for the reward 1/β, under the penalties for the `model`, or else under the search's."""
        say = self.say
        outlook = Outlook(self.graph, configuration)
        choices = outlook.behaviour.choices
        node = outlook.behaviour.gives_up_at(1 / self.graph.beta)
        assert node is not None
        came_from = {head: tail for tail, heads in choices.items() for head in heads}
        walk = [node]
        while walk[-1] != 0:
            walk.append(came_from[walk[-1]])
        walk.reverse()
        arc = node, choices[node][0]
        yield f"She gives up at {say.node(node)}."
        yield f"Her best edge there is {say.edge(arc)}: it {say.look(outlook, arc)}, and she accepts at most 1."
        turn = came_from.get(node)  # if this node has no choice and that one had, she went wrong there
        if len(outlook.perceived_costs(node)) > 1 or turn is None or len(outlook.perceived_costs(turn)) == 1:
            yield say.plan(outlook, arc[1])
        else:
            extra = outlook.extra(turn, node)
            penalty = f"the penalty {say.number(extra)}" if extra else "no penalty"
            yield f"She gets there by {say.edge((turn, node))}, with {penalty}."
        if len(walk) > 1:
            yield f"She walks {say.path(walk)}. These are all edges that she could take, and what each looks like:"
            yield from say.choices(outlook, walk[:-1])
        if model is not None:
            yield (
                f"That is under what `penalties` gives for {values_text(model)}. Either those are wrong, or the graph "
                "lacks an edge that they count on, or has a wrong one or a wrong cost."
            )

    def spells_no_model(self, witness: Witness, model: Values) -> Iterator[str]:
        """Say how her path comes to spell values that falsify a formula which has this model."""
        say = self.say
        path = witness.path
        outlook = Outlook(self.graph, witness.configuration)
        values = self.built.assignment(path)
        if misreading := self._misreading(path, values):
            yield misreading
            return
        if (clause := self._false_clause(values)) is None:
            yield "Her values satisfy the clauses that the gadget got, so the fault lies in splitting long clauses."
            return
        yield f"Under the search's penalties she walks {say.path(path)}."
        yield f"From that path `assignment` returns {self._returned(values)}."
        if self._route:
            yield from self._cheat_on_route(outlook, path, Fraction(1))
            return
        yield f"Those values falsify the clause {self._clause_text(clause)}."
        round_trip = self._round_trip(model)
        if round_trip is None:
            yield f"Either `assignment` misreads that path, or the graph should have stopped her on it: {_WRONG_GRAPH}."
        elif any(bool(round_trip[1].get(variable)) != value for variable, value in model.items()):
            yield (
                f"The two maps do not fit each other: under `penalties` for {values_text(model)} she is led along "
                f"{say.path(round_trip[0])}, and from that `assignment` returns {values_text(round_trip[1])}."
            )
            yield "So either `assignment` misreads a path, or she is led along one that is not meant for those values."
            return
        else:
            yield (
                f"`assignment` does read {values_text(model)} back from the path that `penalties` fences for it. "
                f"So either it misreads only other paths, or the graph should have stopped her: {_WRONG_GRAPH}."
            )
        yield "She accepts up to 1, and these are her steps:"
        yield from say.steps(outlook, path)

    def gets_through(self, witness: Witness) -> Iterator[str]:
        """Say how she reaches the target for the reward 1/β, although the formula is unsatisfiable."""
        yield f"The formula is unsatisfiable, yet she gets through. So the fault is in the graph: {_WRONG_GRAPH}."
        yield from self._cheat(witness, Fraction(1))

    def ratio_too_high(self, witness: Witness, ratio: Fraction) -> Iterator[str]:
        """Say which ratio an unsatisfiable formula's graph really has, where that is not above the one tested."""
        say = self.say
        dag = self.graph.dag
        measured = f"at most {say.number(witness.reward * dag.beta)}"
        if (best := self._best_found()) and not best.stopped:
            measured = say.number(best.upper * dag.beta)
            witness = replace(best.witness, configuration=least_fences(dag, best.witness.path))
        whose = "claimed" if ratio == self.configured.ratio else "given"
        yield f"The {whose} ratio {say.number(ratio)} is too high: this unsatisfiable formula measures {measured}."
        yield "Either that ratio is too bold at this beta and epsilon, or the graph has a wrong cost or edge."
        yield from self._cheat(witness, ratio)

    def _cheat(self, witness: Witness, ratio: Fraction) -> Iterator[str]:
        """Say how she gets through an unsatisfiable formula's graph, if she accepts up to `ratio`."""
        outlook = Outlook(self.graph, witness.configuration)
        if self._route:
            yield from self._cheat_on_route(outlook, witness.path, ratio)
        else:
            yield f"She accepts up to {self.say.number(ratio)}, and these are her steps:"
            yield from self.say.steps(outlook, witness.path)

    def _cheat_on_route(self, outlook: Outlook, path: Path, ratio: Fraction) -> Iterator[str]:
        """Name the route's shortcuts that she takes, or else the false literal that she passes."""
        say = self.say
        steps = outlook.steps(path)
        accepted = f"she accepts up to {say.number(ratio)}"
        if shortcuts := self._shortcuts_taken(path):
            for at, shortcut in enumerate([shortcuts[0], *shortcuts[1:][-1:]]):
                arc = max(pairwise(shortcut), key=steps.__getitem__)
                dearest = f" At its dearest edge, {say.edge(arc)}," if len(shortcut) > 2 else " There"
                start = f"{'Later she' if at else 'She'} takes the shortcut {say.path(shortcut)}."
                yield f"{start}{dearest} it {say.look(outlook, arc)}, and {accepted}."
            return
        values = self.built.assignment(path)
        if misreading := self._misreading(path, values):
            yield misreading
        elif (clause := self._false_clause(values)) is not None:
            yield f"The values that she takes falsify the clause {self._clause_text(clause)}."
            lane = self._clause_nodes(clause)
            arcs = [arc for arc in steps if self.graph.names[arc[1]] in lane]
            if not arcs:
                yield "The graph has no node for that clause on her path, so nothing stops her."
                return
            arc = max(arcs, key=steps.__getitem__)
            looks = say.look(outlook, arc)
            yield f"Her dearest step onto its false literal is {say.edge(arc)}: it {looks}, and {accepted}."
            yield say.plan(outlook, arc[1])

    def _misreading(self, path: Path, values: Values) -> str | None:
        """Name a value on a route's path that `assignment` has read otherwise, if there is one."""
        for name in (str(self.graph.names[node]) for node in path) if self._route else ():
            if (found := value_at(name)) and not found[0] and bool(values.get(found[1])) != found[2]:
                read = f"`assignment` reads x{found[1]} as {str(not found[2]).lower()}"
                return f"Her path passes {name}, but {read}: it returns {values_text(values)}."
        return None

    def _returned(self, values: Values) -> str:
        """Write what `assignment` has returned, and how its variables differ from the formula's."""
        variables = set(self.built.formula.variables)
        remarks = [values_text(values)]
        if strangers := [str(variable) for variable in values if variable not in variables]:
            remarks.append(f"the formula has no variable {listed(strangers)}")
        if missing := [str(variable) for variable in sorted(variables - values.keys())]:
            remarks.append(f"it leaves out variable {listed(missing)}, which then counts as false")
        return "; ".join(remarks)

    def _round_trip(self, model: Values) -> tuple[Path, Values] | None:
        """Return her path under the penalties for the model, and what `assignment` reads from it, if both maps work."""
        with suppress(InputError):
            path = simulate(self.graph.dag, self.built.penalties(model)).path()
            return path, self.built.assignment(path)
        return None

    def _false_clause(self, values: Values) -> int | None:
        """Return the number of the first clause that the values falsify."""
        clauses = enumerate(self.built.formula.clauses)
        return next((n for n, clause in clauses if all(bool(values.get(abs(x))) != (x > 0) for x in clause)), None)

    def _clause_text(self, number: int) -> str:
        return f"({' ∨ '.join(map(literal_text, self.built.formula.clauses[number]))})"

    def _dropped(self) -> str:
        """Name the edges that the gadget has given, but that lie on no path from s to t."""
        if builds_its_route(self.configured.gadget):
            return ""
        kept = set(self.graph.names)
        edges = [(tail, head) for tail, head, _ in self.built.named_edges() if not kept.issuperset((tail, head))]
        if not edges:
            return ""
        nodes = dict.fromkeys(str(node) for edge in edges for node in edge if node not in kept)
        return (
            f"`edges` names {listed(list(nodes), 4)}, but no path from s to t leads through there. So the graph has "
            f"lost {listed([f'{tail} -> {head}' for tail, head in edges], 4)}. A name may be wrong, or edges missing."
        )

    def _departures(self) -> str:
        """Say how the graph differs from its route's, if a subclass has replaced `edges`."""
        if not self._route or builds_its_route(self.configured.gadget):
            return ""
        both = self._route.named_edges(), self.graph.edges()
        meant, built = ({(tail, head): cost for tail, head, cost in edges} for edges in both)
        changes = [f"lacks {tail} -> {head}" for tail, head in meant if (tail, head) not in built]
        changes += [
            f"has {tail} -> {head} at {self.say.number(cost)}"
            for (tail, head), cost in built.items()
            if meant.get((tail, head)) != cost
        ]
        more = f", and differs in {len(changes) - 2:,} more" if len(changes) > 2 else ""
        return f"Unlike its route, the graph {' and '.join(changes[:2])}{more}." if changes else ""

    @cached_property
    def _route(self) -> RouteGraph | None:
        """The graph of the gadget's route, if it has one and its own graph still uses the route's names."""
        if (route := self.built.route) is None:
            return None
        outermost = [stop.name for stop in route.copies.outline.stops if not stop.lanes and not stop.follows_clause]
        return route if set(self.graph.names).issuperset(outermost) else None

    def _meant_path(self, model: Values) -> Path:
        """Return the path that the route means for the model, or else the best path that is quickly found."""
        if self._route:
            with suppress(InputError):
                return self.graph.path(self._route.names[node] for node in self._route.path(model))
        best = self._best_found()
        return best.witness.path if best else minmax_path(self.graph.dag).path

    def _best_found(self) -> Infimum | None:
        """Seek the graph's optimum for a moment, and return what was reached. Return None if the graph is large."""
        if len(self.graph.names) > _SEARCHED_NODES:
            return None
        with time_limit(_SEARCH_SECONDS):
            return find_infimum(self.graph.dag, Learning(self.graph.dag))

    def _shortcuts_taken(self, path: Path) -> list[Path]:
        """List the route's shortcuts that lie on the path."""
        route = self._route
        assert route is not None
        number = {self.graph.names[node]: node for node in path}
        steps = set(pairwise(path))
        shortcuts = ([number.get(route.names[node], -1) for node in nodes] for nodes in route.shortcuts())
        return [nodes for nodes in shortcuts if steps.issuperset(pairwise(nodes))]

    def _clause_nodes(self, number: int) -> set[str]:
        """Return the names of the route's nodes that belong to this clause."""
        route = self._route
        assert route is not None
        return {route.names[route.positions[node]] for node in route.copies.in_clause(number)}
