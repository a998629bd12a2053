"""Reads a challenge's manifest, and gets each instance's graph: from its file, or built anew."""

import os
import re
from dataclasses import fields
from functools import lru_cache
from itertools import islice
from typing import Any, get_type_hints

from cnf.dimacs import parse_dimacs
from cnf.formula import MAX_SIZE, Formula
from cnf.input_files import InputFile, decode, name_of, read_bytes
from reduction.commands.generate.instance import (
    KEY_SUFFIX,
    MANIFEST,
    MAX_COUNT,
    OWN_FAMILY,
    OWN_VERSION,
    Instance,
    build_graph,
    digest,
    draw_formula,
    instance_renderer,
    scramble_seeds,
    text_digest,
)
from reduction.formats.file_access import MAX_BYTES, about, ending, read_data
from reduction.formats.graphs.reading import read_graph
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS, RENDERERS
from reduction.formats.json_data import read_json_lines
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.gadgets.parameters import configure
from reduction.model.numbers import exact, known_version
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.errors import InputError, located, option, quoted

_TYPES = get_type_hints(Instance)
_COMMENT_MARKS = ("*", "\\", ";")  # of MPS, LP and SMT-LIB


def read_manifest(file: InputFile) -> list[Instance]:
    """Read the instances that `generate` listed in a manifest."""
    instances = []
    with about(file):
        if os.path.isdir(name_of(file)):
            raise InputError(f"is a folder; give the {MANIFEST} in it")
        for number, row in read_json_lines(file):
            with located(f"line {number}"):
                instances.append(_instance(row))
        if not instances:
            raise InputError("the manifest is empty")
    return instances


def _instance(row: dict[str, Any]) -> Instance:
    """Check one line of a manifest, of this or any earlier release, and return its instance."""
    if row.get("format") != Instance.format:
        raise InputError(f"this is no manifest; give the {MANIFEST} that was written with the instances")
    row["version"] = known_version(row.get("version", ""), OWN_VERSION, "manifest")
    given: dict[str, Any] = {member.name: row[member.name] for member in fields(Instance) if member.name in row}
    for member in fields(Instance):
        kind = _TYPES[member.name]
        value = given.get(member.name, member.default)
        if kind is int and isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,30}(\.0+)?", value):
            value = given[member.name] = int(value.partition(".")[0])  # another tool has rewritten 2 as 2.0
        if kind in (str, int, bool) and type(value) is not kind:
            raise InputError(f"{member.name!r} is missing, or of the wrong type")
    if isinstance(row["seed"], str) and "." in row["seed"] and given["scramble"] in _scrambles_of(float(row["seed"])):
        given["seed"] = float(row["seed"])  # up to version 0.4, `generate(seed=1.0)` drew from another stream than 1
    if given.get("family") == OWN_FAMILY:
        if not all(isinstance(given.get(key), str) for key in ("source", "sha256")):
            raise InputError("'source' or 'sha256' is missing, or of the wrong type")
    elif not 1 <= min(given["variables"], given["clauses"]) <= max(given["variables"], given["clauses"]) <= MAX_SIZE:
        raise InputError(f"the numbers of variables and of clauses must be from 1 to {MAX_SIZE:,}")
    formats = given.get("formats") or []
    if not isinstance(given.get("folder") or "", str) or not all(name in list(RENDERERS) for name in formats):
        raise InputError("'folder' or 'formats' is of the wrong type")
    given |= {"beta": present_bias(row.get("beta", "")), "epsilon": exact(row.get("epsilon", ""), "epsilon")}
    for key in ("yes_reward", "no_reward"):
        given[key] = None if row.get(key) is None else exact(row[key], key)
    return Instance(**given)


@lru_cache(maxsize=1)
def _scrambles_of(seed: float) -> frozenset[int]:
    """Return each scrambling seed that a run with this seed can give an instance."""
    return frozenset(islice(scramble_seeds(seed), MAX_COUNT))


def graphs_folder(instance: Instance, key: str) -> str:
    """Return the folder that has the instance's file, given that of the manifest. If none has, return the latter."""
    places = [os.path.join(key, instance.folder or ""), os.path.abspath(key).removesuffix(KEY_SUFFIX)]
    return next((place for place in places if os.path.exists(os.path.join(place, instance.graph))), key)


def gadget_of(instance: Instance, named: GadgetChoice | None) -> ConfiguredGadget | None:
    """Return the gadget that built the instance, if it is built in or the user has `named` it."""
    gadget = instance.gadget if is_built_in(instance.gadget) else named
    return None if gadget is None else configure(gadget, instance.beta, instance.epsilon)


def stored_copy(instance: Instance, key: str) -> bytes:
    """Return the bytes of the copy of a user's formula, from the folder `key`. Refuse one that has changed."""
    path = os.path.join(key, instance.formula)
    with about(path):
        data = read_bytes(path, MAX_BYTES)
        if text_digest(data) != instance.sha256:
            raise InputError(f"has changed since it was copied from {instance.source}; restore it, or generate anew")
    return data


def _formula_of(instance: Instance, key: str) -> Formula:
    """Return the instance's formula: read from its copy in the folder `key`, or drawn again."""
    if instance.family == OWN_FAMILY:
        return parse_dimacs(stored_copy(instance, key), max_size=max(MAX_SIZE, instance.variables, instance.clauses))
    return draw_formula(instance.family, instance.variables, instance.clauses, instance.seed, instance.draw).formula


def graph_of(
    instance: Instance, path: str, key: str, gadget: ConfiguredGadget | None, warnings: list[str]
) -> TaskGraph | None:
    """Return the instance's graph, or None if it can be neither read nor rebuilt. Refuse a file that holds another.

    `key` is the manifest's folder.
    """
    rebuilt = None if gadget is None else build_graph(_formula_of(instance, key), gadget, instance.scramble)
    if rebuilt and instance.graph_digest not in (None, digest(rebuilt)):
        raise InputError(f"{instance.graph}: the gadget named with {option('gadget')} is not the one that built it")
    expected = digest(rebuilt) if rebuilt else instance.graph_digest
    graph = rebuilt
    fits = True
    if os.path.exists(path) and ending(path) not in FOR_OTHER_SOLVERS:
        graph = read_graph(path, beta=instance.beta)
        fits = expected in (None, digest(graph))
    elif os.path.exists(path) and rebuilt:
        fits = _is_model_of(path, rebuilt, instance.decide)
    if not fits:
        hint = f"name the folder that was generated with it, with {option('graphs')}"
        raise InputError(f"{path}: is not this manifest's graph, but perhaps another challenge's; {hint}")
    if expected is None or graph is None:
        hint = f"to make sure, name the gadget {quoted(instance.gadget)} with {option('gadget')}"
        warnings.append(f"the graphs cannot be rebuilt, so they are taken to be this manifest's; {hint}")
    return graph


def _is_model_of(path: str, graph: TaskGraph, decide: bool) -> bool:
    """Say whether the file has each line of the graph's model, but for comments and the last one. It may have more."""
    written = "".join(instance_renderer(path, decide)(graph)).split("\n")[:-2]
    lines = set(decode(read_data(path), errors="replace").split("\n"))
    return lines.issuperset(line for line in written if not line.startswith(_COMMENT_MARKS))
