"""`verify`: test a gadget on one formula, or on many files, with certificates and a log."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cnf.dimacs import parse_dimacs, read_stored
from cnf.folders import CNF_ENDING, find_formulas
from cnf.input_files import STDIN, is_file, name_of
from reduction.commands.batch import Job, Workers, announce, read_job, run_files, show_result, stems_of, total_line
from reduction.commands.verify.checks import run_checks
from reduction.commands.verify.result import (
    BY_SEVERITY,
    COLUMN_WIDTHS,
    Settings,
    Verification,
    details,
    is_final,
    settings_at_each_beta,
    settings_for,
    table_row,
)
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import FormulaInput, as_formula, check_output, make_folder
from reduction.formats.log import Log
from reduction.formats.result_table import write_table
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, modules_to_ship
from reduction.model.numbers import Number
from reduction.model.results import to_json
from reduction.runtime.errors import InputError
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import FileTable


def verify(
    formula: FormulaInput,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    method: str = "learn",
    optimum: bool = False,
    certify: bool = False,
    timeout: float | None = None,
    explain: bool = False,
    trace: bool = False,
) -> Verification:
    """Test a gadget on one formula: build its graph, search the paths, and hold the outcome against PySAT.

    Args:
        formula: A `Formula`, a DIMACS file, or a list of clauses.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        optimum: Also find the least reward, and its ratio to 1/β.
        certify: Also return the `graph`, and a `certificate` for `check`.
        timeout: The time limit in seconds.
        explain: Also find the `core` of an unsatisfiable formula: clauses of which none can be left out.
        trace: Also return a `trace` of the first 1,000 events of the search at 1/β.

    Returns:
        A `Verification`. Its `verdict` is "confirmed", "refuted", or "undecided" if time ran out.

    Raises:
        InputError: The formula, the gadget or an argument is bad.

    Example:
        >>> import pathfence
        >>> result = pathfence.verify([[1], [-1]])
        >>> result.verdict, result.satisfiable, result.motivating
        ('confirmed', False, False)
    """
    configured = configure(gadget, beta, epsilon, force)
    settings = replace(
        settings_for(configured, ratio, method, timeout), optimum=optimum, certify=certify, explain=explain, trace=trace
    )
    result = run_checks(lambda: as_formula(formula), settings)
    if result.verdict == "error":
        raise InputError(result.error)
    return replace(result, file=name_of(formula) or None) if is_file(formula) else result


def run(
    console: Console,
    inputs: Sequence[str],
    optimum: bool,
    explain: bool,
    trace: bool,
    certificates: str | None,
    relaxed: bool,
    max_size: int,
    jobs: int,
    scheduler: str | None,
    log: str | None,
    csv: str | None,
    **options: Any,
) -> None:
    workers, (settings,) = Workers(jobs, scheduler), settings_at_each_beta(**options)
    settings = replace(settings, optimum=optimum, certify=bool(certificates), explain=explain)
    settings = replace(settings, relaxed=relaxed, max_size=max_size, trace=trace)
    found = find_formulas(inputs)
    console.warn(found.warnings)
    files, work = found.files, partial(_verify_job, settings)
    if csv:
        check_output(csv, *files, *filter(None, [log]))
    announce(console, files, 0)
    with Log(log) as journal:
        records = _Records(files, settings, certificates, journal)
        if len(files) == 1 and workers.inline:
            job = records.job(0)
            totals = _show(console, files, [records.store(job, work(job))], optimum, csv)
        else:
            each_job, modules = map(records.job, range(len(files))), modules_to_ship(settings.configured.origin)
            with closing(run_files(work, each_job, records.store, records.failure, workers, modules)) as results:
                totals = _show(console, files, results, optimum, csv)
    finish(totals["refuted"], totals["error"], totals["undecided"])


def _verify_job(settings: Settings, job: Job[Verification]) -> Verification:
    if job.known is not None:
        return job.known
    load = partial(parse_dimacs, job.data, job.file, relaxed=settings.relaxed, max_size=settings.max_size)
    return run_checks(load, replace(settings, timeout=job.timeout))


def _show(
    console: Console, files: Sequence[str], results: Iterable[Verification], optimum: bool, csv: str | None
) -> Counter[str]:
    """Print each result as it comes, in full for one file and as a table for many. Return the totals."""
    totals: Counter[str] = Counter()
    rows = []
    widths = {title: width for title, width in COLUMN_WIDTHS.items() if title != ("vars" if optimum else "measured")}
    table, footnote = FileTable(files, widths) if len(files) > 1 and not console.as_json else None, []
    for result in results:
        lines = table_row(table, result) if table else () if result.verdict == "error" else details(result)
        show_result(console, result, lines)
        if csv:
            rows.append(replace(result, assignment=None))  # that can be long, and has no column
        totals[result.verdict] += 1
        announce(console, files, totals.total())
        if result.attained is False:
            footnote = ["* not attained: every higher ratio motivates her, and this one does not"]
    if table:
        console.say(["", *footnote, total_line(totals, reversed(BY_SEVERITY))])
    if csv:
        write_table(rows, csv)
    return totals


@dataclass(frozen=True)
class _Row:
    """A line of the log, with digests of the file and of the evidence that was written for it."""

    file: str
    sha256: str
    evidence: str | None
    result: Verification


class _Records:
    """What a run keeps on disk: a certificate for each file, and the log that lets a rerun skip what is done."""

    def __init__(self, files: Sequence[str], settings: Settings, folder: str | None, log: Log) -> None:
        self.files, self.log, self.timeout = files, log, settings.timeout
        self.read = partial(read_stored, max_size=settings.max_size)
        self.failure = partial(Verification.under, settings)
        self.stems = [os.path.join(folder, stem) if folder else None for stem in stems_of(files, CNF_ENDING)]
        if folder:
            make_folder(folder)
        options = {"relaxed": settings.relaxed, "max_size": settings.max_size, "certificates": folder}
        header = {"command": "verify", **settings.for_log(), **options} if log.path else {}
        rows = list(log.begin(header, _read_row))
        self.by_path = {_absolute(row.file): row for row in rows}
        self.by_content = {(os.path.basename(row.file), row.sha256): row for row in rows}

    def job(self, index: int) -> Job[Verification]:
        """Read a file. Its result is known if the log has a final one, and neither it nor its evidence has changed."""
        job = read_job(index, self.files[index], self.read, self.timeout, self.failure)
        if job.known is not None or not self.by_path:
            return job
        digest = hashlib.sha256(job.data).hexdigest()
        # A logged path may be relative to another folder than the present one. Then the name and the content tell.
        old = self.by_path.get(_absolute(job.file)) or self.by_content.get((os.path.basename(job.file), digest))
        if old is None:
            return job
        is_done = (
            old.sha256 == digest
            and is_final(old.result.verdict, old.result.error)
            and old.result.core_minimal is not False
            and old.evidence == _evidence(self.stems[index], old.result)
        )
        return Job(index, job.file, known=old.result) if is_done else job

    def store(self, job: Job[Verification], result: Verification) -> Verification:
        """Write the result's certificate and its line of the log. Return it with its file's name."""
        stem, result = self.stems[job.index], replace(result, file=job.file)
        result = _write_evidence(result, stem) if stem else result
        if self.log.path and job.known is None:
            digest = hashlib.sha256(job.data).hexdigest()
            self.log.append(to_json(_Row(os.path.normpath(job.file), digest, _evidence(stem, result), result)))
            if (old := self.by_path.get(_absolute(job.file))) and old.sha256 != digest:
                return replace(result, warnings=["changed since it was logged; verified again", *result.warnings])
        return result


def _evidence(stem: str | None, result: Verification) -> str | None:
    """Hash the graph and the certificate as they are on disk, where another run may have replaced them."""
    if stem is None or result.error:
        return None
    digest = hashlib.sha256()
    for kind in ("graph", "certificate"):
        with suppress(OSError), open(f"{stem}.{kind}.json", "rb") as stream:
            hashlib.file_digest(stream, lambda: digest)
    return digest.hexdigest()


def _absolute(file: str) -> str:
    return file if file == STDIN else os.path.realpath(file)


def _read_row(row: dict[str, Any]) -> _Row:
    return _Row(str(row["file"]), row["sha256"], row["evidence"], Verification.from_json(row["result"]))


def _write_evidence(result: Verification, stem: str) -> Verification:
    from reduction.formats.graphs.writing import write_graph

    if result.graph and result.certificate:
        make_folder(os.path.dirname(stem))
        write_graph(result.graph, f"{stem}.graph.json")
        write_certificate(result.certificate, f"{stem}.certificate.json")
    return replace(result, graph=None, certificate=None)
