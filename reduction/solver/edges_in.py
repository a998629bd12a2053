"""A graph's edges by their heads, for passes that go against them."""

from typing import NamedTuple

from reduction.model.nameless_graph import Dag, Edges
from reduction.runtime.engine import Engine, Table, compilable


class EdgesIn(NamedTuple):
    """The edges into v are at the places from `first[v]` up to `first[v + 1]`, by rising tail."""

    first: Table
    tails: Table
    numbers: Table


def edges_in(dag: Dag, engine: Engine) -> EdgesIn:
    """Sort the edges by head. `first[v]` starts at the end of v's places, and moves down as they are filled."""
    nodes, edges = dag.count_nodes(), dag.count_edges()
    into = EdgesIn(engine.indices(nodes + 1), engine.indices(edges), engine.indices(edges))
    engine.forward(_count, nodes, dag.edges, into.first)
    engine.backward(_fill, nodes, dag.edges, into)
    return into


@compilable
def _count(start: int, end: int, edges: Edges, ends: Table) -> None:
    """Count the edges into all nodes up to each one. In topological order, a node's own count is complete in time."""
    first, heads, _ = edges
    for node in range(start, end):
        for edge in range(first[node], first[node + 1]):
            ends[heads[edge]] += 1
        ends[node + 1] += ends[node]


@compilable
def _fill(start: int, end: int, edges: Edges, into: EdgesIn) -> None:
    (first, heads, _), (first_in, tails, numbers) = edges, into
    for node in range(end - 1, start - 1, -1):
        for edge in range(first[node], first[node + 1]):
            at = first_in[heads[edge]] - 1
            first_in[heads[edge]], tails[at], numbers[at] = at, node, edge
