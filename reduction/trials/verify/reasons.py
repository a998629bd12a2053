"""Why a check of `verify` failed, in a few sentences that use the gadget's own node names."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from cnf.formula import literal_text
from cnf.split import ThreeCnf
from reduction.analysis.explain import Outlook
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.route_gadget import builds_its_route
from reduction.model.agent import simulate
from reduction.model.nameless_graph import Configuration, Path
from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.task_graph import TaskGraph
from reduction.routes.graph import named_edges, named_path
from reduction.routes.lanes import RouteLanes
from reduction.routes.names import value_at
from reduction.runtime.errors import InputError
from reduction.solver.goal import Arc
from reduction.solver.learning import Learning
from reduction.solver.minmax import minmax_path
from reduction.solver.one_path import least_fences
from reduction.solver.optimum import find_infimum
from reduction.solver.path_and_fence import fence

_SEARCHED_NODES = 3000  # in a larger graph, finding the best path could take longer than the check itself


class Reasons:
    """Each method gives sentences, one to a line. She accepts a step that looks like at most β times the reward."""

    def __init__(self, reduction: ConfiguredGadget, formula: ThreeCnf, graph: TaskGraph) -> None:
        self.reduction, self.formula, self.graph = reduction, formula, graph
        self._digits = 7
        self._numbers: set[Fraction | int] = {1}

    def told(self, why: Callable[["Reasons"], str]) -> str:
        """Return the reason that `why` picks, with enough digits to tell its numbers apart, and any likely cause."""

        def text() -> str:
            return "\n".join(filter(None, [why(self), self._departures(), self.reduction.float_warning()]))

        draft, digits = text(), digits_to_tell_apart(self._numbers, self._digits)
        if digits == self._digits:
            return draft
        self._digits = digits
        return text()

    def too_dear(self, model: Mapping[int, bool]) -> str:
        """A satisfiable formula's graph is not motivating."""
        dag, path = self.graph.dag, self._meant_path(model)
        outlook = Outlook(self.graph, least_fences(dag, path))
        dear = {arc: looks for arc, looks in outlook.steps(path).items() if looks > 1}
        if not dear:
            outlook = Outlook(self.graph, fence(dag, path, 10**30, margin=1).configuration)
            arc, _ = max(outlook.steps(path).items(), key=lambda step: step[1])
            fences = outlook.fences_along(list(outlook.plan(arc[1])))
            tied = self._edge(min(fences, key=fences.__getitem__)) if fences else "an edge"
            return (
                f"The edge {self._edge(arc)} looks like 1, all that she accepts, even before any tie is broken.\n"
                f"Her plan from there leads through {tied}, which ties with her step and so needs a fence."
            )
        last, dearest = next(iter(dear)), max(dear, key=dear.__getitem__)  # a fault shows at the steps before it too
        lines = [f"The edge {self._edge(last)} is too dear: {self._look(outlook, last)}, and she accepts at most 1."]
        lines.append(self._plan(outlook, last[1]))
        if last[1] != dag.target:
            cure = "Make that edge cheaper, or her plan"
            lines.append(f"{cure}, as by a shortcut from {self._nodes([last[1]])}." if self._route else f"{cure}.")
        if dear[dearest] > dear[last]:
            lines.append(f"Dearer still, at {self._number(dear[dearest])}, is the earlier edge {self._edge(dearest)}.")
        return "\n".join(lines)

    def gives_up(self, configuration: Configuration, node: int) -> str:
        """Under these penalties she gives up at the node."""
        outlook, choices = Outlook(self.graph, configuration), simulate(self.graph.dag, configuration).choices
        arc = node, choices[node][0]
        lines = [f"Her best edge there is {self._edge(arc)}: {self._look(outlook, arc)}, and she accepts at most 1."]
        came_from = {head: tail for tail, heads in choices.items() for head in heads}
        if len(outlook.looks(node)) > 1 or node not in came_from or len(outlook.looks(came_from[node])) == 1:
            return "\n".join([*lines, self._plan(outlook, arc[1])])
        looks = outlook.looks(turn := came_from[node])
        other = min(looks.keys() - {node}, key=looks.__getitem__)
        extra = outlook.extra(turn, node)
        penalty = f"the penalty {self._number(extra)}" if extra else "no penalty"
        lines.append(
            f"She gets there by {self._edge((turn, node))}, with {penalty}. That looks like "
            f"{self._number(looks[node])}, and {self._edge((turn, other))} like {self._number(looks[other])}."
        )
        return "\n".join(lines)

    def gets_through(self, configuration: Configuration, ratio: Fraction) -> str:
        """She reaches the target under these penalties, although the values that she takes are no model."""
        outlook, path = Outlook(self.graph, configuration), simulate(self.graph.dag, configuration).path()
        steps, accepted = outlook.steps(path), f"she accepts up to {self._number(ratio)}"
        if shortcuts := list(self._shortcuts_taken(path)):
            lines = []
            for at, shortcut in enumerate([shortcuts[0], *shortcuts[1:][-1:]]):
                arc = max(pairwise(shortcut), key=steps.__getitem__)
                dearest = f" At its dearest edge, {self._edge(arc)}," if len(shortcut) > 2 else " There"
                start = f"{'Later she' if at else 'She'} takes the shortcut {self._nodes(shortcut)}."
                lines.append(f"{start}{dearest} {self._look(outlook, arc)}, and {accepted}.")
            return "\n".join(lines)
        names = [str(self.graph.names[node]) for node in path]
        values = self.reduction.assignment(self.formula, self.graph, path)
        for name in names if self._route else ():
            if (found := value_at(name)) and not found[0] and bool(values.get(found[1])) != found[2]:
                return f"Her path passes {name}, but `assignment` reads x{found[1]} as {str(not found[2]).lower()}."
        false = (
            n
            for n, clause in enumerate(self.formula.clauses)
            if all(bool(values.get(abs(x))) != (x > 0) for x in clause)
        )
        if (number := next(false, None)) is None:
            return "Her values satisfy the clauses that the gadget got, so the fault lies in splitting long clauses."
        clause = " ∨ ".join(map(literal_text, self.formula.clauses[number]))
        lines = [f"The values that she takes falsify the clause ({clause})."]
        lane = self._clause_nodes(number)
        arcs = [arc for arc in steps if lane is None or self.graph.names[arc[1]] in lane]
        if not arcs:
            return f"{lines[0]}\nThe graph has no node for that clause on her path, so nothing stops her."
        arc = max(arcs, key=steps.__getitem__)
        where = "Her dearest step" if lane is None else "Her dearest step onto its false literal"
        lines += [
            f"{where} is {self._edge(arc)}: {self._look(outlook, arc)}, and {accepted}.",
            self._plan(outlook, arc[1]),
        ]
        return "\n".join(lines)

    def _departures(self) -> str:
        """One more line, where a subclass has replaced `edges`: how the graph differs from its route's."""
        if not self._route or builds_its_route(self.reduction.gadget):
            return ""
        both = named_edges(self._route.outline, self.formula), self.graph.edges()
        meant, built = ({(tail, head): cost for tail, head, cost in edges} for edges in both)
        changes = [f"lacks {tail} -> {head}" for tail, head in meant if (tail, head) not in built]
        changes += [
            f"has {tail} -> {head} at {self._number(cost)}"
            for (tail, head), cost in built.items()
            if meant.get((tail, head)) != cost
        ]
        more = f", and differs in {len(changes) - 2:,} more" * (len(changes) > 2)
        return f"Unlike its route, the graph {' and '.join(changes[:2])}{more}." if changes else ""

    @cached_property
    def _route(self) -> RouteLanes | None:
        """The gadget's route, if it has one and the graph still uses its names."""
        outline = self.reduction.outline()
        if outline is None:
            return None
        outermost = (outline.stops[part].name for part in outline.parts if isinstance(part, int))
        return RouteLanes(outline, self.formula) if set(self.graph.names).issuperset(outermost) else None

    def _meant_path(self, model: Mapping[int, bool]) -> Path:
        """The path that the route means for the model, or else the best path that is quickly found."""
        if self._route:
            with suppress(InputError):
                return self.graph.path(named_path(self._route.outline, self.formula, model))
        dag, unfenced = self.graph.dag, minmax_path(self.graph.dag)
        if len(self.graph.names) > _SEARCHED_NODES:
            return unfenced.path
        return find_infimum(dag, Learning(dag)).witness.path

    def _shortcuts_taken(self, path: Path) -> Iterator[Path]:
        """For a gadget that is no route, a shortcut is an edge that passes over a whole level of the graph."""
        if self._route:
            number = {self.graph.names[node]: node for node in path}
            steps = set(pairwise(path))
            for stop, lane in self._route.copies():
                if self._route.node(stop, lane) in number:
                    for names, _ in self._route.shortcuts(stop, lane):
                        nodes = [number.get(name, -1) for name in names]
                        if steps.issuperset(pairwise(nodes)):
                            yield nodes
            return
        level = self.graph.dag.levels()
        yield from ([tail, head] for tail, head in pairwise(path) if level[head] > level[tail] + 1)

    def _clause_nodes(self, number: int) -> set[str] | None:
        if route := self._route:
            inside = ((stop, lane) for stop, lane in route.copies() if route.outline.stops[stop].lanes)
            in_clauses = ((stop, lane) for stop, lane in inside if route.outline.stops[stop].lanes[0].over_clauses)
            return {route.node(stop, lane) for stop, lane in in_clauses if lane.tag.startswith(f"{number + 1}_")}
        return None

    def _number(self, number: Fraction) -> str:
        self._numbers.add(number)
        return short_number(number, self._digits)

    def _edge(self, arc: Arc) -> str:
        return self._nodes(list(arc))

    def _nodes(self, nodes: Path) -> str:
        return self.graph.route_text([self.graph.names[node] for node in nodes], most=8)

    def _look(self, outlook: Outlook, arc: Arc) -> str:
        price = outlook.costs(arc[0])[arc[1]] + outlook.extra(*arc)
        parts = f"{self._number(price)} + {self._number(self.graph.beta)} × {self._number(outlook.distance(arc[1]))}"
        return f"it looks like {parts} = {self._number(outlook.looks(arc[0])[arc[1]])}"

    def _plan(self, outlook: Outlook, start: int) -> str:
        plan = list(outlook.plan(start))
        if len(plan) == 1:
            return "It leads straight to the target, so its own cost is all that counts."
        fences = [f"+{self._number(extra)} on {self._edge(arc)}" for arc, extra in outlook.fences_along(plan).items()]
        listed = ", ".join(fences[:3]) + f" and {len(fences) - 3} more" * (len(fences) > 3)
        return f"From there she plans {self._nodes(plan)}, {f'with fences of {listed}' if fences else 'with no fence'}."
