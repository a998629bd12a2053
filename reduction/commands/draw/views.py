"""Her walk with each kind of help, worked out for a picture."""

from collections.abc import Mapping, Sequence

from reduction.commands.solve.methods import approximate, optimize, prohibit, solve
from reduction.commands.walk import Walk, outlook_under, walk_with
from reduction.model.numbers import Number, digits_to_tell_apart, readable, short_number
from reduction.model.task_graph import Edge, TaskGraph
from reduction.pictures.scene import Overlay
from reduction.pictures.walk_page import ShownOption, View
from reduction.runtime.errors import Undecided
from reduction.solver.goal import APPROXIMATIONS


def unaided(graph: TaskGraph) -> View:
    return _view("No penalties", "unaided, {outcome}", graph, {})


def with_penalties(graph: TaskGraph, penalties: Mapping[Edge, Number]) -> View:
    return _view("Your penalties", "with these penalties, {outcome}", graph, penalties)


def with_best_help(graph: TaskGraph, method: str) -> View:
    """Show the method's help. Penalties are for the graph's reward if any work for it, and else for the optimum."""
    if method == "prohibit":
        return _with_prohibition(graph)
    if method in APPROXIMATIONS:
        rough = approximate(graph, method=method)
        title = f"the approximation's penalties need the reward {readable(rough.reward)}"
        return _view("Approximate penalties", title, graph.with_values(reward=rough.reward), rough.penalties)
    title = ""
    if graph.reward is not None:
        decision = solve(graph, method=method)
        if decision.stopped:
            raise Undecided(decision.stopped)
        title = f"{'' if decision.motivating else 'not '}motivating for the reward {readable(graph.reward)}"
        if decision.penalties is not None:
            return _view("Best penalties", title, graph, decision.penalties)
    best = optimize(graph, method=method)
    if best.optimum is None or best.penalties is None:
        raise Undecided(best.stopped)
    title += f"\nshown {'at the' if best.attained else 'just above the unattained'} optimum {readable(best.optimum)}"
    return _view("Best penalties", title, graph.with_values(reward=best.reward), best.penalties)


def _with_prohibition(graph: TaskGraph) -> View:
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
    outlook, names = outlook_under(graph, penalties), graph.names
    story = walk_with(outlook)
    choices = _choices(story)
    steps = frozenset(
        (node, choice.target)
        for node, row in choices.items()
        for choice in row
        if choice.is_best and node not in story.abandons_at
    )
    title = title.replace("{outcome}", _outcome(story))
    overlay = Overlay(title, steps, frozenset(story.abandons_at), graph.penalties(outlook.configuration), removed)
    plans = {names[node]: names[outlook.next_in_plan(node)] for node in range(graph.dag.target)}
    ties = " at most" if any(len(step.plans) > 1 for step in story.steps) else ""
    pays = "" if story.cost is None else f" She really pays{ties} {short_number(story.cost)}."
    sentence, cheapest = title.strip().replace("\n", "; "), short_number(outlook.distance(0))
    summary = f"{sentence[:1].upper()}{sentence[1:]}.{pays} The cheapest path costs {cheapest}."
    return View(name, summary, overlay, graph.reward, choices, plans)


def _choices(story: Walk) -> dict[object, Sequence[ShownOption]]:
    """List each node's edges, cheapest first. In a tie the worst case, which can end in giving up, comes first."""
    doomed, choices = set(story.abandons_at), {}
    for step in reversed(story.steps):
        row = [ShownOption(one.target, one.looks, one.rest, one.looks == step.perceived_cost) for one in step.options]
        choices[step.node] = row = sorted(row, key=lambda choice: (choice.looks, choice.target not in doomed))
        if row[0].target in doomed:
            doomed.add(step.node)
    return dict(choices)


def _outcome(story: Walk) -> str:
    if story.reward is None:
        return f"she needs the reward {readable(story.needed_reward)}"
    if story.motivating:
        return f"she arrives for the reward {readable(story.reward)}"
    digits = digits_to_tell_apart([story.reward, story.needed_reward], 8)
    offered, needed = readable(story.reward, digits), readable(story.needed_reward, digits)
    return f"she may give up for the reward {offered}, and needs {needed}"
