"""`verify` on many files: in order, on any workers, with certificates and a log."""

import hashlib
import os
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cnf.dimacs import parse_dimacs, read_stored
from cnf.folders import CNF_ENDING
from cnf.formula import MAX_SIZE
from cnf.input_bytes import STDIN
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import make_folder
from reduction.formats.json_data import to_json
from reduction.formats.log import Log
from reduction.gadgets.loading import modules_to_ship
from reduction.runtime.dispatch import Workers
from reduction.trials.file_jobs import Job, read_jobs, stems_of, work_on
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.results import Settings, Verification, is_final


@dataclass(frozen=True)
class Reading:
    relaxed: bool = False
    max_size: int = MAX_SIZE


@dataclass(frozen=True)
class _Row:
    """A line of the log, with digests of the file and of the evidence that was written for it."""

    file: str
    sha256: str
    evidence: str | None
    result: Verification


def verify_files(
    files: Sequence[str],
    settings: Settings,
    reading: Reading,
    workers: Workers,
    certificates: str | None = None,
    log_path: str | None = None,
) -> Generator[Verification, None, None]:
    """Yield a result for each file, in the order given. One that is undecided in the log is tried again."""
    stems = [os.path.join(certificates, stem) if certificates else None for stem in stems_of(files, CNF_ENDING)]
    if certificates:
        make_folder(certificates)
    with Log(log_path) as log:
        options = {"relaxed": reading.relaxed, "max_size": reading.max_size, "certificates": certificates}
        header = {"command": "verify", **settings.for_log(), **options} if log_path else {}
        logged = {row.file: row for row in log.begin(header, _read_row)}

        digests: dict[int, str] = {}

        def with_logged_result(job: Job[Verification]) -> Job[Verification]:
            if job.known is not None or not log_path:
                return job
            digests[job.place], old = hashlib.sha256(job.data).hexdigest(), logged.get(_key(job.name))
            is_done = (
                old is not None
                and old.sha256 == digests[job.place]
                and is_final(old.result.verdict, old.result.error)
                and old.result.core_minimal is not False
                and old.evidence == _evidence(stems[job.place], old.result)
            )
            return replace(job, known=old.result) if old and is_done else job

        def finish(job: Job[Verification], result: Verification) -> Verification:
            file, stem = files[job.place], stems[job.place]
            result = _store(replace(result, file=file), stem) if stem else replace(result, file=file)
            if log_path and job.known is None:
                log.append(to_json(_Row(_key(file), digests[job.place], _evidence(stem, result), result)))
                if (old := logged.get(_key(file))) and old.sha256 != digests[job.place]:
                    return replace(result, warnings=["changed since it was logged; verified again", *result.warnings])
            return result

        failure, work = partial(Verification.under, settings), partial(_work, settings, reading)
        jobs = read_jobs(files, partial(read_stored, max_size=reading.max_size), settings.timeout, failure)
        modules = modules_to_ship(settings.configured.origin)
        yield from work_on(map(with_logged_result, jobs), work, failure, finish, workers, modules)


def _work(settings: Settings, reading: Reading, job: Job[Verification]) -> Verification:
    load = partial(parse_dimacs, job.data, job.name, relaxed=reading.relaxed, max_size=reading.max_size)
    return run_checks(load, replace(settings, timeout=job.timeout))


def _evidence(stem: str | None, result: Verification) -> str | None:
    """Hash the graph and the certificate as they are on disk, where another run may have replaced them."""
    if stem is None or result.error:
        return None
    digest = hashlib.sha256()
    for kind in ("graph", "certificate"):
        with suppress(OSError), open(f"{stem}.{kind}.json", "rb") as stream:
            hashlib.file_digest(stream, lambda: digest)
    return digest.hexdigest()


def _key(file: str) -> str:
    return file if file == STDIN else os.path.normpath(file)


def _read_row(row: dict[str, Any]) -> _Row:
    return _Row(str(row["file"]), row["sha256"], row["evidence"], Verification.from_json(row["result"]))


def _store(result: Verification, stem: str) -> Verification:
    from reduction.formats.graph_output import write_graph

    if result.graph and result.certificate:
        make_folder(os.path.dirname(stem))
        write_graph(result.graph, f"{stem}.graph.json")
        write_certificate(result.certificate, f"{stem}.certificate.json")
    return replace(result, graph=None, certificate=None)
