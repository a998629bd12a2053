"""The certificate format: version 1 for one reward, and version 2 for the optimum.

This checks the shape, and believes none of the content.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from reduction.model.numbers import exact, known_version, non_negative
from reduction.model.task_graph import Node
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted

FORMAT = "pathfence-certificate"
VERSION = 1
OPTIMUM_VERSION = 2

T = TypeVar("T")
Penalties = list[tuple[Node, Node, Fraction]]
_PROOF_LINE = re.compile(r"(?:d )?(?>(?:-?[1-9][0-9]{0,17} )*)0")


class Rejected(Exception):
    """The evidence does not prove the claim. The message names the step."""


@dataclass(frozen=True, slots=True)
class Nogood:
    """Nodes and edges that cannot all be on her path. Variables number the listed nodes from 1, and then the edges."""

    assume: list[int]
    impossible: int
    recompute: list[int]


@dataclass(frozen=True)
class Refutation:
    grid: int
    nodes: list[Node]
    edges: list[list[int]]
    nogoods: list[Nogood]
    proof: list[str]


@dataclass(frozen=True)
class OptimumEvidence:
    """The refutation is of every lower reward, and of the optimum too unless that is `attained`."""

    attained: bool
    refutation: Refutation
    penalties: Penalties
    path: list[Node]


@dataclass(frozen=True)
class Certificate:
    """With `OptimumEvidence`, the `reward` is the optimum."""

    beta: Fraction
    reward: Fraction
    source: Node
    target: Node
    evidence: Penalties | Refutation | OptimumEvidence


def parse(data: object) -> Certificate:
    """Read a certificate from its JSON object."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a certificate: it must be a JSON object with "format": "{FORMAT}"')
    version = known_version(_field(data, "version", object), OPTIMUM_VERSION, "certificate")
    key = "reward" if version == VERSION else "optimum"
    return Certificate(
        beta=exact(_field(data, "beta", object), "beta"),
        reward=non_negative(_field(data, key, object), f"the {key}"),
        source=_name(_field(data, "source", object)),
        target=_name(_field(data, "target", object)),
        evidence=_evidence(data, version),
    )


def _evidence(data: object, version: int) -> Penalties | Refutation | OptimumEvidence:
    if version == VERSION:
        return _penalties(data) if _field(data, "motivating", bool) else _refutation(data)
    path = [_name(name) for name in _field(data, "path", list)]
    return OptimumEvidence(_field(data, "attained", bool), _refutation(data), _penalties(data), path)


def _penalties(data: object) -> Penalties:
    return [
        (
            _name(_field(entry, "source", object)),
            _name(_field(entry, "target", object)),
            exact(_field(entry, "extra", object), "a penalty"),
        )
        for entry in interruptible(_field(data, "penalties", list))
    ]


def _refutation(data: object) -> Refutation:
    grid = exact(_field(data, "grid", object), "the grid")
    if grid < 1 or grid.denominator != 1:
        raise InputError("the grid must be a positive integer")
    nodes = [_name(name) for name in _field(data, "nodes", list)]
    edges = [_variables(edge, len(nodes), "an edge") for edge in interruptible(_field(data, "edges", list))]
    if any(len(edge) != 2 for edge in edges):
        raise InputError("an edge must be a pair of node variables")
    nogoods = [
        Nogood(
            _variables(_field(entry, "assume", list), len(nodes) + len(edges), "'assume'"),
            _variables([_field(entry, "impossible", int)], len(nodes), "'impossible'")[0],
            _variables(_field(entry, "recompute", list), len(nodes), "'recompute'"),
        )
        for entry in interruptible(_field(data, "nogoods", list))
    ]
    proof = _field(data, "proof", list)
    for number, line in enumerate(interruptible(proof), 1):
        if not isinstance(line, str) or not _PROOF_LINE.fullmatch(line):
            raise InputError(f"proof line {number} is not DRUP: {quoted(line)}")
    return Refutation(grid.numerator, nodes, edges, nogoods, proof)


def _field(data: object, key: str, kind: type[T]) -> T:
    if not isinstance(data, dict) or key not in data:
        raise InputError(f"malformed certificate: {key!r} is missing")
    value = data[key]
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise InputError(f"malformed certificate: {key!r} must be of type {kind.__name__}, not {quoted(value)}")
    return value


def _name(value: object) -> Node:
    if type(value) not in (str, int):
        raise InputError(f"malformed certificate: {quoted(value)} is not a node's name")
    return value


def _variables(values: Any, highest: int, what: str) -> list[int]:
    if not isinstance(values, list) or not all(type(value) is int and 1 <= value <= highest for value in values):
        raise InputError(f"malformed certificate: {what} must hold variables from 1 to {highest}")
    return values
