"""Her walk with each kind of help, worked out for a picture."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from reduction.commands.solve.methods import approximate, optimize, prohibit, solve
from reduction.commands.walk import Walk, outlook_under, walk, walk_with
from reduction.model.numbers import Number, digits_to_tell_apart, readable
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.scene import Overlay
from reduction.pictures.walk_page import ShownOption, View
from reduction.runtime.errors import Undecided

_BEST = "Best penalties"
_SUFFICIENT = "Sufficient penalties"
_HELP = {
    "No penalties": "Unaided,",
    "Your penalties": "Under your penalties",
    "Approximate penalties": "Under the approximation's penalties",
    "Best prohibition": "Without the removed edges",
    _BEST: "Under these penalties",
    _SUFFICIENT: "Under these penalties",
}
"""Each view's name, and how its summary begins."""


@dataclass(frozen=True)
class BestPenalties:
    """Penalties that keep her on `path`, for the reward `needed`.

    They are for the graph's reward if any are `motivating` for that. Otherwise they are for the `optimum`.
    """

    view: View
    path: list[Node]
    needed: Fraction
    motivating: bool = False
    optimum: Fraction | None = None


def unaided(graph: TaskGraph) -> View:
    """Return the view of her walk with no penalties."""
    return _view("No penalties", "unaided, {outcome}", graph, {})


def with_penalties(graph: TaskGraph, penalties: Mapping[Edge, Number]) -> View:
    """Return the view of her walk under the user's penalties."""
    return _view("Your penalties", "with these penalties, {outcome}", graph, penalties)


def with_other_help(graph: TaskGraph, method: str) -> View:
    """Show the best prohibition, or an approximation's penalties."""
    if method == "prohibit":
        return _with_prohibition(graph)
    rough = approximate(graph, method=method)
    title = f"the approximation's penalties need the reward {readable(rough.reward)}"
    return _view("Approximate penalties", title, graph.with_values(reward=rough.reward), rough.penalties)


def best_penalties(graph: TaskGraph, method: str) -> BestPenalties:
    """Find penalties that suffice for the graph's reward, by this exact search. If there are none, find the best."""
    title = ""
    if graph.reward is not None:
        decision = solve(graph, method=method)
        if decision.stopped:
            raise Undecided(decision.stopped)
        title = f"{'' if decision.motivating else 'not '}motivating for the reward {readable(graph.reward)}"
        if decision.penalties is not None and decision.path is not None:
            view = _view(_SUFFICIENT, title, graph, decision.penalties)
            return BestPenalties(view, decision.path, graph.reward, motivating=True)
    best = optimize(graph, method=method)
    if best.optimum is None or best.penalties is None or best.path is None or best.reward is None:
        raise Undecided(best.stopped)
    title += f"\nshown {'at the' if best.attained else 'just above the unattained'} optimum {readable(best.optimum)}"
    view = _view(_BEST, title, graph.with_values(reward=best.reward), best.penalties)
    return BestPenalties(view, best.path, best.reward, optimum=best.optimum)


def _with_prohibition(graph: TaskGraph) -> View:
    """Return the view of her walk after the best choice of edges has been removed."""
    best = prohibit(graph)
    if best.optimum is None or best.removed is None:
        raise Undecided(best.stopped)
    removed = frozenset(best.removed)
    kept = (edge for edge in graph.edges() if edge[:2] not in removed)
    rest = TaskGraph.from_edges(kept, graph.beta, reward=best.optimum, source=graph.source, target=graph.target)
    title = f"with the best prohibition she needs the reward {readable(best.optimum)}"
    return _view("Best prohibition", title, rest, {}, removed)


def _view(
    name: str, title: str, graph: TaskGraph, penalties: Mapping[Edge, Number], removed: frozenset[Edge] = frozenset()
) -> View:
    """Work out a view. Its still picture is for the graph's reward, and its page for any."""
    outlook = outlook_under(replace(graph, reward=None), penalties)
    whole = walk_with(outlook)
    story = whole if graph.reward is None else walk(graph, penalties)
    steps = frozenset((step.node, plan[0]) for step in story.steps if not step.gives_up for plan in step.plans)
    title = title.replace("{outcome}", _outcome(story))
    overlay = Overlay(title, steps, frozenset(story.abandons_at), graph.penalties(outlook.configuration), removed)
    plans = {graph.names[node]: graph.names[outlook.next_in_plan(node)] for node in range(graph.dag.target)}
    assert whole.cheapest is not None
    start = _HELP[name]
    if name != "No penalties" and not overlay.penalties and not removed:
        start = f"Here “{name}” changes no edge. Unaided,"
    return View(name, start, whole.needed_reward, whole.cheapest, overlay, _choices(whole), plans)


def _choices(whole: Walk) -> dict[Node, Sequence[ShownOption]]:
    """List each node's edges, cheapest first. In a tie, the one that leads to the dearest-looking step comes first."""
    dearest_ahead: dict[Node, Fraction] = defaultdict(Fraction)
    choices: dict[Node, Sequence[ShownOption]] = {}
    for step in reversed(whole.steps):
        row = [ShownOption(one.target, one.looks, one.rest, one.looks == step.perceived_cost) for one in step.options]
        row.sort(key=lambda choice: (choice.looks, -dearest_ahead[choice.target]))
        choices[step.node] = row
        dearest_ahead[step.node] = max(step.perceived_cost, dearest_ahead[row[0].target])
    return choices


def _outcome(story: Walk) -> str:
    """Say for a title whether she arrives, or which reward she needs."""
    if story.reward is None:
        return f"she needs the reward {readable(story.needed_reward)}"
    if story.motivating:
        return f"she arrives for the reward {readable(story.reward)}"
    digits = digits_to_tell_apart([story.reward, story.needed_reward], 8)
    offered = readable(story.reward, digits)
    needed = readable(story.needed_reward, digits)
    return f"she {'gives up' if story.cost is None else 'may give up'} for the reward {offered}, and needs {needed}"
