"""The agent's story, node by node."""

from collections.abc import Mapping
from dataclasses import field
from fractions import Fraction
from itertools import islice

from reduction.analysis.explain import Outlook
from reduction.formats.graph_input import GraphInput, as_task_graph
from reduction.formats.json_data import NODE, NODES, NOT_JSON
from reduction.model.numbers import Number
from reduction.model.results import public_result
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.runtime.errors import InputError, located
from reduction.runtime.time_limit import paced, time_limit

PLAN_LENGTH = 8


@public_result()
class Option:
    """An edge open to her. It `looks` like its `price`, penalty included, plus β times the `rest` of her plan."""

    target: Node = field(metadata=NODE)
    looks: Fraction
    price: Fraction = field(metadata=NOT_JSON)
    rest: Fraction = field(metadata=NOT_JSON)
    plan: list[Node] = field(metadata=NOT_JSON)


@public_result()
class Step:
    """At `node` her best plans look like `perceived_cost`. There is one for each tie, cut after PLAN_LENGTH nodes."""

    node: Node = field(metadata=NODE)
    perceived_cost: Fraction
    plans: list[list[Node]] = field(metadata=NOT_JSON)
    gives_up: bool
    options: list[Option] = field(default_factory=list)


@public_result("motivating")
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
    steps: list[Step]
    cost: Fraction | None = None
    cheapest: Fraction | None = None


def walk(
    graph: GraphInput,
    penalties: Mapping[Edge, Number] | None = None,
    reward: Number | None = None,
    *,
    beta: Number | None = None,
) -> Walk:
    """Simulate her over all ties. The reward is by default the graph's; without one she never gives up."""
    graph = as_task_graph(graph, beta).with_values(reward=reward)
    with time_limit(None):
        return walk_with(outlook_under(graph, {} if penalties is None else penalties))


def outlook_under(graph: TaskGraph, penalties: Mapping[Edge, Number]) -> Outlook:
    if not isinstance(penalties, Mapping):
        raise InputError("the penalties must be a mapping from (source, target) to the extra cost")
    with located("the penalties do not fit"):
        return Outlook(graph, graph.configuration((*edge, extra) for edge, extra in penalties.items()))


def walk_with(outlook: Outlook) -> Walk:
    """Return her `Walk` under the outlook's penalties and its graph's reward."""
    graph, names = outlook.graph, outlook.graph.names
    paid, steps = {0: Fraction(0)}, []
    for node, choices in paced(outlook.behaviour.choices.items()):
        if node in paid:
            options = _options(outlook, node)
            lowest, plans = options[choices[0]].looks, [options[head].plan for head in choices]
            gives_up = graph.reward is not None and lowest > graph.beta * graph.reward
            steps.append(Step(names[node], lowest, plans, gives_up, [*options.values()]))
            for head in () if gives_up else choices:
                paid[head] = max(paid.get(head, Fraction(0)), paid[node] + options[head].price)
    abandons_at = [step.node for step in steps if step.gives_up]
    motivating = None if graph.reward is None else not abandons_at
    visited, cost = [names[node] for node in sorted(paid)], paid.get(graph.dag.target)
    needed = outlook.behaviour.needed_reward
    return Walk(needed, graph.reward, motivating, visited, abandons_at, steps, cost, outlook.distance(0))


def _options(outlook: Outlook, node: int) -> dict[int, Option]:
    """Return the edges out of the node by their heads, with the one that looks cheapest first."""
    names, beta, options = outlook.graph.names, outlook.graph.beta, {}
    for head, perceived in sorted(outlook.perceived_costs(node).items(), key=lambda option: option[1]):
        rest, plan = outlook.distance(head), [names[later] for later in islice(outlook.plan(head), PLAN_LENGTH)]
        options[head] = Option(names[head], perceived, perceived - beta * rest, rest, plan)
    return options
