"""What a search did, in words: one line of counts, and a table of its events."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain

from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.task_graph import Node
from reduction.runtime.errors import count_text, printable
from reduction.terminal.tables import paragraph, table
from reduction.verification.search_report import MAX_COUNT, SearchReport, TraceEvent

Label = Callable[[Node], str]

_SHOWN_ROWS = 30
_SHOWN_NODES = 6

_KINDS = {
    "ending": "An ending is the last part of a path. In each one below, or on the way to it, she meets a step that "
    "looks dearer than that. So all paths with that ending are ruled out.",
    "nogood": "A nogood is a set of nodes or edges. With all of them on her path, a step looks dearer than that.",
    "path": "A path is a whole one, on which PathAndFence has run.",
}
_FORCED = (
    "Paths without the forced nodes fail for reasons that the look-ahead has found before. On the others, the fences "
    "of those nodes make the step too dear."
)
_CONDITION = "What a step looks like holds if she bears every later step. If she does not, the path fails anyway."


def search_line(report: SearchReport, motivating: bool | None) -> str:
    """Say how many paths there are, and how they were ruled out. `motivating` is the search's answer."""
    paths = f"{report.method}: {_paths_text(report.paths)} path{'' if report.paths == 1 else 's'}"
    return paths + _COUNTS.get(report.method, _plain_counts)(report, motivating)


def _ending_counts(report: SearchReport, motivating: bool | None) -> str:
    outcome = {
        False: "all ruled out",
        True: f"{_paths_text(report.ruled_out)} ruled out before one worked",
        None: "not all ruled out",  # most go in the first moment, so a count would pass for progress
    }[motivating]
    return f", {outcome}; PathAndFence and a look-ahead ran on {_counted(report.fenced, 'ending')}"


def _nogood_counts(report: SearchReport, motivating: bool | None) -> str:
    outcome = "all ruled out" if motivating is False else "narrowed down"
    picked = f"a SAT solver picked {f'{report.fenced:,}' if report.fenced else 'none'} for PathAndFence"
    return f", {outcome} by bounds and {_counted(report.nogoods or 0, 'nogood')}; {picked}"


def _plain_counts(report: SearchReport, motivating: bool | None) -> str:
    return f"; PathAndFence ran {_counted(report.fenced, 'time')}"


_COUNTS = {"enumerate": _ending_counts, "learn": _nogood_counts}


def trace_lines(trace: Sequence[TraceEvent], events: int, accepted: Fraction, label: Label = str) -> Iterator[str]:
    """Show the first of so many `events` as a table. She bears a step that looks like at most `accepted`.

    If they do not all fit, the endings that fail at once share one row.
    """
    summed = list(filter(_fails_at_once, trace)) if events > _SHOWN_ROWS else []
    others = [event for event in trace if not _fails_at_once(event)] if summed else trace
    shown = others[: _SHOWN_ROWS - bool(summed)]
    digits = digits_to_tell_apart([accepted, *(event.step.looks for event in chain(summed, shown) if event.step)])
    yield ""
    yield from paragraph(f"She bears a step that looks like at most {short_number(accepted, digits)}.", 2)
    if not trace:
        yield from paragraph("The search has no event to show: no ending, nogood or path has failed.", 2)
        return
    for sentences in _legend([*summed, *shown]):
        yield from paragraph(sentences, 2)
    rows = [_summed_row(summed, accepted, digits)] if summed else []
    rows += [_row(event, accepted, digits, label) for event in shown]
    titles = [title for title in rows[0] if title not in ("paths", "forced") or any(row[title] for row in rows)]
    yield ""
    yield from table([titles, *([row[title] for title in titles] for row in rows)], indent=2)
    if left_out := events - len(summed) - len(shown):
        stored = "all with --json" if events == len(trace) else f"the JSON has the first {len(trace):,}"
        yield f"  ... and {left_out:,} more ({stored})"


def _fails_at_once(event: TraceEvent) -> bool:
    """Say whether an ending fails by itself, at the step out of its first node or onto it, as a dead end does."""
    if event.kind != "ending" or event.step is None or event.forced:
        return False
    return event.nodes[0] in (event.step.source, event.step.target)


def _legend(events: Sequence[TraceEvent]) -> Iterator[str]:
    """Explain what the rows for these events say."""
    kinds = {event.kind for event in events}
    yield from (text for kind, text in _KINDS.items() if kind in kinds)
    if any(event.forced for event in events):
        yield _FORCED
    if any(event.step for event in events):
        yield _CONDITION


def _row(event: TraceEvent, accepted: Fraction, digits: int, label: Label) -> dict[str, str]:
    """Return one event's cells, by their columns."""
    if event.step:
        step = printable(f"{label(event.step.source)} -> {label(event.step.target)}")
    else:
        step = "none: it works" if event.kind == "path" else "no single one"
    return {
        "event": event.kind,
        "nodes": _listed(_members(event, label)),
        "paths": _paths_text(event.paths) if event.kind == "ending" else "",
        "forced": _listed(list(map(label, event.forced or []))),
        "the step that fails": step,
        "looks like": _bound_text(event.step.looks, accepted, digits) if event.step else "",
    }


def _summed_row(endings: Sequence[TraceEvent], accepted: Fraction, digits: int) -> dict[str, str]:
    """Return the cells of the one row for all endings that fail at once."""
    counts = [ending.paths for ending in endings if ending.paths is not None]
    least = min(ending.step.looks for ending in endings if ending.step)
    return {
        "event": "ending",
        "nodes": f"{len(endings):,} that fail at once, such as dead ends",
        "paths": _paths_text(sum(counts) if len(counts) == len(endings) else None),
        "forced": "",
        "the step that fails": "at the first node",
        "looks like": _bound_text(least, accepted, digits),
    }


def _members(event: TraceEvent, label: Label) -> list[str]:
    """Name the event's nodes. Those that a nogood holds as the ends of an edge are named as that edge."""
    edges = event.edges or []
    ends = set(chain.from_iterable(edges))
    nodes = [label(node) for node in event.nodes if node not in ends]
    return [*nodes, *(f"{label(source)} -> {label(target)}" for source, target in edges)]


def _listed(names: list[str]) -> str:
    if len(names) > _SHOWN_NODES:
        names = [*names[: _SHOWN_NODES - 2], "...", names[-1]]
    return ", ".join(map(printable, names))


def _bound_text(looks: Fraction, accepted: Fraction, digits: int) -> str:
    # A fence must do more than tie, so a step can fail although its bound is just what she bears.
    return f"{'at least' if looks > accepted else 'more than'} {short_number(looks, digits)}"


def _paths_text(count: int | None) -> str:
    return "over 10^100" if count is None or count > MAX_COUNT else count_text(count, MAX_COUNT + 1)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
