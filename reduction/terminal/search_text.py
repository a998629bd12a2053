"""What a search did, in words: one line of counts, and a table of its events."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.task_graph import Node
from reduction.runtime.errors import count_text, printable
from reduction.terminal.tables import paragraph, table
from reduction.verification.search_report import MAX_COUNT, SearchReport, TraceEvent

Label = Callable[[Node], str]

_SHOWN_EVENTS = 30
_SHOWN_NODES = 6

_LEGENDS = {
    "enumerate": "An ending is the last part of a path. If it makes a step look dearer than that, in it or on "
    "the way to it, then all paths with that ending are ruled out. The table leaves out endings that passed.",
    "learn": "A nogood is a set of nodes. If all of them are on her path, a step looks dearer than that.",
}
_NO_EVENTS = {
    "enumerate": "No ending has failed.",
    "learn": "No nogood was found, and no path was picked. To see the steps that fail, try --method enumerate.",
}


def search_line(report: SearchReport, motivating: bool | None) -> str:
    """Say how many paths there are, and how they were ruled out. `motivating` is the search's answer."""
    paths = f"{report.method}: {_paths_text(report.paths)} path{'' if report.paths == 1 else 's'}"
    if report.nogoods is None:
        share = "all" if motivating is False else _paths_text(report.ruled_out)
        endings = _counted(report.fenced, "ending")
        return f"{paths}, {share} ruled out{' before one worked' if motivating else ''}; PathAndFence tried {endings}"
    outcome = "all ruled out" if motivating is False else "narrowed down"
    picked = f"a SAT solver picked {f'{report.fenced:,}' if report.fenced else 'none'} for PathAndFence"
    return f"{paths}, {outcome} by bounds and {_counted(report.nogoods, 'nogood')}; {picked}"


def trace_lines(
    method: str, trace: Sequence[TraceEvent], events: int, accepted: Fraction, label: Label = str
) -> Iterator[str]:
    """Show the first of so many `events` as a table. She bears a step that looks like at most `accepted`."""
    shown = trace[:_SHOWN_EVENTS]
    digits = digits_to_tell_apart([accepted, *(event.step.looks for event in shown if event.step)])
    yield ""
    yield from paragraph(f"She bears a step that looks like at most {short_number(accepted, digits)}.", 2)
    if not shown:
        yield from paragraph(_NO_EVENTS[method], 2)
        return
    yield from paragraph(_LEGENDS[method], 2)
    rows = [["event", "nodes", "paths", "the step that fails", "looks like"]]
    for event in shown:
        paths = _paths_text(event.paths) if event.kind == "ending" else ""
        rows.append([event.kind, _nodes_text(event, label), paths, *_step_cells(event, accepted, digits, label)])
    if method == "learn":
        rows = [[kind, nodes, *step] for kind, nodes, _, *step in rows]
    yield ""
    yield from table(rows, indent=2)
    if events > len(shown):
        stored = "all with --json" if events == len(trace) else f"the JSON has the first {len(trace):,}"
        yield f"  ... and {events - len(shown):,} more ({stored})"


def _step_cells(event: TraceEvent, accepted: Fraction, digits: int, label: Label) -> tuple[str, str]:
    if event.step is None:
        return "none: it works" if event.kind == "path" else "no single one", ""
    step = event.step
    # A fence must do more than tie, so a step can fail although its bound is just what she bears.
    bound = "at least" if step.looks > accepted else "more than"
    return printable(f"{label(step.source)} -> {label(step.target)}"), f"{bound} {short_number(step.looks, digits)}"


def _nodes_text(event: TraceEvent, label: Label) -> str:
    nodes = list(map(label, event.nodes))
    if len(nodes) > _SHOWN_NODES:
        nodes = [*nodes[: _SHOWN_NODES - 2], "...", nodes[-1]]
    return ", ".join(map(printable, nodes))


def _paths_text(count: int | None) -> str:
    return "over 10^100" if count is None else count_text(count, MAX_COUNT + 1)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
