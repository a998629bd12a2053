"""`generate`: scrambled graphs whose answer is known, and the manifest from which each can be made again."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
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
    Instance,
    build_graph,
    digest,
    scramble_seeds,
    text_digest,
)
from reduction.commands.generate.sources import FAMILIES, STATUSES, DrawnFormulas, OwnFormulas, Picked
from reduction.formats.file_access import FormulaInput
from reduction.formats.graphs.milp import float_warnings
from reduction.formats.graphs.writing import MILP_RENDERERS, RENDERERS, renderer_for
from reduction.formats.new_files import new_files, refuse_existing
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, range_text
from reduction.model.results import Rows, to_json
from reduction.runtime.arguments import whole_number, whole_number_or_none
from reduction.runtime.deadline import Progress, checkpoint, gc_paused
from reduction.runtime.errors import InputError, check_choice, in_command, option, printable
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.verification.checks import run_checks
from reduction.verification.result import Settings, require_answer, settings_for

_IF_TAKEN = "choose another folder, or remove the old instances"


def generate(
    folder: FilePath,
    *,
    variables: int | Iterable[int] | None = None,
    clauses: int | None = None,
    status: str = "any",
    count: int | None = None,
    seed: int | None = None,
    format: str = "json",
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
    family: str = "random",
    answers: FilePath | None = None,
    decide: bool = False,
    formulas: FormulaInput | Iterable[FormulaInput] | None = None,
    relaxed: bool = False,
    max_size: int = MAX_SIZE,
) -> list[Instance]:
    """Write formulas, their scrambled graphs, and a manifest with the answers: all of them, or nothing.

    Args:
        folder: The folder to write to.
        variables: The variables in each formula to draw. With several sizes, there are `count` instances of each.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        status: Which formulas to keep: "sat", "unsat", "any", or "half" for as many of one as of the other.
        count: How many instances to draw; 1 by default.
        seed: The seed of the random formulas, and of the order. By default it is fresh, and the result has it.
        format: The ending of the graphs' files; see `write_graph`.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        timeout: The time limit in seconds, for each formula.
        on_progress: A function that is told (done, total) as the work goes on.
        family: "random" 3-CNF, or "parity" equations, which are hard for SAT solvers.
        answers: Another folder for the formulas and the manifest, so that `folder` can be handed out.
        decide: For "mps" and "lp", write the decision model. On it, "infeasible" is a no.
        formulas: Your own formulas, in place of drawn ones. Each is a folder, or anything that `verify` takes.
        relaxed: Read a file as it is, even if it may be cut off, have lost a 0, or have text before its header.
        max_size: The limit on a file's clauses, and on its variables.

    Returns:
        An `Instance` for each line of the manifest. A formula of yours that PySAT did not decide in time is left out,
        and is named in each instance's `undecided` and `warnings`.

    Raises:
        InputError: A formula or an argument is bad, a file exists already, or no formula of that status turns up.
        Undecided: Time ran out for a drawn formula, or for all of yours.

    Example:
        >>> import pathfence
        >>> instances = pathfence.generate("instances", variables=5, status="unsat", seed=1)
        >>> instances[0].graph, instances[0].satisfiable
        ('instance-0001.json', False)
    """
    configured = configure(gadget, beta, epsilon)
    check_choice("family", family, FAMILIES)
    check_choice("status", status, STATUSES)
    check_choice("format", format, RENDERERS)
    render = renderer_for(f"instance.{format}", decide)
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
    if answers is not None and Path(answers).resolve().is_relative_to(Path(folder).resolve()):
        raise InputError(f"{answers}: would be handed out with the graphs; give the answers a folder outside {folder}")
    private = folder if answers is None else answers
    names = [(f"instance-{number:04}.cnf", f"instance-{number:04}.{format}") for number in range(1, source.most + 1)]
    refuse_existing([os.path.join(private, MANIFEST)], _IF_TAKEN)
    for formula_name, graph_name in names:
        refuse_existing([os.path.join(private, formula_name), os.path.join(folder, graph_name)], _IF_TAKEN)

    instances = Rows[Instance]()
    with new_files(_IF_TAKEN) as files:
        for place in (private, folder):  # a folder that cannot be written should fail before the first draw
            files.add_folder(place)
        done = counting(1)
        picked = source.pick(timeout, on_each=lambda: on_progress(next(done), source.most))
        for one in () if is_built_in(configured.name) else picked:
            _confirm(one.load(), settings_for(configured, timeout=timeout))
        warnings = [*(float_warnings(configured.ratio) if format in MILP_RENDERERS else []), *source.warnings]
        # Files are written only now, since the time that it takes to decide a formula tells its status.
        for one, (formula_name, graph_name), scramble in zip(picked, names, scramble_seeds(seed)):
            checkpoint("writing the graphs", len(instances), len(picked))
            instance = Instance(
                version=1 if one.source is None else OWN_VERSION,
                formula=formula_name,
                graph=graph_name,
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
                decide=bool(decide),
                warnings=warnings,
                source=one.source,
                sha256=one.sha256,
                undecided=source.undecided,
            )
            with gc_paused():
                formula = one.load()
                graph = build_graph(instance, formula, configured)
                files.write_bytes(os.path.join(private, formula_name), [_copy_of(formula, one)])
                files.write_text(os.path.join(folder, graph_name), render(graph))
            instances.append(
                instance if is_built_in(configured.name) else replace(instance, graph_digest=digest(graph))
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
        f"{len(instances):,} instance(s) of {variables} variables and {clauses} clauses, seed {first.seed}",
        f"{satisfiable:,} satisfiable, {len(instances) - satisfiable:,} unsatisfiable",
        f"written to {printable(output)}, with the answers in {printable(os.path.join(answers or '', MANIFEST))}",
    ]
    console.results(instances, lines)
    finish(undecided=first.undecided)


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
