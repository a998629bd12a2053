"""Encodes "some path of usable edges avoids these nogoods" as clauses. Node v is variable v + 1, and 0 ends a clause.

It is the usual reachability encoding for an acyclic graph: the source is on the path, and each node on it has a
successor on it. Ours differs in two ways.

- *Chains* are contracted. Where a node has one usable edge out, and its head has no other in, both are on the path or
  neither is. The first node of such a chain is its *representative*, and only that one appears in clauses.
- It adds redundant clauses for *cuts*. A chain's *level* is the most chains on a way to it. The chains that an edge
  enters from the levels up to k, and that lie beyond k, form a cut: every path meets one of them.

Invariant: every path of usable edges that avoids the nogoods gives a model, and every model holds such a path.

In the package's example the chains are s-v-u, w, y and a-t. The clauses are (s), the cuts (w ∨ y) and (a), and the
nogood {v, w} as (¬w ∨ ¬s).
"""

from dataclasses import dataclass
from typing import NamedTuple

from reduction.model.dag import Edges
from reduction.runtime.jit.engine import IntArray, compilable, empty_list
from reduction.solver.learning.probing import ProbingResult

NONE = -1
_MAX_CUT = 32


@dataclass(frozen=True)
class PathClauses:
    """The `clauses`, of which those up to `edge_clauses_end` come from edges, and the rest from nogoods.

    `chains` counts the chains. `representatives[v]` is NONE if no usable edges lead to v.
    """

    representatives: IntArray
    chains: int
    clauses: IntArray
    edge_clauses_end: int


class _Chains(NamedTuple):
    """Arrays by node.

    A level lists its chains' last nodes: `first_in_level[k]`, then `next_in_level` of that, and so on.
    """

    in_degrees: IntArray
    representatives: IntArray
    levels: IntArray
    first_in_level: IntArray
    next_in_level: IntArray


class _Cut(NamedTuple):
    """A set of representatives. `members[0]` counts them, and they follow. `places[v]` is where v is there, or 0."""

    members: IntArray
    places: IntArray


def path_clauses(probing: ProbingResult, with_nogoods: bool) -> PathClauses:
    """Encode the paths along the edges that probing has left usable. `with_nogoods` adds probing's nogoods."""
    dag = probing.bounds.grid.dag
    engine = probing.bounds.engine
    nodes = dag.count_nodes()
    chains = _Chains(*(engine.indices(nodes, fill) for fill in (0, NONE, 0, NONE, NONE)))
    chains.representatives[0] = 0
    engine.forward(_count_in_degrees, nodes, dag.edges, probing.usable, chains.in_degrees)
    counts = engine.forward(_contract_chains, dag.target, dag.edges, probing.usable, chains)
    cut = _Cut(engine.indices(nodes + 1), engine.indices(nodes))
    cut.members[0] = cut.places[0] = 1
    levels = 1 + max(deepest for _, deepest in counts)
    clauses = engine.indices_of([1, 0])
    clauses += engine.gather(_level_clauses, levels, dag.edges, probing.usable, chains, cut)
    edge_clauses_end = len(clauses)
    if with_nogoods:
        clauses += engine.gather(_pair_clauses, probing.count_nogoods(), probing.pairs, chains.representatives)
    return PathClauses(chains.representatives, sum(count for count, _ in counts), clauses, edge_clauses_end)


@compilable
def _count_in_degrees(start: int, end: int, edges: Edges, usable: IntArray, in_degrees: IntArray) -> None:
    """Count the usable edges into each node. Those out of a node that cannot be reached do not count."""
    offsets, heads, _ = edges
    for node in range(start, end):
        if in_degrees[node] or node == 0:
            for edge in range(offsets[node], offsets[node + 1]):
                in_degrees[heads[edge]] += usable[edge]


@compilable
def _contract_chains(start: int, end: int, edges: Edges, usable: IntArray, chains: _Chains) -> tuple[int, int]:
    """Give each of these nodes its representative and its level, in the arrays of `chains`.

    A node that ends its chain is also linked into the list of its level. Each usable edge's head is marked as reached,
    and put on a later level. Return how many chains end among these nodes, and the highest level of those.
    """
    offsets, heads, _ = edges
    in_degrees, representatives, levels, first_in_level, next_in_level = chains
    count = deepest = 0
    for node in range(start, end):
        if representatives[node] == NONE:
            continue
        level = levels[node]
        out_degree = 0
        last_head = NONE
        for edge in range(offsets[node], offsets[node + 1]):
            if usable[edge]:
                out_degree += 1
                representatives[heads[edge]] = last_head = heads[edge]
                if levels[last_head] <= level:
                    levels[last_head] = level + 1
        if out_degree == 1 and in_degrees[last_head] == 1:
            representatives[last_head] = representatives[node]
            levels[last_head] = level
        else:
            next_in_level[node] = first_in_level[level]
            first_in_level[level] = node
            count += 1
            deepest = max(deepest, level)
    return count, deepest


@compilable
def _level_clauses(start: int, end: int, edges: Edges, usable: IntArray, chains: _Chains, cut: _Cut) -> list[int]:
    """Return the clauses for these levels: that each chain leads on to another, and that the path meets each small cut.

    A cut's clause spares the SAT solver the search from level to level, and replaces the clause of a chain whose edges
    reach the whole cut. Without cuts, `verify` on bmc-ibm-1 takes 2.6 times as long.
    """
    offsets, heads, _ = edges
    _, representatives, _, first_in_level, next_in_level = chains
    members, places = cut
    clauses = empty_list()
    for level in range(start, end):
        size = members[0]
        node = first_in_level[level]
        while node != NONE:  # each chain of this level leaves the cut, and those that it leads to come in
            place = places[representatives[node]]
            members[place] = members[size]
            places[members[size]] = place
            size -= 1
            for edge in range(offsets[node], offsets[node + 1]):
                if usable[edge] and not places[heads[edge]]:
                    size += 1
                    members[size] = heads[edge]
                    places[heads[edge]] = size
            node = next_in_level[node]
        members[0] = size
        is_small = 0 < size <= _MAX_CUT
        if is_small:
            for place in range(1, size + 1):
                clauses.append(members[place] + 1)
            clauses.append(0)
        node = first_in_level[level]
        while node != NONE:
            out_degree = 0
            for edge in range(offsets[node], offsets[node + 1]):
                out_degree += usable[edge]
            if not is_small or out_degree < size:
                clauses.append(-1 - representatives[node])
                for edge in range(offsets[node], offsets[node + 1]):
                    if usable[edge]:
                        clauses.append(heads[edge] + 1)
                clauses.append(0)
            node = next_in_level[node]
    return clauses


@compilable
def _pair_clauses(start: int, end: int, pairs: IntArray, representatives: IntArray) -> list[int]:
    """Return (¬a ∨ ¬b), in representatives, for each of these nogoods {a, b}.

    `pairs` lists a and b for each in turn.
    """
    clauses = empty_list()
    for at in range(start, end):
        one = representatives[pairs[2 * at]]
        other = representatives[pairs[2 * at + 1]]
        if one != NONE and other != NONE:
            clauses.append(-1 - one)
            clauses.append(-1 - other)
            clauses.append(0)
    return clauses
