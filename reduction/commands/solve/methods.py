"""The designer's questions about any task graph. Every answer is confirmed by simulating the agent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field, replace
from fractions import Fraction

from reduction.commands.solve.explain import Explanation, FencedNode, explain_path, fence_node_by_node
from reduction.formats.evidence_files import CertificateData, make_certificate, make_optimum_certificate
from reduction.formats.graphs.reading import GraphInput, as_task_graph
from reduction.model.agent import simulate
from reduction.model.dag import Configuration
from reduction.model.numbers import Number, exact
from reduction.model.results import EDGES, HIDDEN, NODES, UNLESS_DEFAULT, decided, public_result
from reduction.model.task_graph import Edge, Node, Penalties, TaskGraph, present_bias
from reduction.runtime.arguments import whole_limit
from reduction.runtime.deadline import gc_paused, grace_period, time_limit
from reduction.runtime.errors import InputError, Undecided, check_choice, option
from reduction.solver import path_and_fence as algorithm
from reduction.solver.goal import APPROXIMATIONS, Goal, Search, Witness
from reduction.solver.grid import Grid
from reduction.solver.lenient import guarantee_at, lenient_fences
from reduction.solver.minmax import minmax_path, minmax_path_approx
from reduction.solver.one_path import confirm, tied_fences
from reduction.solver.optimum import Infimum, find_infimum, infimum_of_path
from reduction.solver.prohibition import MAX_STATES, best_subgraph
from reduction.solver.searches import make_search, refute
from reduction.solver.tally import Tally
from reduction.verification.search_report import SearchReport, TraceEvent, begin_tally, with_report


@public_result
class Decision:
    """Whether some penalties motivate her for the reward. Past a limit, `motivating` is None and `stopped` says why."""

    motivating: bool | None
    reward: Fraction
    path: list[Node] | None = field(default=None, metadata=NODES)
    penalties: Penalties | None = None
    certificate: CertificateData | None = field(default=None, metadata=HIDDEN)
    explanation: Explanation | None = field(default=None, metadata=UNLESS_DEFAULT)
    search: SearchReport | None = field(default=None, compare=False)
    trace: list[TraceEvent] | None = field(default=None, metadata=UNLESS_DEFAULT)
    events: int | None = field(default=None, metadata=UNLESS_DEFAULT)
    stopped: str | None = None

    def __bool__(self) -> bool:
        return decided(self.motivating, self.stopped)


@public_result
class Optimum:
    """The least reward, which lies from `lower` to `upper`. The penalties motivate her for `reward`."""

    optimum: Fraction | None = None
    attained: bool | None = None
    lower: Fraction = Fraction(0)
    upper: Fraction | None = None
    path: list[Node] | None = field(default=None, metadata=NODES)
    penalties: Penalties | None = None
    reward: Fraction | None = None
    stopped: str | None = None
    explanation: Explanation | None = field(default=None, metadata=UNLESS_DEFAULT)
    steps: list[FencedNode] | None = field(default=None, metadata=UNLESS_DEFAULT)
    certificate: CertificateData | None = field(default=None, metadata=HIDDEN)

    def __bool__(self) -> bool:
        return decided(None if self.optimum is None else True, self.stopped)


@public_result
class Approximation:
    """No reward below `lower` motivates her. The penalties need `reward`, which is at most twice that.

    The lenient method also gives her `path`, and its `guarantee`: the factor that takes the place of 2.
    """

    lower: Fraction
    reward: Fraction
    penalties: Penalties
    path: list[Node] | None = field(default=None, metadata=NODES | UNLESS_DEFAULT)
    guarantee: Fraction | None = field(default=None, metadata=UNLESS_DEFAULT)


@public_result
class Prohibition:
    """Without the `removed` edges she needs `optimum`, the least of any subgraph. Both are None if `stopped`."""

    optimum: Fraction | None
    removed: list[Edge] | None = field(metadata=EDGES)
    stopped: str | None = None

    def __bool__(self) -> bool:
        return decided(None if self.optimum is None else True, self.stopped)


def solve(
    graph: GraphInput,
    reward: Number | None = None,
    *,
    method: str = "learn",
    timeout: float | None = None,
    certify: bool = False,
    explain: bool = False,
    beta: Number | None = None,
    trace: bool = False,
) -> Decision:
    """Decide whether some penalties motivate her for a reward. This is the paper's problem MCC.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        reward: The reward, in place of the graph's own.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds.
        certify: Also return a `certificate` for `check`.
        explain: Also return an `explanation` of the least reward.
        beta: The present bias β, in place of the graph's own.
        trace: Also return a `trace` of the search's first 1,000 events.

    Returns:
        A `Decision`. If time ran out, its `motivating` is None.

    Raises:
        InputError: The graph or an argument is bad, or there is no reward.

    Example:
        >>> import pathfence
        >>> graph = pathfence.figure3()
        >>> pathfence.solve(graph, 5).motivating, pathfence.solve(graph, "5.01").motivating
        (False, True)
    """
    graph = as_task_graph(graph, beta).with_values(reward=reward)
    if graph.reward is None:
        raise InputError("the graph has no reward; give one, or ask for the optimum")
    search = make_search(method, graph.dag, certify)
    tally = None
    try:
        with time_limit(timeout), gc_paused():
            tally = begin_tally(graph, trace)
            decision = _decide(graph, Goal(graph.reward), search, tally, certify)
            if explain:
                best = optimize(graph, method=method, explain=True)
                decision = replace(decision, explanation=best.explanation, stopped=best.stopped)
    except Undecided as limit:
        decision = Decision(motivating=None, reward=graph.reward, stopped=str(limit))
    return with_report(decision, method, graph, tally) if tally else decision


def _decide(graph: TaskGraph, goal: Goal, search: Search, tally: Tally, certify: bool) -> Decision:
    """Search for penalties that meet the goal, and return the answer by node names, with a certificate if asked."""
    witness = search.find(goal, tally)
    certificate = None
    if certify:
        certificate = make_certificate(graph, goal.reward, witness or refute(graph.dag, search, goal))
    if witness is None:
        return Decision(motivating=False, reward=goal.reward, certificate=certificate)
    path, penalties = _by_name(graph, confirm(graph.dag, witness))
    return Decision(motivating=True, reward=goal.reward, path=path, penalties=penalties, certificate=certificate)


def optimize(
    graph: GraphInput,
    *,
    method: str = "learn",
    timeout: float | None = None,
    path: Sequence[Node] | None = None,
    explain: bool = False,
    beta: Number | None = None,
    certify: bool = False,
) -> Optimum:
    """Find the infimum of the rewards for which some penalties motivate her, and whether any attain it.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds.
        path: Nodes on which she must be kept. The result's `steps` then show PathAndFence at work.
        explain: Also return an `explanation`: which step sets the optimum, and why.
        beta: The present bias β, in place of the graph's own.
        certify: Also return a `certificate` for `check`. It does not go with `path`.

    Returns:
        An `Optimum`. If time ran out, its `optimum` is None, and lies from `lower` to `upper`.

    Raises:
        InputError: The graph or an argument is bad.

    Example:
        >>> import pathfence
        >>> best = pathfence.optimize(pathfence.figure3())
        >>> best.optimum, best.attained
        (Fraction(5, 1), False)
    """
    if certify and path is not None:
        raise InputError(f"a certificate is about all paths, so it does not go with {option('path')}")
    graph = as_task_graph(graph, beta)
    dag = graph.dag
    chosen = None if path is None else graph.path(path)
    try:
        with time_limit(timeout), gc_paused():
            found = infimum_of_path(dag, chosen) if chosen else find_infimum(dag, make_search(method, dag))
            certificate = None
            try:
                certificate = _certify_optimum(graph, found) if certify and not found.stopped else None
            except Undecided as limit:
                found = replace(found, attained=None, stopped=str(limit))
            optimum = None if found.stopped else found.upper
            best = found.witness
            with grace_period():
                nodes, penalties = _by_name(graph, best)
                result = Optimum(
                    optimum=optimum,
                    attained=found.attained,
                    lower=found.lower,
                    upper=found.upper,
                    path=nodes,
                    penalties=penalties,
                    reward=best.reward,
                    stopped=found.stopped,
                    certificate=certificate,
                )
                if explain and not found.stopped:
                    why = explain_path(graph, best.path, best.configuration, bool(found.attained))
                    result = replace(result, explanation=why)
                return replace(result, steps=fence_node_by_node(graph, chosen)) if chosen else result
    except Undecided as limit:
        return Optimum(stopped=str(limit))


def _certify_optimum(graph: TaskGraph, found: Infimum) -> CertificateData:
    """Return a certificate of the optimum: penalties that reach it, and a proof that none do better."""
    attained = bool(found.attained)
    dag = graph.dag
    witness = found.witness if attained else tied_fences(Grid(dag), found.witness.path)
    return make_optimum_certificate(graph, attained, witness, refute(dag, None, Goal(found.upper, below=attained)))


def approximate(graph: GraphInput, *, beta: Number | None = None, method: str = "approx") -> Approximation:
    """Find good penalties in linear time.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        beta: The present bias β, in place of the graph's own.
        method: "approx", the paper's Algorithm 2, comes within a factor of 2. "lenient" is no worse, and comes within
            1.000001 times `guarantee(beta)`.

    Returns:
        An `Approximation`, with the `reward` that its penalties need, and a `lower` bound on the optimum.

    Raises:
        InputError: The graph or an argument is bad.

    Example:
        >>> import pathfence
        >>> rough = pathfence.approximate(pathfence.figure1())
        >>> rough.lower <= rough.reward <= 2 * rough.lower
        True
    """
    check_choice("method", method, APPROXIMATIONS)
    graph = as_task_graph(graph, beta)
    dag = graph.dag
    with gc_paused():
        if method == "lenient":
            lower, witness = lenient_fences(dag)
            path, penalties = _by_name(graph, confirm(dag, witness))
            return Approximation(
                lower=lower, reward=witness.reward, penalties=penalties, path=path, guarantee=guarantee_at(dag.beta)
            )
        configuration = minmax_path_approx(dag, minmax := minmax_path(dag))
        return Approximation(
            lower=minmax.lower,
            reward=simulate(dag, configuration).needed_reward,
            penalties=graph.penalties(configuration),
        )


def guarantee(beta: Number) -> Fraction:
    """Give the factor within which the method "lenient" is sure to come.

    Args:
        beta: The present bias β.

    Returns:
        A Fraction. It is never above 1.91.

    Raises:
        InputError: β is not above 0 and at most 1.

    Example:
        >>> import pathfence
        >>> pathfence.guarantee("1/5")
        Fraction(347, 200)
    """
    return guarantee_at(present_bias(beta))


def prohibit(
    graph: GraphInput, *, timeout: float | None = None, max_states: int = MAX_STATES, beta: Number | None = None
) -> Prohibition:
    """Find the edges whose removal, with no penalties, lets her finish for the least reward.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        timeout: The time limit in seconds.
        max_states: The limit on the states that prohibition may go through.
        beta: The present bias β, in place of the graph's own.

    Returns:
        A `Prohibition`. If time ran out, its `optimum` is None.

    Raises:
        InputError: The graph or an argument is bad, or the graph needs more than `max_states`.

    Example:
        >>> import pathfence
        >>> pathfence.prohibit(pathfence.figure1()).optimum
        Fraction(4, 1)
    """
    graph = as_task_graph(graph, beta)
    dag = graph.dag
    try:
        with time_limit(timeout), gc_paused():
            best = best_subgraph(dag, whole_limit(max_states, "max_states"))
    except Undecided as limit:
        return Prohibition(optimum=None, removed=None, stopped=str(limit))
    gone = set(best.removed)
    rest = [[edge for edge in row if (node, edge[0]) not in gone] for node, row in enumerate(dag.out)]
    if simulate(dag.with_rows(rest), Configuration()).needed_reward != best.reward:
        raise AssertionError("the simulated agent contradicts the best subgraph")
    return Prohibition(
        optimum=best.reward, removed=[(graph.names[tail], graph.names[head]) for tail, head in best.removed]
    )


def path_and_fence(
    graph: GraphInput, path: Sequence[Node], epsilon: Number, *, beta: Number | None = None
) -> Penalties:
    """Run PathAndFence, the paper's Algorithm 1: find penalties that keep her on a path.

    Args:
        graph: A `TaskGraph`, a `networkx.DiGraph`, or a graph file.
        path: The nodes from the source to the target.
        epsilon: How much more reward she may need than under the best penalties for this path.
        beta: The present bias β, in place of the graph's own.

    Returns:
        A dictionary from each edge (source, target) that has a penalty to that penalty.

    Raises:
        InputError: The nodes are no path, ε is not positive, or the exact penalties would have too many digits.

    Example:
        >>> import pathfence
        >>> graph = pathfence.TaskGraph.from_edges([("s", "t", 2), ("s", "later", 0), ("later", "t", 3)], "1/2")
        >>> pathfence.path_and_fence(graph, ["s", "t"], "1/5")
        {('s', 'later'): Fraction(3, 5)}
    """
    graph = as_task_graph(graph, beta)
    slack = exact(epsilon, "epsilon")
    if slack <= 0:
        raise InputError("epsilon must be positive")
    nodes = graph.path(path)
    try:
        return graph.penalties(algorithm.path_and_fence(graph.dag, nodes, slack).configuration)
    except Undecided:
        raise InputError(
            "exact fences on a path this long have too many digits; use solve, which rounds them"
        ) from None


def _by_name(graph: TaskGraph, witness: Witness) -> tuple[list[Node], Penalties]:
    """Return a witness's path and penalties with the nodes' names in place of their numbers."""
    return [graph.names[node] for node in witness.path], graph.penalties(witness.configuration)
