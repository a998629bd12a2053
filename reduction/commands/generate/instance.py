"""One line of a manifest, and how its instance's graph is made again."""

import hashlib
from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from random import Random

from cnf.formula import Formula
from cnf.generators import DrawnFormula, parity_system, random_formula
from cnf.split import split
from reduction.commands.reduce import scrambled
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.model.numbers import fraction_text
from reduction.model.results import NOT_JSON, UNLESS_DEFAULT, public_result
from reduction.model.task_graph import TaskGraph

MANIFEST = "manifest.jsonl"
MAX_COUNT = 100_000
OWN_FAMILY = "file"
OWN_VERSION = 2
"""The `family` and the `version` of a line for one of the user's formulas. Any other line has the version 1."""


@public_result(kw_only=True)
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`. A parity
    instance shows its status by a `model`, or by the numbers of the equations that sum to a `contradiction`. The graph
    of a user's gadget cannot be rebuilt from the manifest alone, so its `graph_digest` tells it from others.
    `decide` says that its file is a decision model.

    One of the user's formulas has the `family` "file", the `source` that the user named, and the `sha256` of its copy.
    The `warnings` of the whole run are not stored, and nor are the sources that were left out as `undecided`.
    """

    format: str = "pathfence-manifest"
    version: int = 1
    formula: str
    graph: str
    satisfiable: bool
    gadget: str
    beta: Fraction
    epsilon: Fraction
    yes_reward: Fraction | None
    no_reward: Fraction | None
    variables: int
    clauses: int
    status: str
    seed: int
    draw: int
    scramble: int
    family: str = field(default="random", metadata=UNLESS_DEFAULT)
    model: list[int] | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    contradiction: list[int] | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    graph_digest: str | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    decide: bool = field(default=False, metadata=UNLESS_DEFAULT)
    warnings: list[str] = field(default_factory=list, metadata=NOT_JSON, compare=False)
    source: str | None = field(default=None, metadata=UNLESS_DEFAULT)
    sha256: str | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    undecided: list[str] = field(default_factory=list, metadata=NOT_JSON, compare=False)


def build_graph(instance: Instance, formula: Formula, gadget: ConfiguredGadget) -> TaskGraph:
    """Make the instance's scrambled graph from its formula."""
    return scrambled(GadgetGraph(gadget, split(formula)).graph, instance.scramble)


def scramble_seeds(seed: float) -> Iterator[int]:
    """Yield the seed with which each instance in turn is scrambled. They do not depend on the formulas' status."""
    draw = Random(f"scrambles {seed}").random
    while True:
        yield int(draw() * 2**53)


def digest(graph: TaskGraph) -> str:
    """Hash the graph's edges, so that neither their order nor the file's format matters."""
    lines = sorted(f"{tail} {head} {fraction_text(cost)}\n" for tail, head, cost in graph.edges())
    return hashlib.sha256("".join(lines).encode(errors="replace")).hexdigest()


def text_digest(data: bytes) -> str:
    """Hash the copy of a formula."""
    return hashlib.sha256(data).hexdigest()


def draw_formula(family: str, variables: int, clauses: int, seed: int, number: int) -> DrawnFormula:
    """Return formula `number` of the seed's stream. Only a parity formula comes with a model or a contradiction."""
    if family == "parity":
        return parity_system(variables, seed, number)
    return DrawnFormula(random_formula(variables, clauses, seed, number), None, None)
