"""`generate`: scrambled graphs whose answer is known, and the manifest from which each can be made again."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count as counting
from pathlib import Path
from typing import Any, cast

from cnf.formula import MAX_SIZE, Formula
from cnf.generators import seed_or_fresh
from cnf.input_files import FilePath, is_file
from reduction.commands.generate.instance import (
    MANIFEST,
    MAX_COUNT,
    OWN_VERSION,
    TAG_DIGITS,
    Instance,
    build_graph,
    digest,
    instance_renderer,
    key_folder,
    scramble_seeds,
    text_digest,
)
from reduction.commands.generate.sources import FAMILIES, STATUSES, DrawnFormulas, OwnFormulas, Picked
from reduction.formats.file_access import FormulaInput
from reduction.formats.graphs.milp import check_gap_for_floats
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS, MILP_RENDERERS, RENDERERS, renderer_for
from reduction.formats.new_files import new_files, refuse_existing
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, range_text
from reduction.model.results import Rows, to_json
from reduction.runtime.arguments import whole_number, whole_number_or_none
from reduction.runtime.deadline import Progress, checkpoint, gc_paused, time_limit
from reduction.runtime.errors import InputError, check_choice, in_command, option, printable
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.verification.checks import run_checks
from reduction.verification.result import Settings, require_answer, settings_for

_IF_TAKEN = "choose another folder, or remove the old instances"


def generate(
    folder: FilePath,
    *,
    formulas: FormulaInput | Iterable[FormulaInput] | None = None,
    relaxed: bool = False,
    max_size: int = MAX_SIZE,
    family: str = "random",
    variables: int | Iterable[int] | None = None,
    clauses: int | None = None,
    count: int | None = None,
    status: str = "any",
    seed: int | None = None,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    format: str | Iterable[str] = "json",
    decide: bool | None = None,
    answers: FilePath | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[Instance]:
    """Write scrambled graphs into one folder, and their formulas and answers into another: all of them, or nothing.

    Args:
        folder: The folder for the graphs, which can be handed out.
        formulas: Your own formulas, in place of drawn ones. Each is a folder, or anything that `verify` takes.
        relaxed: Read a file as it is, even if it may be cut off, have lost a 0, or have text before its header.
        max_size: The limit on a file's clauses, and on its variables.
        family: "random" 3-CNF, or "parity" equations, which are hard for SAT solvers.
        variables: The variables in each formula to draw. With several sizes, there are `count` instances of each.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        count: How many instances to draw; 1 by default.
        status: Which formulas to keep: "sat", "unsat", "any", or "half" for as many of one as of the other.
        seed: The seed of the random formulas, and of the order. By default it is fresh, and the result has it.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        format: The ending of the graphs' files, as for `write_graph`. For several, give a list or "json,mps".
        decide: If false, "mps" and "lp" minimise the reward. By default they are decision models.
        answers: The folder to keep private, with the formulas and the manifest. By default it is `folder` + "-key".
        timeout: The time limit in seconds for deciding each formula, and again for writing its files.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        An `Instance` for each line of the manifest. A formula of yours that PySAT did not decide in time is left out,
        and is named in each instance's `undecided` and `warnings`.

    Raises:
        InputError: A formula or an argument is bad, a folder holds another challenge, or no formula of that status
            turns up.
        Undecided: Time ran out for a drawn formula, for all of yours, or while the files were written.

    Example:
        >>> import pathfence
        >>> instances = pathfence.generate("instances", variables=5, status="unsat", seed=1)
        >>> instances[0].graph, instances[0].satisfiable
        ('instance-0001-5473d5.json', False)
    """
    configured = configure(gadget, beta, epsilon)
    check_choice("family", family, FAMILIES)
    check_choice("status", status, STATUSES)
    formats = _formats(format, decide, configured.ratio)
    is_decision = decide is not False and not MILP_RENDERERS.keys().isdisjoint(formats)
    seed = seed_or_fresh(seed)
    source: DrawnFormulas | OwnFormulas
    if formulas is None:
        source = _drawn(family, variables, clauses, count, status, seed)
    elif (variables, clauses, count, family) != (None, None, None, "random"):
        drawing = f"{option('variables')}, {option('clauses')}, {option('count')} and {option('family')}"
        sizes = "; several sizes are written as 20,50" if in_command.get() and variables else ""
        raise InputError(f"{drawing} are for drawn formulas, and do not go with your own{sizes}")
    else:
        source = _own(formulas, status, seed, relaxed, max_size)
    if not 1 <= source.most <= MAX_COUNT:
        raise InputError(f"a challenge has from 1 to {MAX_COUNT:,} instances, and this would have {source.most:,}")
    private = key_folder(folder) if answers is None else answers
    _check_folders(folder, private, seed)

    instances = Rows[Instance]()
    with new_files(_IF_TAKEN) as files:
        for place in (private, folder):  # a folder that cannot be written should fail before the first draw
            files.add_folder(place)
        done = counting(1)
        picked = source.pick(timeout, on_each=lambda: on_progress(next(done), source.most))
        for one in () if is_built_in(configured.name) else picked:
            _confirm(one.load(), settings_for(configured, timeout=timeout))
        # Files are written only now, since the time that it takes to decide a formula tells its status.
        for number, one, scramble in zip(counting(1), picked, scramble_seeds(seed)):
            checkpoint("writing the graphs", len(instances), len(picked))
            with time_limit(timeout), gc_paused():
                formula = one.load()
                graph = build_graph(formula, configured, scramble)
                graph_digest = digest(graph)
                name = f"instance-{number:04}-{graph_digest[:TAG_DIGITS]}"
                files.write_bytes(os.path.join(private, f"{name}.cnf"), [_copy_of(formula, one)])
                for file in (f"{name}.{ending}" for ending in formats):
                    files.write_text(os.path.join(folder, file), instance_renderer(file, is_decision)(graph))
            instances.append(
                Instance(
                    version=1 if one.source is None else OWN_VERSION,
                    formula=f"{name}.cnf",
                    graph=f"{name}.{formats[0]}",
                    formats=formats if len(formats) > 1 else None,
                    folder=None if answers is None else os.path.relpath(folder, private),
                    decide=is_decision,
                    satisfiable=one.satisfiable,
                    gadget=configured.name,
                    beta=configured.beta,
                    epsilon=configured.epsilon,
                    yes_reward=1 / configured.beta if one.satisfiable else None,
                    no_reward=None if one.satisfiable else configured.ratio / configured.beta,
                    variables=one.variables,
                    clauses=one.clauses,
                    status=status,
                    seed=seed,
                    draw=one.draw,
                    scramble=scramble,
                    family=one.family,
                    model=one.model,
                    contradiction=one.contradiction,
                    graph_digest=None if is_built_in(configured.name) else graph_digest,
                    source=one.source,
                    sha256=one.sha256,
                    warnings=source.warnings,
                    undecided=source.undecided,
                )
            )
        lines = (json.dumps(to_json(instance)) + "\n" for instance in instances)
        files.write_text(os.path.join(private, MANIFEST), lines)
    return instances


def run(console: Console, inputs: Sequence[str], output: str, answers: str | None, **options: Any) -> None:
    """Run `pathfence generate`: write the instances and their answers, and say what was written."""
    progress = console.counting("formulas")
    instances = generate(output, formulas=inputs or None, answers=answers, **options, on_progress=progress)
    first = instances[0]
    satisfiable = sum(instance.satisfiable for instance in instances)
    console.warn(first.warnings)
    variables = range_text([instance.variables for instance in instances])
    clauses = range_text([instance.clauses for instance in instances])
    lines = [
        f"{len(instances):,} instance(s) of {variables} variables and {clauses} clauses",
        f"{satisfiable:,} satisfiable, {len(instances) - satisfiable:,} unsatisfiable",
        f"hand out {printable(output)}",
        f"keep {printable(answers or key_folder(output))} private: it has the answers, and the seed",
    ]
    console.results(instances, lines)
    finish(undecided=first.undecided)


def _formats(given: str | Iterable[str], decide: bool | None, ratio: Fraction) -> list[str]:
    """Check the formats, and list each once. One that Pathfence can read back comes first."""
    formats = list(dict.fromkeys(name.strip() for name in (given.split(",") if isinstance(given, str) else given)))
    for name in formats or [""]:
        check_choice("format", name, RENDERERS)
    if MILP_RENDERERS.keys().isdisjoint(formats):
        renderer_for(f"instance.{formats[0]}", bool(decide))
    else:
        check_gap_for_floats(ratio)
    return sorted(formats, key=FOR_OTHER_SOLVERS.__contains__)


def _check_folders(folder: FilePath, private: FilePath, seed: int) -> None:
    """Refuse to hand out the answers, or to mix two challenges. One with this seed may turn out to be the same."""
    if Path(private).resolve().is_relative_to(Path(folder).resolve()):
        raise InputError(f"{private}: would be handed out with the graphs; give the answers a folder outside {folder}")
    manifest = Path(private, MANIFEST)
    with suppress(OSError), manifest.open("rb") as lines:
        if f'"seed": {seed},'.encode() in lines.readline():
            return
    refuse_existing([manifest, *sorted(Path(folder).glob("instance-*"))], _IF_TAKEN)


def _drawn(
    family: str, variables: int | Iterable[int] | None, clauses: int | None, count: int | None, status: str, seed: int
) -> DrawnFormulas:
    """Check the options that say which formulas to draw."""
    if variables is None:
        raise InputError(f"give the formulas to make instances of, or {option('variables')} to draw some")
    given = variables if isinstance(variables, Iterable) and not isinstance(variables, str) else [variables]
    sizes = [whole_number(size, "variables") for size in given]
    count = 1 if count is None else whole_number(count, "count")
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"the count must be from 1 to {MAX_COUNT:,}")
    return DrawnFormulas(family, sizes, whole_number_or_none(clauses, "clauses"), count, status, seed)


def _own(
    formulas: FormulaInput | Iterable[FormulaInput], status: str, seed: int, relaxed: bool, max_size: int
) -> OwnFormulas:
    """Read all of the user's formulas, so that a bad one is refused before any is solved."""
    is_one = isinstance(formulas, Formula) or is_file(formulas) or not isinstance(formulas, Iterable)
    own = OwnFormulas(status, seed)
    for place, given in enumerate(cast("Iterable[FormulaInput]", [formulas] if is_one else formulas)):
        own.add(given, place, relaxed, max_size)
    return own


def _copy_of(formula: Formula, picked: Picked) -> bytes:
    """Return the formula as plain DIMACS. Refuse one whose file has changed since it was decided."""
    copy = formula.to_dimacs().encode()
    if picked.sha256 not in (None, text_digest(copy)):
        raise InputError(f"{picked.source}: has changed during this run; try again")
    return copy


def _confirm(formula: Formula, settings: Settings) -> None:
    """Verify the formula, since the manifest's rewards rest on a claim that a user's gadget has yet to show."""
    result = run_checks(formula, settings)
    if result.failed:
        raise InputError(f"gadget {result.gadget} fails {', '.join(result.failed)} here; run a campaign on it first")
    require_answer(result)
