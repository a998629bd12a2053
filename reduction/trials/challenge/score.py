"""`score`: holds a solver's answers against a manifest. It checks evidence with the checker, and never searches."""

import os
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from cnf.generators import random_formula
from cnf.input_bytes import FilePath, InputFile, name_of
from cnf.parity import parity_system
from reduction.analysis.check_certificate import check
from reduction.checker.certificate_format import FORMAT, VERSION
from reduction.checker.certificate_rules import CheckResult
from reduction.formats.file_access import about, ending
from reduction.formats.graph_files import read_graph
from reduction.formats.json_data import json_name
from reduction.formats.json_lines import read_json_lines
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.model.numbers import non_negative
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.engine import compiling
from reduction.runtime.errors import InputError, Undecided, located, quoted
from reduction.runtime.options import option
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import time_limit
from reduction.trials.challenge.manifest import Instance, read_manifest
from reduction.trials.formula_to_graph import reduce

Outcome = Literal["verified", "right", "wrong", "open", "contradicts"]
OUTCOMES: tuple[Outcome, ...] = ("verified", "right", "wrong", "open", "contradicts")
_MAX_SECONDS = Fraction(10**12)  # keeps a float finite


@public_result("outcome", lambda result: result.outcome in ("verified", "right"))
class Score:
    """One instance's outcome. `motivating` is the answer given, and `expected` the manifest's.

    The outcome is `contradicts` if evidence passes the checker and contradicts the manifest. If checking the evidence
    ran out of time, the outcome is `open`, and `stopped` says so.
    """

    file: str
    outcome: Outcome
    expected: bool
    motivating: bool | None = None
    seconds: float | None = None
    reason: str | None = None
    stopped: str | None = None


@dataclass(frozen=True)
class _Answer:
    line: int
    motivating: bool | None
    penalties: object
    certificate: str | None
    seconds: float | None


def score(
    manifest: InputFile,
    answers: InputFile,
    *,
    graphs: FilePath | None = None,
    gadget: GadgetChoice | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[Score]:
    """Score the answers, which are for the reward 1/β. The graphs are in the manifest's folder, or in `graphs`.

    A graph that was written as SMT-LIB is built anew. If its gadget is your own, name that in `gadget`.
    """
    instances = read_manifest(manifest)
    given = _read_answers(answers, [_key(instance.graph) for instance in instances])
    folder = os.path.dirname(name_of(manifest)) if graphs is None else graphs
    scores: Rows[Score] = Rows()
    for instance in instances:
        on_progress(len(scores), len(instances))
        answer = given.get(_key(instance.graph))
        if answer is None or answer.motivating is None:
            scores.append(
                Score(instance.graph, "open", instance.satisfiable, seconds=answer.seconds if answer else None)
            )
            continue
        row = partial(
            Score, instance.graph, expected=instance.satisfiable, motivating=answer.motivating, seconds=answer.seconds
        )
        try:
            with time_limit(timeout), compiling("never"):
                has_evidence = answer.penalties is not None or answer.certificate is not None
                results = _checked(_graph(instance, folder, gadget), answer) if has_evidence else []
        except Undecided as limit:
            scores.append(row(outcome="open", reason="its evidence was not checked in time", stopped=str(limit)))
        else:
            outcome, reason = _judge(answer.motivating, instance.satisfiable, results)
            scores.append(row(outcome=outcome, reason=reason))
    return scores


def _judge(motivating: bool, expected: bool, results: list[CheckResult]) -> tuple[Outcome, str | None]:
    for result in results:
        if result.verified and result.motivating != expected:
            return "contradicts", f"the evidence passes the checker, and contradicts the manifest: {result.reason}"
    if motivating != expected:
        return "wrong", f"the manifest says that its formula is {'satisfiable' if expected else 'unsatisfiable'}"
    for result in results:
        if not result.verified:
            return "wrong", f"its evidence fails: {result.reason}"
    return "verified" if results else "right", None


def _checked(graph: TaskGraph, answer: _Answer) -> list[CheckResult]:
    """Check each piece of evidence. Penalties are checked as a certificate for "yes", and what cannot be read fails."""
    reward, ends = 1 / graph.beta, {"source": json_name(graph.source), "target": json_name(graph.target)}
    claim = {"format": FORMAT, "version": VERSION, "beta": graph.beta, "reward": reward, "motivating": True, **ends}
    pieces = [None if answer.penalties is None else claim | {"penalties": answer.penalties}, answer.certificate]
    results = []
    for certificate in (piece for piece in pieces if piece is not None):
        try:
            results.append(check(graph, certificate, reward=reward))
        except InputError as error:
            results.append(CheckResult(False, bool(answer.motivating), graph.beta, reward, str(error)))
    return results


def _graph(instance: Instance, folder: FilePath, gadget: GadgetChoice | None) -> TaskGraph:
    if ending(instance.graph) != "smt2":
        if not os.path.exists(path := os.path.join(folder, instance.graph)):
            raise InputError(f"{path}: is needed to check evidence; name the graphs' folder with {option('graphs')}")
        return read_graph(path, beta=instance.beta)
    if gadget is None and not is_built_in(instance.gadget):
        cure = f"a manifest never loads code, so name it with {option('gadget')}"
        raise InputError(f"{instance.graph}: was built by the gadget {quoted(instance.gadget)}; {cure}")
    if instance.family == "parity":
        formula = parity_system(instance.variables, instance.seed, instance.draw).formula
    else:
        formula = random_formula(instance.variables, instance.clauses, instance.seed, instance.draw)
    return reduce(
        formula,
        gadget=gadget or instance.gadget,
        beta=instance.beta,
        epsilon=instance.epsilon,
        scramble=instance.scramble,
    )


def _key(file: str) -> str:
    """Return the file's name without its folder and its endings."""
    return re.split(r"[/\\]", file)[-1].partition(".")[0]


def _read_answers(file: InputFile, known: list[str]) -> dict[str, _Answer]:
    answers: dict[str, _Answer] = {}
    keys = set(known)
    if len(keys) < len(known):
        raise InputError("the manifest has two instances of one name; score each challenge by itself")
    with about(file):
        for number, row in read_json_lines(file):
            with located(f"line {number}"):
                if not isinstance(row.get("file"), str):
                    raise InputError('an answer needs "file", the name of its instance')
                if (key := _key(row["file"])) not in keys:
                    raise InputError(f"the manifest has no instance {quoted(row['file'])}")
                if key in answers:
                    raise InputError(f"{quoted(key)} has an answer on line {answers[key].line} already; keep one")
                answers[key] = _answer(number, row, os.path.dirname(name_of(file)))
    return answers


def _answer(line: int, row: dict[str, Any], folder: str) -> _Answer:
    if not isinstance(row.get("motivating", 0), bool | None):
        raise InputError('an answer needs "motivating": true, false or null')
    certificate, seconds = row.get("certificate"), row.get("seconds")
    if certificate is not None:
        if not isinstance(certificate, str) or "\0" in certificate:
            raise InputError('"certificate" must be the path of a file')
        beside = os.path.abspath(os.path.join(folder, certificate))
        certificate = beside if os.path.exists(beside) else os.path.abspath(certificate)
    time = None if seconds is None else float(min(non_negative(seconds, '"seconds"'), _MAX_SECONDS))
    return _Answer(line, row["motivating"], row.get("penalties"), certificate, time)
