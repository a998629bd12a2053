"""`compare`: what penalties are worth on one graph, beside doing nothing and beside removing edges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from reduction.commands.solve.methods import approximate, optimize, prohibit
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.formats.graphs.rules import GraphOptions
from reduction.model.agent import simulate
from reduction.model.dag import Configuration
from reduction.model.numbers import Number, decimal_text, digits_to_tell_apart, exact_list
from reduction.model.results import Rows, decided, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.arguments import whole_limit
from reduction.runtime.deadline import Progress, grace_period, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, option
from reduction.solver.goal import APPROXIMATIONS
from reduction.solver.prohibition import MAX_STATES
from reduction.terminal.console import Console, load_graph
from reduction.terminal.tables import paragraph, short_or_dash, table


@public_result
class Comparison:
    """The reward that she needs with each kind of help. One is None if a limit came first, and `stopped` says which.

    That for `penalties` is an infimum. If it is not `attained`, she needs a little more.
    """

    beta: Fraction
    unaided: Fraction | None
    prohibition: Fraction | None
    penalties: Fraction | None
    attained: bool | None
    lenient: Fraction | None
    approx: Fraction | None
    stopped: str | None

    def __bool__(self) -> bool:
        return decided(None if self.stopped else True, self.stopped)


def compare(
    graph: GraphInput,
    beta: Number | Iterable[Number] | None = None,
    *,
    timeout: float | None = None,
    max_states: int = MAX_STATES,
    on_progress: Progress = lambda done, total: None,
) -> list[Comparison]:
    """Find the reward that she needs with each kind of help: none, removed edges, and penalties.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        beta: One present bias β or several, in place of the graph's own.
        timeout: The time limit in seconds, for each method at each β.
        max_states: The limit on the states that prohibition may go through.
        on_progress: A function that is told (done, total) as the work goes on.

    Returns:
        A `Comparison` for each β. A value is None where a limit came first.

    Raises:
        InputError: The graph or an argument is bad.

    Example:
        >>> import pathfence
        >>> (row,) = pathfence.compare(pathfence.figure1())
        >>> row.penalties < row.prohibition <= row.unaided
        True
    """
    max_states = whole_limit(max_states, "max_states")
    betas = exact_list(beta, "beta")
    graph = as_task_graph(graph, beta=betas[0] if betas else None)
    graphs = [graph.with_values(beta=one) for one in betas] or [graph]
    return Rows(_compare(one, timeout, max_states) for one in with_progress(graphs, on_progress))


def run(
    console: Console, file: str, betas: Sequence[Fraction], max_states: int, timeout: float | None, **options: Any
) -> None:
    """Run `pathfence compare`: print the reward that she needs under each kind of help, at each β."""
    with time_limit(timeout):
        graph = load_graph(console, file, GraphOptions(betas[0] if betas else None, **options))
    rows = compare(graph, betas, timeout=timeout, max_states=max_states, on_progress=console.counting("values of beta"))
    console.results(rows, _table(rows))
    if stopped := next((row.stopped for row in rows if row.stopped), None):
        raise Undecided(stopped)


def _compare(graph: TaskGraph, timeout: float | None, max_states: int) -> Comparison:
    """Work out, at the graph's β, the reward that she needs unaided and under each kind of help.

    Each method has the time limit to itself. One that runs out leaves its value empty.
    """
    stopped: dict[str, str | None] = {}
    needs: dict[str, Fraction] = {}
    for method in APPROXIMATIONS:
        try:
            with time_limit(timeout), grace_period():
                needs["unaided"] = simulate(graph.dag, Configuration()).needed_reward
                needs[method] = approximate(graph, method=method).reward
        except Undecided as limit:
            stopped[method] = str(limit)
    unaided = needs.get("unaided")
    approx = needs.get("approx")
    lenient = needs.get("lenient")
    prohibition = None
    try:
        subgraph = prohibit(graph, timeout=timeout, max_states=max_states)
        prohibition = subgraph.optimum
        stopped["prohibition"] = subgraph.stopped
    except InputError:
        stopped["prohibition"] = f"it needs more than the limit of {max_states:,} states; raise {option('max_states')}"
    best = optimize(graph, timeout=timeout)
    stopped["penalties"] = best.stopped
    reasons = "; ".join(f"{method}: {reason}" for method, reason in stopped.items() if reason)
    return Comparison(
        beta=graph.beta,
        unaided=unaided,
        prohibition=prohibition,
        penalties=best.optimum,
        approx=approx,
        attained=best.attained,
        stopped=reasons or None,
        lenient=lenient,
    )


def _table(rows: Sequence[Comparison]) -> Iterator[str]:
    """Yield the table of the rewards that she needs, with a row for each β, and its legend."""
    cells = [["beta", "unaided", "prohibition", "penalties", "lenient", "approx", "penalties save"]]
    for row in rows:
        needs = row.unaided, row.prohibition, row.penalties, row.lenient, row.approx
        digits = digits_to_tell_apart(needs)
        unaided, prohibition, penalties, *quick = (short_or_dash(need, digits) for need in needs)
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
