"""`compare`: what penalties are worth on one graph, beside doing nothing and beside removing edges."""

from collections.abc import Iterable
from fractions import Fraction

from reduction.analysis.solve import approximate, optimize, prohibit
from reduction.formats.graph_input import GraphInput, as_task_graph
from reduction.model.agent import simulate
from reduction.model.nameless_graph import Configuration
from reduction.model.numbers import Number, exact_list
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.options import option
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import grace_period, time_limit
from reduction.solver.prohibition import MAX_STATES


@public_result()
class Comparison:
    """The reward that she needs with each kind of help. One is None if a limit came first, and `stopped` says which.

    That for `penalties` is an infimum. If it is not `attained`, she needs a little more.
    """

    beta: Fraction
    unaided: Fraction | None
    prohibition: Fraction | None
    penalties: Fraction | None
    approx: Fraction | None
    attained: bool | None
    stopped: str | None
    lenient: Fraction | None = None


def compare(
    graph: GraphInput,
    beta: Number | Iterable[Number] | None = None,
    *,
    timeout: float | None = None,
    max_states: int = MAX_STATES,
    on_progress: Progress = lambda done, total: None,
) -> list[Comparison]:
    """Find the reward that she needs with each kind of help, at each β. The timeout is for each method at each β."""
    betas = exact_list(beta, "beta")
    graph = as_task_graph(graph, beta=betas[0] if betas else None)
    graphs = [graph.with_values(beta=one) for one in betas] or [graph]
    rows: Rows[Comparison] = Rows()
    for one in graphs:
        on_progress(len(rows), len(graphs))
        rows.append(_compare(one, timeout, max_states))
    return rows


def _compare(graph: TaskGraph, timeout: float | None, max_states: int) -> Comparison:
    stopped: dict[str, str | None] = {}
    unaided = approx = lenient = prohibition = None
    try:
        with time_limit(timeout), grace_period():
            unaided = simulate(graph.dag, Configuration()).needed_reward
            approx = approximate(graph).reward
    except Undecided as limit:
        stopped["approx"] = str(limit)
    try:
        with time_limit(timeout), grace_period():
            lenient = approximate(graph, method="lenient").reward
    except Undecided as limit:
        stopped["lenient"] = str(limit)
    try:
        subgraph = prohibit(graph, timeout=timeout, max_states=max_states)
        prohibition, stopped["prohibition"] = subgraph.optimum, subgraph.stopped
    except InputError:
        stopped["prohibition"] = f"it needs more than the limit of {max_states:,} states; raise {option('max_states')}"
    best = optimize(graph, timeout=timeout)
    stopped["penalties"] = best.stopped
    reasons = "; ".join(f"{method}: {reason}" for method, reason in stopped.items() if reason)
    return Comparison(graph.beta, unaided, prohibition, best.optimum, approx, best.attained, reasons or None, lenient)
