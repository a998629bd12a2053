"""`campaign`: `verify` over a family of formulas."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from cnf.formula import Formula
from cnf.input_bytes import FilePath
from reduction.formats.log import Log
from reduction.gadgets.configured import configure_each
from reduction.gadgets.loading import GadgetChoice, modules_to_ship
from reduction.model.numbers import Number
from reduction.runtime.dispatch import CRASHED, Workers, dispatch
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import batches, checkpoint
from reduction.trials.campaign.formulas import Family, FamilyOptions
from reduction.trials.campaign.summary import Summary, summary_lines
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.counterexample import minimise, replay_command
from reduction.trials.verify.results import BY_SEVERITY, Settings, Verdict, is_final

_CLAUSES_PER_BATCH = 200


@dataclass(frozen=True)
class _Row:
    """One formula's result, as it is logged. `setting` is the place of the β that gave the verdict."""

    index: int
    verdict: Verdict
    satisfiable: bool | None = None
    setting: int = 0
    failed: list[str] = field(default_factory=list)
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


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
) -> Summary:
    """Verify every formula up to `exhaustive` = (variables, clauses), or `random` many, at each β given."""
    settings = [Settings.of(one, ratio, method, timeout) for one in configure_each(gadget, beta, epsilon, force)]
    options = FamilyOptions(exhaustive, random, variables, clauses, seed)
    return run_campaign(options, settings, Workers(jobs, scheduler), log, on_progress)


def assert_reduction(gadget: GadgetChoice = "paper", **options: Any) -> Summary:
    """Run `campaign`, by default on every formula of two variables and up to four clauses.

    Unless every formula is confirmed, raise AssertionError with the shrunk formula and the command that replays it.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, not this function
    if "random" not in options:
        options.setdefault("exhaustive", (2, 4))
    summary = campaign(gadget=gadget, **options)
    if summary.confirmed < summary.formulas:
        raise AssertionError("\n".join([*summary_lines(summary), summary.error or ""]).rstrip())
    return summary


def run_campaign(
    options: FamilyOptions, settings: Sequence[Settings], workers: Workers, log: FilePath | None, on_progress: Progress
) -> Summary:
    family = options.family()
    with Log(log) as journal:
        if options.random and options.seed is None and isinstance(logged := (journal.settings or {}).get("seed"), int):
            family = replace(family, seed=logged)
        tally = _Tally(family.count)
        for row in journal.begin(_header(family, settings) if log else {}, _read_row):
            if is_final(row.verdict, row.error) and row.index < family.count and tally.is_missing(row.index):
                tally.add(row)
        # Tiny formulas travel together, since one alone takes less time than its round trip.
        size = 1 if workers.inline else max(1, _CLAUSES_PER_BATCH // (family.clauses * len(settings)))
        tasks = batches(family.formulas(tally.is_missing), size)
        modules = modules_to_ship(settings[0].configured.origin)
        with closing(dispatch(partial(_work, settings), tasks, workers, modules)) as arrivals:
            for (index, _), result in arrivals:
                row = result or _Row(index, "error", error=CRASHED)
                journal.append(vars(row))
                tally.add(row)
                on_progress(tally.verdicts.total(), family.count)
    return _summarise(tally, family, settings)


class _Tally:
    """Counts the results, and keeps the first row of each verdict and the first with a warning."""

    def __init__(self, count: int) -> None:
        self.verdicts: Counter[Verdict] = Counter()
        self.answers: Counter[bool | None] = Counter()
        self.first: dict[str, _Row] = {}
        self._done = bytearray(count // 8 + 1)

    def is_missing(self, index: int) -> bool:
        return not self._done[index >> 3] & 1 << (index & 7)

    def add(self, row: _Row) -> None:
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
    return {
        "command": "campaign",
        "variables": family.variables,
        "clauses": family.clauses,
        "seed": family.seed,
    } | shared


def _read_row(data: dict[str, Any]) -> _Row:
    row = _Row(**data)
    if row.verdict not in BY_SEVERITY or row.index < 0 or (row.verdict == "refuted") != bool(row.failed):
        raise ValueError("not a campaign's row")
    return row


def _work(settings: Sequence[Settings], task: tuple[int, Formula]) -> _Row:
    index, formula = task
    results = [run_checks(formula, one) for one in settings]
    place, worst = min(enumerate(results), key=lambda pair: BY_SEVERITY.index(pair[1].verdict))
    satisfiable = next((result.satisfiable for result in results if result.satisfiable is not None), None)
    return _Row(index, worst.verdict, satisfiable, place, worst.failed, worst.error, worst.warnings)


def _summarise(tally: _Tally, family: Family, settings: Sequence[Settings]) -> Summary:
    summary = Summary(
        gadget=settings[0].configured.name,
        betas=[one.configured.beta for one in settings],
        formulas=family.count,
        satisfiable=tally.answers[True],
        unsatisfiable=tally.answers[False],
        confirmed=tally.verdicts["confirmed"],
        refuted=tally.verdicts["refuted"],
        undecided=tally.verdicts["undecided"],
        errors=tally.verdicts["error"],
        seed=family.seed,
        warnings=list(_warnings(tally)),
    )
    if row := tally.first.get("refuted"):
        checkpoint("shrinking")
        _, formula = next(family.formulas(row.index.__eq__))
        minimal = minimise(formula, row.failed[0], settings[row.setting])
        replay = replay_command(minimal.formula, settings[row.setting])
        summary = replace(
            summary, counterexample=minimal.clauses(), failed=minimal.failed, replay=replay, why=minimal.why
        )
    if row := tally.first.get("error") or tally.first.get("undecided"):
        summary = replace(summary, error=f"formula {row.index + 1}: {row.error}")
    return summary


def _warnings(tally: _Tally) -> Iterator[str]:
    if row := tally.first.get("warned"):
        yield from (f"formula {row.index + 1}, and perhaps others: {warning}" for warning in row.warnings)
    if tally.answers[True] and not tally.answers[False]:
        yield "only satisfiable formulas were met, so `gap` was never checked; use more clauses"
    if tally.answers[False] and not tally.answers[True]:
        yield "only unsatisfiable formulas were met, so `forward` was never checked; use fewer clauses"
