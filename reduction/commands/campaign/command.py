"""`campaign`: `verify` over a family of formulas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import click

from cnf.formula import Formula
from cnf.generators import Family
from cnf.input_files import FilePath
from cnf.split import split
from cnf.standard import VERSION as STANDARD_VERSION
from reduction.commands.batch import CRASHED, Workers, run_batch
from reduction.commands.campaign.added import with_added_formulas
from reduction.commands.campaign.family import choose_family
from reduction.commands.campaign.faults import fault_lines, hunt_faults
from reduction.commands.campaign.other_parameters import (
    point_text,
    try_other_points,
    what_to_vary,
)
from reduction.commands.campaign.summary import Summary, summary_lines
from reduction.formats.log import Log
from reduction.formats.outputs import Output, check_outputs
from reduction.gadgets.loading import GadgetChoice, code_files, modules_to_ship
from reduction.model.numbers import Number, exact_list
from reduction.runtime.deadline import Progress, batches, checkpoint
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.verification.checks import run_checks
from reduction.verification.counterexample import (
    Counterexample,
    minimise,
    with_counterexample,
)
from reduction.verification.result import BY_SEVERITY, Settings, Verdict, is_final, settings_at_each_beta, was_final

_NO_FAILURE = ("confirmed", "undecided")
_CLAUSES_PER_BATCH = 200
_SHRUNK_NODES = 1_000_000  # an error on a larger graph may be just its size, and each try at shrinking would take long


@dataclass(frozen=True)
class _Row:
    """One formula's result, as it is logged. `setting` is the place of the β that gave the verdict.

    A result that is not `final` is tried again.
    """

    index: int
    verdict: Verdict
    satisfiable: bool | None = None
    setting: int = 0
    failed: list[str] = field(default_factory=list)
    error: str | None = None
    warnings: list[str] = field(default_factory=list)
    final: bool = True


def campaign(
    *,
    exhaustive: tuple[int, int] | None = None,
    random: int | None = None,
    variables: int | None = None,
    clauses: int | None = None,
    seed: int | None = None,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    method: str = "learn",
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    log: FilePath | None = None,
    on_progress: Progress = lambda done, total: None,
    strict: bool = True,
    overwrite: bool = False,
) -> Summary:
    """Verify many formulas, and shrink the first one that fails to a small counterexample.

    By default it takes the standard formulas, which cover each kind of clause and are the same on every run. It adds
    two large ones, and then tries a few at other β and ε, as far as you have not given those.

    Args:
        exhaustive: A pair (variables, clauses): take every formula up to that size instead.
        random: Take this many random formulas instead.
        variables: The variables in each random formula; 8 by default.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        seed: The seed of the random formulas. By default it is fresh, and the result has it.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds, for each formula.
        jobs: How many local processes to use.
        scheduler: The address of a Dask cluster to use instead.
        log: A file to which each result is appended. A rerun then does only what is missing.
        on_progress: A function that is told (done, total) as the work goes on.
        strict: If false, try no other β or ε.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A `Summary`, in which each formula counts once, with its worst verdict. It is true if the campaign has passed.

    Raises:
        InputError: The gadget, the log or an argument is bad, or the workers cannot be reached.

    Example:
        >>> import pathfence
        >>> summary = pathfence.campaign(exhaustive=(2, 2))
        >>> summary.formulas, summary.confirmed
        (36, 36)
    """
    betas = exact_list(beta, "beta")
    settings = settings_at_each_beta(gadget, betas, epsilon, force, ratio, method, timeout)
    workers = Workers(jobs, scheduler)
    family = choose_family(settings, exhaustive, random, variables, clauses, seed)
    check_outputs([Output(log, "log")], reads=code_files(gadget), overwrite=overwrite)
    with Log(log, overwrite) as journal:
        if random and seed is None and isinstance(logged := (journal.settings or {}).get("seed"), int):
            family = replace(family, seed=logged)
        tally = _Tally(family.count)
        for row in journal.begin(_header(family, settings) if log else {}, _read_row):
            if row.final and row.index < family.count and tally.is_missing(row.index):
                tally.add(row)
        # Tiny formulas travel together, since one alone takes less time than its round trip.
        size = 1 if workers.inline else max(1, _CLAUSES_PER_BATCH // (max(family.clauses, 1) * len(settings)))
        tasks = batches(family.formulas(tally.is_missing), size)
        modules = modules_to_ship(settings[0].configured.origin)
        with closing(run_batch(partial(_work, settings), tasks, workers, modules)) as arrivals:
            for (index, _), result in arrivals:
                row = result or _Row(index, "error", error=CRASHED, final=False)
                journal.append(vars(row))
                tally.add(row)
                on_progress(tally.verdicts.total(), family.count)
    summary = _summarise(tally, family, settings)
    summary = replace(summary, warnings=[*journal.warnings, *summary.warnings])
    if summary.verdict in _NO_FAILURE:
        summary = with_added_formulas(summary, family, settings)
    if summary.verdict in _NO_FAILURE and strict and not force and ratio is None:
        varied = what_to_vary(settings[0].configured, beta_is_given=bool(betas), epsilon_is_given=epsilon is not None)
        others = list(try_other_points(settings, varied))
        open_points = (f"at {point_text(row)}: {row.why}" for row in others if row.verdict == "undecided")
        summary = replace(summary, other_parameters=others, error=summary.error or next(open_points, None))
    return replace(summary, passed=summary.verdict == "confirmed")


def assert_reduction(gadget: GadgetChoice = "paper", **options: Any) -> Summary:
    """Test a gadget in one line of a test suite. By default it takes the standard formulas of `campaign`.

    Args:
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        **options: Any arguments of `campaign`.

    Returns:
        The `Summary` of `campaign`.

    Raises:
        AssertionError: Some formula is not confirmed. The message has the shrunk formula, and a command that replays
            it.
        InputError: The gadget or an argument is bad.

    Example:
        >>> import pathfence
        >>> pathfence.assert_reduction("paper").widths
        [1, 2, 3]
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, not this function
    summary = campaign(gadget=gadget, **options)
    if not summary.passed:
        raise AssertionError("\n".join([*summary_lines(summary), "", summary.error or ""]).rstrip())
    return summary


def run(
    console: Console,
    faults: bool,
    strict: bool,
    force: bool,
    jobs: int,
    scheduler: str | None,
    log: str | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence campaign`: test the gadget, or hunt the planted faults, and print the result."""
    if faults:  # each fault shows within a few formulas, so --jobs is not needed
        if force or scheduler or log:
            raise click.UsageError("--faults does not go with --force, --scheduler or --log")
        results = hunt_faults(**options)
        console.results(results, fault_lines(results))
        return finish(refuted=not all(result.caught for result in results))
    progress = console.counting("formulas")
    summary = campaign(
        **options,
        strict=strict,
        force=force,
        jobs=jobs,
        scheduler=scheduler,
        log=log,
        overwrite=overwrite,
        on_progress=progress,
    )
    console.warn(summary.warnings)
    if summary.error:
        console.complain("error" if summary.errors or summary.verdict == "error" else "undecided", summary.error)
    console.results([summary], summary_lines(summary))
    return finish(summary.verdict == "refuted", summary.verdict == "error", summary.verdict == "undecided")


class _Tally:
    """Counts the results, and keeps the first row of each verdict and the first with a warning."""

    def __init__(self, count: int) -> None:
        self.verdicts: Counter[Verdict] = Counter()
        self.answers: Counter[bool | None] = Counter()
        self.first: dict[str, _Row] = {}
        self._done = bytearray(count // 8 + 1)

    def is_missing(self, index: int) -> bool:
        """Say whether the formula with this index still lacks a result."""
        return not self._done[index >> 3] & 1 << (index & 7)

    def add(self, row: _Row) -> None:
        """Count one formula's result, and mark that formula as done.

        Keep the row if it is the earliest with its verdict, or the earliest with a warning.
        """
        self._done[row.index >> 3] |= 1 << (row.index & 7)
        self.verdicts[row.verdict] += 1
        self.answers[row.satisfiable] += 1
        for kind in (row.verdict, "warned") if row.warnings else (row.verdict,):
            if row.index <= self.first.get(kind, row).index:
                self.first[kind] = row


def _header(family: Family, settings: Sequence[Settings]) -> dict[str, object]:
    """Return the log's settings. They leave out the number of random formulas, so that a longer run can resume."""
    each = [one.for_log() for one in settings]
    shared = each[0] | {key: [one[key] for one in each] for key in ("beta", "epsilon", "ratio")}
    formulas = {"variables": family.variables, "clauses": family.clauses, "seed": family.seed}
    if family.kind == "standard":
        formulas = {"standard": STANDARD_VERSION}
    return {"command": "campaign", **formulas, **shared}


def _read_row(data: dict[str, Any]) -> _Row:
    """Read one formula's result from a log. Raise ValueError if it contradicts itself."""
    row = _Row(**{"final": was_final(data["verdict"], data.get("error")), **data})
    if row.verdict not in BY_SEVERITY or row.index < 0 or (row.verdict == "refuted") != bool(row.failed):
        raise ValueError("not a campaign's row")
    return row


def _work(settings: Sequence[Settings], task: tuple[int, Formula]) -> _Row:
    """Verify one formula at each β, and return a row with the worst verdict."""
    index, formula = task
    results = [run_checks(formula, replace(one, gives_reasons=False)) for one in settings]
    index_of_beta, worst = min(enumerate(results), key=lambda pair: BY_SEVERITY.index(pair[1].verdict))
    satisfiable = next((result.satisfiable for result in results if result.satisfiable is not None), None)
    return _Row(
        index, worst.verdict, satisfiable, index_of_beta, worst.failed, worst.error, worst.warnings, is_final(worst)
    )


def _summarise(tally: _Tally, family: Family, settings: Sequence[Settings]) -> Summary:
    """Turn the counts into the campaign's result. The first formula that failed is shrunk for it."""
    summary = Summary(
        gadget=settings[0].configured.name,
        betas=[one.configured.beta for one in settings],
        ratios=[one.ratio for one in settings],
        formulas=family.count,
        satisfiable=tally.answers[True],
        unsatisfiable=tally.answers[False],
        confirmed=tally.verdicts["confirmed"],
        refuted=tally.verdicts["refuted"],
        undecided=tally.verdicts["undecided"],
        errors=tally.verdicts["error"],
        seed=family.seed,
        warnings=_warnings(tally),
        family=family.kind,
        variables=family.variables,
        clauses=family.clauses,
        widths=family.widths(),
        left_out=family.left_out,
    )
    row = tally.first.get("refuted") or tally.first.get("error")
    if row and (minimal := _shrunk(row, family, settings[row.setting])):
        summary = with_counterexample(summary, minimal, settings[row.setting])
    if row := tally.first.get("error") or tally.first.get("undecided"):
        summary = replace(summary, error=f"formula {row.index + 1}: {row.error}")
    return summary


def _shrunk(row: _Row, family: Family, settings: Settings) -> Counterexample | None:
    """Shrink the formula of a row that failed. Return None if the fault is not the gadget's, as when a worker died."""
    checkpoint("shrinking")
    _, formula = next(family.formulas(row.index.__eq__))
    if row.failed:
        return minimise(formula, row.failed, settings)
    is_about_the_gadget = (row.error or "").startswith(f"gadget {settings.configured.name}")
    if is_about_the_gadget and settings.configured.has_at_most(_SHRUNK_NODES, split(formula)):
        return minimise(formula, [], settings)
    return None


def _warnings(tally: _Tally) -> list[str]:
    """Return the warnings of the first formula that had any."""
    row = tally.first.get("warned")
    return [f"formula {row.index + 1}, and perhaps others: {warning}" for warning in row.warnings] if row else []
