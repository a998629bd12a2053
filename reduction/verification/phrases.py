"""The parts of which a failure's reason is made: numbers, paths, and what steps look like, in a graph's own names."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, pairwise

from reduction.model.dag import Path
from reduction.model.numbers import short_number
from reduction.model.outlook import Outlook
from reduction.model.task_graph import TaskGraph
from reduction.solver.goal import Arc

_WHOLE_PATH = 30  # nodes
_PLAN = 8  # nodes
_MOST = 12  # lines of steps, and items in a list


class Phrases:
    """Writes numbers with so many `digits`, and remembers all `numbers` that it has written."""

    def __init__(self, graph: TaskGraph) -> None:
        self.graph = graph
        self.digits = 7
        self.numbers: set[Fraction | int] = {1}

    def number(self, number: Fraction) -> str:
        self.numbers.add(number)
        return short_number(number, self.digits)

    def node(self, node: int) -> str:
        return self.path([node])

    def edge(self, arc: Arc) -> str:
        return self.path(list(arc))

    def path(self, nodes: Path, most: int = _WHOLE_PATH) -> str:
        return self.graph.path_text([self.graph.names[node] for node in nodes], most=most)

    def look(self, outlook: Outlook, arc: Arc) -> str:
        """Say what the edge looks like to her, as the sum "price + β × distance"."""
        price = outlook.costs(arc[0])[arc[1]] + outlook.extra(*arc)
        parts = f"{self.number(price)} + {self.number(self.graph.beta)} × {self.number(outlook.distance(arc[1]))}"
        return f"looks like {parts} = {self.number(outlook.perceived_costs(arc[0])[arc[1]])}"

    def plan(self, outlook: Outlook, start: int) -> str:
        """Say which way she plans from this node, and which fences lie on it."""
        plan = list(outlook.plan(start))
        if len(plan) == 1:
            return "It leads straight to the target, so its own cost is all that counts."
        fences = [f"+{self.number(extra)} on {self.edge(arc)}" for arc, extra in outlook.fences_along(plan).items()]
        with_fences = f"with fences of {listed(fences, 3)}" if fences else "with no fence"
        return f"From there she plans {self.path(plan, _PLAN)}, {with_fences}."

    def steps(self, outlook: Outlook, path: Path) -> Iterator[str]:
        """Yield a line for each of the path's first steps: what it looks like, and her plan if that leaves the path."""
        following = dict(pairwise(path))
        for tail, head in islice(pairwise(path), _MOST):
            plan = list(outlook.plan(head))
            leaves = len(plan) > 1 and plan[1] != following[head]
            planned = f"; she plans {self.path(plan, _PLAN)}" if leaves else ""
            yield f"- {self.edge((tail, head))} {self.look(outlook, (tail, head))}{planned}"
        if len(path) - 1 > _MOST:
            yield f"- and {len(path) - 1 - _MOST:,} more"

    def choices(self, outlook: Outlook, nodes: Iterable[int]) -> Iterator[str]:
        """Yield a line for each of the first nodes, with every edge out of it and what that looks like."""
        for node in islice(nodes, _MOST):
            edges = []
            for head, looks in sorted(outlook.perceived_costs(node).items(), key=lambda edge: edge[1]):
                extra = outlook.extra(node, head)
                penalty = f" with the penalty {self.number(extra)}" if extra else ""
                edges.append(f"{self.node(head)} ({self.number(looks)}{penalty})")
            yield f"- from {self.node(node)}: {listed(edges)}"


def listed(items: list[str], most: int = _MOST) -> str:
    """Join the first few items, and count the others."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def values_text(values: Mapping[int, bool]) -> str:
    """Write an assignment as Python would."""
    return "{" + listed([f"{variable}: {value!r}" for variable, value in values.items()]) + "}"
