"""`score`: holds a solver's answers against a manifest.

It never searches. A path becomes exact penalties by PathAndFence, and the checker judges all evidence.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import field, fields, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from cnf.formula import MAX_SIZE
from cnf.input_files import FilePath, InputFile, decode, name_of
from reduction.checker.certificate_format import parse
from reduction.checker.certificate_rules import CheckResult
from reduction.commands.check import check
from reduction.commands.generate import MANIFEST, Instance, build_graph, digest
from reduction.commands.score.answers import Answer, key_of, read_answers
from reduction.formats.evidence_files import CertificateData, make_certificate
from reduction.formats.file_access import about, ending, read_data
from reduction.formats.graphs.reading import read_graph
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS, renderer_for
from reduction.formats.json_data import read_json_lines
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Path
from reduction.model.names import printable
from reduction.model.numbers import decimal_text, digits_to_tell_apart, exact, known_version, short_number
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.deadline import Progress, gc_paused, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, located, option, quoted
from reduction.runtime.jit.engine import compiling
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path, path_infimum
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import YES_NO, paragraph, table

Outcome = Literal["verified", "right", "wrong", "open", "contradicts"]
_NEAR_MISS = Fraction(1, 10**6)  # of 1/β
_FLOAT_NOISE = Fraction(1, 10**15)
OUTCOMES: tuple[Outcome, ...] = ("verified", "right", "wrong", "open", "contradicts")


@public_result("outcome", lambda result: result.outcome in ("verified", "right"))
class Score:
    """One instance's outcome. `motivating` is the answer given, and `expected` the manifest's.

    The outcome is `contradicts` if evidence passes the checker and contradicts the manifest. If checking the evidence
    ran out of time, the outcome is `open`, and `stopped` says so. So it is, with an `error`, if its file was not
    understood.

    `needed_reward` is what the answer's penalties need, or the infimum for its path, and `ratio` is that times β.
    """

    file: str
    outcome: Outcome
    expected: bool
    motivating: bool | None = None
    seconds: float | None = None
    reason: str | None = None
    stopped: str | None = None
    warnings: list[str] = field(default_factory=list)
    needed_reward: Fraction | None = None
    ratio: Fraction | None = None
    error: str | None = None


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
        answers: A folder of solvers' outputs, or a file with one JSON object to a line; see docs/guide/instances.md.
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
    keys = {key_of(instance.graph) for instance in instances}
    if len(keys) < len(instances):
        raise InputError("the manifest has two instances of one name; score each challenge by itself")
    private = os.path.dirname(name_of(manifest))
    folder = private if graphs is None else graphs
    paths = [os.path.join(folder, instance.graph) for instance in instances]
    own_files = [name_of(manifest), *paths, *(os.path.join(private, instance.formula) for instance in instances)]
    given, scores = read_answers(answers, keys, set(map(os.path.realpath, own_files))), Rows[Score]()
    for instance, path in zip(with_progress(instances, on_progress), paths):
        answer = given.get(key_of(instance.graph), Answer(""))
        row = Score(instance.graph, "open", instance.satisfiable, answer.motivating, answer.seconds, error=answer.error)
        try:
            with time_limit(timeout), gc_paused(), compiling("never"):
                evidence = _Evidence(answer)
                if any(piece is not None for piece in (answer.penalties, answer.path, answer.arcs, answer.certificate)):
                    evidence.weigh(_graph_for_evidence(instance, answer, path, gadget, row.warnings))
                elif answer.motivating is not None and graphs is not None and os.path.exists(path):
                    _graph(instance, path, gadget, row.warnings)  # it may be another challenge's
                scores.append(_judged(row, answer, evidence, 1 / instance.beta))
        except Undecided as limit:
            scores.append(replace(row, reason="its evidence was not checked in time", stopped=str(limit)))
    return scores


def run(console: Console, **options: Any) -> None:
    rows = score(**options, on_progress=console.counting("instances"))
    console.warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    errors = [row.error for row in rows if row.error]
    for error in errors:
        console.complain("error", error)
    console.results(rows, _score_lines(rows))
    finish(any(row.outcome in ("wrong", "contradicts") for row in rows), errors, any(row.stopped for row in rows))


class _Evidence:
    """What an answer's evidence comes to.

    `proved` has what the checker has accepted, and `fault` says why some of it is invalid. Valid penalties, or a valid
    path, have a `needed` reward. If they do not work for 1/β, `miss` says by how much.
    """

    def __init__(self, answer: Answer) -> None:
        self.answer = answer
        self.proved: list[CheckResult] = []
        self.fault: str | None = None
        self.miss: str | None = None
        self.needed: Fraction | None = None

    def weigh(self, graph: TaskGraph) -> None:
        answer, asked = self.answer, 1 / graph.beta
        try:
            if answer.penalties is not None:
                self._weigh_penalties(graph, asked)
            elif answer.arcs is not None or answer.path is not None:
                self._weigh_path(graph, _path_of(graph, answer), asked)
            if answer.certificate is not None:
                self._check(graph, answer.certificate)
        except InputError as error:
            self.fault = f"its evidence fails: {error}"

    def _weigh_penalties(self, graph: TaskGraph, asked: Fraction) -> None:
        """Simulate her. Penalties that came through floats may be a hair too high, or a hair below zero."""
        claim = make_certificate(graph, asked, Witness([], Configuration(), asked))
        triples = parse(claim | {"penalties": self.answer.penalties}).evidence
        assert isinstance(triples, list)
        penalties = graph.configuration((v, w, 0 if -_NEAR_MISS < extra < 0 else extra) for v, w, extra in triples)
        behaviour = simulate(graph.dag, penalties)
        if asked < behaviour.needed_reward < asked * (1 + _NEAR_MISS):
            self._weigh_path(graph, behaviour.path(), asked)
        elif behaviour.needed_reward > asked:
            self.needed, self.miss = (
                behaviour.needed_reward,
                f"its penalties need {_excess(behaviour.needed_reward, asked)}",
            )
        else:
            self.needed = behaviour.needed_reward
            self._check(graph, make_certificate(graph, asked, Witness([], penalties, asked)))

    def _weigh_path(self, graph: TaskGraph, path: Path, asked: Fraction) -> None:
        grid = Grid(graph.dag)
        self.needed, fences = path_infimum(grid, path), decide_path(grid, path, Goal(asked))
        if isinstance(fences, Witness):
            self._check(graph, make_certificate(graph, asked, fences))
        else:
            self.miss = f"its path needs {_excess(self.needed, asked)}"

    def _check(self, graph: TaskGraph, certificate: CertificateData | str) -> None:
        result = check(graph, certificate, reward=1 / graph.beta)
        if not result.verified:
            raise InputError(result.reason)
        self.proved.append(result)


def _excess(needed: Fraction, asked: Fraction) -> str:
    """Write a reward that is too high, as in `5 + 0.003`."""
    over = f"{short_number(asked)} + {Decimal(decimal_text(needed - asked, 3)).normalize():g}"
    return over if needed > asked else f"more than {short_number(asked)}, if only by a hair"


def _path_of(graph: TaskGraph, answer: Answer) -> Path:
    """Return the path that the answer names, or that a MILP solver's edges form."""
    if answer.arcs is None:
        if not isinstance(answer.path, list) or not all(isinstance(node, str | int) for node in answer.path):
            raise InputError('"path" must be a list of nodes')
        return graph.path(answer.path)
    name_of_number = {str(number): node for number, node in enumerate(graph.nodes())}
    following = {name_of_number.get(tail): name_of_number.get(head) for tail, head in answer.arcs}
    nodes = [graph.source]
    while nodes[-1] in following:
        nodes.append(following.pop(nodes[-1]))
    with located("the solution is not one of this instance's model"):
        return graph.path(nodes)


def _judged(row: Score, answer: Answer, evidence: _Evidence, asked: Fraction) -> Score:
    """Fill in the row's outcome. A *claim* is a "yes" or a "no" for a reward that settles the one `asked`."""
    if answer.arcs is not None and evidence.fault:
        return replace(row, error=f"{answer.place.removeprefix('in ')}: {evidence.fault}")
    claim, doubt = not evidence.miss if answer.optimal else answer.motivating, answer.note
    row = replace(
        row, motivating=claim, needed_reward=evidence.needed, ratio=evidence.needed and evidence.needed / asked
    )
    if claim is not None and answer.reward is not None:
        too_far = answer.reward - asked if claim else asked - answer.reward
        if too_far > asked * _FLOAT_NOISE:
            given, needed = (
                short_number(one, digits_to_tell_apart([answer.reward, asked])) for one in (answer.reward, asked)
            )
            claim, doubt = None, f'a "{YES_NO[claim]}" for the reward {given} does not settle {needed}'
    for result in evidence.proved:
        if result.motivating != row.expected:
            reason = f"the evidence passes the checker, and contradicts the manifest: {result.reason}"
            return replace(row, outcome="contradicts", reason=reason)
    if claim is None:
        why = doubt or evidence.fault or (evidence.miss and f"{evidence.miss}, with no claim to be optimal")
        return replace(row, outcome="verified") if evidence.proved else replace(row, reason=why)
    fault = evidence.fault or (evidence.miss if claim else None)
    if claim != row.expected:
        status = f"the manifest says that its formula is {'satisfiable' if row.expected else 'unsatisfiable'}"
        fault = f"{status}, and {evidence.miss}" if evidence.miss else status
    return replace(row, outcome="wrong" if fault else "verified" if evidence.proved else "right", reason=fault)


def _graph_for_evidence(
    instance: Instance, answer: Answer, path: str, gadget: GadgetChoice | None, warnings: list[str]
) -> TaskGraph:
    rests_on_the_file = answer.motivating is not None and (answer.penalties, answer.certificate) != (None, None)
    graph = _graph(instance, path, gadget, warnings)
    if ending(path) not in FOR_OTHER_SOLVERS and not os.path.exists(path) and (rests_on_the_file or graph is None):
        raise InputError(f"{path}: is needed to check evidence; name the graphs' folder with {option('graphs')}")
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
    graph, fits = rebuilt, True
    if os.path.exists(path) and ending(path) not in FOR_OTHER_SOLVERS:
        graph = read_graph(path, beta=instance.beta)
        fits = expected in (None, digest(graph))
    elif os.path.exists(path) and rebuilt:  # it cannot be read back, but must have each line that was written
        written = "".join(renderer_for(path)(rebuilt)).split("\n")
        fits = set(decode(read_data(path))[0].split("\n")).issuperset(written[:-2])
    if not fits:
        hint = f"name the folder that was generated with it, with {option('graphs')}"
        raise InputError(f"{path}: is not this manifest's graph, but perhaps another challenge's; {hint}")
    if expected is None or graph is None:
        hint = f"to make sure, name the gadget {quoted(instance.gadget)} with {option('gadget')}"
        warnings.append(f"the graphs cannot be rebuilt, so they are taken to be this manifest's; {hint}")
    return graph


def read_manifest(file: InputFile) -> list[Instance]:
    instances = []
    with about(file):
        if os.path.isdir(name_of(file)):
            raise InputError(f"is a folder; give the {MANIFEST} in it")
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
    cells = [["instance", "motivating", "answer", "outcome", "ratio", "seconds"]]
    for row in rows:
        outcome = coloured(row.outcome, colours.get(row.outcome, "refuted"))
        ratio = "-" if row.ratio is None else decimal_text(row.ratio, digits_to_tell_apart([row.ratio, 1], 5))
        seconds = "-" if row.seconds is None else f"{row.seconds:.2f}"
        cells.append([printable(row.file), YES_NO[row.expected], YES_NO[row.motivating], outcome, ratio, seconds])
    columns = [column for at, column in enumerate(zip(*cells)) if at < 4 or set(column[1:]) != {"-"}]
    yield from (*table(list(zip(*columns)), right=[4, 5]), "")
    for row in rows:
        if row.reason:
            yield from paragraph(f"{printable(row.file)}: {printable(row.reason)}", 0, 2)
    counts = Counter(row.outcome for row in rows)
    total = f"; {sum(timed):.2f} s in all, and at most {max(timed):.2f} s" if timed else ""
    yield f"{len(rows):,} instance(s): {', '.join(f'{counts[one]:,} {one}' for one in OUTCOMES if counts[one])}{total}"
    if ratios := [row.ratio for row in rows if row.expected and row.ratio is not None]:
        mean, worst = (decimal_text(one, 5) for one in (sum(ratios, Fraction(0)) / len(ratios), max(ratios)))
        yield f"ratio on {len(ratios):,} satisfiable instance(s): mean {mean}, worst {worst}; 1 is perfect"
