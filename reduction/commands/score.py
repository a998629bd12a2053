"""`score`: holds a solver's answers against a manifest. It checks evidence with the checker, and never searches."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal

from cnf.formula import MAX_SIZE
from cnf.input_files import FilePath, InputFile, decode, name_of
from reduction.checker.certificate_format import FORMAT, VERSION
from reduction.checker.certificate_rules import CheckResult
from reduction.commands.check import check
from reduction.commands.generate import MANIFEST, Instance, build_graph, digest
from reduction.formats.file_access import about, ending, read_data
from reduction.formats.graphs.reading import read_graph
from reduction.formats.graphs.writing import renderer_for
from reduction.formats.json_data import read_json_lines
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.model.names import printable
from reduction.model.numbers import digits_to_tell_apart, exact, known_version, non_negative, short_number
from reduction.model.results import Rows, json_name, public_result
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.deadline import Progress, gc_paused, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, located, option, quoted
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import YES_NO, paragraph, table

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
    """Hold a solver's answers, which are for the reward 1/β, against the manifest, and check their evidence.

    Args:
        manifest: The manifest that `generate` wrote.
        answers: A file with one JSON object to a line; see docs/instances.md.
        graphs: The graphs' folder, if it is not the manifest's.
        gadget: Your own gadget, if it built the instances. A manifest never loads code.
        timeout: The time limit in seconds, for each instance.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        A `Score` for each instance.

    Raises:
        InputError: A file cannot be read, or a graph is not the manifest's.

    Example:
        >>> import pathfence
        >>> _ = pathfence.generate("challenge", variables=5, status="unsat", seed=1)
        >>> with open("answers.jsonl", "w") as answers:
        ...     print('{"file": "instance-0001", "motivating": false}', file=answers)
        >>> pathfence.score("challenge/manifest.jsonl", "answers.jsonl")[0].outcome
        'right'
    """
    instances = read_manifest(manifest)
    given = _read_answers(answers, [_key(instance.graph) for instance in instances])
    folder = os.path.dirname(name_of(manifest)) if graphs is None else graphs
    scores: Rows[Score] = Rows()
    for instance in with_progress(instances, on_progress):
        answer = given.get(_key(instance.graph))
        row = Score(instance.graph, "open", instance.satisfiable, seconds=answer.seconds if answer else None)
        if answer is not None and answer.motivating is not None:
            row, results = replace(row, motivating=answer.motivating), []
            path = os.path.join(folder, instance.graph)
            try:
                with time_limit(timeout), gc_paused(), compiling("never"):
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


def run(console: Console, **options: Any) -> None:
    rows = score(**options, on_progress=console.counting("instances"))
    console.warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    console.results(rows, _score_lines(rows))
    finish(any(row.outcome in ("wrong", "contradicts") for row in rows), undecided=any(row.stopped for row in rows))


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
        hint = f"a manifest never loads code, so name it with {option('gadget')}"
        raise InputError(f"{instance.graph}: was built by the gadget {quoted(instance.gadget)}; {hint}")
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
        hint = f"name the folder that was generated with it, with {option('graphs')}"
        raise InputError(f"{path}: is not this manifest's graph, but perhaps another challenge's; {hint}")
    if expected is None or graph is None:
        hint = f"to make sure, name the gadget {quoted(instance.gadget)} with {option('gadget')}"
        warnings.append(f"the graphs cannot be rebuilt, so they are taken to be this manifest's; {hint}")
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


def read_manifest(file: InputFile) -> list[Instance]:
    instances = []
    with about(file):
        for number, row in read_json_lines(file):
            with located(f"line {number}"):
                instances.append(_instance(row))
        if not instances:
            raise InputError("the manifest is empty")
    return instances


def _instance(row: dict[str, Any]) -> Instance:
    if row.get("format") != Instance.format:
        raise InputError(f"this is no manifest; give the {MANIFEST} that was written with the instances")
    row["version"] = known_version(row.get("version", ""), Instance.version, "manifest")
    given: dict[str, Any] = {member.name: row[member.name] for member in fields(Instance) if member.name in row}
    for member in fields(Instance):
        value = given.get(member.name, member.default)
        if member.type is int and isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,30}(\.0+)?", value):
            value = given[member.name] = int(value.partition(".")[0])  # another tool has rewritten 2 as 2.0
        if member.type in (str, int, bool) and type(value) is not member.type:
            raise InputError(f"{member.name!r} is missing, or of the wrong type")
    if not 1 <= min(given["variables"], given["clauses"]) <= max(given["variables"], given["clauses"]) <= MAX_SIZE:
        raise InputError(f"the numbers of variables and of clauses must be from 1 to {MAX_SIZE:,}")
    given |= {"beta": present_bias(row.get("beta", "")), "epsilon": exact(row.get("epsilon", ""), "epsilon")}
    for key in ("yes_reward", "no_reward"):
        given[key] = None if row.get(key) is None else exact(row[key], key)
    return Instance(**given)


def _score_lines(rows: Sequence[Score]) -> Iterator[str]:
    colours = {"verified": "confirmed", "right": "confirmed", "open": "undecided"}
    timed = [row.seconds for row in rows if row.seconds is not None]
    cells = [["instance", "motivating", "answer", "outcome", "seconds"]]
    for row in rows:
        outcome, seconds = coloured(row.outcome, colours.get(row.outcome, "refuted")), row.seconds
        answers = YES_NO[row.expected], YES_NO[row.motivating]
        cells.append([printable(row.file), *answers, outcome, "-" if seconds is None else f"{seconds:.2f}"])
    yield from (*table([line if timed else line[:-1] for line in cells], right=[4]), "")
    for row in rows:
        if row.reason:
            yield from paragraph(f"{printable(row.file)}: {printable(row.reason)}", 0, 2)
    counts = Counter(row.outcome for row in rows)
    total = f"; {sum(timed):.2f} s in all, and at most {max(timed):.2f} s" if timed else ""
    yield f"{len(rows):,} instance(s): {', '.join(f'{counts[one]:,} {one}' for one in OUTCOMES if counts[one])}{total}"
