"""`score`: holds a solver's answers against a manifest.

It never searches. `answers.py` finds each answer, `evidence.py` checks what comes with it, and `verdict.py` has
the rules.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

from cnf.input_files import FilePath, InputFile, name_of
from reduction.commands.generate import Instance
from reduction.commands.score.answers import Answer, Answers, find_answers, key_of
from reduction.commands.score.evidence import Evidence
from reduction.commands.score.manifest import gadget_of, graph_of, read_manifest
from reduction.commands.score.verdict import OUTCOMES, Model, Outcome, claim_of, outcome_of
from reduction.formats.file_access import ending
from reduction.formats.graphs.milp import objective_unit
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS
from reduction.formats.outputs import Output, check_outputs
from reduction.formats.result_table import write_table
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.model.numbers import decimal_text, digits_to_tell_apart
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import Progress, gc_paused, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, option, printable, quoted
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import YES_NO, paragraph, table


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
    return _score(manifest, answers, None, graphs=graphs, gadget=gadget, timeout=timeout, on_progress=on_progress)


def _score(
    manifest: InputFile,
    answers: InputFile,
    table: str | None,
    *,
    graphs: FilePath | None,
    gadget: GadgetChoice | None,
    timeout: float | None,
    on_progress: Progress,
) -> list[Score]:
    """Do what `score` does. Once all inputs are found, see that the `table` would replace none of them."""
    instances = read_manifest(manifest)
    keys = {key_of(instance.graph) for instance in instances}
    if len(keys) < len(instances):
        raise InputError("the manifest has two instances of one name; score each challenge by itself")
    if graphs is not None and not os.path.isdir(graphs):
        raise InputError(f"{graphs}: there is no such folder; give the graphs' folder with {option('graphs')}")
    private = os.path.dirname(name_of(manifest))
    paths = [os.path.join(private if graphs is None else graphs, instance.graph) for instance in instances]
    own_files = [name_of(manifest), *paths, *(os.path.join(private, instance.formula) for instance in instances)]
    given = find_answers(answers, keys, set(map(os.path.realpath, own_files)))
    reads = chain(own_files, [name_of(answers)], given.files_read(), code_files(gadget))
    check_outputs([Output(table, "table")], reads)
    scores = Rows[Score]()
    for instance, path in zip(with_progress(instances, on_progress), paths):
        warnings = [] if scores else given.warnings  # those about the whole folder go with the first row
        try:
            with time_limit(timeout), gc_paused(), compiling("never"):
                scores.append(_score_one(instance, given, path, gadget, graphs is not None, warnings))
        except Undecided as limit:
            said = given.given.get(key_of(instance.graph), Answer(""))
            row = Score(instance.graph, "open", instance.satisfiable, said.motivating, said.seconds, warnings=warnings)
            scores.append(replace(row, reason="its evidence was not checked in time", stopped=str(limit)))
    return scores


def run(console: Console, manifest: str, answers: str, csv: str | None, **options: Any) -> None:
    """Run `pathfence score`: print a mark for each instance, and write the table if asked."""
    rows = _score(manifest, answers, csv or None, **options, on_progress=console.counting("instances"))
    console.warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    errors = [row.error for row in rows if row.error]
    for error in errors:
        console.complain("error", error)
    console.results(rows, _score_lines(rows))
    if csv:
        write_table(rows, csv)
    finish(any(row.outcome in ("wrong", "contradicts") for row in rows), errors, any(row.stopped for row in rows))


def _score_one(
    instance: Instance, given: Answers, path: str, gadget: GadgetChoice | None, has_folder: bool, warnings: list[str]
) -> Score:
    """Score one instance, whose graph may be at `path`. With `has_folder`, the user has named its folder."""
    answer = given.read(key_of(instance.graph), warnings)
    row = Score(instance.graph, "open", instance.satisfiable, answer.motivating, answer.seconds, warnings=warnings)
    if error := answer.error or _why_no_certificate(answer):
        return replace(row, error=error)
    evidence = Evidence(answer)
    model = Model(1 / instance.beta, instance.decide)
    if answer.has_evidence():
        configured = gadget_of(instance, gadget)
        graph = _graph_for_evidence(instance, answer, path, configured, warnings)
        evidence.weigh(graph)
        if answer.milp and evidence.fault:
            return replace(row, error=f"{answer.place.removeprefix('in ')}: {evidence.fault}")
        if answer.milp:
            ratio = configured.ratio if configured else instance.no_reward and instance.no_reward * instance.beta
            model = replace(model, gadget_ratio=ratio, objective_unit=objective_unit(graph))
    elif (answer.motivating is not None or answer.milp) and has_folder and os.path.exists(path):
        graph_of(instance, path, gadget_of(instance, gadget), warnings)  # it may be another challenge's
    claim = claim_of(answer, evidence, model)
    outcome, reason = outcome_of(claim, evidence, instance.satisfiable)
    motivating = answer.motivating if claim.motivating is None else claim.motivating
    return replace(
        row,
        outcome=outcome,
        motivating=instance.satisfiable if outcome == "verified" else motivating,
        reason=reason,
        needed_reward=evidence.needed,
        ratio=evidence.needed and evidence.needed * instance.beta,
    )


def _why_no_certificate(answer: Answer) -> str | None:
    """Say so if the answer names a certificate that is not there. That is bad input, and no wrong answer."""
    if answer.certificate is None or (os.path.isfile(answer.certificate) and os.access(answer.certificate, os.R_OK)):
        return None
    return f"{answer.certificate}: the answer {answer.place} names this certificate, but no such file can be read"


def _graph_for_evidence(
    instance: Instance, answer: Answer, path: str, gadget: ConfiguredGadget | None, warnings: list[str]
) -> TaskGraph:
    """Return the graph on which to check an answer, read from its file or built again. Say why if neither works."""
    rests_on_the_file = answer.motivating is not None and (answer.penalties, answer.certificate) != (None, None)
    graph = graph_of(instance, path, gadget, warnings)
    if ending(path) not in FOR_OTHER_SOLVERS and not os.path.exists(path) and (rests_on_the_file or graph is None):
        raise InputError(f"{path}: is needed to check evidence; name the graphs' folder with {option('graphs')}")
    if graph is None:
        hint = f"a manifest never loads code, so name it with {option('gadget')}"
        raise InputError(f"{instance.graph}: was built by the gadget {quoted(instance.gadget)}; {hint}")
    return graph


def _score_lines(rows: Sequence[Score]) -> Iterator[str]:
    """Yield the table of marks, the reason for each that has one, and the totals."""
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
