"""From edges in any order to a graph in topological order: cycles, repeats and reachability on the way."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reduction.model.nameless_graph import Edges
from reduction.runtime.engine import Engine, Table, compilable, empty_list

NONE = -1


class Successors(NamedTuple):
    """The edges out of v, in the order given, are `first[v]`, `later[first[v]]` and so on, up to NONE."""

    first: Table
    later: Table
    heads: Table
    in_degrees: Table


class Topology:
    """The shape of a graph with the nodes 0 to `nodes` - 1, whose edge e leads from `tails[e]` to `heads[e]`."""

    def __init__(self, engine: Engine, nodes: int, tails: Table, heads: Table) -> None:
        self.engine, self.nodes = engine, nodes
        first, later = engine.indices(nodes, NONE), engine.indices(len(heads))
        self.successors = Successors(first, later, heads, engine.indices(nodes))
        engine.backward(_link, len(heads), tails, self.successors)

    def edges_out(self, node: int) -> Iterator[int]:
        edge = self.successors.first[node]
        while edge != NONE:
            yield edge
            edge = self.successors.later[edge]

    def repeated_edge(self) -> int | None:
        """An edge with the same ends as an earlier one."""
        found = self.engine.forward(_repeat, self.nodes, self.successors, self.engine.indices(self.nodes, NONE))
        return next((edge for edge in found if edge != NONE), None)

    def order(self, starts: Sequence[int]) -> Table:
        """The nodes, each before its successors, given those with no edge in. Any on or behind a cycle are missing."""
        engine, found = self.engine, len(starts)
        order, waiting, release = engine.indices(self.nodes), self.successors.in_degrees[:], engine.ready(_release)
        order[:found] = engine.indices_of(starts)
        for start, stop in engine.slices(self.nodes):
            found = release(start, stop, self.successors, waiting, order, found)
        del order[found:]
        return order

    def cycle(self, order: Table) -> list[int]:
        """A cycle among the nodes that `order` lacks, with its first node repeated at the end."""
        stuck = set(range(self.nodes)).difference(order)
        before = {self.successors.heads[edge]: node for node in stuck for edge in self.edges_out(node)}
        steps: dict[int, int] = {}
        node = min(stuck)
        while node not in steps:
            steps[node] = len(steps)
            node = before[node]
        return [node, *reversed(list(steps)[steps[node] :])]

    def between(self, order: Table, source: int, target: int) -> Table:
        """Those of `order` that lie on a path from source to target."""
        reached, arriving = self.engine.flags(self.nodes), self.engine.flags(self.nodes)
        reached[source] = arriving[target] = 1
        self.engine.backward(_arrive, len(order), self.successors, order, arriving)
        return self.engine.gather(_reach, len(order), self.successors, order, reached, arriving)

    def renumbered(self, order: Table, costs: Table) -> tuple[Table, Edges]:
        """Each node's place in `order` or NONE, and the edges between those nodes by their places."""
        engine = self.engine
        places = engine.indices(self.nodes, NONE)
        engine.forward(_place, len(order), order, places)
        edges = Edges(engine.indices(len(order) + 1), engine.indices(len(costs)), engine.numbers(len(costs)))
        engine.forward(_arrange, len(order), self.successors, costs, order, places, edges)
        del edges.heads[edges.first[-1] :], edges.costs[edges.first[-1] :]
        return places, edges


@compilable
def _link(start: int, stop: int, tails: Table, successors: Successors) -> None:
    first, later, heads, in_degrees = successors
    for edge in range(stop - 1, start - 1, -1):
        tail = tails[edge]
        later[edge], first[tail] = first[tail], edge
        in_degrees[heads[edge]] += 1


@compilable
def _repeat(start: int, stop: int, successors: Successors, last_tail: Table) -> int:
    first, later, heads, _ = successors
    for node in range(start, stop):
        edge = first[node]
        while edge != NONE:
            if last_tail[heads[edge]] == node:
                return edge
            last_tail[heads[edge]] = node
            edge = later[edge]
    return NONE


@compilable
def _release(start: int, stop: int, successors: Successors, waiting: Table, order: Table, found: int) -> int:
    """Kahn's algorithm. `order` holds `found` nodes so far; returns how many it holds afterwards."""
    first, later, heads, _ = successors
    for at in range(start, stop):
        if at >= found:
            break
        edge = first[order[at]]
        while edge != NONE:
            head = heads[edge]
            waiting[head] -= 1
            if not waiting[head]:
                order[found] = head
                found += 1
            edge = later[edge]
    return found


@compilable
def _arrive(start: int, stop: int, successors: Successors, order: Table, arriving: Table) -> None:
    first, later, heads, _ = successors
    for at in range(stop - 1, start - 1, -1):
        edge = first[order[at]]
        while edge != NONE:
            arriving[order[at]] |= arriving[heads[edge]]
            edge = later[edge]


@compilable
def _reach(start: int, stop: int, successors: Successors, order: Table, reached: Table, arriving: Table) -> list[int]:
    first, later, heads, _ = successors
    kept = empty_list()
    for at in range(start, stop):
        node = order[at]
        if reached[node] and arriving[node]:
            kept.append(node)
            edge = first[node]
            while edge != NONE:
                reached[heads[edge]] = 1
                edge = later[edge]
    return kept


@compilable
def _place(start: int, stop: int, order: Table, places: Table) -> None:
    for at in range(start, stop):
        places[order[at]] = at


@compilable
def _arrange(
    start: int, stop: int, successors: Successors, costs: Table, order: Table, places: Table, edges: Edges
) -> None:
    first, later, heads, _ = successors
    new_first, new_heads, new_costs = edges
    filled = new_first[start]
    for at in range(start, stop):
        edge = first[order[at]]
        while edge != NONE:
            head = places[heads[edge]]
            if head != NONE:
                new_heads[filled], new_costs[filled] = head, costs[edge]
                filled += 1
            edge = later[edge]
        new_first[at + 1] = filled
