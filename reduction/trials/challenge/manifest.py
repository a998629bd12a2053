"""The manifest: a line for each generated instance, with its answer and all that is needed to make it again."""

from dataclasses import field, fields
from fractions import Fraction
from typing import Any

from cnf.input_bytes import InputFile
from reduction.formats.file_access import about
from reduction.formats.json_data import UNLESS_DEFAULT
from reduction.formats.json_lines import read_json_lines
from reduction.model.numbers import exact
from reduction.model.results import public_result
from reduction.model.task_graph import present_bias
from reduction.runtime.errors import InputError, located, quoted

MANIFEST = "manifest.jsonl"


@public_result(kw_only=True)
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`. A parity
    instance shows its status by a `model`, or by the numbers of the equations that sum to a `contradiction`.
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
    if row.get("version") != Instance.version:
        raise InputError(f"manifest version {quoted(row.get('version'))} is not known; upgrade Pathfence")
    given: dict[str, Any] = {member.name: row[member.name] for member in fields(Instance) if member.name in row}
    for member in fields(Instance):
        value = given.get(member.name, member.default)
        if member.type in (str, int, bool) and type(value) is not member.type:
            raise InputError(f"{member.name!r} is missing, or of the wrong type")
    given |= {"beta": present_bias(row.get("beta", "")), "epsilon": exact(row.get("epsilon", ""), "epsilon")}
    for key in ("yes_reward", "no_reward"):
        given[key] = None if row.get(key) is None else exact(row[key], key)
    return Instance(**given)
