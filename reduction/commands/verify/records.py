"""What a run of `verify` keeps on disk: certificates, and the log that lets a rerun skip what is done."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cnf.dimacs import parse_dimacs, read_stored
from cnf.folders import CNF_ENDING
from cnf.formula import MAX_SIZE
from cnf.input_files import STDIN
from cnf.split import split
from reduction.commands.batch import CRASHED, Job, read_job, stems_of
from reduction.formats.evidence_files import remove_stale, store_certificate
from reduction.formats.file_access import make_folder
from reduction.formats.log import Log
from reduction.formats.outputs import Output, write_output
from reduction.gadgets.graph import GadgetGraph
from reduction.model.results import to_json
from reduction.runtime.deadline import checkpoint, gc_paused
from reduction.runtime.errors import InputError
from reduction.verification.result import Settings, Verification, is_final, was_final


@dataclass(frozen=True)
class _Row:
    """A line of the log, with digests of the file and of the evidence that was written for it.

    A result that is not `final` is tried again.
    """

    file: str
    sha256: str
    evidence: str | None
    result: Verification
    final: bool


def evidence_files(files: Sequence[str], folder: str | None) -> Iterator[Output]:
    """Yield the graph and the certificate that are to be written for each file, if there is a folder for them."""
    for stem in filter(None, _stems(files, folder)):
        yield Output(f"{stem}.graph.json", "evidence", makes_folder=True)
        yield Output(f"{stem}.certificate.json", "certificate", makes_folder=True)


def _stems(files: Sequence[str], folder: str | None) -> list[str | None]:
    """Return how the names of each file's graph and certificate begin, or None for each if there is no folder."""
    return [os.path.join(folder, stem) if folder else None for stem in stems_of(files, CNF_ENDING)]


class Records:
    """What a run keeps on disk: a certificate for each file, and the log that lets a rerun skip what is done."""

    def __init__(self, files: Sequence[str], settings: Settings, folder: str | None, log: Log) -> None:
        self.files = files
        self.log = log
        self.settings = settings
        self.timeout = settings.timeout
        self.read = partial(read_stored, max_size=settings.max_size)
        self.failure = partial(Verification.under, settings)
        self.crashed = replace(self.failure("error", CRASHED), is_mishap=True)
        self.stems = _stems(files, folder)
        if folder:
            make_folder(folder)
        options = {"relaxed": settings.relaxed, "max_size": settings.max_size, "certificates": folder}
        header = {"command": "verify", **settings.for_log(), **options} if log.path else {}
        rows = sorted(log.begin(header, _read_row), key=lambda row: row.final)  # a final row wins over a later one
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
            and old.final
            and old.result.core_minimal is not False
            and old.evidence == _evidence(self.stems[index], old.result)
        )
        return Job(index, job.file, known=old.result) if is_done else job

    def store(self, job: Job[Verification], result: Verification) -> Verification:
        """Write the result's certificate and its line of the log. Return it with its file's name."""
        stem = self.stems[job.index]
        warnings = []
        if stem and result.error and not result.certificate:
            fits = partial(self._gives_the_graph, job, f"{stem}.graph.json")
            warnings = remove_stale(f"{stem}.certificate.json", fits, f"{stem}.graph.json")
        result = replace(result, file=job.file)
        result = _write_evidence(result, stem) if stem else result
        if self.log.path and job.known is None:
            digest = hashlib.sha256(job.data).hexdigest()
            row = _Row(os.path.normpath(job.file), digest, _evidence(stem, result), result, is_final(result))
            self.log.append(to_json(row))
            if (old := self.by_path.get(_absolute(job.file))) and old.sha256 != digest:
                warnings.insert(0, "changed since it was logged; verified again")
        return replace(result, warnings=[*warnings, *result.warnings])

    def _gives_the_graph(self, job: Job[Verification], stored: str) -> bool:
        """Say whether the job's file, as it is today, still gives the graph that an earlier run has stored."""
        from reduction.formats.graphs.reading import read_graph  # `verify` starts faster without the readers

        data = job.data_again(self.read)
        try:
            formula = parse_dimacs(data, job.file, relaxed=True, max_size=max(MAX_SIZE, self.settings.max_size))
            return GadgetGraph(self.settings.configured, split(formula)).graph == read_graph(stored)
        except InputError:
            return False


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
    """Return the one name by which a log knows a file, however it was given."""
    return file if file == STDIN else os.path.realpath(file)


def _read_row(row: dict[str, Any]) -> _Row:
    """Read one file's entry in a log."""
    result = Verification.from_json(row["result"])
    final = row["final"] if "final" in row else was_final(result.verdict, result.error)
    return _Row(str(row["file"]), row["sha256"], row["evidence"], result, bool(final))


def _write_evidence(result: Verification, stem: str) -> Verification:
    """Write a result's graph and certificate to files that begin with `stem`, and return it without them."""
    from reduction.formats.graphs.node_link_json import render  # `verify` starts faster without the readers

    if result.graph and result.certificate:
        make_folder(os.path.dirname(stem))
        checkpoint("writing the graph")
        with gc_paused():
            write_output(f"{stem}.graph.json", "evidence", render(result.graph), overwrite=True)
        store_certificate(result.certificate, f"{stem}.certificate.json")
    return replace(result, graph=None, certificate=None)
