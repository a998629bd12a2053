"""`check`: from a certificate as users hold it to the checker."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

from cnf.input_files import FilePath, InputFile, is_file, name_of
from reduction.checker.certificate_format import parse
from reduction.checker.certificate_rules import CheckResult, check_certificate
from reduction.formats.evidence_files import CertificateData, export_proof, proof_files
from reduction.formats.file_access import about
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.formats.graphs.rules import GraphOptions
from reduction.formats.json_data import read_json
from reduction.formats.outputs import check_outputs
from reduction.model.numbers import Number, non_negative, with_decimals
from reduction.runtime.deadline import checkpoint, gc_paused, time_limit
from reduction.runtime.errors import printable
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console, coloured, load_graph
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import labelled


def check(
    graph: GraphInput,
    certificate: CertificateData | InputFile,
    *,
    reward: Number | None = None,
    export: FilePath | None = None,
    timeout: float | None = None,
    beta: Number | None = None,
) -> CheckResult:
    """Check a certificate, without any search.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        certificate: A certificate's JSON data, or its file.
        reward: A reward at which the certificate's claim must settle the question too.
        export: A folder for the clauses and the DRUP proof of a "no", for an outside checker.
        timeout: The time limit in seconds.
        beta: The present bias β, in place of the graph's own.

    Returns:
        A `CheckResult`. If it is not `verified`, its `reason` says why.

    Raises:
        InputError: The graph or the certificate cannot be read.
        Undecided: Time ran out.

    Example:
        >>> import pathfence
        >>> graph = pathfence.figure3()
        >>> result = pathfence.check(graph, pathfence.solve(graph, 5, certify=True).certificate)
        >>> result.verified, result.motivating
        (True, False)
    """
    asked = None if reward is None else non_negative(reward, "the reward")
    _check_export(export, graph, certificate)
    with time_limit(timeout), gc_paused(), compiling("never"):
        checkpoint("reading the certificate")
        if is_file(certificate):
            with about(certificate):
                parsed = parse(read_json(certificate))
        else:
            parsed = parse(certificate)
        return check_certificate(
            as_task_graph(graph, beta), parsed, asked, partial(export_proof, export) if export else None
        )


def _check_export(folder: FilePath | None, *inputs: object) -> None:
    """Hold the files of an export to the rule for outputs."""
    if folder:
        check_outputs(proof_files(folder), reads=[name_of(one) for one in inputs if is_file(one)])


def run(
    console: Console,
    file: str,
    certificate: str,
    reward: Fraction | None,
    export: str | None,
    timeout: float | None,
    **options: Any,
) -> None:
    """Run `pathfence check`: check a certificate against a graph, and print whether it is accepted."""
    _check_export(export, file, certificate)
    with time_limit(timeout), compiling("never"):
        result = check(load_graph(console, file, GraphOptions(**options)), certificate, reward=reward, export=export)
    if export and result.motivating and result.optimum is None:
        console.warn(['nothing to export: a certificate for "yes" has no propositional part'])
    verdict = coloured("verified", "confirmed") if result.verified else coloured("rejected", "refuted")
    console.results([result], labelled(f"{verdict}: ", with_decimals(printable(result.reason)), 10))
    finish(refuted=not result.verified)
