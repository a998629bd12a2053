"""`score`: holds a solver's answers against a manifest.

It never searches. `answers.py` finds each answer, `evidence.py` checks what comes with it, `verdict.py` has the
rules, and `marks.py` puts those together.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, product
from typing import Any, cast

from cnf.input_files import FilePath, InputFile, name_of
from reduction.commands.batch import save_table
from reduction.commands.generate.instance import Instance
from reduction.commands.score.answers import Answer, Answers, find_answers, key_of
from reduction.commands.score.manifest import graphs_folder, read_manifest, stored_copy
from reduction.commands.score.marks import Challenge, Score, mark, open_score
from reduction.commands.score.text import score_lines
from reduction.formats.outputs import Output, check_outputs
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.model.results import Rows
from reduction.runtime.deadline import Progress, gc_paused, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, option
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish


def score(
    manifest: InputFile,
    answers: InputFile | Sequence[InputFile],
    *,
    graphs: FilePath | None = None,
    gadget: GadgetChoice | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[Score]:
    """Hold a solver's answers, which are for the reward 1/β, against the manifest, and check their evidence.

    Args:
        manifest: The manifest that `generate` wrote.
        answers: A folder of solvers' outputs, or a file with one JSON object to a line. See
            docs/reference/challenges.md. With a list of those, the solvers are compared.
        graphs: The graphs' folder, if it has been moved.
        gadget: Your own gadget, if it built the instances. A manifest never loads code.
        timeout: The time limit in seconds, for each instance.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        A `Score` for each instance, solver by solver.

    Raises:
        InputError: A file cannot be read, or a graph is not the manifest's.

    Example:
        >>> import pathfence
        >>> (instance,) = pathfence.generate("challenge", variables=5, status="unsat")
        >>> with open("answers.jsonl", "w") as answers:
        ...     print(f'{{"file": "{instance.graph}", "motivating": false}}', file=answers)
        >>> pathfence.score("challenge-key/manifest.jsonl", "answers.jsonl")[0].outcome
        'right'
    """
    several = list(answers) if isinstance(answers, list | tuple) else [cast("InputFile", answers)]
    return _score(
        manifest, several, None, overwrite=False, graphs=graphs, gadget=gadget, timeout=timeout, on_progress=on_progress
    )


def _score(
    manifest: InputFile,
    answers: Sequence[InputFile],
    table: str | None,
    *,
    overwrite: bool,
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
    key = os.path.dirname(name_of(manifest))
    challenge = Challenge(key, graphs_folder(instances[0], key) if graphs is None else os.fspath(graphs), gadget)
    formulas = [os.path.join(challenge.key, instance.formula) for instance in instances]
    for instance, copy in zip(instances, formulas):
        if instance.sha256 and os.path.exists(copy):  # one that is missing matters only to evidence
            stored_copy(instance, challenge.key)
    graph_files = (os.path.join(challenge.graphs, file) for instance in instances for file in instance.files())
    own_files = [name_of(manifest), *graph_files, *formulas]
    own_paths = set(map(os.path.realpath, own_files))
    by_solver = {name: find_answers(source, keys, own_paths) for name, source in _by_name(answers).items()}
    answer_files = chain.from_iterable(given.files_read() for given in by_solver.values())
    check_outputs(
        [Output(table, "table")], chain(own_files, by_solver, answer_files, code_files(gadget)), overwrite=overwrite
    )
    scores = Rows[Score]()
    for solver, instance in with_progress(list(product(by_solver, instances)), on_progress):
        given = by_solver[solver]
        warnings = given.warnings if instance is instances[0] else []  # those about all answers go with the first
        row = replace(_mark_in_time(instance, given, challenge, warnings, timeout), source=instance.source)
        scores.append(replace(row, solver=solver, variables=instance.variables) if len(by_solver) > 1 else row)
    return scores


def _by_name(answers: Sequence[InputFile]) -> dict[str, InputFile]:
    """Name each solver for the folder or file of its answers."""
    named = {name_of(source) or f"answers[{place}]": source for place, source in enumerate(answers)}
    if not named or len(named) < len(answers):
        raise InputError("give each solver's folder or file of answers once")
    return named


def _mark_in_time(
    instance: Instance, given: Answers, challenge: Challenge, warnings: list[str], timeout: float | None
) -> Score:
    """Mark one answer. If its evidence cannot be checked in time, it stays open."""
    try:
        with time_limit(timeout), gc_paused(), compiling("never"):
            return mark(instance, given, challenge, warnings)
    except Undecided as limit:
        said = given.given.get(key_of(instance.graph), Answer(""))
        row = open_score(instance, said, warnings)
        return replace(row, reason="its evidence was not checked in time", stopped=str(limit), why_open="out of time")


def run(console: Console, manifest: str, answers: Sequence[str], csv: str | None, **options: Any) -> None:
    """Run `pathfence score`: print the marks, and write the table if asked."""
    rows = _score(manifest, answers, csv or None, **options, on_progress=console.counting("answers"))
    console.warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    errors = [row.error for row in rows if row.error]
    for error in errors:
        console.complain("error", error)
    console.results(rows, score_lines(rows))
    save_table(console, rows, csv, all_failed=len(errors) == len(rows))
    finish(any(row.outcome in ("wrong", "contradicts") for row in rows), errors, any(row.stopped for row in rows))
