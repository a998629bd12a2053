"""`verify` on many files: in order, on any workers, with certificates and a log."""

import hashlib
import os
import time
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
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
from reduction.runtime.dispatch import CRASHED, Workers, dispatch
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.time_limit import time_limit
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.results import Settings, Verdict, Verification, is_final


@dataclass(frozen=True)
class Reading:
    relaxed: bool = False
    max_size: int = MAX_SIZE


@dataclass(frozen=True)
class _Job:
    """A file's bytes, or what is `known` already: that it cannot be read, or its result in the log."""

    place: int
    name: str = ""
    data: bytes = b""
    digest: str = ""
    seconds: float = 0  # spent on reading, which counts toward the timeout
    known: Verification | None = None
    changed: bool = False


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
    stems = [os.path.join(certificates, stem) if certificates else None for stem in _stems(files)]
    if certificates:
        make_folder(certificates)
    with Log(log_path) as log:
        options = {"relaxed": reading.relaxed, "max_size": reading.max_size, "certificates": certificates}
        header = {"command": "verify", **settings.for_log(), **options} if log_path else {}
        logged = {row.file: row for row in log.begin(header, _read_row)}

        def jobs() -> Iterator[list[_Job]]:
            for place, file in enumerate(files):
                start = time.monotonic()
                try:
                    with time_limit(settings.timeout):
                        data = read_stored(file, reading.max_size)
                except (InputError, Undecided) as error:
                    verdict: Verdict = "error" if isinstance(error, InputError) else "undecided"
                    yield [_Job(place, known=Verification.under(settings, verdict, str(error)))]
                    continue
                digest = hashlib.sha256(data).hexdigest()
                old = logged.get(_key(file))
                changed = old is not None and old.sha256 != digest
                if (
                    old
                    and not changed
                    and is_final(old.result.verdict, old.result.error)
                    and old.result.core_minimal is not False
                    and old.evidence == _evidence(stems[place], old.result)
                ):
                    yield [_Job(place, known=old.result)]
                else:
                    yield [_Job(place, file, data, digest, time.monotonic() - start, changed=changed)]

        work = partial(_work, settings, reading)
        early: dict[int, Verification] = {}
        due = 0
        with closing(dispatch(work, jobs(), workers, modules_to_ship(settings.configured.origin))) as arrivals:
            for job, outcome in arrivals:
                file = files[job.place]
                result = Verification.under(settings, "error", CRASHED) if outcome is None else outcome
                result = replace(result, file=file)
                if stem := stems[job.place]:
                    result = _store(result, stem)
                if log_path and job.known is None:
                    log.append(to_json(_Row(_key(file), job.digest, _evidence(stem, result), result)))
                if job.changed:
                    result = replace(result, warnings=["changed since it was logged; verified again", *result.warnings])
                early[job.place] = result
                while due in early:
                    yield early.pop(due)
                    due += 1


def _work(settings: Settings, reading: Reading, job: _Job) -> Verification:
    if job.known is not None:
        return job.known
    if settings.timeout:
        settings = replace(settings, timeout=max(settings.timeout - job.seconds, 1e-9))
    load = partial(parse_dimacs, job.data, job.name, relaxed=reading.relaxed, max_size=reading.max_size)
    return run_checks(load, settings)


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


def _stems(files: Sequence[str]) -> list[str]:
    """Name each file's certificate for its path below the folder that all files share, without the ending."""
    paths = [os.path.abspath(file) for file in files if file != STDIN]
    shared = os.path.commonpath([os.path.dirname(path) for path in paths]) if paths else ""
    names = ["stdin" if file == STDIN else os.path.relpath(os.path.abspath(file), shared) for file in files]
    stems = [CNF_ENDING.sub("", name) for name in names]
    uses = Counter(stem.casefold() for stem in stems)
    stems = [stem if uses[stem.casefold()] == 1 else name for stem, name in zip(stems, names)]  # a.cnf and a.cnf.gz
    taken: set[str] = set()
    for place, stem in enumerate(stems):
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        stems[place] = stem
    return stems


def _store(result: Verification, stem: str) -> Verification:
    from reduction.formats.graph_output import write_graph

    if result.graph and result.certificate:
        make_folder(os.path.dirname(stem))
        write_graph(result.graph, f"{stem}.graph.json")
        write_certificate(result.certificate, f"{stem}.certificate.json")
    return replace(result, graph=None, certificate=None)
