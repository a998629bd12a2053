"""`solve` on many graph files. Its rows are answers that `score` reads."""

import os
import re
import time
from collections.abc import Generator, Iterable, Sequence
from dataclasses import field, replace
from functools import partial
from pathlib import Path

from cnf.folders import Found, find_files
from cnf.input_bytes import COMPRESSED, FilePath, read_bytes
from reduction.analysis.solve import Answer, Decision, Optimum, Question, Unanswered, answer
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import MAX_BYTES, make_folder
from reduction.formats.graph_files import parse_graph
from reduction.formats.graph_rules import GraphOptions
from reduction.formats.json_data import FLAT, NOT_JSON
from reduction.model.numbers import Number
from reduction.model.results import Rows, public_result
from reduction.runtime.dispatch import Workers
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.time_limit import time_limit
from reduction.trials.file_jobs import Job, read_jobs, stems_of, work_on

_ENDING = re.compile(
    rf"(?<!\.certificate)(?:\.graph)?\.(?:json|graphml|gml|dot|gv|csv|tsv|edgelist|edges|ncol){COMPRESSED}$",
    re.IGNORECASE,
)


@public_result(kw_only=True)
class Solved:
    """One file's `answer`, and the path of its `certificate`. `error` says why there is no answer, if there is none."""

    file: str = ""
    answer: Answer | Unanswered = field(metadata=FLAT)
    certificate: str | None = None
    seconds: float = 0.0
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    verdict: str = field(default="answered", metadata=NOT_JSON)


def find_graphs(inputs: Iterable[str]) -> Found:
    def why_notable(path: Path) -> str | None:
        return "SMT-LIB is for other solvers; generate the graph as JSON too" if path.suffix == ".smt2" else None

    return find_files(inputs, _ENDING, why_notable)


def solve_files(
    inputs: FilePath | Iterable[FilePath],
    *,
    reward: Number | None = None,
    beta: Number | None = None,
    optimum: bool = False,
    method: str = "learn",
    certificates: FilePath | None = None,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> list[Solved]:
    """Solve each graph in these files and folders: at its reward, or for the optimum if it has none or if asked."""
    given: Iterable[FilePath] = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    files = find_graphs(os.fspath(path) for path in given).files
    question, stated = Question(optimum, method, certify=certificates is not None), GraphOptions(beta, reward)
    return Rows(solve_each(files, stated, question, timeout, Workers(jobs, scheduler), certificates))


def solve_each(
    files: Sequence[str],
    stated: GraphOptions,
    question: Question,
    timeout: float | None,
    workers: Workers,
    certificates: FilePath | None,
) -> Generator[Solved, None, None]:
    stems = stems_of(files, _ENDING)
    if certificates is not None:
        make_folder(certificates)

    def finish(job: Job[Solved], solved: Solved) -> Solved:
        found = solved.answer
        if certificates is not None and isinstance(found, Decision | Optimum) and found.certificate:
            path = os.path.join(certificates, f"{stems[job.place]}.certificate.json")
            make_folder(os.path.dirname(path))
            write_certificate(found.certificate, path)
            solved = replace(solved, answer=replace(found, certificate=None), certificate=path)
        return replace(solved, file=files[job.place])

    jobs = read_jobs(files, _read, timeout, _failure)
    yield from work_on(jobs, partial(_work, stated, question), _failure, finish, workers)


def _read(file: str) -> bytes:
    if os.path.isdir(file):
        raise InputError("is a folder, with no graph file in it")
    return read_bytes(file, MAX_BYTES)


def _failure(verdict: str, why: str) -> Solved:
    return Solved(
        answer=Unanswered(reward=None, stopped=why if verdict == "undecided" else None), error=why, verdict=verdict
    )


def _work(stated: GraphOptions, question: Question, job: Job[Solved]) -> Solved:
    start = time.perf_counter()
    try:
        with time_limit(job.timeout):
            graph = parse_graph(job.data, job.name, stated)
            warnings = [*graph.warnings]
            found = answer(graph, question, warnings)
        stopped = getattr(found, "stopped", None)
        solved = Solved(answer=found, error=stopped, warnings=warnings, verdict="undecided" if stopped else "answered")
    except (Undecided, MemoryError) as limit:
        solved = _failure("undecided", str(limit) or "out of memory")
    except InputError as error:
        solved = _failure("error", str(error))
    return replace(solved, seconds=round(time.perf_counter() - start, 6))
