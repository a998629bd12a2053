"""`check`: from a certificate as users hold it to the checker."""

from __future__ import annotations

import os
import re
from collections import Counter
from dataclasses import field, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from cnf.folders import find_files
from cnf.input_files import COMPRESSED, FilePath, InputFile, is_file, name_of
from reduction.checker.certificate_format import parse
from reduction.checker.certificate_rules import CheckResult, check_certificate
from reduction.commands.batch import announce, show_result, total_line
from reduction.formats.evidence_files import CertificateData, export_proof, proof_files
from reduction.formats.file_access import about
from reduction.formats.graphs.reading import GraphInput, as_task_graph, read_graph_with
from reduction.formats.graphs.rules import GraphOptions
from reduction.formats.json_data import read_json
from reduction.formats.outputs import check_outputs
from reduction.model.numbers import Number, non_negative, with_decimals
from reduction.model.results import Rows, decided, public_result
from reduction.runtime.deadline import checkpoint, gc_paused, time_limit
from reduction.runtime.errors import InputError, Undecided, option, printable
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console, coloured, load_graph
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import YES_NO, FileTable, labelled, paragraph, short_or_dash

_EVIDENCE = re.compile(rf"(.*)\.(graph|certificate)\.json{COMPRESSED}$", re.DOTALL)


def check(
    graph: GraphInput,
    certificate: CertificateData | InputFile,
    *,
    reward: Number | None = None,
    export: FilePath | None = None,
    timeout: float | None = None,
    beta: Number | None = None,
    overwrite: bool = False,
) -> CheckResult:
    """Check a certificate, without any search.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        certificate: A certificate's JSON data, or its file.
        reward: A reward at which the certificate's claim must settle the question too.
        export: A folder for the clauses and the DRUP proof of a "no", for an outside checker.
        timeout: The time limit in seconds.
        beta: The present bias β, in place of the graph's own.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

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
    _check_export(export, overwrite, graph, certificate)
    with time_limit(timeout), gc_paused(), compiling("never"):
        checkpoint("reading the certificate")
        if is_file(certificate):
            with about(certificate):
                parsed = parse(read_json(certificate))
        else:
            parsed = parse(certificate)
        return check_certificate(
            as_task_graph(graph, beta), parsed, asked, partial(export_proof, export, overwrite) if export else None
        )


@public_result
class CheckedFile:
    """One certificate of a folder, with the fields of its `CheckResult`. If it could not be checked, `error` says why.

    If that was for lack of time, so does `stopped`. For a graph that has no certificate, `file` names the graph.
    """

    file: str
    verified: bool = False
    motivating: bool | None = None
    beta: Fraction | None = None
    reward: Fraction | None = None
    reason: str | None = None
    optimum: Fraction | None = None
    attained: bool | None = None
    error: str | None = None
    stopped: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        """One of "verified", "rejected", "undecided" and "error"."""
        if self.error:
            return "undecided" if self.stopped else "error"
        return "verified" if self.verified else "rejected"

    def __bool__(self) -> bool:
        return decided(None if self.stopped else self.verified, self.stopped)


def check_files(folder: FilePath, *, reward: Number | None = None, timeout: float | None = None) -> list[CheckedFile]:
    """Check all that `verify` or `solve` has written into a folder of certificates.

    Args:
        folder: The folder. Each NAME.certificate.json in it, at any depth, has NAME.graph.json beside it, or names its
            graph as `solve` does.
        reward: A reward at which each certificate's claim must settle the question too.
        timeout: The time limit in seconds, for each certificate.

    Returns:
        A `CheckedFile` for each certificate. One without its graph has an `error`, and so has the reverse.

    Raises:
        InputError: There is no such folder, or it holds neither kind of file.

    Example:
        >>> import pathfence
        >>> _ = pathfence.verify_files("examples/contradiction.cnf", certificates="evidence")
        >>> [row.verified for row in pathfence.check_files("evidence")]
        [True]
    """
    pairs, warnings = _find_pairs(os.fspath(folder))
    rows = Rows(_check_pair(pair, GraphOptions(), reward, timeout) for pair in pairs)
    rows[0].warnings.extend(warnings)
    return rows


class _Pair(NamedTuple):
    """A graph and its certificate. A file that is missing has the name that `verify` would give it."""

    graph: str
    certificate: str


def _find_pairs(folder: str) -> tuple[list[_Pair], list[str]]:
    """Return the folder's graphs with their certificates, and a warning for each such file that is left out."""
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: is no folder; give a folder of certificates, or a graph and its certificate")
    found = find_files([folder], _EVIDENCE, _why_hidden)
    if found.files == [folder]:
        raise InputError(f"{folder}: holds no NAME.graph.json and no NAME.certificate.json")
    warnings = list(found.warnings)
    by_stem: dict[str, dict[str, str]] = {}
    for file in found.files:
        stem, kind = _EVIDENCE.findall(file)[0]
        first = by_stem.setdefault(stem, {}).setdefault(kind, file)
        if first != file:
            warnings.append(f"{file}: left out: {os.path.basename(first)} is read in its place")
    pairs = [
        _Pair(files.get("graph", f"{stem}.graph.json"), files.get("certificate", f"{stem}.certificate.json"))
        for stem, files in by_stem.items()
    ]
    return pairs, warnings


def _why_hidden(path: Path) -> str | None:
    """Give the reason for leaving out a hidden graph or certificate. For any other file return None."""
    if _EVIDENCE.match(path.name) and not path.name.startswith("._"):  # macOS keeps attributes under such a name
        return "it is hidden; name the graph and its certificate to have them checked"
    return None


def _check_pair(pair: _Pair, options: GraphOptions, reward: Number | None, timeout: float | None) -> CheckedFile:
    """Check the certificate against its graph."""
    graph_file, certificate = pair
    if not os.path.lexists(certificate):
        return CheckedFile(file=graph_file, error=f"{os.path.basename(certificate)} is not beside it")
    try:
        with time_limit(timeout), gc_paused(), compiling("never"):
            data = read_json(certificate)
            if not os.path.lexists(graph_file):
                graph_file = _named_graph(pair, data)
                options = replace(options, spare_beta=data.get("beta"))
            graph = read_graph_with(graph_file, options)
            result = check_certificate(
                graph, parse(data), None if reward is None else non_negative(reward, "the reward")
            )
            return CheckedFile(file=certificate, **vars(result), warnings=[*graph.warnings])
    except (InputError, Undecided) as error:
        cause = str(error).removeprefix(f"{certificate}: ")
        return CheckedFile(file=certificate, error=cause, stopped=cause if isinstance(error, Undecided) else None)


def _named_graph(pair: _Pair, certificate: Any) -> str:
    """Return the graph's file that a certificate from `solve` names, relative to its own place."""
    named = certificate.get("graph") if isinstance(certificate, dict) else None
    if not isinstance(named, str):
        raise InputError(f"{os.path.basename(pair.graph)} is not beside it")
    path = os.path.normpath(os.path.join(os.path.dirname(pair.certificate), named))
    if not os.path.isfile(path):
        raise InputError(f"its graph {path} is not there; name the graph and its certificate to have them checked")
    return path


def _run_on_folder(
    console: Console, folder: str, options: GraphOptions, reward: Fraction | None, timeout: float | None
) -> None:
    """Print a row for each certificate of the folder as it is checked, and exit with the code of the worst."""
    pairs, warnings = _find_pairs(folder)
    console.warn(warnings)
    files = [pair.certificate for pair in pairs]
    table = FileTable(files, {"motivates": 9, "reward": 10, "verdict": 9})
    totals = Counter[str]()
    for pair in pairs:
        announce(console, files, totals.total())
        row = _check_pair(pair, options, reward, timeout)
        verdict = coloured(row.verdict, {"verified": "confirmed", "rejected": "refuted"}.get(row.verdict, row.verdict))
        cells = {"motivates": YES_NO[row.motivating], "reward": short_or_dash(row.reward), "verdict": verdict}
        why = paragraph(with_decimals(printable(row.reason)), 2) if row.verdict == "rejected" else []
        show_result(console, row, chain(table.row(row.file, cells), why))
        totals[row.verdict] += 1
    if not console.as_json:
        console.say(["", total_line(totals, ("verified", "undecided", "error", "rejected"))])
    finish(totals["rejected"], totals["error"], totals["undecided"])


def _check_export(folder: FilePath | None, overwrite: bool, *inputs: object) -> None:
    """Hold the files of an export to the rule for outputs."""
    if folder:
        check_outputs(proof_files(folder), reads=[name_of(one) for one in inputs if is_file(one)], overwrite=overwrite)


def run(
    console: Console,
    file: str,
    certificate: str | None,
    reward: Fraction | None,
    export: str | None,
    timeout: float | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence check`: check a certificate against a graph, and print whether it is accepted."""
    graph_options = GraphOptions(**options)
    if certificate is None:
        if export:
            raise InputError(f"{option('export')} is for one certificate; give its graph and its file")
        return _run_on_folder(console, file, graph_options, reward, timeout)
    if os.path.isdir(file):
        raise InputError(f"{file}: is a folder; give one folder by itself, or a graph and its certificate")
    _check_export(export, overwrite, file, certificate)
    with time_limit(timeout), compiling("never"):
        result = check(
            load_graph(console, file, graph_options), certificate, reward=reward, export=export, overwrite=overwrite
        )
    if export and result.motivating and result.optimum is None:
        console.warn(['nothing to export: a certificate for "yes" has no propositional part'])
    verdict = coloured("verified", "confirmed") if result.verified else coloured("rejected", "refuted")
    console.results([result], labelled(f"{verdict}: ", with_decimals(printable(result.reason)), 10))
    return finish(refuted=not result.verified)
