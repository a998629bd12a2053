"""How the marks of `score` read: a row for each instance of one solver, or a row for each of several solvers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from reduction.commands.score.marks import Score
from reduction.commands.score.verdict import OUTCOMES
from reduction.formats.file_access import display_name
from reduction.model.numbers import decimal_text, digits_to_tell_apart
from reduction.runtime.errors import printable
from reduction.terminal.console import coloured
from reduction.terminal.tables import YES_NO, paragraph, table
from reduction.verification.phrases import listed

_NAMED = 3  # instances that share a reason


def score_lines(rows: Sequence[Score]) -> Iterator[str]:
    """Yield the marks of one solver, or the comparison of several."""
    return _comparison(rows) if rows[0].solver else _marks(rows)


def _marks(rows: Sequence[Score]) -> Iterator[str]:
    """Yield the table of marks, the reasons, and the totals."""
    colours = {"verified": "confirmed", "right": "confirmed", "open": "undecided"}
    timed = _seconds(rows)
    cells = [["instance", "expected", "answer", "outcome", "ratio", "seconds", "source"]]
    for row in rows:
        outcome = coloured(row.outcome, colours.get(row.outcome, "refuted"))
        ratio = "-" if row.ratio is None else _ratio_text(row.ratio)
        seconds = "-" if row.seconds is None else f"{row.seconds:.2f}"
        answers = YES_NO[row.expected], YES_NO[row.motivating]
        cells.append([printable(row.file), *answers, outcome, ratio, seconds, printable(row.source or "-")])
    columns = [column for at, column in enumerate(zip(*cells)) if at < 4 or set(column[1:]) != {"-"}]
    numbers = [at for at, column in enumerate(columns) if column[0] in ("ratio", "seconds")]
    yield from (*table(list(zip(*columns)), right=numbers), "")
    yield from _reasons(rows)
    counts = Counter(row.outcome for row in rows)
    total = f"; {sum(timed):.2f} s in all, and at most {max(timed):.2f} s" if timed else ""
    yield f"{len(rows):,} instance(s): {', '.join(f'{counts[one]:,} {one}' for one in OUTCOMES if counts[one])}{total}"
    if ratios := _ratios(rows):
        mean = decimal_text(_mean(ratios), 5)
        worst = decimal_text(max(ratios), 5)
        yield f"ratio on {len(ratios):,} satisfiable instance(s): mean {mean}, worst {worst}; 1 is perfect"


def _comparison(rows: Sequence[Score]) -> Iterator[str]:
    """Yield each solver's counts of outcomes, also by size if there are several, and why any answer is wrong."""
    by_solver = defaultdict(list)
    for row in rows:
        by_solver[printable(display_name(row.solver or ""))].append(row)
    sizes = sorted({row.variables or 0 for row in rows})
    lines = []
    for solver, own in by_solver.items():
        lines.append({"solver": solver, "vars": "all" if len(sizes) > 1 else "-", **_counts(own)})
        for size in sizes if len(sizes) > 1 else ():
            lines.append({"solver": "", "vars": f"{size:,}", **_counts([r for r in own if r.variables == size])})
    empty = {title: {"-", "0"} if title == "contradicts" else {"-"} for title in lines[0]}
    titles = [title for title in lines[0] if not {line[title] for line in lines} <= empty[title]]
    numbers = [at for at, title in enumerate(titles) if title not in ("solver", "why open")]
    yield from table([titles, *([line[title] for title in titles] for line in lines)], right=numbers)
    for solver, own in by_solver.items():
        if faulty := [row for row in own if row.outcome in ("wrong", "contradicts")]:
            yield from ("", f"{solver}:", *_reasons(faulty, indent=2))


def _counts(rows: Sequence[Score]) -> dict[str, str]:
    """Return the cells that sum up these marks, by their columns."""
    counts = Counter(row.outcome for row in rows)
    ratios = _ratios(rows)
    timed = _seconds(rows)
    causes = Counter(row.why_open for row in rows if row.why_open)
    return {
        "total": f"{len(rows):,}",
        **{outcome: f"{counts[outcome]:,}" for outcome in OUTCOMES},
        "mean ratio": _ratio_text(_mean(ratios)) if ratios else "-",
        "seconds": f"{sum(timed):.2f}{'' if len(timed) == len(rows) else f' for {len(timed):,}'}" if timed else "-",
        "why open": ", ".join(f"{count:,} {cause}" for cause, count in causes.most_common()) or "-",
    }


def _reasons(rows: Sequence[Score], indent: int = 0) -> Iterator[str]:
    """Yield each reason once, with the instances that have it. Those that differ only in a reward count as one."""
    by_reason = defaultdict(list)
    for row in rows:
        if row.reason:
            by_reason[row.gist or row.reason].append(row)
    for gist, same in by_reason.items():
        names = listed([row.file for row in same], _NAMED)
        reason = same[0].reason if len({row.reason for row in same}) == 1 else gist
        yield from paragraph(printable(f"{names}: {reason}"), indent, indent + 2)


def _seconds(rows: Sequence[Score]) -> list[float]:
    return [row.seconds for row in rows if row.seconds is not None]


def _ratios(rows: Sequence[Score]) -> list[Fraction]:
    """List the ratios on the satisfiable instances. Only there is the best one known."""
    return [row.ratio for row in rows if row.expected and row.ratio is not None]


def _mean(ratios: Sequence[Fraction]) -> Fraction:
    return sum(ratios, Fraction(0)) / len(ratios)


def _ratio_text(ratio: Fraction) -> str:
    return decimal_text(ratio, digits_to_tell_apart([ratio, 1], 5))
