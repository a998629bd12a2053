"""`generate`: scrambled graphs whose answer is known, and the manifest from which each can be made again."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import field, replace
from fractions import Fraction
from itertools import count as counting
from pathlib import Path
from random import Random
from typing import Any

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.generators import DrawnFormula, Family, parity_system, random_family, random_formula
from cnf.input_files import FilePath
from cnf.split import split
from reduction.commands.reduce import scrambled
from reduction.formats.graphs.milp import float_warnings
from reduction.formats.graphs.writing import MILP_RENDERERS, RENDERERS, renderer_for
from reduction.formats.new_files import new_files, refuse_existing
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, fraction_text
from reduction.model.results import NOT_JSON, UNLESS_DEFAULT, Rows, public_result, to_json
from reduction.model.task_graph import TaskGraph
from reduction.runtime.arguments import whole_number, whole_number_or_none
from reduction.runtime.deadline import Progress, checkpoint, gc_paused, time_limit
from reduction.runtime.errors import InputError, check_choice, option, printable
from reduction.terminal.console import Console
from reduction.verification.checks import run_checks
from reduction.verification.result import Settings, require_answer, settings_for

MANIFEST = "manifest.jsonl"

STATUSES = ("sat", "unsat", "any")
FAMILIES = ("random", "parity")
MAX_PARITY_VARIABLES = 20_000
MAX_COUNT = 100_000
# A status is given up after this many draws in a row have missed it, or after fewer if the formulas are large.
_MAX_MISSES = 5000
_MIN_MISSES = 50
_MISSED_CLAUSES = 500_000
_IF_TAKEN = "choose another folder, or remove the old instances"


@public_result(kw_only=True)
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`. A parity
    instance shows its status by a `model`, or by the numbers of the equations that sum to a `contradiction`. The graph
    of a user's gadget cannot be rebuilt from the manifest alone, so its `graph_digest` tells it from others.
    `decide` says that its file is a decision model. `warnings` are not stored.
    """

    format: str = "pathfence-manifest"
    version: int = 1
    formula: str
    graph: str
    satisfiable: bool
    gadget: str
    beta: Fraction
    epsilon: Fraction
    yes_reward: Fraction | None
    no_reward: Fraction | None
    variables: int
    clauses: int
    status: str
    seed: int
    draw: int
    scramble: int
    family: str = field(default="random", metadata=UNLESS_DEFAULT)
    model: list[int] | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    contradiction: list[int] | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    graph_digest: str | None = field(default=None, metadata=UNLESS_DEFAULT, repr=False)
    decide: bool = field(default=False, metadata=UNLESS_DEFAULT)
    warnings: list[str] = field(default_factory=list, metadata=NOT_JSON, compare=False)


def build_graph(instance: Instance, gadget: ConfiguredGadget) -> TaskGraph:
    """Make the instance's scrambled graph from its seeds."""
    formula = _draw(instance.family, instance.variables, instance.clauses, instance.seed, instance.draw).formula
    return scrambled(GadgetGraph(gadget, split(formula)).graph, instance.scramble)


def scramble_seeds(seed: float) -> Iterator[int]:
    """Yield the seed with which each instance in turn is scrambled. They do not depend on the formulas' status."""
    draw = Random(f"scrambles {seed}").random
    while True:
        yield int(draw() * 2**53)


def digest(graph: TaskGraph) -> str:
    """Hash the graph's edges, so that neither their order nor the file's format matters."""
    lines = sorted(f"{tail} {head} {fraction_text(cost)}\n" for tail, head, cost in graph.edges())
    return hashlib.sha256("".join(lines).encode(errors="replace")).hexdigest()


def generate(
    folder: FilePath,
    *,
    variables: int,
    clauses: int | None = None,
    status: str = "any",
    count: int = 1,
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
) -> list[Instance]:
    """Write formulas, their scrambled graphs, and a manifest with the answers: all of them, or nothing.

    Args:
        folder: The folder to write to.
        variables: The variables in each formula.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        status: Which formulas to keep: "sat", "unsat" or "any".
        count: How many instances to write.
        seed: The seed of the random formulas. By default it is fresh, and the result has it.
        format: The ending of the graphs' files; see `write_graph`.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        timeout: The time limit in seconds, for each formula.
        on_progress: A function that is told (done, total) as the work goes on.
        family: "random" 3-CNF, or "parity" equations, which are hard for SAT solvers.
        answers: Another folder for the formulas and the manifest, so that `folder` can be handed out.
        decide: For "mps" and "lp", write the decision model. On it, "infeasible" is a no.

    Returns:
        An `Instance` for each line of the manifest.

    Raises:
        InputError: An argument is bad, a file exists already, or no formula of that status turns up.
        Undecided: Time ran out.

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
    warnings = float_warnings(configured.ratio) if format in MILP_RENDERERS else []
    variables = whole_number(variables, "variables")
    clauses = whole_number_or_none(clauses, "clauses")
    count = whole_number(count, "count")
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"the count must be from 1 to {MAX_COUNT:,}")
    if family == "parity":
        if not 4 <= variables <= MAX_PARITY_VARIABLES or clauses not in (None, 4 * variables):
            raise InputError(
                f"a parity formula has from 4 to {MAX_PARITY_VARIABLES:,} variables, and four clauses for "
                f"each; leave out {option('clauses')}"
            )
        clauses = 4 * variables
    stream = random_family(count, variables, clauses, seed)
    assert stream.seed is not None
    needed = 2 ** min(3, variables)
    if status == "unsat" and stream.clauses < needed:
        raise InputError(f"no such formula with fewer than {needed} clauses is unsatisfiable; ask for more clauses")
    names = [(f"instance-{number:04}.cnf", f"instance-{number:04}.{format}") for number in range(1, count + 1)]
    if answers is not None and Path(answers).resolve().is_relative_to(Path(folder).resolve()):
        raise InputError(f"{answers}: would be handed out with the graphs; give the answers a folder outside {folder}")
    private = folder if answers is None else answers
    refuse_existing([os.path.join(private, MANIFEST)], _IF_TAKEN)
    for formula_name, graph_name in names:
        refuse_existing([os.path.join(private, formula_name), os.path.join(folder, graph_name)], _IF_TAKEN)

    scrambles = scramble_seeds(stream.seed)
    draws = _draws(stream, family, status, timeout)
    instances = Rows[Instance]()
    with new_files(_IF_TAKEN) as files:
        for place in (private, folder):  # a folder that cannot be written should fail before the first draw
            files.add_folder(place)
        for (formula_name, graph_name), (number, drawn, satisfiable) in zip(names, draws):
            if not is_built_in(configured.name):
                _confirm(drawn.formula, settings_for(configured, timeout=timeout))
            files.write_text(os.path.join(private, formula_name), [drawn.formula.to_dimacs()])
            instance = Instance(
                formula=formula_name,
                graph=graph_name,
                satisfiable=satisfiable,
                gadget=configured.name,
                beta=configured.beta,
                epsilon=configured.epsilon,
                yes_reward=1 / configured.beta if satisfiable else None,
                no_reward=None if satisfiable else configured.ratio / configured.beta,
                variables=stream.variables,
                clauses=stream.clauses,
                status=status,
                seed=stream.seed,
                draw=number,
                scramble=next(scrambles),
                family=family,
                model=drawn.model,
                contradiction=drawn.contradiction,
                decide=bool(decide),
                warnings=warnings,
            )
            instances.append(instance)
            on_progress(len(instances), count)
        for at, instance in enumerate(instances):  # only now, since the time that a draw takes tells its status
            checkpoint("writing the graphs", at, count)
            with gc_paused():
                graph = build_graph(instance, configured)
                files.write_text(os.path.join(folder, instance.graph), render(graph))
            if not is_built_in(configured.name):
                instances[at] = replace(instance, graph_digest=digest(graph))
        files.write_text(
            os.path.join(private, MANIFEST), (json.dumps(to_json(instance)) + "\n" for instance in instances)
        )
    return instances


def run(console: Console, output: str, answers: str | None, **options: Any) -> None:
    """Run `pathfence generate`: write the instances and their answers, and say what was written."""
    instances = generate(output, answers=answers, **options, on_progress=console.counting("instances"))
    first = instances[0]
    satisfiable = sum(instance.satisfiable for instance in instances)
    console.warn(first.warnings)
    size = f"{first.variables:,} variables and {first.clauses:,} clauses"
    lines = [
        f"{len(instances):,} instance(s) of {size}, seed {first.seed}",
        f"{satisfiable:,} satisfiable, {len(instances) - satisfiable:,} unsatisfiable",
        f"written to {printable(output)}, with the answers in {printable(os.path.join(answers or '', MANIFEST))}",
    ]
    console.results(instances, lines)


def _confirm(formula: Formula, settings: Settings) -> None:
    """Verify the formula, since the manifest's rewards rest on a claim that a user's gadget has yet to show."""
    result = run_checks(formula, settings)
    if result.failed:
        raise InputError(f"gadget {result.gadget} fails {', '.join(result.failed)} here; run a campaign on it first")
    require_answer(result)


def _draw(family: str, variables: int, clauses: int, seed: int, number: int) -> DrawnFormula:
    """Return formula `number` of the seed's stream. Only a parity formula comes with a model or a contradiction."""
    if family == "parity":
        return parity_system(variables, seed, number)
    return DrawnFormula(random_formula(variables, clauses, seed, number), None, None)


def _draws(stream: Family, family: str, status: str, timeout: float | None) -> Iterator[tuple[int, DrawnFormula, bool]]:
    """Yield those formulas of the seed's stream that have the wanted status, each with its number and status."""
    patience = max(_MIN_MISSES, min(_MAX_MISSES, _MISSED_CLAUSES // stream.clauses))
    misses = 0
    assert stream.seed is not None
    for number in counting():
        checkpoint(f"deciding draw {number + 1:,}")
        with time_limit(timeout), gc_paused():
            drawn = _draw(family, stream.variables, stream.clauses, stream.seed, number)
            satisfiable = (drawn.model if family == "parity" else find_model(drawn.formula)) is not None
        if status in ("any", "sat" if satisfiable else "unsat"):
            misses = 0
            yield number, drawn, satisfiable
        elif (misses := misses + 1) == patience:
            hint = "more variables" if family == "parity" else f"{'more' if satisfiable else 'fewer'} clauses"
            raise InputError(
                f"none of {patience:,} formulas with {stream.variables} variables and {stream.clauses} clauses was "
                f"{status}; ask for {hint}"
            )
