"""`verify`: test a gadget on one formula, or on many files, with certificates and a log."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, tee
from typing import Any, cast

from cnf.dimacs import parse_dimacs
from cnf.folders import find_formulas
from cnf.formula import MAX_SIZE
from cnf.input_files import FilePath, is_file, name_of
from reduction.commands.batch import Job, Workers, announce, run_files, save_table, show_result, total_line
from reduction.commands.verify.records import Records, evidence_files
from reduction.commands.verify.text import COLUMN_WIDTHS, details, table_row
from reduction.formats.file_access import FormulaInput, as_formula, as_paths
from reduction.formats.log import Log
from reduction.formats.outputs import Output, check_outputs
from reduction.gadgets.loading import GadgetChoice, code_files, modules_to_ship
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number
from reduction.model.results import Rows
from reduction.runtime.arguments import whole_number
from reduction.runtime.errors import InputError
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import FileTable
from reduction.verification.checks import run_checks
from reduction.verification.result import BY_SEVERITY, Settings, Verification, settings_for


def verify(
    formula: FormulaInput,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    method: str = "learn",
    optimum: bool = False,
    certify: bool = False,
    timeout: float | None = None,
    explain: bool = False,
    trace: bool = False,
) -> Verification:
    """Test a gadget on one formula: build its graph, search the paths, and hold the outcome against PySAT.

    Args:
        formula: A `Formula`, a DIMACS file, or a list of clauses.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        optimum: Also find the least reward, and its ratio to 1/β.
        certify: Also return the `graph`, and a `certificate` for `check`.
        timeout: The time limit in seconds.
        explain: Also find the `core` of an unsatisfiable formula: clauses of which none can be left out.
        trace: Also return a `trace` of the first 1,000 events of the search at 1/β.

    Returns:
        A `Verification`. Its `verdict` is "confirmed", "refuted", or "undecided" if time ran out.

    Raises:
        InputError: The formula, the gadget or an argument is bad.

    Example:
        >>> import pathfence
        >>> result = pathfence.verify([[1], [-1]])
        >>> result.verdict, result.satisfiable, result.motivating
        ('confirmed', False, False)
    """
    formula = _one_formula(formula)
    settings = settings_for(configure(gadget, beta, epsilon, force), ratio, method, timeout)
    settings = replace(settings, optimum=optimum, explain=explain, trace=trace, certify=certify)
    result = run_checks(lambda: as_formula(formula), settings)
    if result.verdict == "error":
        raise InputError(result.error)
    return replace(result, file=name_of(formula) or None) if is_file(formula) else result


def verify_files(
    paths: FilePath | Iterable[FilePath],
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    method: str = "learn",
    optimum: bool = False,
    explain: bool = False,
    trace: bool = False,
    certificates: FilePath | None = None,
    relaxed: bool = False,
    max_size: int = MAX_SIZE,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    log: FilePath | None = None,
    overwrite: bool = False,
) -> list[Verification]:
    """Call `verify` on many DIMACS files, as the command does.

    Args:
        paths: Files and folders. A folder stands for the CNF files under it.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        optimum: Also find the least reward, and its ratio to 1/β.
        explain: Also find the `core` of an unsatisfiable formula: clauses of which none can be left out.
        trace: Also return a `trace` of the first 1,000 events of the search at 1/β.
        certificates: A folder for each file's graph and certificate.
        relaxed: Read a file as it is, even if it may be cut off, have lost a 0, or have text before its header.
        max_size: The limit on clauses, and on variables.
        timeout: The time limit in seconds, for each file.
        jobs: How many local processes to use.
        scheduler: The address of a Dask cluster to use instead.
        log: A file to which each result is appended. A rerun then does only what is missing.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A `Verification` for each file. One that could not be read has the verdict "error". Files that a folder's
        search has left out are named in the first result's `warnings`.

    Raises:
        InputError: The gadget, the log or an argument is bad, or the workers cannot be reached.

    Example:
        >>> import pathfence
        >>> _ = pathfence.generate("formulas", variables=5, count=2, seed=1)
        >>> [result.verdict for result in pathfence.verify_files("formulas-key")]
        ['confirmed', 'confirmed']
    """
    settings = _settings_for_files(
        gadget=gadget,
        beta=beta,
        epsilon=epsilon,
        force=force,
        ratio=ratio,
        method=method,
        timeout=timeout,
        optimum=optimum,
        explain=explain,
        trace=trace,
        certify=certificates is not None,
        relaxed=relaxed,
        max_size=max_size,
    )
    workers = Workers(jobs, scheduler)
    found = find_formulas(as_paths(paths))
    folder = None if certificates is None else os.fspath(certificates)
    _check_outputs(found.files, gadget, certificates=folder, log=log, overwrite=overwrite)
    results = Rows(
        _verify_each(found.files, settings, workers, folder, Log(log, overwrite), warn=found.warnings.extend)
    )
    if len(results) > 0:
        results[0].warnings.extend(found.warnings)
    return results


def run(
    console: Console,
    inputs: Sequence[str],
    gadget: str,
    certificates: str | None,
    jobs: int,
    scheduler: str | None,
    log: str | None,
    csv: str | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run the command `verify`: print each file's result as it comes, and exit with the code of the worst."""
    workers = Workers(jobs, scheduler)
    settings = _settings_for_files(**options, gadget=gadget, certify=bool(certificates))
    found = find_formulas(inputs)
    console.warn(found.warnings)
    _check_outputs(found.files, gadget, certificates=certificates, log=log, csv=csv or None, overwrite=overwrite)
    announce(console, found.files, 0)
    with closing(
        _verify_each(found.files, settings, workers, certificates, Log(log, overwrite), warn=console.warn)
    ) as results:
        totals = _show(console, found.files, results, settings.optimum, csv)
    finish(totals["refuted"], totals["error"], totals["undecided"])


def _settings_for_files(
    *,
    gadget: GadgetChoice,
    beta: Number | None,
    epsilon: Number | None,
    force: bool,
    ratio: Number | None,
    method: str,
    timeout: float | None,
    optimum: bool,
    explain: bool,
    trace: bool,
    certify: bool,
    relaxed: bool,
    max_size: int,
) -> Settings:
    """Check the options of `verify`, and return them as the settings for each formula."""
    return replace(
        settings_for(configure(gadget, beta, epsilon, force), ratio, method, timeout),
        optimum=optimum,
        explain=explain,
        trace=trace,
        certify=certify,
        relaxed=relaxed,
        max_size=whole_number(max_size, "max_size"),
    )


def _check_outputs(
    files: Sequence[str],
    gadget: GadgetChoice,
    *,
    certificates: str | None,
    log: FilePath | None,
    csv: str | None = None,
    overwrite: bool,
) -> None:
    """Hold all that this run will write to the rule for outputs."""
    outputs = [Output(log, "log"), Output(csv, "table"), *evidence_files(files, certificates)]
    check_outputs(outputs, reads=chain(files, code_files(gadget)), overwrite=overwrite)


def _one_formula(formula: FormulaInput) -> FormulaInput:
    """Return the formula, unless it is a folder or several files. Refuse those, and point to `verify_files`."""
    first: object = None
    if isinstance(formula, list | tuple) and formula:
        first = formula[0]
    elif isinstance(formula, Iterator) and not is_file(formula):  # such as what `Path.glob` gives
        formula, copy = tee(cast("Iterator[Any]", formula))
        first = next(copy, None)
    is_folder = isinstance(formula, str | os.PathLike) and os.path.isdir(formula)
    if is_folder or isinstance(first, str | os.PathLike):
        raise InputError("`verify` takes one formula; give a folder or a list of files to `pathfence.verify_files`")
    return formula


def _verify_each(
    files: Sequence[str],
    settings: Settings,
    workers: Workers,
    certificates: str | None,
    log: Log,
    warn: Callable[[list[str]], None],
) -> Generator[Verification, None, None]:
    """Yield each file's result in order. Write its certificate and its line of the log on the way."""
    with log as journal:
        warn(journal.warnings)
        records = Records(files, settings, certificates, journal)
        jobs = map(records.job, range(len(files)))
        modules = modules_to_ship(settings.configured.origin)
        yield from run_files(partial(_verify_job, settings), jobs, records.store, records.crashed, workers, modules)


def _verify_job(settings: Settings, job: Job[Verification]) -> Verification:
    """Parse and verify one file of a batch, unless the log already has its result."""
    if job.known is not None:
        return job.known
    load = partial(parse_dimacs, job.data, job.file, relaxed=settings.relaxed, max_size=settings.max_size)
    return run_checks(load, replace(settings, timeout=job.timeout))


def _show(
    console: Console, files: Sequence[str], results: Iterable[Verification], optimum: bool, csv: str | None
) -> Counter[str]:
    """Print each result as it comes, in full for one file and as a table for many. Return the totals."""
    totals: Counter[str] = Counter()
    rows = []
    widths = {title: width for title, width in COLUMN_WIDTHS.items() if optimum or title != "measured"}
    table = FileTable(files, widths) if len(files) > 1 and not console.as_json else None
    footnote = []
    for result in results:
        lines = table_row(table, result) if table else () if result.verdict == "error" else details(result)
        show_result(console, result, lines)
        if csv:
            rows.append(replace(result, assignment=None))  # that can be long, and has no column
        totals[result.verdict] += 1
        announce(console, files, totals.total())
        if result.attained is False:
            footnote = ["* not attained: every higher ratio motivates her, and this one does not"]
    if table:
        console.say(["", *footnote, total_line(totals, reversed(BY_SEVERITY))])
    save_table(console, rows, csv, all_failed=totals["error"] == totals.total())
    return totals
