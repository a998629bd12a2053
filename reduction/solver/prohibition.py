"""The best motivating subgraph, by dynamic programming from the target backward.

A best subgraph needs at most two edges out of a node: the one she takes, and the one on the cheapest path. A
node's value is its distance and the reward she needs from there on. A state gives a value to each node that
still has unprocessed edges into it, and subgraphs with equal states are interchangeable.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from reduction.model.agent import eta, simulate
from reduction.model.dag import Configuration, Dag
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import InputError, option, or_with_option
from reduction.solver.goal import Arc

MAX_STATES = 1_000_000

Value = tuple[int, int]
State = tuple[Value, ...]
Trail = tuple[int, tuple[int, ...], Value, "Trail"] | None
"""The node processed last, the heads that it kept and its value, and then the same for the nodes before."""


@dataclass(frozen=True)
class Subgraph:
    """Without the `removed` edges she needs `reward`, and no subgraph needs less."""

    reward: Fraction
    removed: list[Arc]


def best_subgraph(dag: Dag, max_states: int = MAX_STATES) -> Subgraph:
    """Find the edges whose removal lets her finish for the least reward. Raise InputError past `max_states`."""
    untouched = simulate(dag, Configuration())
    # Needs are in units of 1/(p·scale). Those no better than doing nothing are all alike, and so are distances
    # that would cause one. Cutting both off merges states.
    useless = untouched.highest_zeta
    too_far = useless // dag.beta.numerator + 1
    last_use = {head: node for node in dag.backward() for head, _ in dag.out[node]}
    settled: dict[int, Value] = {dag.target: (0, 0)}  # nodes with the same value in every state
    tracked: list[int] = []
    states: dict[State, Trail] = {(): None}
    spent = 0
    for node in dag.backward():
        slot = {other: at for at, other in enumerate(tracked)}
        kept = [at for at, other in enumerate(tracked) if last_use[other] != node]
        following: dict[State, Trail] = {}
        for state, trail in interruptible(states.items()):
            edges = [(head, cost, state[slot[head]] if head in slot else settled[head]) for head, cost in dag.out[node]]
            carried = tuple(state[at] for at in kept)
            for heads, (distance, need) in _options(dag, edges):
                spent += len(carried) + 1
                if spent > max_states:
                    raise _too_many_states(max_states)
                value = min(distance, too_far), min(need, useless)
                following.setdefault((*carried, value), (node, heads, value, trail))
        tracked = [*(tracked[at] for at in kept), node]
        if len({state[-1] for state in following}) == 1:
            settled[tracked.pop()] = next(iter(following))[-1]
            following = {state[:-1]: trail for state, trail in following.items()}
        states = following
    need, trail = min(((trail[2][1], trail) for trail in states.values() if trail), key=lambda option: option[0])
    return Subgraph(Fraction(need, untouched.unit), _removed(dag, trail) if need < useless else [])


def _too_many_states(limit: int) -> InputError:
    remedy = or_with_option("use penalties instead", "max_states", f"raise {option('max_states', of='prohibit')}")
    return InputError(f"the best prohibition needs more than the limit of {limit:,} states on this graph; {remedy}")


def _options(dag: Dag, edges: list[tuple[int, int, Value]]) -> Iterator[tuple[tuple[int, ...], Value]]:
    """Yield each choice of one or two edges to keep at a node, with the node's value (distance, reward needed) then.

    `edges` has (head, cost, the head's value). A choice is a tuple of heads, with the one that she takes first.
    """
    p, q = dag.beta.as_integer_ratio()
    distinct = {(cost + distance, eta(cost, distance, p, q), need): head for head, cost, (distance, need) in edges}
    ranked = sorted(distinct.items())
    for at, ((total, perceived, need), head) in enumerate(ranked):
        yield (head,), (total, max(perceived, need))
        # A second edge matters only if it is cheaper in all, and she must strictly prefer the first.
        for (other_total, other_perceived, _), other in ranked[:at]:
            if other_total < total and other_perceived > perceived:
                yield (head, other), (other_total, max(perceived, need))
        if at > 100:  # quadratic in the degree
            checkpoint()


def _removed(dag: Dag, trail: Trail) -> list[Arc]:
    """List the edges to remove, for the best subgraph. `trail` is a linked list of the edges that each node keeps.

    An edge that changes neither a distance nor her choice may as well stay.
    """
    kept: dict[int, tuple[int, ...]] = {}
    while trail:
        node, kept[node], _, trail = trail
    rows = [[edge for edge in row if edge[0] in kept[node]] for node, row in enumerate(dag.out[:-1])]
    distance = simulate(dag.with_rows([*rows, []]), Configuration()).distance
    p, q = dag.beta.as_integer_ratio()
    removed = []
    for node, row in enumerate(rows):
        lowest = min(eta(cost, distance[head], p, q) for head, cost in row)
        for head, cost in dag.out[node]:
            matters = cost + distance[head] < distance[node] or eta(cost, distance[head], p, q) <= lowest
            if matters and head not in kept[node]:
                removed.append((node, head))
    return removed
