"""`walk`: the agent's story, node by node."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import field
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from reduction.formats.evidence_files import read_penalties
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.formats.graphs.rules import GraphOptions
from reduction.model.numbers import Number, digits_to_tell_apart, readable, short_number
from reduction.model.outlook import Outlook
from reduction.model.results import NODE, NODES, NOT_JSON, decided, public_result
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.runtime.deadline import gc_paused, interruptible
from reduction.runtime.errors import InputError, located, printable
from reduction.terminal.console import Console, coloured, load_graph
from reduction.terminal.tables import graph_size, table

PLAN_LENGTH = 8
_SHOWN_ROWS = 20
_SHOWN_STEPS = 200
_SHOWN_OPTIONS = 6


@public_result
class Option:
    """An edge open to her. It `looks` like its `price`, penalty included, plus β times the `rest` of her plan."""

    target: Node = field(metadata=NODE)
    looks: Fraction
    price: Fraction = field(metadata=NOT_JSON)
    rest: Fraction = field(metadata=NOT_JSON)
    plan: list[Node] = field(metadata=NOT_JSON)


@public_result
class WalkStep:
    """At `node` her best plans look like `perceived_cost`. There is one for each tie, cut after PLAN_LENGTH nodes."""

    node: Node = field(metadata=NODE)
    perceived_cost: Fraction
    plans: list[list[Node]] = field(metadata=NOT_JSON)
    gives_up: bool
    options: list[Option] = field(default_factory=list)


@public_result
class Walk:
    """`visited` holds every node that some tie leads her to, and `abandons_at` those where she gives up.

    `cost` is the most that she really pays if she arrives, and `cheapest` the cost of a cheapest path. Both include
    penalties.
    """

    needed_reward: Fraction
    reward: Fraction | None
    motivating: bool | None
    visited: list[Node] = field(metadata=NODES)
    abandons_at: list[Node] = field(metadata=NODES)
    steps: list[WalkStep]
    cost: Fraction | None = None
    cheapest: Fraction | None = None

    def __bool__(self) -> bool:
        return decided(self.motivating, "no reward was given; `needed_reward` is the least that is enough")


def walk(
    graph: GraphInput,
    penalties: Mapping[Edge, Number] | None = None,
    reward: Number | None = None,
    *,
    beta: Number | None = None,
) -> Walk:
    """Simulate the agent, over every way of breaking ties.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        penalties: A mapping from edges (source, target) to their extra costs.
        reward: The reward, in place of the graph's own. Without any, she never gives up.
        beta: The present bias β, in place of the graph's own.

    Returns:
        A `Walk`. Each of its `steps` has `node`, `perceived_cost`, `plans` (of up to eight nodes), `gives_up` and
        `options`.

    Raises:
        InputError: The graph or an argument is bad, or a penalty is on no edge.

    Example:
        >>> import pathfence
        >>> story = pathfence.walk(pathfence.alice(), reward=5)
        >>> story.motivating, story.abandons_at
        (False, ['v1'])
    """
    graph = as_task_graph(graph, beta).with_values(reward=reward)
    with gc_paused():
        return walk_with(outlook_under(graph, {} if penalties is None else penalties))


def run(console: Console, file: str, penalties: str | None, **options: Any) -> None:
    """Run `pathfence walk`: print her walk through a graph, step by step."""
    graph = load_graph(console, file, GraphOptions(**options))
    result = walk(graph, read_penalties(penalties) if penalties else None)
    console.results([result], _story(graph, result))


def outlook_under(graph: TaskGraph, penalties: Mapping[Edge, Number]) -> Outlook:
    """Work out how the graph looks to her under these penalties. Refuse penalties that do not fit it."""
    if not isinstance(penalties, Mapping):
        raise InputError("the penalties must be a mapping from (source, target) to the extra cost")
    with located("the penalties do not fit"):
        return Outlook(graph, graph.configuration((*edge, extra) for edge, extra in penalties.items()))


def walk_with(outlook: Outlook) -> Walk:
    """Return her `Walk` under the outlook's penalties and its graph's reward."""
    graph = outlook.graph
    names = graph.names
    paid = {0: Fraction(0)}
    steps = []
    for node, choices in interruptible(outlook.behaviour.choices.items()):
        if node in paid:
            options = _options(outlook, node)
            lowest = options[choices[0]].looks
            plans = [options[head].plan for head in choices]
            gives_up = graph.reward is not None and lowest > graph.beta * graph.reward
            steps.append(
                WalkStep(
                    node=names[node], perceived_cost=lowest, plans=plans, gives_up=gives_up, options=[*options.values()]
                )
            )
            for head in () if gives_up else choices:
                paid[head] = max(paid.get(head, Fraction(0)), paid[node] + options[head].price)
    abandons_at = [step.node for step in steps if step.gives_up]
    motivating = None if graph.reward is None else not abandons_at
    visited = [names[node] for node in sorted(paid)]
    cost = paid.get(graph.dag.target)
    needed = outlook.behaviour.needed_reward
    return Walk(
        needed_reward=needed,
        reward=graph.reward,
        motivating=motivating,
        visited=visited,
        abandons_at=abandons_at,
        steps=steps,
        cost=cost,
        cheapest=outlook.distance(0),
    )


def _options(outlook: Outlook, node: int) -> dict[int, Option]:
    """Return the edges out of the node by their heads, with the one that looks cheapest first."""
    names = outlook.graph.names
    beta = outlook.graph.beta
    options = {}
    for head, perceived in sorted(outlook.perceived_costs(node).items(), key=lambda option: option[1]):
        rest = outlook.distance(head)
        plan = [names[later] for later in islice(outlook.plan(head), PLAN_LENGTH)]
        options[head] = Option(target=names[head], looks=perceived, price=perceived - beta * rest, rest=rest, plan=plan)
    return options


def _story(graph: TaskGraph, walk: Walk) -> Iterator[str]:
    """Yield her walk for the terminal: what each edge looks like at each node, what she does, and how it ends."""
    accepts = None if walk.reward is None else walk.reward * graph.beta
    digits = digits_to_tell_apart([walk.reward, walk.needed_reward, walk.cost, walk.cheapest])
    worth = ""
    if accepts is not None:
        reward = short_number(accepts / graph.beta, digits + 1)
        worth = f"; the reward {reward} looks like {readable(accepts, digits + 1)}"
    yield from (graph_size(graph) + worth, "")
    shown = [step for at, step in enumerate(walk.steps) if at < _SHOWN_STEPS or step.gives_up][: 2 * _SHOWN_STEPS]
    rows = [("at", "looks like", "she", "plan")]
    for step in shown:
        options = step.options[:_SHOWN_OPTIONS]
        show = partial(short_number, digits=digits_to_tell_apart([accepts, *(option.looks for option in options)]))
        for at, option in enumerate(options):
            takes = "has a tie" if len(step.plans) > 1 else "takes it"
            does = "" if at >= len(step.plans) else coloured("gives up", "refuted") if step.gives_up else takes
            plan = graph.path_text(option.plan[:5]) + (" -> ..." if graph.target not in option.plan[:5] else "")
            rows.append(("" if at else printable(graph.label(step.node)), show(option.looks), does, f"-> {plan}"))
        if len(step.options) > _SHOWN_OPTIONS:
            rows.append(("", "", "", f"... and {len(step.options) - _SHOWN_OPTIONS:,} more options"))
    yield from table(rows)
    if len(shown) < len(walk.steps):
        yield f"... and {len(walk.steps) - len(shown):,} more nodes (all with --json)"
    yield ""
    if walk.cheapest is not None:
        pays = "she never arrives" if walk.cost is None else f"she really pays {short_number(walk.cost, digits)}"
        ties = " at most" if walk.cost is not None and any(len(step.plans) > 1 for step in walk.steps) else ""
        yield f"{pays}{ties}; the cheapest path costs {short_number(walk.cheapest, digits)}"
    if walk.motivating is None:
        yield f"she needs the reward {readable(walk.needed_reward, digits + 1)}"
    elif walk.motivating:
        target = printable(graph.label(graph.target))
        yield f"motivating: she reaches {target} on every tie; she needs {readable(walk.needed_reward, digits + 1)}"
    else:
        places = ", ".join(printable(graph.label(node)) for node in walk.abandons_at[:_SHOWN_ROWS]) + (
            ", ..." if walk.abandons_at[_SHOWN_ROWS:] else ""
        )
        yield f"not motivating: she gives up at {places}; she needs {readable(walk.needed_reward, digits + 1)}"
