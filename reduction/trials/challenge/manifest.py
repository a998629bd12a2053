"""The manifest: a line for each generated instance, with its answer and all that is needed to make it again."""

import hashlib
import re
from dataclasses import field, fields
from fractions import Fraction
from typing import Any

from cnf.formula import MAX_SIZE
from cnf.generators import random_formula
from cnf.input_bytes import InputFile
from cnf.parity import parity_system
from cnf.split import split
from reduction.formats.file_access import about
from reduction.formats.json_data import UNLESS_DEFAULT
from reduction.formats.json_lines import read_json_lines
from reduction.gadgets.configured import ConfiguredGadget
from reduction.model.numbers import exact, fraction_text, known_version
from reduction.model.results import public_result
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.errors import InputError, located
from reduction.trials.formula_to_graph import scrambled

MANIFEST = "manifest.jsonl"


@public_result(kw_only=True)
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`. A parity
    instance shows its status by a `model`, or by the numbers of the equations that sum to a `contradiction`. The graph
    of a user's gadget cannot be rebuilt from the manifest alone, so its `graph_digest` tells it from others.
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


def build_graph(instance: Instance, gadget: ConfiguredGadget) -> TaskGraph:
    """Make the instance's scrambled graph from its seeds."""
    if instance.family == "parity":
        formula = parity_system(instance.variables, instance.seed, instance.draw).formula
    else:
        formula = random_formula(instance.variables, instance.clauses, instance.seed, instance.draw)
    return scrambled(gadget.graph(split(formula)), instance.scramble)


def digest(graph: TaskGraph) -> str:
    """Hash the graph's edges, so that neither their order nor the file's format matters."""
    lines = sorted(f"{tail} {head} {fraction_text(cost)}\n" for tail, head, cost in graph.edges())
    return hashlib.sha256("".join(lines).encode(errors="replace")).hexdigest()


def read_manifest(file: InputFile) -> list[Instance]:
    instances = []
    with about(file):
        for number, row in read_json_lines(file):
            with located(f"line {number}"):
                instances.append(_instance(row))
        if not instances:
            raise InputError("the manifest is empty")
    return instances


def _instance(row: dict[str, Any]) -> Instance:
    if row.get("format") != Instance.format:
        raise InputError(f"this is no manifest; give the {MANIFEST} that was written with the instances")
    row["version"] = known_version(row.get("version", ""), Instance.version, "manifest")
    given: dict[str, Any] = {member.name: row[member.name] for member in fields(Instance) if member.name in row}
    for member in fields(Instance):
        value = given.get(member.name, member.default)
        if member.type is int and isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,30}(\.0+)?", value):
            value = given[member.name] = int(value.partition(".")[0])  # another tool has rewritten 2 as 2.0
        if member.type in (str, int, bool) and type(value) is not member.type:
            raise InputError(f"{member.name!r} is missing, or of the wrong type")
    if not 1 <= min(given["variables"], given["clauses"]) <= max(given["variables"], given["clauses"]) <= MAX_SIZE:
        raise InputError(f"the numbers of variables and of clauses must be from 1 to {MAX_SIZE:,}")
    given |= {"beta": present_bias(row.get("beta", "")), "epsilon": exact(row.get("epsilon", ""), "epsilon")}
    for key in ("yes_reward", "no_reward"):
        given[key] = None if row.get(key) is None else exact(row[key], key)
    return Instance(**given)
