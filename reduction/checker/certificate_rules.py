"""Does a certificate prove its claim about a graph?"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

from reduction.checker.certificate_format import Certificate, OptimumEvidence, Penalties, Refutation, Rejected
from reduction.checker.distance_bounds import Bounds
from reduction.checker.drup import check_proof
from reduction.model.agent import Behaviour, eta, simulate
from reduction.model.numbers import brief
from reduction.model.results import public_result
from reduction.model.task_graph import MAX_TABLE_DIGITS, Node, TaskGraph
from reduction.model.topology import edge_text
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.jit.engine import compiling

Export = Callable[[Sequence[Sequence[int]], int, Sequence[str]], None]
"""Receives the path clauses, the number of variables and the proof."""


@public_result
class CheckResult:
    """The certificate's claim, whether it is `verified`, and in `reason` what was proved or which step failed.

    A certificate of the `optimum` settles every reward, and `motivating` is for the one asked, or else for the optimum.
    """

    verified: bool
    motivating: bool
    beta: Fraction
    reward: Fraction
    reason: str
    optimum: Fraction | None = None
    attained: bool | None = None

    def __bool__(self) -> bool:
        return self.verified


def check_certificate(
    graph: TaskGraph, certificate: Certificate, asked: Fraction | None = None, export: Export | None = None
) -> CheckResult:
    """Check that the evidence proves the claim, and if `asked` is given, that the claim settles that reward."""
    evidence = certificate.evidence
    reward = certificate.reward
    if isinstance(evidence, OptimumEvidence):
        return _check_optimum(graph, certificate, evidence, asked, export)
    motivating = not isinstance(evidence, Refutation)
    result = partial(CheckResult, motivating=motivating, beta=certificate.beta, reward=reward)
    try:
        _check_claim(graph, certificate)
        if asked is not None and (asked < reward if motivating else asked > reward):
            raise Rejected(f"claim: its answer at {brief(reward)} does not settle the reward {brief(asked)}")
        if isinstance(evidence, Refutation):
            _check_refutation(graph, reward, False, evidence, export)
        else:
            _check_penalties(graph, reward, evidence)
    except Rejected as rejection:
        return result(verified=False, reason=str(rejection))
    claim = (
        "these penalties motivate her for the reward {} or more"
        if motivating
        else ("no penalties motivate her for the reward {} or less")
    )
    return result(verified=True, reason=f"{claim.format(brief(reward))}, {_setting(graph)}")


def _check_optimum(
    graph: TaskGraph, certificate: Certificate, evidence: OptimumEvidence, asked: Fraction | None, export: Export | None
) -> CheckResult:
    """Check that penalties reach the optimum or come as near as one likes, and that none do better."""
    optimum = certificate.reward
    attained = evidence.attained
    reward = optimum if asked is None else asked
    motivating = attained if reward == optimum else reward > optimum
    result = partial(
        CheckResult, motivating=motivating, beta=certificate.beta, reward=reward, optimum=optimum, attained=attained
    )
    try:
        _check_claim(graph, certificate)
        if attained:
            _check_penalties(graph, optimum, evidence.penalties)
        else:
            _check_tied_path(graph, optimum, evidence.penalties, evidence.path)
        _check_refutation(graph, optimum, attained, evidence.refutation, export)
    except Rejected as rejection:
        return result(verified=False, reason=str(rejection))
    claim = f"the optimum is {brief(optimum)}, and is {'attained' if attained else 'not attained'}, {_setting(graph)}"
    return result(verified=True, reason=claim)


def _setting(graph: TaskGraph) -> str:
    return (
        f"at beta {brief(graph.beta)}, from {quoted(graph.label(graph.source))} to {quoted(graph.label(graph.target))}"
    )


def _check_claim(graph: TaskGraph, certificate: Certificate) -> None:
    if certificate.beta != graph.beta:
        raise Rejected(f"claim: it is for beta {brief(certificate.beta)}, and the graph has {brief(graph.beta)}")
    for end, theirs, ours in (
        ("source", certificate.source, graph.source),
        ("target", certificate.target, graph.target),
    ):
        if str(theirs) != str(ours):
            raise Rejected(f"claim: its {end} is {quoted(theirs)}, and the graph's is {quoted(ours)}")


def _behaviour(graph: TaskGraph, penalties: Penalties) -> Behaviour:
    with compiling("never"):
        try:
            configuration = graph.configuration(penalties)
        except InputError as error:
            raise Rejected(f"penalties: {error}") from None
        return simulate(graph.dag, configuration)


def _check_tied_path(graph: TaskGraph, reward: Fraction, penalties: Penalties, path: list[Node]) -> None:
    """Check that each step of the path looks cheapest, with ties allowed, and like at most β times the reward."""
    behaviour = _behaviour(graph, penalties)
    p, q = graph.beta.as_integer_ratio()
    try:
        nodes = graph.path(path)
    except InputError as error:
        raise Rejected(f"path: {error}") from None
    for node, following in interruptible(pairwise(nodes)):
        row = behaviour.configuration.price(graph.dag, node)
        etas = {head: eta(cost, behaviour.distance[head], p, q) for head, cost in row}
        step = edge_text(graph.names[node], graph.names[following])
        if etas[following] > min(etas.values()):
            raise Rejected(f"path: another edge looks cheaper than the {step}")
        if etas[following] > reward * behaviour.unit:
            raise Rejected(f"path: the {step} needs more than the optimum")


def _check_penalties(graph: TaskGraph, reward: Fraction, penalties: Penalties) -> None:
    behaviour = _behaviour(graph, penalties)
    if behaviour.needed_reward > reward:
        node = graph.names[behaviour.zeta.index(behaviour.highest_zeta)]
        raise Rejected(
            f"walk: at {quoted(graph.label(node))} she needs {brief(behaviour.needed_reward)}, more than the reward"
        )


def _check_refutation(
    graph: TaskGraph, reward: Fraction, below: bool, refutation: Refutation, export: Export | None
) -> None:
    """Check that no penalties motivate her for the reward, or with `below`, for any lower one."""
    if refutation.grid.bit_length() * 3 // 10 * len(graph.names) > MAX_TABLE_DIGITS:
        raise InputError("the certificate's grid is past the limit for a graph of this size")
    nodes, edges = _meanings(graph, refutation)
    checkpoint("deriving bounds")
    bounds = Bounds(graph.dag, reward, refutation.grid, below)

    for number, nogood in enumerate(refutation.nogoods, 1):
        checkpoint("checking nogoods", number, len(refutation.nogoods))
        assumed_edges = [edges[v] for v in nogood.assume if v in edges]
        assumed = {nodes[v] for v in nogood.assume if v in nodes}.union(*assumed_edges)
        node = nodes[nogood.impossible]
        if node not in assumed:
            raise Rejected(f"nogood {number}: it does not assume {quoted(graph.names[node])}, the node that is to fail")
        if not bounds.rules_out(assumed, dict(assumed_edges), node, (nodes[v] for v in nogood.recompute)):
            raise Rejected(f"nogood {number}: {quoted(graph.names[node])} still has usable edges in and out")

    # Her path would satisfy all of these. Nodes that the certificate does not list get variables of their own.
    variable: dict[int | tuple[int, int], int] = {node: v for v, node in nodes.items()}
    variable.update((edge, v) for v, edge in edges.items())
    for node in range(len(graph.names)):
        variable.setdefault(node, len(variable) + 1)
    clauses = [[variable[0]]]
    for node, heads in interruptible(bounds.usable.items()):
        clauses.append([-variable[node], *(variable.get((node, head), variable[head]) for head in heads)])
    clauses += ([-v, variable[head]] for v, (_, head) in edges.items())
    clauses += ([-v for v in nogood.assume] for nogood in refutation.nogoods)
    if export:
        export(clauses, len(variable), refutation.proof)
    check_proof(clauses, refutation.proof, len(variable))


def _meanings(graph: TaskGraph, refutation: Refutation) -> tuple[dict[int, int], dict[int, tuple[int, int]]]:
    """Return the node that each node variable stands for, and the edge that each edge variable stands for."""
    try:
        nodes = {v: graph.position(name) for v, name in enumerate(refutation.nodes, 1)}
    except InputError as error:
        raise Rejected(f"variables: {error}") from None
    edges = {v: (nodes[tail], nodes[head]) for v, (tail, head) in enumerate(refutation.edges, len(nodes) + 1)}
    if len(set(nodes.values())) < len(nodes) or len(set(edges.values())) < len(edges):
        raise Rejected("variables: a node or an edge is listed twice")
    heads = {tail: dict(graph.dag.out[tail]) for tail in {tail for tail, _ in edges.values()}}
    for tail, head in edges.values():
        if head not in heads[tail]:
            raise Rejected(f"variables: the graph has no {edge_text(graph.names[tail], graph.names[head])}")
    return nodes, edges
