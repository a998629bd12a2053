"""The agent's story, node by node."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from reduction.formats.json_data import NODES, NOT_JSON
from reduction.formats.networkx_digraph import GraphInput, as_task_graph
from reduction.model.agent import cheapest_route, simulate
from reduction.model.numbers import Number
from reduction.model.results import truth_value
from reduction.model.task_graph import Edge, Node
from reduction.runtime.errors import InputError, located
from reduction.runtime.time_limit import time_limit

PLAN_LENGTH = 8


@dataclass(frozen=True)
class Step:
    """At `node` her best plans look like `perceived_cost`. There is one for each tie, cut after PLAN_LENGTH nodes."""

    node: Node
    perceived_cost: Fraction
    plans: list[list[Node]]
    gives_up: bool


@dataclass(frozen=True)
class Walk:
    """`visited` holds every node that some tie leads her to, and `abandons_at` those where she gives up."""

    needed_reward: Fraction
    reward: Fraction | None
    motivating: bool | None
    visited: list[Node] = field(metadata=NODES)
    abandons_at: list[Node] = field(metadata=NODES)
    steps: list[Step] = field(metadata=NOT_JSON, repr=False)

    def __bool__(self) -> bool:
        return truth_value(self, self.motivating, "motivating")


def walk(graph: GraphInput, penalties: Mapping[Edge, Number] | None = None, reward: Number | None = None) -> Walk:
    """Simulate her over all ties. The reward is by default the graph's; without one she never gives up."""
    graph = as_task_graph(graph).with_values(reward=reward)
    if not isinstance(penalties, Mapping | None):
        raise InputError("the penalties must be a mapping from (source, target) to the extra cost")
    dag, names = graph.dag, graph.names
    with time_limit(None):
        with located("the penalties do not fit"):
            configuration = graph.configuration((*edge, extra) for edge, extra in (penalties or {}).items())
        behaviour = simulate(dag, configuration)
        plan_after = cheapest_route(dag, configuration, behaviour.distance)
        reached, steps = {0}, []
        for node, choices in behaviour.choices.items():
            if node in reached:
                needed = Fraction(behaviour.demands[node], behaviour.unit)
                gives_up = graph.reward is not None and needed > graph.reward
                plans = [[names[v] for v in islice(plan_after(head), PLAN_LENGTH)] for head in choices]
                steps.append(Step(names[node], needed * graph.beta, plans, gives_up))
                if not gives_up:
                    reached.update(choices)
    abandons_at = [step.node for step in steps if step.gives_up]
    motivating = None if graph.reward is None else not abandons_at
    return Walk(
        behaviour.needed_reward, graph.reward, motivating, [names[v] for v in sorted(reached)], abandons_at, steps
    )
