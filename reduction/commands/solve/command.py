"""`solve`: answer a question about one graph file in full, or about many in rows that `score` can read."""

from __future__ import annotations

import os
import re
import time
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import field, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import click

from cnf.folders import FoundFiles, find_files
from cnf.input_files import COMPRESSED, FilePath, read_bytes
from reduction.commands.batch import (
    CRASHED,
    Job,
    Workers,
    announce,
    read_job,
    run_files,
    save_table,
    show_result,
    stems_of,
    total_line,
)
from reduction.commands.check import check
from reduction.commands.solve.explain import blackboard, explanation
from reduction.commands.solve.methods import Approximation, Decision, Optimum, Prohibition
from reduction.commands.solve.question import Question, Solution, Unanswered, answer
from reduction.formats.evidence_files import remove_stale, store_certificate
from reduction.formats.file_access import MAX_BYTES, as_paths, ending, make_folder
from reduction.formats.graphs.reading import parse_graph
from reduction.formats.graphs.rules import GraphOptions
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS
from reduction.formats.outputs import Output, check_outputs
from reduction.formats.result_table import holds_result_table
from reduction.model.numbers import Number, digits_to_tell_apart, optimum_text, readable, short_number
from reduction.model.results import FLAT, HIDDEN, NOT_JSON, Rows, decided, public_result
from reduction.model.task_graph import Penalties, TaskGraph
from reduction.runtime.deadline import gc_paused, grace_period, time_limit
from reduction.runtime.errors import InputError, Undecided
from reduction.solver.goal import SEARCHES
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.search_text import Label, search_line, trace_lines
from reduction.terminal.tables import FileTable, graph_size, labelled, short_or_dash, table

_ENDING = re.compile(
    rf"(?<!\.certificate)(?:\.graph)?\.(?:json|graphml|gml|dot|gv|csv|tsv|edgelist|edges|ncol){COMPRESSED}$",
    re.IGNORECASE,
)

_WIDTHS = {"reward": 10, "seconds": 7, "verdict": 21}

_SHOWN_ROWS = 20


@public_result
class Solved:
    """One file's `answer`, and the path of its `certificate`. `error` says why there is no answer, if there is none."""

    file: str = ""
    answer: Solution | Unanswered = field(metadata=FLAT)
    certificate: str | None = None
    seconds: float = 0.0
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    verdict: str = field(default="answered", metadata=NOT_JSON)
    beta: Fraction | None = field(default=None, metadata=HIDDEN, compare=False)
    graph: TaskGraph | None = field(default=None, metadata=HIDDEN, compare=False)  # kept only for a single file

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "undecided" else not self.error and bool(self.answer), self.error)


def find_graphs(inputs: Iterable[str]) -> FoundFiles:
    """Expand files and folders to the graph files in them, and note files that only other solvers read."""

    def why_notable(path: Path) -> str | None:
        has_a_twin = any(path.with_suffix(suffix).exists() for suffix in (".json", ".graphml", ".csv"))
        is_notable = ending(path) in FOR_OTHER_SOLVERS and not has_a_twin
        return "it is for other solvers; generate the graph as JSON too" if is_notable else None

    return find_files(inputs, _ENDING, why_notable, passed_over=holds_result_table)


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
    trace: bool = False,
    overwrite: bool = False,
) -> list[Solved]:
    """Solve many graph files: each at its reward, or for the optimum if it has none.

    Args:
        inputs: Files and folders.
        reward: The reward, in place of each graph's own.
        beta: The present bias β, in place of each graph's own.
        optimum: Find the optimum even if there is a reward.
        method: "learn", "enumerate", "approx", "lenient" or "prohibit".
        certificates: A folder for a certificate of each answer.
        timeout: The time limit in seconds, for each file.
        jobs: How many local processes to use.
        scheduler: The address of a Dask cluster to use instead.
        trace: Also give each answer a `trace` of its search's first 1,000 events.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A `Solved` for each file. One that could not be read or decided has an `error`.

    Raises:
        InputError: An argument is bad, or the workers cannot be reached.

    Example:
        >>> import pathfence
        >>> pathfence.write_graph(pathfence.alice(), "alice.json")
        >>> pathfence.solve_files("alice.json")[0].answer.motivating
        True
    """
    found = find_graphs(as_paths(inputs))
    question = Question(optimum, method, certify=certificates is not None, trace=trace)
    outputs = _certificate_files(found.files, certificates)
    check_outputs(outputs, reads=found.files, overwrite=overwrite)
    workers = Workers(jobs, scheduler)
    rows = Rows(_solve_each(found.files, GraphOptions(beta, reward), question, timeout, workers, outputs))
    if len(rows) > 0:
        rows[0].warnings.extend(found.warnings)
    return rows


def run(
    console: Console,
    inputs: Sequence[str],
    optimum: bool,
    method: str,
    explain: bool,
    trace: bool,
    path: list[str] | None,
    max_states: int,
    certificate: str | None,
    certificates: str | None,
    jobs: int,
    scheduler: str | None,
    timeout: float | None,
    csv: str | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence solve`: print the answer for one graph in full, or a row for each of several."""
    question = Question(optimum, method, explain, path, bool(certificate or certificates), max_states, trace)
    graph_options = GraphOptions(**options)
    workers = Workers(jobs, scheduler)
    if optimum and graph_options.reward is not None:
        raise click.UsageError("give --reward or --optimum, not both")
    if graph_options.reward is not None and (method not in SEARCHES or path):
        console.warn(
            [f"{'--path' if path else f'--method {method}'} finds a reward of its own, so --reward was ignored"]
        )
    found = find_graphs(inputs)
    if certificate and (certificates or len(found.files) > 1):
        raise click.UsageError("--certificate is for one graph; use --certificates DIR")
    console.warn(found.warnings)
    outputs = (
        [Output(certificate, "certificate")] if certificate else _certificate_files(found.files, certificates or None)
    )
    check_outputs([*outputs, Output(csv or None, "table")], found.files, overwrite=overwrite)
    table = FileTable(found.files, _WIDTHS) if len(found.files) > 1 else None
    totals = Counter[str]()
    rows = []
    announce(console, found.files, 0)
    with closing(_solve_each(found.files, graph_options, question, timeout, workers, outputs)) as results:
        for solved in results:
            show_result(console, solved, _row(table, solved) if table else _details(solved))
            if csv:
                rows.append(replace(solved, graph=None))
            totals[solved.verdict] += 1
            announce(console, found.files, totals.total())
    if table and not console.as_json:
        console.say(["", total_line(totals, ("answered", "undecided", "error"))])
    save_table(console, rows, csv, all_failed=totals["error"] == totals.total())
    finish(bad_input=totals["error"], undecided=totals["undecided"])


def _since(start: float) -> float:
    """Return the seconds since `start`."""
    return round(time.perf_counter() - start, 6)


def _certificate_files(files: Sequence[str], folder: FilePath | None) -> list[Output]:
    """Name each file's certificate, if there is a folder for them."""
    if folder is None:
        return []
    paths = (os.path.join(folder, f"{stem}.certificate.json") for stem in stems_of(files, _ENDING))
    return [Output(path, "certificate", makes_folder=True) for path in paths]


def _solve_each(
    files: Sequence[str],
    options: GraphOptions,
    question: Question,
    timeout: float | None,
    workers: Workers,
    certificates: Sequence[Output],
) -> Generator[Solved, None, None]:
    """Yield each file's result in order, solved by the workers. Write its certificate, if there are places for them."""

    def store(job: Job[Solved], solved: Solved) -> Solved:
        solved = replace(solved, file=job.file)
        if not certificates:
            return solved
        path = str(certificates[job.index].path)
        found = solved.answer
        if isinstance(found, Decision | Optimum) and found.certificate:
            make_folder(os.path.dirname(path) or ".")
            is_in_a_folder = certificates[job.index].makes_folder and os.path.isfile(job.file)
            its_graph = {"graph": os.path.relpath(job.file, os.path.dirname(path))} if is_in_a_folder else {}
            store_certificate(found.certificate | its_graph, path)
            return replace(solved, answer=replace(found, certificate=None), certificate=path)
        return replace(solved, warnings=[*solved.warnings, *remove_stale(path, partial(_fits, path, job, options))])

    failure = partial(_failure, options)
    jobs = (read_job(index, file, _read, timeout, failure) for index, file in enumerate(files))
    work = partial(_work, options, question, keeps_graph=len(files) == 1)
    return run_files(work, jobs, store, failure("error", CRASHED), workers)


def _fits(certificate: str, job: Job[Solved], options: GraphOptions) -> bool:
    """Say whether the checker accepts an earlier run's certificate for the job's graph, as that is today."""
    return check(parse_graph(job.data_again(_read), job.file, options), certificate).verified


def _read(file: str) -> bytes:
    """Return the bytes of a graph's file. Refuse a folder, or a file over the limit."""
    if os.path.isdir(file):
        raise InputError("is a folder, with no graph file in it")
    return read_bytes(file, MAX_BYTES)


def _failure(options: GraphOptions, verdict: str, why: str) -> Solved:
    """Return the result for a file that has no answer, because of an error or a limit."""
    unanswered = Unanswered(reward=options.reward, stopped=why if verdict == "undecided" else None)
    return Solved(answer=unanswered, error=why, verdict=verdict)


def _work(graph_options: GraphOptions, question: Question, job: Job[Solved], *, keeps_graph: bool) -> Solved:
    """Parse one file's graph and answer the question on it. An error or a limit becomes a result too."""
    if job.known is not None:
        return job.known
    start = time.perf_counter()
    try:
        with time_limit(job.timeout), gc_paused():
            with grace_period():  # so that even a tiny time limit leaves a small graph's bounds to report
                graph = parse_graph(job.data, job.file, graph_options)
            warnings = [*graph.warnings]
            found = answer(graph, question)
        stopped = getattr(found, "stopped", None)
        verdict = "undecided" if stopped else "answered"
        solved = Solved(answer=found, error=stopped, warnings=warnings, verdict=verdict, beta=graph.beta)
        solved = replace(solved, graph=graph if keeps_graph else None)
    except (Undecided, MemoryError) as limit:
        solved = _failure(graph_options, "undecided", str(limit) or "out of memory")
    except InputError as error:
        solved = _failure(graph_options, "error", str(error))
    return replace(solved, seconds=_since(start))


def _details(solved: Solved) -> Iterator[str]:
    """Yield the only file's answer in full, if it has one."""
    if solved.graph and not isinstance(solved.answer, Unanswered):
        yield from _solution_lines(solved.graph, solved.answer)


def _row(table: FileTable, solved: Solved) -> Iterator[str]:
    """Yield one file's row of the table, and its trace if there is one."""
    yield from table.row(solved.file, _cells(solved))
    if isinstance(found := solved.answer, Decision) and found.trace is not None and solved.beta:
        yield from _search_lines(found, solved.beta)


def _search_lines(decision: Decision, beta: Fraction, label: Label = str) -> Iterator[str]:
    """Say what the search did, with its trace if there is one."""
    if decision.search:
        yield from labelled("search: ", search_line(decision.search, decision.motivating), 8)
        if decision.trace is not None:
            accepted = beta * decision.reward
            yield from trace_lines(decision.trace, decision.events or 0, accepted, label)
            yield ""


def _cells(solved: Solved) -> dict[str, str]:
    """Return the cells of one file's row, by their columns."""
    reward: Fraction | None = None
    verdict = solved.verdict
    match solved.answer:
        case _ if solved.error:
            verdict = coloured(verdict, verdict)
        case Decision(motivating=motivating, reward=reward):
            verdict = "motivating" if motivating else "not motivating"
        case Optimum(optimum=reward, attained=attained):
            verdict = "optimum" if attained else "optimum, not attained"
        case Approximation(reward=reward):
            verdict = "enough"
        case Prohibition(optimum=reward):
            verdict = "best subgraph"
    return {
        "reward": short_or_dash(reward),
        "seconds": f"{solved.seconds:.2f}",
        "verdict": verdict,
    }


def _solution_lines(graph: TaskGraph, result: Solution) -> Iterator[str]:
    """Yield one graph's answer for the terminal: its size, the verdict, and her path with its penalties."""
    figures = [getattr(result, name, None) for name in ("lower", "upper", "reward")]
    show = partial(readable, digits=digits_to_tell_apart(figures, 8))
    yield graph_size(graph)
    if isinstance(result, Decision):
        yield from _search_lines(result, graph.beta, graph.label)
    if isinstance(result, Optimum) and result.steps:
        yield from blackboard(graph, result.steps)
    match result:
        case Decision(motivating=None):
            yield f"undecided at the reward {show(result.reward)}"
        case Decision(motivating=False):
            yield f"not motivating: no penalties get her there for the reward {show(result.reward)}"
        case Decision():
            yield f"motivating for the reward {show(result.reward)}"
        case Optimum(optimum=None, upper=upper, reward=reward) if upper is not None and reward is not None:
            yield f"undecided: the {optimum_text(result.lower, upper)}"
            yield f"the best penalties so far need {show(reward)}"
        case Optimum(optimum=optimum, reward=reward) if optimum is not None and reward is not None:
            what = "optimum of this path" if result.steps else "optimum"
            yield f"{what} {show(optimum)}, {'attained' if result.attained else 'not attained'}"
            if not result.attained:
                yield "every higher reward can be made to work"
                yield f"the penalties below need {show(reward)}"
        case Approximation():
            yield f"no reward below {show(result.lower)} can motivate her"
            yield f"the penalties below need {show(result.reward)}"
            if result.guarantee:
                yield f"at this beta, the method is sure to come within a factor of {short_number(result.guarantee)}"
        case Prohibition(optimum=optimum, removed=removed) if optimum is not None and removed is not None:
            yield f"the best subgraph needs {show(optimum)}"
            yield from _listing("remove", [(graph.path_text(edge),) for edge in removed[:_SHOWN_ROWS]], len(removed))
        case _:
            yield "undecided"
    why = result.explanation if isinstance(result, Decision | Optimum) else None
    if not isinstance(result, Prohibition) and result.path:
        yield from labelled("path: ", graph.path_text(result.path, most=10 if why else 20), 6)
    if why:
        yield from explanation(graph, why)
    elif not isinstance(result, Prohibition) and result.penalties is not None:
        yield from _penalties(graph, result.penalties)


def _penalties(graph: TaskGraph, penalties: Penalties) -> Iterable[str]:
    """Return the lines that list the first penalties."""
    rows = [(graph.path_text(edge), f"+{readable(extra)}") for edge, extra in islice(penalties.items(), _SHOWN_ROWS)]
    return _listing("penalties", rows, len(penalties))


def _listing(title: str, rows: Sequence[Sequence[str]], count: int) -> Iterator[str]:
    """Yield a title and these rows, and say how many of `count` are not shown."""
    yield f"{title}:" if rows else f"{title}: none"
    if rows:
        yield from table(rows, indent=2)
    if count > len(rows):
        yield f"  ... and {count - len(rows):,} more (all with --json)"
