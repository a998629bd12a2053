"""From edges in any order to a graph in topological order: cycles, repeats and reachability on the way."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reduction.model.nameless_graph import Edges
from reduction.runtime.engine import Engine, Table, compilable
from reduction.runtime.time_limit import paced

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
        """Return an edge with the same ends as an earlier one, if there is any."""
        heads, last_tail = self.successors.heads, [NONE] * self.nodes
        for node in paced(range(self.nodes)):
            for edge in self.edges_out(node):
                if last_tail[heads[edge]] == node:
                    return edge
                last_tail[heads[edge]] = node
        return None

    def order(self, starts: Sequence[int]) -> Table:
        """Sort the nodes topologically, given those with no edge in. Nodes on a cycle, or behind one, are left out."""
        engine, found = self.engine, len(starts)
        order, waiting, release = engine.indices(self.nodes), self.successors.in_degrees[:], engine.ready(_release)
        order[:found] = engine.indices_of(starts)
        for start, end in engine.slices(self.nodes):
            found = release(start, end, self.successors, waiting, order, found)
        del order[found:]
        return order

    def cycle(self, order: Table) -> list[int]:
        """Return a cycle among the nodes that `order` lacks, with its first node repeated at the end."""
        stuck = set(range(self.nodes)).difference(order)
        before = {self.successors.heads[edge]: node for node in stuck for edge in self.edges_out(node)}
        steps: dict[int, int] = {}
        node = min(stuck)
        while node not in steps:
            steps[node] = len(steps)
            node = before[node]
        return [node, *reversed(list(steps)[steps[node] :])]

    def between(self, order: Table, source: int, target: int) -> Table:
        """Return those nodes of `order` that lie on a path from the source to the target."""
        heads, reached, arriving = self.successors.heads, {source}, {target}
        for node in paced(order):
            if node in reached:
                reached.update(heads[edge] for edge in self.edges_out(node))
        for node in paced(reversed(order)):
            if any(heads[edge] in arriving for edge in self.edges_out(node)):
                arriving.add(node)
        return self.engine.indices_of(node for node in order if node in reached and node in arriving)

    def renumbered(self, order: Table, costs: Table) -> tuple[Table, Edges]:
        """Return each node's place in `order` or NONE, and the edges between the nodes in it, by those places."""
        engine = self.engine
        places = engine.indices(self.nodes, NONE)
        engine.forward(_place, len(order), order, places)
        edges = Edges(engine.indices(len(order) + 1), engine.indices(len(costs)), engine.numbers(len(costs)))
        engine.forward(_arrange, len(order), self.successors, costs, order, places, edges)
        del edges.heads[edges.first[-1] :], edges.costs[edges.first[-1] :]
        return places, edges


@compilable
def _link(start: int, end: int, tails: Table, successors: Successors) -> None:
    first, later, heads, in_degrees = successors
    for edge in range(end - 1, start - 1, -1):
        tail = tails[edge]
        later[edge], first[tail] = first[tail], edge
        in_degrees[heads[edge]] += 1


@compilable
def _release(start: int, end: int, successors: Successors, waiting: Table, order: Table, found: int) -> int:
    """Run Kahn's algorithm on part of `order`, which holds `found` nodes. Return how many it then holds."""
    first, later, heads, _ = successors
    for at in range(start, end):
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
def _place(start: int, end: int, order: Table, places: Table) -> None:
    for at in range(start, end):
        places[order[at]] = at


@compilable
def _arrange(
    start: int, end: int, successors: Successors, costs: Table, order: Table, places: Table, edges: Edges
) -> None:
    first, later, heads, _ = successors
    new_first, new_heads, new_costs = edges
    filled = new_first[start]
    for at in range(start, end):
        edge = first[order[at]]
        while edge != NONE:
            head = places[heads[edge]]
            if head != NONE:
                new_heads[filled], new_costs[filled] = head, costs[edge]
                filled += 1
            edge = later[edge]
        new_first[at + 1] = filled
