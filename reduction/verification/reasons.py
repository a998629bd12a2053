"""Why a check of `verify` failed, in a few sentences that use the gadget's own node names."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from cnf.formula import literal_text
from reduction.gadgets.base import builds_its_route
from reduction.gadgets.graph import GadgetGraph
from reduction.model.dag import Configuration, Path
from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.outlook import Outlook
from reduction.routes.copies import value_at
from reduction.routes.graph import RouteGraph
from reduction.runtime.errors import InputError
from reduction.solver.goal import Arc
from reduction.solver.learning.search import Learning
from reduction.solver.minmax import minmax_path
from reduction.solver.one_path import least_fences
from reduction.solver.optimum import find_infimum
from reduction.solver.path_and_fence import fence

_SEARCHED_NODES = 3000  # in a larger graph, finding the best path could take longer than the check itself


class Reasons:
    """Explains why a check failed, in sentences that stand one to a line."""

    def __init__(self, built: GadgetGraph) -> None:
        self.built = built
        self.configured = built.configured
        self.graph = built.graph
        self._digits = 7
        self._numbers: set[Fraction | int] = {1}

    def told(self, why: Callable[["Reasons"], str]) -> str:
        """Return the reason that `why` picks, with enough digits to tell its numbers apart, and any likely cause."""

        def text() -> str:
            return "\n".join(filter(None, [why(self), self._departures(), self.configured.float_warning()]))

        draft = text()
        digits = digits_to_tell_apart(self._numbers, self._digits)
        if digits == self._digits:
            return draft
        self._digits = digits
        return text()

    def too_dear(self, model: Mapping[int, bool]) -> str:
        """Say which step is too dear, where a satisfiable formula's graph is not motivating."""
        dag = self.graph.dag
        path = self._meant_path(model)
        outlook = Outlook(self.graph, least_fences(dag, path))
        dear = {arc: perceived for arc, perceived in outlook.steps(path).items() if perceived > 1}
        if not dear:
            outlook = Outlook(self.graph, fence(dag, path, 10**30, margin=1).configuration)
            arc, _ = max(outlook.steps(path).items(), key=lambda step: step[1])
            fences = outlook.fences_along(list(outlook.plan(arc[1])))
            tied = self._edge(min(fences, key=fences.__getitem__)) if fences else "an edge"
            return (
                f"The edge {self._edge(arc)} looks like 1, all that she accepts, even before any tie is broken.\n"
                f"Her plan from there leads through {tied}, which ties with her step and so needs a fence."
            )
        last = next(iter(dear))  # a fault shows at the steps before it too
        dearest = max(dear, key=dear.__getitem__)
        lines = [f"The edge {self._edge(last)} is too dear: {self._look(outlook, last)}, and she accepts at most 1."]
        lines.append(self._plan(outlook, last[1]))
        if last[1] != dag.target:
            hint = "Make that edge cheaper, or her plan"
            lines.append(f"{hint}, as by a shortcut from {self._nodes([last[1]])}." if self._route else f"{hint}.")
        if dear[dearest] > dear[last]:
            lines.append(f"Dearer still, at {self._number(dear[dearest])}, is the earlier edge {self._edge(dearest)}.")
        return "\n".join(lines)

    def gives_up(self, configuration: Configuration) -> str:
        """Say why she gives up, for the reward 1/β, under penalties that should motivate her."""
        outlook = Outlook(self.graph, configuration)
        choices = outlook.behaviour.choices
        node = outlook.behaviour.gives_up_at(1 / self.graph.beta)
        assert node is not None
        arc = node, choices[node][0]
        best = f"Her best edge there is {self._edge(arc)}: {self._look(outlook, arc)}, and she accepts at most 1."
        lines = [f"She gives up at {self._nodes([node])}.", best]
        came_from = {head: tail for tail, heads in choices.items() for head in heads}
        turn = came_from.get(node)  # if this node has no choice and that one had, she went wrong there
        if len(outlook.perceived_costs(node)) > 1 or turn is None or len(outlook.perceived_costs(turn)) == 1:
            return "\n".join([*lines, self._plan(outlook, arc[1])])
        perceived = outlook.perceived_costs(turn)
        other = min(perceived.keys() - {node}, key=perceived.__getitem__)
        extra = outlook.extra(turn, node)
        penalty = f"the penalty {self._number(extra)}" if extra else "no penalty"
        lines.append(
            f"She gets there by {self._edge((turn, node))}, with {penalty}. That looks like "
            f"{self._number(perceived[node])}, and {self._edge((turn, other))} like {self._number(perceived[other])}."
        )
        return "\n".join(lines)

    def gets_through(self, configuration: Configuration, ratio: Fraction) -> str:
        """Say how she reaches the target under these penalties, although the values that she takes are no model."""
        outlook = Outlook(self.graph, configuration)
        path = outlook.behaviour.path()
        steps = outlook.steps(path)
        accepted = f"she accepts up to {self._number(ratio)}"
        if shortcuts := self._shortcuts_taken(path):
            lines = []
            for at, shortcut in enumerate([shortcuts[0], *shortcuts[1:][-1:]]):
                arc = max(pairwise(shortcut), key=steps.__getitem__)
                dearest = f" At its dearest edge, {self._edge(arc)}," if len(shortcut) > 2 else " There"
                start = f"{'Later she' if at else 'She'} takes the shortcut {self._nodes(shortcut)}."
                lines.append(f"{start}{dearest} {self._look(outlook, arc)}, and {accepted}.")
            return "\n".join(lines)
        names = [str(self.graph.names[node]) for node in path]
        values = self.built.assignment(path)
        for name in names if self._route else ():
            if (found := value_at(name)) and not found[0] and bool(values.get(found[1])) != found[2]:
                return f"Her path passes {name}, but `assignment` reads x{found[1]} as {str(not found[2]).lower()}."
        clauses = enumerate(self.built.formula.clauses)
        false = (n for n, clause in clauses if all(bool(values.get(abs(x))) != (x > 0) for x in clause))
        if (number := next(false, None)) is None:
            return "Her values satisfy the clauses that the gadget got, so the fault lies in splitting long clauses."
        clause = " ∨ ".join(map(literal_text, self.built.formula.clauses[number]))
        lines = [f"The values that she takes falsify the clause ({clause})."]
        if not self._route:
            lines.append(f"They are what `assignment` reads from her path {self._nodes(path)}.")
        lane = self._clause_nodes(number)
        arcs = [arc for arc in steps if lane is None or self.graph.names[arc[1]] in lane]
        if not arcs:
            return "\n".join([*lines, "The graph has no node for that clause on her path, so nothing stops her."])
        arc = max(arcs, key=steps.__getitem__)
        where = "Her dearest step" if lane is None else "Her dearest step onto its false literal"
        lines.append(f"{where} is {self._edge(arc)}: {self._look(outlook, arc)}, and {accepted}.")
        return "\n".join([*lines, self._plan(outlook, arc[1])])

    def _departures(self) -> str:
        """Say how the graph differs from its route's, if a subclass has replaced `edges`."""
        if not self._route or builds_its_route(self.configured.gadget):
            return ""
        both = self._route.named_edges(), self.graph.edges()
        meant, built = ({(tail, head): cost for tail, head, cost in edges} for edges in both)
        changes = [f"lacks {tail} -> {head}" for tail, head in meant if (tail, head) not in built]
        changes += [
            f"has {tail} -> {head} at {self._number(cost)}"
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

    def _meant_path(self, model: Mapping[int, bool]) -> Path:
        """Return the path that the route means for the model, or else the best path that is quickly found."""
        if self._route:
            with suppress(InputError):
                return self.graph.path(self._route.names[node] for node in self._route.path(model))
        dag = self.graph.dag
        unfenced = minmax_path(self.graph.dag)
        if len(self.graph.names) > _SEARCHED_NODES:
            return unfenced.path
        return find_infimum(dag, Learning(dag)).witness.path

    def _shortcuts_taken(self, path: Path) -> list[Path]:
        """List the shortcuts on the path. Without a route, these are the edges that skip a level of the graph."""
        if route := self._route:
            number = {self.graph.names[node]: node for node in path}
            steps = set(pairwise(path))
            shortcuts = ([number.get(route.names[node], -1) for node in nodes] for nodes in route.shortcuts())
            return [nodes for nodes in shortcuts if steps.issuperset(pairwise(nodes))]
        level = self.graph.dag.levels()
        return [[tail, head] for tail, head in pairwise(path) if level[head] > level[tail] + 1]

    def _clause_nodes(self, number: int) -> set[str] | None:
        """Return the names of the nodes that belong to this clause, if the gadget is a route."""
        route = self._route
        return {route.names[route.positions[node]] for node in route.copies.in_clause(number)} if route else None

    def _number(self, number: Fraction) -> str:
        """Write a number briefly, and remember it, so that the next draft has the digits to tell all apart."""
        self._numbers.add(number)
        return short_number(number, self._digits)

    def _edge(self, arc: Arc) -> str:
        return self._nodes(list(arc))

    def _nodes(self, nodes: Path) -> str:
        return self.graph.path_text([self.graph.names[node] for node in nodes], most=8)

    def _look(self, outlook: Outlook, arc: Arc) -> str:
        """Say what the edge looks like to her, as the sum "price + β × distance"."""
        price = outlook.costs(arc[0])[arc[1]] + outlook.extra(*arc)
        parts = f"{self._number(price)} + {self._number(self.graph.beta)} × {self._number(outlook.distance(arc[1]))}"
        return f"it looks like {parts} = {self._number(outlook.perceived_costs(arc[0])[arc[1]])}"

    def _plan(self, outlook: Outlook, start: int) -> str:
        """Say which way she plans from this node, and which fences lie on it."""
        plan = list(outlook.plan(start))
        if len(plan) == 1:
            return "It leads straight to the target, so its own cost is all that counts."
        fences = [f"+{self._number(extra)} on {self._edge(arc)}" for arc, extra in outlook.fences_along(plan).items()]
        listed = ", ".join(fences[:3]) + (f" and {len(fences) - 3} more" if len(fences) > 3 else "")
        return f"From there she plans {self._nodes(plan)}, {f'with fences of {listed}' if fences else 'with no fence'}."
