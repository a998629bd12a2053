"""`score`: holds a solver's answers against a manifest. It checks evidence with the checker, and never searches."""

import os
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from cnf.input_bytes import FilePath, InputFile, name_of
from cnf.text import decode
from reduction.analysis.check_certificate import check
from reduction.checker.certificate_format import FORMAT, VERSION
from reduction.checker.certificate_rules import CheckResult
from reduction.formats.file_access import about, ending, read_data
from reduction.formats.graph_files import read_graph
from reduction.formats.graph_output import renderer_for
from reduction.formats.json_data import json_name
from reduction.formats.json_lines import read_json_lines
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.model.numbers import digits_to_tell_apart, non_negative, short_number
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.engine import compiling
from reduction.runtime.errors import InputError, Undecided, located, quoted
from reduction.runtime.options import option
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import time_limit
from reduction.trials.challenge.manifest import Instance, build_graph, digest, read_manifest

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
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Answer:
    line: int
    motivating: bool | None
    penalties: object
    certificate: str | None
    seconds: float | None
    reward: Fraction | None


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

    A graph that is not the manifest's is refused. One that was written as SMT-LIB is built anew. If its gadget is
    your own, name that in `gadget`.
    """
    instances = read_manifest(manifest)
    given = _read_answers(answers, [_key(instance.graph) for instance in instances])
    folder = os.path.dirname(name_of(manifest)) if graphs is None else graphs
    scores: Rows[Score] = Rows()
    for instance in instances:
        on_progress(len(scores), len(instances))
        answer = given.get(_key(instance.graph))
        row = Score(instance.graph, "open", instance.satisfiable, seconds=answer.seconds if answer else None)
        if answer is not None and answer.motivating is not None:
            row, results = replace(row, motivating=answer.motivating), []
            path = os.path.join(folder, instance.graph)
            try:
                with time_limit(timeout), compiling("never"):
                    if answer.penalties is not None or answer.certificate is not None:
                        results = _checked(_graph_for_evidence(instance, path, gadget, row.warnings), answer)
                    elif graphs is not None and os.path.exists(path):
                        _graph(instance, path, gadget, row.warnings)
            except Undecided as limit:
                row = replace(row, reason="its evidence was not checked in time", stopped=str(limit))
            else:
                outcome, reason = _judge(answer, instance, results)
                row = replace(row, outcome=outcome, reason=reason)
        scores.append(row)
    return scores


def _judge(answer: _Answer, instance: Instance, results: list[CheckResult]) -> tuple[Outcome, str | None]:
    expected, asked, reward = instance.satisfiable, 1 / instance.beta, answer.reward
    for result in results:
        if result.verified and result.motivating != expected:
            return "contradicts", f"the evidence passes the checker, and contradicts the manifest: {result.reason}"
    if reward is not None and (reward > asked if answer.motivating else reward < asked):
        if any(result.verified for result in results):
            return "verified", None
        given, needed = (short_number(one, digits_to_tell_apart([reward, asked])) for one in (reward, asked))
        return "open", f'a "{"yes" if answer.motivating else "no"}" for the reward {given} does not settle {needed}'
    if answer.motivating != expected:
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


def _graph_for_evidence(instance: Instance, path: str, gadget: GadgetChoice | None, warnings: list[str]) -> TaskGraph:
    if ending(path) != "smt2" and not os.path.exists(path):
        raise InputError(f"{path}: is needed to check evidence; name the graphs' folder with {option('graphs')}")
    graph = _graph(instance, path, gadget, warnings)
    if graph is None:
        cure = f"a manifest never loads code, so name it with {option('gadget')}"
        raise InputError(f"{instance.graph}: was built by the gadget {quoted(instance.gadget)}; {cure}")
    return graph


def _graph(instance: Instance, path: str, gadget: GadgetChoice | None, warnings: list[str]) -> TaskGraph | None:
    """Return the instance's graph, or None if it can be neither read nor rebuilt. Refuse a file that holds another."""
    gadget = instance.gadget if is_built_in(instance.gadget) else gadget
    rebuilt = None if gadget is None else build_graph(instance, configure(gadget, instance.beta, instance.epsilon))
    if rebuilt and instance.graph_digest not in (None, digest(rebuilt)):
        raise InputError(f"{instance.graph}: the gadget named with {option('gadget')} is not the one that built it")
    expected = digest(rebuilt) if rebuilt else instance.graph_digest
    if ending(path) == "smt2":  # it cannot be read back, but must have each line that was written
        graph, fits = rebuilt, True
        if rebuilt and os.path.exists(path):
            written = "".join(renderer_for(path)(rebuilt)).split("\n")
            fits = set(decode(read_data(path))[0].split("\n")).issuperset(written[:-2])
    else:
        graph = read_graph(path, beta=instance.beta)
        fits = expected in (None, digest(graph))
    if not fits:
        cure = f"name the folder that was generated with it, with {option('graphs')}"
        raise InputError(f"{path}: is not this manifest's graph, but perhaps another challenge's; {cure}")
    if expected is None or graph is None:
        cure = f"to make sure, name the gadget {quoted(instance.gadget)} with {option('gadget')}"
        warnings.append(f"the graphs cannot be rebuilt, so they are taken to be this manifest's; {cure}")
    return graph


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
    # Other languages write an absent value as an empty one. Only a "yes" can mean that it needs no penalties.
    needs_none = row.get("motivating") is True and row.get("penalties") == []
    row = {key: None if value in ("", [], {}) else value for key, value in row.items()}
    if not isinstance(row.get("motivating", 0), bool | None):
        raise InputError('an answer needs "motivating": true, false or null')
    certificate, seconds, reward = row.get("certificate"), row.get("seconds"), row.get("reward")
    return _Answer(
        line,
        row["motivating"],
        [] if needs_none else row.get("penalties"),
        None if certificate is None else _certificate_path(certificate, folder),
        None if seconds is None else float(min(non_negative(seconds, '"seconds"'), _MAX_SECONDS)),
        None if reward is None else non_negative(reward, '"reward"'),
    )


def _certificate_path(written: object, folder: str) -> str:
    """Look beside the answers, and then in the present folder. Answers from Windows have backslashes."""
    if not isinstance(written, str) or "\0" in written:
        raise InputError('"certificate" must be the path of a file')
    paths = [os.path.join(start, name) for name in (written, written.replace("\\", "/")) for start in (folder, "")]
    return os.path.abspath(next(filter(os.path.exists, paths), written))
