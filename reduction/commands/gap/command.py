"""`gap`: where the true gap lies, measured by the solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count
from typing import Any

from cnf.cross_check import find_model
from cnf.folders import find_formulas
from cnf.formula import MAX_SIZE, Formula
from cnf.input_files import FilePath, InputFile, is_file, name_of
from reduction.commands.batch import Workers
from reduction.commands.gap.measure import OwnFormula, measure_points
from reduction.commands.gap.points import choose_points
from reduction.commands.gap.result import FileRatio, GapPoint, gap_lines, table_rows
from reduction.formats.file_access import FormulaInput, as_formula, display_name, read_formula
from reduction.formats.outputs import Output, check_outputs
from reduction.formats.result_table import write_table
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.gadgets.parameters import sweep
from reduction.model.numbers import Number, exact_list
from reduction.model.results import Rows
from reduction.pictures.plots import check_picture, plot_gap, plot_over_epsilon
from reduction.runtime.deadline import Progress, gc_paused, time_limit
from reduction.runtime.errors import InputError, Undecided
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.verification.result import settings_for


def measure_gap(
    formulas: Iterable[FormulaInput] | Formula | InputFile | None = None,
    *,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | Iterable[Number] | None = None,
    over: str | None = None,
    method: str = "learn",
    timeout: float | None = None,
    jobs: int = 1,
    plot: FilePath | None = None,
    overwrite: bool = False,
    on_progress: Progress = lambda done, total: None,
) -> list[GapPoint]:
    """Measure a gadget's true gap: the least ratio of the optimum to 1/β, over unsatisfiable formulas.

    Args:
        formulas: The formulas or their files. By default they are the standard formulas of `campaign`.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several.
        epsilon: One margin ε or several, up to the gadget's bound. By default it is 1/1000, or less.
        over: What to vary where you give no values. "beta" takes each multiple of 1/20 at which the gadget makes a
            claim, and "epsilon" five values up to the bound. By default it is "beta", unless you give several ε.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds, for each formula at each point.
        jobs: How many local processes to use.
        plot: A .svg, .png or .pdf file for a plot of the ratios.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        A `GapPoint` for each β and ε.

    Raises:
        InputError: The gadget or an argument is bad, or every formula is satisfiable.

    Example:
        >>> import pathfence
        >>> points = pathfence.measure_gap("examples/pigeons.cnf", over="epsilon")
        >>> float(points[0].measured), float(points[-1].measured), float(points[-1].claimed)
        (1.1012, 1.08192, 1.08192)
    """
    given: Any = [formulas] if isinstance(formulas, Formula) or is_file(formulas) else formulas
    if not isinstance(given, Iterable | None):
        raise InputError("give a list of formulas, or one file")
    given = None if given is None else list(given)
    if plot is not None:
        check_picture(plot, chain(map(name_of, filter(is_file, given or [])), code_files(gadget)), overwrite=overwrite)
    own = None if given is None else [_decided(source, timeout) for source in given]
    return _measure(own, gadget, beta, epsilon, over, method, timeout, jobs, plot, on_progress)


def run(
    console: Console,
    inputs: Sequence[str],
    gadget: str,
    timeout: float | None,
    plot: str | None,
    csv: str | None,
    overwrite: bool,
    relaxed: bool,
    max_size: int,
    **options: Any,
) -> None:
    """Run `pathfence gap`: print a gadget's measured ratios beside its claim."""
    found = find_formulas(inputs)
    console.warn(found.warnings)
    if plot:
        check_picture(plot, [], overwrite=True)
    outputs = [Output(plot, "picture"), Output(csv, "table")]
    check_outputs(outputs, chain(found.files, code_files(gadget)), overwrite=overwrite)
    own = []
    for file in found.files:
        try:
            own.append(_decided(file, timeout, relaxed, max_size))
        except InputError as error:
            console.complain("error", str(error))
    finish(bad_input=found.files and not own)
    progress = console.counting("measurements")
    points = _measure(own or None, gadget, timeout=timeout, plot=plot, on_progress=progress, **options)
    console.warn(dict.fromkeys(warning for point in points for warning in point.warnings))
    console.results(points, gap_lines(points))
    if csv:
        write_table(list(table_rows(points)), csv)
    if stopped := next((point.stopped for point in points if point.stopped), None):
        console.complain("undecided", stopped)
    refuted = any(point.holds is False for point in points)
    finish(refuted, len(own) < len(found.files), undecided=stopped)


def _decided(
    source: FormulaInput, timeout: float | None, relaxed: bool = False, max_size: int = MAX_SIZE
) -> OwnFormula:
    """Read one of the user's formulas, and have PySAT decide it."""
    file = (name_of(source) or None) if is_file(source) else None
    try:
        with time_limit(timeout), gc_paused():
            formula = (
                read_formula(source, relaxed=relaxed, max_size=max_size) if is_file(source) else as_formula(source)
            )
            return OwnFormula(file, formula, satisfiable=find_model(formula) is not None)
    except Undecided as limit:
        return OwnFormula(file, stopped=str(limit))


def _measure(
    own: Sequence[OwnFormula] | None,
    gadget: GadgetChoice,
    beta: Number | Iterable[Number] | None,
    epsilon: Number | Iterable[Number] | None,
    over: str | None,
    method: str,
    timeout: float | None,
    jobs: int,
    plot: FilePath | None,
    on_progress: Progress,
) -> list[GapPoint]:
    """Do the work of `measure_gap`, once the formulas are read and the outputs are checked."""
    if own is not None and all(one.satisfiable for one in own):
        raise InputError("the gap is measured on unsatisfiable formulas, and every one given is satisfiable")
    own = own or []
    epsilons = exact_list(epsilon, "epsilon")
    points = choose_points(gadget, exact_list(beta, "beta"), epsilons, over)
    settings = [settings_for(configured, method=method, timeout=timeout) for configured in points.with_a_graph]
    done = count(1)
    total = len(settings) * (1 + len(own))
    rows = Rows(measure_points(settings, own, Workers(jobs), on_each=lambda: on_progress(next(done), total)))
    unmeasured = [FileRatio(file=one.file, measured=None, attained=None, satisfiable=one.satisfiable) for one in own]
    rows += [replace(row, files=unmeasured) for row in points.without_a_graph]
    for one in own:
        for warning in one.formula.warnings if one.formula else ():
            for row in rows:
                row.warnings.append(f"{display_name(one.file or '')}: {warning}")
    if plot is not None:
        _plot(rows, gadget, epsilons, plot)
    return rows


def _plot(rows: Sequence[GapPoint], gadget: GadgetChoice, epsilons: Sequence[Fraction], path: FilePath) -> None:
    """Plot the rows over ε if they share one β, and else over β."""
    name = rows[0].gadget
    if len(rows) == 1 or len({row.beta for row in rows}) > 1:
        measured = [(row.beta, row.measured) for row in rows if row.measured is not None]
        claimed = [(one.beta, one.ratio) for one in sweep(gadget, 200, min(epsilons, default=None))]
        return plot_gap(name, measured, claimed, path)
    rows = sorted(rows, key=lambda row: row.epsilon)
    satisfiable = ((row.epsilon, one.measured) for row in rows for one in row.files if one.satisfiable)
    return plot_over_epsilon(
        name,
        rows[0].beta,
        measured=[(row.epsilon, row.measured) for row in rows if row.measured is not None],
        claimed=[(row.epsilon, row.claimed) for row in rows if row.claimed is not None],
        satisfiable=[(epsilon, ratio) for epsilon, ratio in satisfiable if ratio is not None],
        bound=rows[-1].epsilon if rows[-1].at_bound else None,
        path=path,
    )
