"""`reduce`: a formula's graph, as built or in disguise."""

from dataclasses import replace
from random import Random

from cnf.split import split
from reduction.formats.file_access import FormulaInput, as_formula
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice
from reduction.model.numbers import Number
from reduction.model.task_graph import TaskGraph
from reduction.runtime.time_limit import checkpoint, time_limit


def reduce(
    formula: FormulaInput,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    reward: Number | None = None,
    scramble: int | None = None,
) -> TaskGraph:
    """Build the gadget's graph for any CNF, by default with the reward 1/β. `scramble` is a seed to disguise it."""
    configured = configure(gadget, beta, epsilon)
    with time_limit(None):
        pieces = split(as_formula(formula))
        checkpoint("building the graph")
        graph = configured.graph(pieces).with_values(reward=reward)
        return graph if scramble is None else scrambled(graph, scramble)


def scrambled(graph: TaskGraph, seed: int) -> TaskGraph:
    """Return the same graph with its nodes shuffled and named by their new places, and its edges shuffled too."""
    checkpoint("scrambling")
    draw = Random(f"scramble {seed}").random  # unlike `shuffle`, the same in every Python version
    names = {old: f"n{place}" for place, old in enumerate(sorted(graph.nodes(), key=lambda _: draw()))}
    edges = sorted(graph.edges(), key=lambda _: draw())
    disguised = TaskGraph.from_edges(
        ((names[tail], names[head], cost) for tail, head, cost in edges),
        graph.beta,
        reward=graph.reward,
        source=names[graph.source],
        target=names[graph.target],
        nodes=names.values(),
    )
    return replace(disguised, warnings=graph.warnings)
