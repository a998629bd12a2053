"""What `solve --explain`, `solve --path` and `compare` print."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from reduction.analysis.compare import Comparison
from reduction.analysis.explain import Explanation, FencedNode
from reduction.model.names import printable
from reduction.model.numbers import decimal_text, digits_to_tell_apart, short_number
from reduction.model.task_graph import Penalties, TaskGraph
from reduction.terminal.tables import labelled, paragraph, table

_SHOWN_FENCES = 4
_SHOWN_ROUNDS = 60


def explanation(graph: TaskGraph, why: Explanation) -> Iterator[str]:
    step, beta = why.step, graph.beta
    cost = graph.cost(step.source, step.target)
    sum_text = f"{short_number(cost)} + {short_number(beta)} × {short_number((step.looks - cost) / beta)}"
    yield from ("", f"Why she needs {'' if why.attained else 'more than '}{short_number(why.optimum)}:")
    facts = [
        ("dearest step", graph.route_text([step.source, step.target])),
        ("looks like", f"{sum_text} = {short_number(step.looks)}, which is beta times {short_number(why.optimum)}"),
        ("her plan", graph.route_text(why.plan, most=10)),
        *_fences(graph, why.fences),
    ]
    if why.blocking and why.unfenced_plan != why.plan:
        facts += [("spoilt plan", graph.route_text(why.unfenced_plan, most=10)), *_fences(graph, why.blocking)]
    for label, text in facts:
        yield from labelled(f"  {label:<15}", text, 17)
    if why.fences or why.blocking:
        little = "" if why.attained else " Each must be a little higher than shown."
        yield from paragraph(
            f"A fence keeps her on the path when she gets there, but makes earlier plans dearer.{little}", 2
        )


def _fences(graph: TaskGraph, fences: Penalties) -> list[tuple[str, str]]:
    lines = [
        f"+{short_number(extra)} on {graph.route_text(edge)}" for edge, extra in islice(fences.items(), _SHOWN_FENCES)
    ]
    if len(fences) > _SHOWN_FENCES:
        lines.append(f"... and {len(fences) - _SHOWN_FENCES:,} more (all with --json)")
    return [("" if at else "  its fences", line) for at, line in enumerate(lines or ["none"])]


def blackboard(graph: TaskGraph, rounds: Sequence[FencedNode]) -> Iterator[str]:
    yield from paragraph(
        "PathAndFence goes from the target backward, and raises each other edge until it looks dearer than her step."
    )
    rows = [("at", "edge to", "looks like", "fence", "distance then")]
    for one in rounds[:_SHOWN_ROUNDS]:
        name, others = printable(graph.label(one.node)), one.others[:_SHOWN_FENCES]
        show = partial(short_number, digits=digits_to_tell_apart([one.looks, *(other.looks for other in others)]))
        rows.append((name, printable(graph.label(one.target)), show(one.looks), "her step", show(one.distance)))
        for other in others:
            fence = "none" if other.looks > one.looks else f"over {short_number(other.extra)}"
            rows.append(("", printable(graph.label(other.target)), show(other.looks), fence, ""))
        if len(one.others) > _SHOWN_FENCES:
            rows.append(("", f"... {len(one.others) - _SHOWN_FENCES:,} more", "", "", ""))
    yield from ("", *table(rows))
    if len(rounds) > _SHOWN_ROUNDS:
        yield f"... and {len(rounds) - _SHOWN_ROUNDS:,} more nodes (all with --json)"
    yield ""


def comparison(rows: Sequence[Comparison]) -> Iterator[str]:
    cells = [["beta", "unaided", "prohibition", "penalties", "lenient", "approx", "penalties save"]]
    for row in rows:
        needs = row.unaided, row.prohibition, row.penalties, row.lenient, row.approx
        digits = digits_to_tell_apart(needs)
        unaided, prohibition, penalties, *quick = (
            "-" if need is None else short_number(need, digits) for need in needs
        )
        saved = "-"
        if row.prohibition and row.penalties is not None:
            saved = f"{decimal_text(100 * (1 - row.penalties / row.prohibition), 3)}%"
        cells.append(
            [str(row.beta), unaided, prohibition, penalties + ("*" if row.attained is False else ""), *quick, saved]
        )
    yield from ("The reward that she needs:", "", *table(cells), "")
    yield from paragraph(
        "Prohibition removes edges, and penalties make them dearer. Both are the best possible, and the last column "
        "compares them. lenient and approx are fast ways to set penalties, within a factor of 1.91 and of 2."
    )
    if any(row.attained is False for row in rows):
        yield "* not attained: every higher reward works, and this one does not"
