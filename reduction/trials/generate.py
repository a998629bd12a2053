"""`generate`: scrambled graphs whose answer is known."""

import json
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import count as counting
from random import Random

from cnf.formula import Formula
from cnf.generators import random_formula
from cnf.input_bytes import FilePath
from cnf.split import split
from reduction.formats.file_access import make_folder, write_text, writing
from reduction.formats.graph_files import RENDERERS, write_graph
from reduction.formats.json_data import to_json
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import BUILT_IN, GadgetChoice
from reduction.model.numbers import Number
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import checkpoint, time_limit
from reduction.trials.ask_pysat import ask_pysat
from reduction.trials.campaign_formulas import Family
from reduction.trials.formula_to_graph import scrambled
from reduction.trials.verdicts import Settings, require_answer
from reduction.trials.verify import run_checks

MANIFEST = "manifest.jsonl"
STATUSES = ("sat", "unsat", "any")
MAX_COUNT = 100_000
# A status is given up after this many draws in a row have missed it, or after fewer if the formulas are large.
_MAX_MISSES, _MIN_MISSES, _MISSED_CLAUSES = 5000, 50, 500_000


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A line of the manifest. Penalties motivate her for `yes_reward`, or none do for `no_reward`; the other is None.

    `draw` is the formula's number in the seed's stream, and `scramble` the seed of `reduce --scramble`.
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
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Instance]:
    """Write random 3-CNF formulas, their scrambled graphs and a manifest: all of them, or nothing."""
    reduction = configure(gadget, beta, epsilon)
    for what, value, allowed in (("status", status, STATUSES), ("format", format, RENDERERS)):
        if value not in allowed:
            raise InputError(f"the {what} must be one of {', '.join(allowed)}, not {quoted(value)}")
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"the count must be from 1 to {MAX_COUNT:,}")
    family = Family.random(count, variables, clauses, seed)
    assert family.seed is not None
    needed = 2 ** min(3, variables)
    if status == "unsat" and family.clauses < needed:
        raise InputError(f"no such formula with fewer than {needed} clauses is unsatisfiable; ask for more clauses")
    names = [(f"instance-{number:04}.cnf", f"instance-{number:04}.{format}") for number in range(1, count + 1)]
    files = [*(name for pair in names for name in pair), MANIFEST]
    for name in reversed(files):
        if os.path.lexists(os.path.join(folder, name)):
            raise InputError(f"{folder}: already holds {name}; choose another folder, or remove the old instances")

    scrambles = Random(f"scrambles {family.seed}")  # independent of the formulas, and so of their status
    instances = []
    with _staging(folder, files) as draft:
        for (formula_name, graph_name), (draw, formula, satisfiable) in zip(
            names, _draws(family, family.seed, status, timeout)
        ):
            if reduction.name not in BUILT_IN:
                _confirm(formula, Settings.of(reduction, timeout=timeout))
            scramble = int(scrambles.random() * 2**53)
            write_text(os.path.join(draft, formula_name), [formula.to_dimacs()])
            write_graph(scrambled(reduction.graph(split(formula)), scramble), os.path.join(draft, graph_name))
            instance = Instance(
                formula=formula_name,
                graph=graph_name,
                satisfiable=satisfiable,
                gadget=reduction.name,
                beta=reduction.beta,
                epsilon=reduction.epsilon,
                yes_reward=1 / reduction.beta if satisfiable else None,
                no_reward=None if satisfiable else reduction.ratio / reduction.beta,
                variables=family.variables,
                clauses=family.clauses,
                status=status,
                seed=family.seed,
                draw=draw,
                scramble=scramble,
            )
            instances.append(instance)
            on_progress(len(instances), count)
        write_text(os.path.join(draft, MANIFEST), (json.dumps(to_json(instance)) + "\n" for instance in instances))
    return instances


def _confirm(formula: Formula, settings: Settings) -> None:
    """The manifest's rewards rest on the gadget's claim, which for a user's gadget has yet to be tested."""
    result = run_checks(formula, settings)
    if result.failed:
        raise InputError(f"gadget {result.gadget} fails {', '.join(result.failed)} here; run a campaign on it first")
    require_answer(result)


def _draws(family: Family, seed: int, status: str, timeout: float | None) -> Iterator[tuple[int, Formula, bool]]:
    """The seed's formulas that have the status, each with its number and whether it is satisfiable."""
    patience = max(_MIN_MISSES, min(_MAX_MISSES, _MISSED_CLAUSES // family.clauses))
    misses = 0
    for draw in counting():
        checkpoint(f"deciding draw {draw + 1:,}")
        formula = random_formula(family.variables, family.clauses, seed, draw)
        with time_limit(timeout):
            satisfiable = ask_pysat(formula).model is not None
        if status in ("any", "sat" if satisfiable else "unsat"):
            misses = 0
            yield draw, formula, satisfiable
        elif (misses := misses + 1) == patience:
            raise InputError(
                f"none of {patience:,} formulas with {family.variables} variables and {family.clauses} clauses was "
                f"{status}; ask for {'more' if satisfiable else 'fewer'} clauses"
            )


@contextmanager
def _staging(folder: FilePath, files: list[str]) -> Iterator[str]:
    """A hidden folder to write in. Its files move into `folder` only if all goes well."""
    existed = os.path.isdir(folder)
    make_folder(folder)
    try:
        with writing(folder), tempfile.TemporaryDirectory(prefix=".pathfence-", dir=folder) as draft:
            yield draft
            for name in files:
                os.rename(os.path.join(draft, name), os.path.join(folder, name))
    finally:
        if not existed and not os.listdir(folder):
            os.rmdir(folder)
