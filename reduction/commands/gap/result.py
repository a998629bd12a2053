"""What `gap` has measured, and how that reads."""

from collections.abc import Iterator, Sequence
from dataclasses import field
from fractions import Fraction

from cnf.formula import clauses_text
from reduction.formats.file_access import display_name
from reduction.model.numbers import brief, decimal_text, digits_to_tell_apart, range_text, readable, short_number
from reduction.model.results import NOT_JSON, decided, public_result
from reduction.runtime.deadline import batches
from reduction.runtime.errors import printable
from reduction.terminal.console import yes_or_no
from reduction.terminal.tables import paragraph, table
from reduction.verification.replay import KEEPS_STATE
from reduction.verification.standard import left_out_text

_POINTS_SIDE_BY_SIDE = 5


@public_result
class FileRatio:
    """One of your formulas' exact ratio, or None if a limit came first. `file` is None if it came from no file."""

    file: str | None
    measured: Fraction | None
    attained: bool | None
    satisfiable: bool | None = field(metadata=NOT_JSON)


@public_result
class GapPoint:
    """`measured` is the least exact ratio over `formulas` unsatisfiable formulas, or None if a limit `stopped` one.

    `files` has the ratio of each of your own formulas. The claim `holds` unless an unsatisfiable formula is motivating
    for the claimed ratio, or a satisfiable one is not for 1/β. In that second case `counterexample` is the satisfiable
    formula, and there is no gap to measure. `at_bound` says that ε is the gadget's bound itself. The claim stops short
    of that, so `holds` is None there.

    The standard formulas are always tested, but for those `left_out` as too large. If your own formulas are measured,
    an unsatisfiable standard one that fails is the `counterexample` too. If the formula that fails passes in a new
    process, the gadget seemingly `keeps_state` between calls.
    """

    gadget: str
    beta: Fraction
    epsilon: Fraction
    at_bound: bool
    claimed: Fraction | None
    holds: bool | None = None

    measured: Fraction | None = None
    attained: bool | None = None
    formulas: int = 0
    files: list[FileRatio] = field(default_factory=list)
    left_out: int = 0

    counterexample: list[list[int]] | None = None
    keeps_state: bool = False
    stopped: str | None = None
    warnings: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        """Say whether the claim holds. At the bound there is none to fail."""
        return decided(True if self.at_bound and not self.stopped else self.holds, self.stopped)


@public_result
class TableRow:
    """One file at one point, for `--csv`. Without files, the row has the least ratio of the standard formulas."""

    file: str | None
    measured: Fraction | None
    attained: bool | None
    satisfiable: bool | None
    gadget: str
    beta: Fraction
    epsilon: Fraction
    at_bound: bool
    claimed: Fraction | None
    warnings: list[str]


def table_rows(points: Sequence[GapPoint]) -> Iterator[TableRow]:
    """Yield a row for each point and file."""
    for point in points:
        shared = {name: getattr(point, name) for name in ("gadget", "beta", "epsilon", "at_bound", "claimed")}
        for one in point.files or [
            FileRatio(file=None, measured=point.measured, attained=point.attained, satisfiable=False)
        ]:
            warnings = [warning for warning in point.warnings if warning.startswith(f"{one.file}: ")]
            yield TableRow(**vars(one), **shared, warnings=warnings)


def gap_lines(points: Sequence[GapPoint]) -> Iterator[str]:
    """Yield each file's ratios, the table of claimed and measured ones, and any formula that beats the claim."""
    yield from (f"gadget {printable(points[0].gadget)}", "")
    if len(points[0].files) > 1:
        yield from _ratio_of_each_file(points)
    count = range_text([point.formulas for point in points if point.formulas] or [0])
    bound = " The claim stops short of the bound on epsilon." if any(point.at_bound for point in points) else ""
    yield from (
        *paragraph(f"The least exact ratio over {count} unsatisfiable formula(s), beside the claim.{bound}"),
        "",
    )
    rows = [("beta", "epsilon", "claimed", "holds", "measured")]
    for point in points:
        digits = digits_to_tell_apart([point.claimed, point.measured], 8)
        claimed = "-" if point.claimed is None else decimal_text(point.claimed, digits)
        holds = "bound" if point.at_bound else yes_or_no(point.holds)
        measured = "-" if point.measured is None else readable(point.measured, digits)
        rows.append((brief(point.beta), brief(point.epsilon), claimed, holds, measured))
    yield from table(rows)
    if left_out := max(point.left_out for point in points):
        yield from ("", *paragraph(f"{'Up to ' if len(points) > 1 else ''}{left_out_text(left_out)}."))
    yield from _failures(points)


def _ratio_of_each_file(points: Sequence[GapPoint]) -> Iterator[str]:
    """Yield tables with a row for each file, and a column for each point."""
    digits = digits_to_tell_apart([1, *(one.measured for point in points for one in point.files)])
    names = [printable(display_name(one.file or "")) for one in points[0].files]
    for some in batches(points, _POINTS_SIDE_BY_SIDE):
        columns = [["beta", "epsilon", *names]]
        for point in some:
            ratios = ("-" if one.measured is None else short_number(one.measured, digits) for one in point.files)
            columns.append([brief(point.beta), brief(point.epsilon), *ratios])
        yield from (*table(list(zip(*columns))), "")


def _failures(points: Sequence[GapPoint]) -> Iterator[str]:
    """Yield a paragraph for each kind of failure that the table alone does not show."""
    if stateful := [point for point in points if point.keeps_state]:
        yield from ("", *paragraph(f"A formula fails at beta {_betas(stateful)}. {KEEPS_STATE}"))
    replayable = [point for point in points if point.counterexample is not None and not point.keeps_state]
    if beaten := [point for point in replayable if point.measured is not None]:
        yield ""
        yield from paragraph(
            f"At beta {brief(beaten[0].beta)} the claim holds on your formulas, but she gets through the graph of the "
            f"unsatisfiable formula {clauses_text(beaten[0].counterexample or [])}. `pathfence verify` on it says how."
        )
    if failing := [point for point in replayable if point.measured is None and not point.stopped]:
        formula = clauses_text(failing[0].counterexample or []) or "the empty one"
        yield ""
        yield from paragraph(
            f"There is no gap at beta {_betas(failing)}: a satisfiable formula's graph is not motivating for the "
            f"reward 1/beta. The first such formula is {formula}. `pathfence verify` on it says why."
        )


def _betas(points: Sequence[GapPoint]) -> str:
    return ", ".join(dict.fromkeys(brief(point.beta) for point in points))
