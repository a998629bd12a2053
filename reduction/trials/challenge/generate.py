"""`generate`: scrambled graphs whose answer is known."""

import json
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count as counting
from pathlib import Path
from random import Random

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.generators import random_formula
from cnf.input_bytes import FilePath
from cnf.parity import parity_system
from reduction.formats.file_access import make_folder, write_text, writing
from reduction.formats.graph_output import RENDERERS, write_graph
from reduction.formats.json_data import to_json
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, is_built_in
from reduction.model.numbers import Number
from reduction.model.results import Rows
from reduction.runtime.errors import InputError, check_choice
from reduction.runtime.options import option
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import checkpoint, time_limit
from reduction.trials.campaign.formulas import Family, FamilyOptions
from reduction.trials.challenge.manifest import MANIFEST, Instance, build_graph, digest
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.results import Settings, require_answer

STATUSES = ("sat", "unsat", "any")
FAMILIES = ("random", "parity")
MAX_PARITY_VARIABLES = 20_000
MAX_COUNT = 100_000
# A status is given up after this many draws in a row have missed it, or after fewer if the formulas are large.
_MAX_MISSES, _MIN_MISSES, _MISSED_CLAUSES = 5000, 50, 500_000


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
) -> list[Instance]:
    """Write random or parity formulas, their scrambled graphs and a manifest: all of them, or nothing.

    With `answers`, the formulas and the manifest go into that folder, so that `folder` holds only the graphs.
    """
    configured = configure(gadget, beta, epsilon)
    check_choice("family", family, FAMILIES)
    check_choice("status", status, STATUSES)
    check_choice("format", format, RENDERERS)
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"the count must be from 1 to {MAX_COUNT:,}")
    if family == "parity":
        if not 4 <= variables <= MAX_PARITY_VARIABLES or clauses not in (None, 4 * variables):
            raise InputError(
                f"a parity formula has from 4 to {MAX_PARITY_VARIABLES:,} variables, and four clauses for "
                f"each; leave out {option('clauses')}"
            )
        clauses = 4 * variables
    stream = FamilyOptions(None, count, variables, clauses, seed).family()
    assert stream.seed is not None
    needed = 2 ** min(3, variables)
    if status == "unsat" and stream.clauses < needed:
        raise InputError(f"no such formula with fewer than {needed} clauses is unsatisfiable; ask for more clauses")
    names = [(f"instance-{number:04}.cnf", f"instance-{number:04}.{format}") for number in range(1, count + 1)]
    graphs, secrets = [graph for _, graph in names], [*(formula for formula, _ in names), MANIFEST]
    if answers is not None and Path(answers).resolve().is_relative_to(Path(folder).resolve()):
        raise InputError(f"{answers}: would be handed out with the graphs; give the answers a folder outside {folder}")
    private = folder if answers is None else answers
    for place, files in ((private, secrets), (folder, graphs)):
        if old := next((name for name in reversed(files) if os.path.lexists(os.path.join(place, name))), None):
            raise InputError(f"{place}: already holds {old}; choose another folder, or remove the old instances")

    scrambles = Random(f"scrambles {stream.seed}")  # independent of the formulas, and so of their status
    instances: Rows[Instance] = Rows()
    with _staging(private, secrets) as draft, _staging(folder, graphs) as public_draft:
        for (formula_name, graph_name), drawn in zip(names, _draws(stream, family, status, timeout)):
            formula, satisfiable = drawn.formula, drawn.satisfiable
            if not is_built_in(configured.name):
                _confirm(formula, Settings.of(configured, timeout=timeout))
            scramble = int(scrambles.random() * 2**53)
            write_text(os.path.join(draft, formula_name), [formula.to_dimacs()])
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
                draw=drawn.number,
                scramble=scramble,
                family=family,
                model=drawn.model,
                contradiction=drawn.contradiction,
            )
            instances.append(instance)
            on_progress(len(instances), count)
        for at, instance in enumerate(instances):  # only now, since the time that a draw takes tells its status
            checkpoint("writing the graphs", at, count)
            graph = build_graph(instance, configured)
            write_graph(graph, os.path.join(public_draft, instance.graph))
            if not is_built_in(configured.name):
                instances[at] = replace(instance, graph_digest=digest(graph))
        write_text(os.path.join(draft, MANIFEST), (json.dumps(to_json(instance)) + "\n" for instance in instances))
    return instances


def _confirm(formula: Formula, settings: Settings) -> None:
    """Verify the formula, since the manifest's rewards rest on a claim that a user's gadget has yet to show."""
    result = run_checks(formula, settings)
    if result.failed:
        raise InputError(f"gadget {result.gadget} fails {', '.join(result.failed)} here; run a campaign on it first")
    require_answer(result)


@dataclass(frozen=True)
class _Drawn:
    number: int
    formula: Formula
    satisfiable: bool
    model: list[int] | None = None
    contradiction: list[int] | None = None


def _draw(stream: Family, family: str, number: int) -> _Drawn:
    assert stream.seed is not None
    if family == "parity":
        system = parity_system(stream.variables, stream.seed, number)
        return _Drawn(number, system.formula, system.model is not None, system.model, system.contradiction)
    formula = random_formula(stream.variables, stream.clauses, stream.seed, number)
    return _Drawn(number, formula, find_model(formula) is not None)


def _draws(stream: Family, family: str, status: str, timeout: float | None) -> Iterator[_Drawn]:
    """Yield those formulas of the seed's stream that have the wanted status."""
    patience = max(_MIN_MISSES, min(_MAX_MISSES, _MISSED_CLAUSES // stream.clauses))
    misses = 0
    for number in counting():
        checkpoint(f"deciding draw {number + 1:,}")
        with time_limit(timeout):
            drawn = _draw(stream, family, number)
        if status in ("any", "sat" if drawn.satisfiable else "unsat"):
            misses = 0
            yield drawn
        elif (misses := misses + 1) == patience:
            cure = "more variables" if family == "parity" else f"{'more' if drawn.satisfiable else 'fewer'} clauses"
            raise InputError(
                f"none of {patience:,} formulas with {stream.variables} variables and {stream.clauses} clauses was "
                f"{status}; ask for {cure}"
            )


@contextmanager
def _staging(folder: FilePath, files: list[str]) -> Iterator[str]:
    """Yield a hidden folder to write in. If all goes well, move its files to `folder`, all with one time stamp."""
    existed = os.path.isdir(folder)
    make_folder(folder)
    try:
        with writing(folder), tempfile.TemporaryDirectory(prefix=".pathfence-", dir=folder) as draft:
            yield draft
            now = time.time_ns()
            for name in files:
                os.utime(os.path.join(draft, name), ns=(now, now))
                os.rename(os.path.join(draft, name), os.path.join(folder, name))
    finally:
        if not existed and not os.listdir(folder):
            os.rmdir(folder)
