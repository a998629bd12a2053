"""Clauses that every motivating path satisfies. Here node v is the variable v + 1, and each clause ends in 0.

Nodes are *forced together* where one has no other usable edge out, and the other none in. A run of such nodes is a
*group*, and its first node, the *leader*, speaks for all of it.
"""

from dataclasses import dataclass
from typing import NamedTuple

from reduction.model.nameless_graph import Edges
from reduction.runtime.engine import Table, compilable, empty_list
from reduction.solver.findings import Findings

NONE = -1
_MAX_CUT = 32


@dataclass(frozen=True)
class PathClauses:
    """`leaders[v]` is NONE if no usable edges lead to v. The first `steps` numbers of `clauses` are about the edges."""

    leaders: Table
    groups: int
    clauses: Table
    steps: int


class _Groups(NamedTuple):
    """A group's level is the most groups on a way to it. Each level has a linked list of its groups' last nodes."""

    ways_in: Table
    leaders: Table
    levels: Table
    first_in_level: Table
    next_in_level: Table


class _Cut(NamedTuple):
    """A set of leaders. `members[0]` counts them, and they follow. `places[v]` is where v is among them, or 0."""

    members: Table
    places: Table


def path_clauses(found: Findings, with_nogoods: bool) -> PathClauses:
    """Write clauses which say that the source is on the path, and that each group on it leads to another on it."""
    dag, engine = found.bounds.grid.dag, found.bounds.engine
    nodes = dag.count_nodes()
    groups = _Groups(*(engine.indices(nodes, fill) for fill in (0, NONE, 0, NONE, NONE)))
    groups.leaders[0] = 0
    engine.forward(_count_ways_in, nodes, dag.edges, found.usable, groups.ways_in)
    counts = engine.forward(_join_groups, dag.target, dag.edges, found.usable, groups)
    cut = _Cut(engine.indices(nodes + 1), engine.indices(nodes))
    cut.members[0] = cut.places[0] = 1
    levels = 1 + max(deepest for _, deepest in counts)
    clauses = engine.indices_of([1, 0])
    clauses += engine.gather(_level_clauses, levels, dag.edges, found.usable, groups, cut)
    steps = len(clauses)
    if with_nogoods:
        clauses += engine.gather(_pair_clauses, found.count_nogoods(), found.pairs, groups.leaders)
    return PathClauses(groups.leaders, sum(count for count, _ in counts), clauses, steps)


@compilable
def _count_ways_in(start: int, end: int, edges: Edges, usable: Table, ways_in: Table) -> None:
    """Count the usable edges into each node. Those out of a node that dead edges have cut off do not count."""
    first, heads, _ = edges
    for node in range(start, end):
        if ways_in[node] or node == 0:
            for edge in range(first[node], first[node + 1]):
                ways_in[heads[edge]] += usable[edge]


@compilable
def _join_groups(start: int, end: int, edges: Edges, usable: Table, groups: _Groups) -> tuple[int, int]:
    """Give each node its leader and its level. Return how many groups end here, and their deepest level."""
    first, heads, _ = edges
    ways_in, leaders, levels, first_in_level, next_in_level = groups
    count = deepest = 0
    for node in range(start, end):
        if leaders[node] == NONE:
            continue
        level, ways_on, last_head = levels[node], 0, NONE
        for edge in range(first[node], first[node + 1]):
            if usable[edge]:
                ways_on += 1
                leaders[heads[edge]] = last_head = heads[edge]
                if levels[last_head] <= level:
                    levels[last_head] = level + 1
        if ways_on == 1 and ways_in[last_head] == 1:
            leaders[last_head], levels[last_head] = leaders[node], level
        else:
            next_in_level[node], first_in_level[level] = first_in_level[level], node
            count, deepest = count + 1, max(deepest, level)
    return count, deepest


@compilable
def _level_clauses(start: int, end: int, edges: Edges, usable: Table, groups: _Groups, cut: _Cut) -> list[int]:
    """Write, for each level, that its groups lead on, and that the path meets the cut behind it if that is small.

    Saying the second is redundant. But it spares the solver the search from level to level, and it subsumes the clause
    of a group whose edges reach the whole cut. Without it, `verify` on bmc-ibm-1 takes 2.6 times as long.
    """
    first, heads, _ = edges
    _, leaders, _, first_in_level, next_in_level = groups
    members, places = cut
    clauses = empty_list()
    for level in range(start, end):
        size, node = members[0], first_in_level[level]
        while node != NONE:  # the group leaves the cut, and those that it leads to come in
            place = places[leaders[node]]
            members[place], places[members[size]] = members[size], place
            size -= 1
            for edge in range(first[node], first[node + 1]):
                if usable[edge] and not places[heads[edge]]:
                    size += 1
                    members[size], places[heads[edge]] = heads[edge], size
            node = next_in_level[node]
        members[0] = size
        is_small = 0 < size <= _MAX_CUT
        if is_small:
            for place in range(1, size + 1):
                clauses.append(members[place] + 1)
            clauses.append(0)
        node = first_in_level[level]
        while node != NONE:
            ways_on = 0
            for edge in range(first[node], first[node + 1]):
                ways_on += usable[edge]
            if not is_small or ways_on < size:
                clauses.append(-1 - leaders[node])
                for edge in range(first[node], first[node + 1]):
                    if usable[edge]:
                        clauses.append(heads[edge] + 1)
                clauses.append(0)
            node = next_in_level[node]
    return clauses


@compilable
def _pair_clauses(start: int, end: int, pairs: Table, leaders: Table) -> list[int]:
    clauses = empty_list()
    for at in range(start, end):
        one, other = leaders[pairs[2 * at]], leaders[pairs[2 * at + 1]]
        if one != NONE and other != NONE:
            clauses.append(-1 - one)
            clauses.append(-1 - other)
            clauses.append(0)
    return clauses
