"""One line of a manifest, and how its instance's graph is made again."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from random import Random

from cnf.formula import Formula
from cnf.generators import DrawnFormula, parity_system, random_formula
from cnf.input_files import FilePath
from cnf.split import split
from reduction.commands.reduce import scrambled
from reduction.formats.file_access import ending
from reduction.formats.graphs.writing import MILP_RENDERERS, Renderer, renderer_for
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.model.numbers import fraction_text
from reduction.model.results import NOT_JSON, UNLESS_DEFAULT, public_result
from reduction.model.task_graph import TaskGraph

MANIFEST = "manifest.jsonl"
KEY_SUFFIX = "-key"
TAG_DIGITS = 6
MAX_COUNT = 100_000
OWN_FAMILY = "file"
OWN_VERSION = 2
"""The `family` and the `version` of a line for one of the user's formulas. Any other line has the version 1."""


@public_result
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`. A parity
    instance shows its status by a `model`, or by the numbers of the equations that sum to a `contradiction`. The graph
    of a user's gadget cannot be rebuilt from the manifest alone, so its `graph_digest` tells it from others.

    The instance's file is `graph`. If it was written in several `formats`, the others differ only in their endings.
    `decide` says that those in MPS or LP are decision models. `folder` leads from the manifest to them, if the user has
    chosen the manifest's place.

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
    formats: list[str] | None = field(default=None, metadata=UNLESS_DEFAULT)
    folder: str | None = field(default=None, metadata=UNLESS_DEFAULT)
    warnings: list[str] = field(default_factory=list, metadata=NOT_JSON, compare=False)
    source: str | None = field(default=None, metadata=UNLESS_DEFAULT)
    sha256: str | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    undecided: list[str] = field(default_factory=list, metadata=NOT_JSON, compare=False)

    def files(self) -> list[str]:
        """List the names of the instance's files, one for each format."""
        return [f"{os.path.splitext(self.graph)[0]}.{name}" for name in self.formats] if self.formats else [self.graph]


def key_folder(folder: FilePath) -> str:
    """Name the folder beside this one that has its answers by default."""
    path = os.path.normpath(folder)
    return (os.path.abspath(path) if os.path.basename(path) in (".", "..") else path) + KEY_SUFFIX


def build_graph(formula: Formula, gadget: ConfiguredGadget, scramble: int) -> TaskGraph:
    """Make an instance's graph from its formula, and from the seed that scrambles it."""
    return scrambled(GadgetGraph(gadget, split(formula)).graph, scramble)


def instance_renderer(file: str, decide: bool) -> Renderer:
    """Return the function that writes an instance's file. `decide` matters only to MPS and LP."""
    return renderer_for(file, decide and ending(file) in MILP_RENDERERS)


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
