"""Runs `solve` for the terminal: in full for one graph, and as a table for many."""

from collections.abc import Sequence
from contextlib import closing
from fractions import Fraction

from reduction.analysis.solve import Approximation, Decision, Optimum, Prohibition, Question, Unanswered, answer
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import check_output
from reduction.formats.graph_rules import GraphOptions
from reduction.model.numbers import short_number
from reduction.runtime.dispatch import Workers
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import time_limit
from reduction.terminal import analysis_text, command_files
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.file_table import FileTable, show_each, total_line
from reduction.trials.challenge.solve_files import Solved, find_graphs, solve_each

_WIDTHS = {"reward": 10, "seconds": 7, "verdict": 21}


def solve_one(
    console: Console,
    file: str,
    stated: GraphOptions,
    question: Question,
    certificate: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    if certificate:
        check_output(certificate, file)
    warnings: list[str] = []
    try:
        with time_limit(timeout):
            graph = command_files.read_graph(console, file, stated)
            result = answer(graph, question, warnings)
    except Undecided as limit:
        if as_json:
            console.result(Unanswered(reward=stated.reward, stopped=str(limit)), as_json, [])
        raise
    finally:
        console.warn(warnings[:1], file)
    if certificate and isinstance(result, Decision | Optimum) and result.certificate:
        write_certificate(result.certificate, certificate)
    console.result(result, as_json, analysis_text.answer(graph, result))
    if not isinstance(result, Approximation) and result.stopped:
        raise Undecided(result.stopped)


def solve_many(
    console: Console,
    inputs: Sequence[str],
    stated: GraphOptions,
    question: Question,
    certificates: str | None,
    workers: Workers,
    timeout: float | None,
    as_json: bool,
) -> None:
    found = find_graphs(inputs)
    console.warn(found.warnings)
    table = FileTable(found.files, _WIDTHS)
    with closing(solve_each(found.files, stated, question, timeout, workers, certificates)) as results:
        totals = show_each(console, found.files, results, as_json, lambda one: list(table.row(one.file, _cells(one))))
    if not as_json:
        console.say(["", total_line(totals, ("answered", "undecided", "error"))])
    finish(bad_input=totals["error"], undecided=totals["undecided"])


def _cells(solved: Solved) -> dict[str, str]:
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
        "reward": "-" if reward is None else short_number(reward),
        "seconds": f"{solved.seconds:.2f}",
        "verdict": verdict,
    }
