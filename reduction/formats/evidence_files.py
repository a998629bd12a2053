"""The files that hold evidence: certificates, their export for a DRAT checker, and penalties."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from cnf.formula import Formula
from cnf.input_files import FilePath
from reduction.checker.certificate_format import FORMAT, OPTIMUM_VERSION, VERSION
from reduction.formats.file_access import about, is_stream, make_folder, write_text, writing
from reduction.formats.json_data import read_json
from reduction.formats.marks import is_marked
from reduction.formats.outputs import Output, check_outputs, write_output
from reduction.model.numbers import MAX_LENGTH, exact, fraction_text
from reduction.model.results import json_name, to_json
from reduction.model.task_graph import Edge, Penalties, TaskGraph
from reduction.model.topology import MAX_COST_DIGITS, edge_text
from reduction.runtime.deadline import time_limit
from reduction.runtime.errors import InputError, Undecided
from reduction.solver.goal import Refutation, Witness

CertificateData = dict[str, Any]

_SECONDS_TO_COMPARE = 60


def make_certificate(graph: TaskGraph, reward: Fraction, evidence: Witness | Refutation) -> CertificateData:
    """Write a search's evidence as the JSON data of a certificate."""
    claim = _claim(graph, VERSION, "reward", reward) | {"motivating": isinstance(evidence, Witness)}
    return claim | (_penalties(graph, evidence) if isinstance(evidence, Witness) else _refutation(graph, evidence))


def make_optimum_certificate(
    graph: TaskGraph, attained: bool, witness: Witness, refutation: Refutation
) -> CertificateData:
    """Write a certificate that the witness's reward is the optimum. If that is not attained, its fences only tie."""
    claim = _claim(graph, OPTIMUM_VERSION, "optimum", witness.reward) | {"attained": attained}
    path = [json_name(graph.names[node]) for node in witness.path]
    return claim | {"path": path} | _penalties(graph, witness) | _refutation(graph, refutation)


def _claim(graph: TaskGraph, version: int, key: str, reward: Fraction) -> CertificateData:
    _check_length(len(fraction_text(reward)))
    return {
        "format": FORMAT,
        "version": version,
        "beta": fraction_text(graph.beta),
        key: fraction_text(reward),
        "source": json_name(graph.source),
        "target": json_name(graph.target),
    }


def _check_length(characters: int) -> None:
    if characters > MAX_LENGTH:
        raise InputError(
            f"the certificate's numbers would pass the limit of {MAX_LENGTH:,} characters; ask at a round reward"
        )


def _penalties(graph: TaskGraph, witness: Witness) -> CertificateData:
    _check_length(2 * len(fraction_text(graph.dag.scale * witness.configuration.refinement)) + MAX_COST_DIGITS)
    return {"penalties": to_json(graph.penalties(witness.configuration))}


def _refutation(graph: TaskGraph, evidence: Refutation) -> CertificateData:
    _check_length(2 * len(fraction_text(evidence.grid)) + MAX_COST_DIGITS)
    arc_variables = {arc: variable for variable, arc in enumerate(evidence.arcs, len(graph.names) + 1)}
    return {
        "grid": fraction_text(evidence.grid),
        "nodes": list(map(json_name, graph.names)),
        "edges": [[tail + 1, head + 1] for tail, head in evidence.arcs],
        "nogoods": [
            {
                "assume": [node + 1 for node in (*nogood.nodes, *nogood.forced)]
                + [arc_variables[arc] for arc in nogood.arcs],
                "impossible": nogood.impossible + 1,
                "recompute": [node + 1 for node in nogood.recompute],
            }
            for nogood in evidence.nogoods
        ],
        "proof": list(evidence.proof),
    }


def write_certificate(
    certificate: CertificateData,
    path: FilePath,
    *,
    overwrite: bool = False,
) -> None:
    """Write a certificate as JSON, one key to a line.

    Args:
        certificate: The `certificate` of a result that was asked for with `certify=True`.
        path: The file to write.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        None.

    Raises:
        InputError: There is no certificate, or the file cannot be written.

    Example:
        >>> import pathfence
        >>> graph = pathfence.figure3()
        >>> pathfence.write_certificate(pathfence.solve(graph, 5, certify=True).certificate, "no.json")
        >>> pathfence.check(graph, "no.json").verified
        True
    """
    if not isinstance(certificate, dict):
        raise InputError("there is no certificate to write; ask for one with certify=True")
    check_outputs([Output(path, "certificate")], overwrite=overwrite)
    store_certificate(certificate, path)


def store_certificate(certificate: CertificateData, path: FilePath) -> None:
    """Write a certificate to a place that `check_outputs` has allowed."""
    lines = (f" {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in certificate.items())
    write_text(path, ["{\n", ",\n".join(lines), "\n}\n"])


def remove_stale(certificate: str, fits: Callable[[], bool], graph: str | None = None) -> list[str]:
    """Remove an earlier run's certificate, with its `graph`, unless it `fits` today's graph. Return a warning of that.

    Call this where the present run has no certificate to put in its place. Only our own files are removed.
    """
    if is_stream(certificate) or not is_marked("certificate", certificate):
        return []
    try:
        with time_limit(_SECONDS_TO_COMPARE):
            if fits():
                return []
    except (InputError, Undecided):
        return [f"{certificate} is from an earlier run, and may be for another graph"]
    with writing(certificate):
        os.remove(certificate)
        if graph and is_marked("evidence", graph):
            os.remove(graph)
    return [f"{certificate} was for another graph, and has been removed"]


def proof_files(folder: FilePath) -> list[Output]:
    """Name the files that `export_proof` writes."""
    return [Output(os.path.join(folder, name), "proof", makes_folder=True) for name in ("paths.cnf", "paths.drup")]


def export_proof(
    folder: FilePath, overwrite: bool, clauses: Sequence[Sequence[int]], variables: int, proof: Sequence[str]
) -> None:
    """Write the clauses and their DRUP proof into the folder, for an outside checker."""
    make_folder(folder)
    dimacs = Formula(tuple(map(tuple, clauses)), variables).to_dimacs()
    write_output(os.path.join(folder, "paths.cnf"), "proof", [dimacs], overwrite=overwrite)
    write_output(os.path.join(folder, "paths.drup"), "proof", (line + "\n" for line in proof), overwrite=overwrite)


def read_penalties(path: FilePath) -> Penalties:
    """Read the penalties from the output of `solve --json`, from a certificate, or from a bare list."""
    with about(path):
        data = read_json(path)
        entries = data.get("penalties") if isinstance(data, dict) else data
        if not isinstance(entries, list):
            raise InputError('it holds no "penalties"; give the output of a `solve --json` that found some')
        penalties: Penalties = {}
        for number, entry in enumerate(entries, 1):
            if not isinstance(entry, dict) or not {"source", "target", "extra"} <= entry.keys():
                raise InputError(f'penalty {number} must be an object with "source", "target" and "extra"')
            edge: Edge = str(entry["source"]), str(entry["target"])
            if edge in penalties:
                raise InputError(f"{edge_text(*edge)} has two penalties; keep one")
            penalties[edge] = exact(entry["extra"], f"penalty {number}")
        return penalties
