"""From edges in any order to a graph in topological order, with the rules that a task graph must keep."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from reduction.model.dag import Edges
from reduction.model.names import graph_option
from reduction.model.numbers import common_denominator, non_negative
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, located, quoted, quoted_list
from reduction.runtime.jit.engine import Engine, IntArray, compilable

NONE = -1

MAX_COST_DIGITS = 1000
"""Digits in a cost, and in the common denominator of all costs."""
_TOO_LARGE = 10**MAX_COST_DIGITS


class Successors(NamedTuple):
    """The edges out of v, in the order given, are `first[v]`, `later[first[v]]` and so on, up to NONE."""

    first: IntArray
    later: IntArray
    heads: IntArray
    in_degrees: IntArray


class Topology:
    """The shape of a graph with the nodes 0 to `nodes` - 1, whose edge e leads from `tails[e]` to `heads[e]`."""

    def __init__(self, engine: Engine, nodes: int, tails: IntArray, heads: IntArray) -> None:
        self.engine = engine
        self.nodes = nodes
        first = engine.indices(nodes, NONE)
        later = engine.indices(len(heads))
        self.successors = Successors(first, later, heads, engine.indices(nodes))
        engine.backward(_link, len(heads), tails, self.successors)

    def edges_out(self, node: int) -> Iterator[int]:
        edge = self.successors.first[node]
        while edge != NONE:
            yield edge
            edge = self.successors.later[edge]

    def repeated_edge(self) -> int | None:
        """Return an edge with the same ends as an earlier one, if there is any."""
        heads = self.successors.heads
        last_tail = [NONE] * self.nodes
        for node in interruptible(range(self.nodes)):
            for edge in self.edges_out(node):
                if last_tail[heads[edge]] == node:
                    return edge
                last_tail[heads[edge]] = node
        return None

    def order(self, starts: Sequence[int]) -> IntArray:
        """Sort the nodes topologically, given those with no edge in. Nodes on a cycle, or behind one, are left out."""
        engine = self.engine
        found = len(starts)
        order = engine.indices(self.nodes)
        waiting = self.successors.in_degrees[:]
        release = engine.ready(_release)
        order[:found] = engine.indices_of(starts)
        for start, end in engine.slices(self.nodes):
            found = release(start, end, self.successors, waiting, order, found)
        del order[found:]
        return order

    def cycle(self, order: IntArray) -> list[int]:
        """Return a cycle among the nodes that `order` lacks, with its first node repeated at the end."""
        stuck = set(range(self.nodes)).difference(order)
        before = {self.successors.heads[edge]: node for node in stuck for edge in self.edges_out(node)}
        steps: dict[int, int] = {}
        node = min(stuck)
        while node not in steps:
            steps[node] = len(steps)
            node = before[node]
        return [node, *reversed(list(steps)[steps[node] :])]

    def between(self, order: IntArray, source: int, target: int) -> IntArray:
        """Return those nodes of `order` that lie on a path from the source to the target."""
        heads = self.successors.heads
        reached = {source}
        arriving = {target}
        for node in interruptible(order):
            if node in reached:
                reached.update(heads[edge] for edge in self.edges_out(node))
        for node in interruptible(reversed(order)):
            if any(heads[edge] in arriving for edge in self.edges_out(node)):
                arriving.add(node)
        return self.engine.indices_of(node for node in order if node in reached and node in arriving)

    def renumbered(self, order: IntArray, costs: IntArray) -> tuple[IntArray, Edges]:
        """Return each node's place in `order` or NONE, and the edges between the nodes in it, by those places."""
        engine = self.engine
        places = engine.indices(self.nodes, NONE)
        engine.forward(_place, len(order), order, places)
        edges = Edges(engine.indices(len(order) + 1), engine.indices(len(costs)), engine.numbers(len(costs)))
        engine.forward(_arrange, len(order), self.successors, costs, order, places, edges)
        del edges.heads[edges.offsets[-1] :], edges.costs[edges.offsets[-1] :]
        return places, edges


@compilable
def _link(start: int, end: int, tails: IntArray, successors: Successors) -> None:
    first, later, heads, in_degrees = successors
    for edge in range(end - 1, start - 1, -1):
        tail = tails[edge]
        later[edge] = first[tail]
        first[tail] = edge
        in_degrees[heads[edge]] += 1


@compilable
def _release(start: int, end: int, successors: Successors, waiting: IntArray, order: IntArray, found: int) -> int:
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
def _place(start: int, end: int, order: IntArray, places: IntArray) -> None:
    for at in range(start, end):
        places[order[at]] = at


@compilable
def _arrange(
    start: int, end: int, successors: Successors, costs: IntArray, order: IntArray, places: IntArray, edges: Edges
) -> None:
    first, later, heads, _ = successors
    offsets, new_heads, new_costs = edges
    filled = offsets[start]
    for at in range(start, end):
        edge = first[order[at]]
        while edge != NONE:
            head = places[heads[edge]]
            if head != NONE:
                new_heads[filled] = head
                new_costs[filled] = costs[edge]
                filled += 1
            edge = later[edge]
        offsets[at + 1] = filled


def edge_text(source: Hashable, target: Hashable) -> str:
    return f"edge {quoted(source)} -> {quoted(target)}"


def scale_costs(costs: Sequence[object], describe: Callable[[int], str]) -> tuple[int, list[int]]:
    """Return the costs' common denominator, and the costs times it. `describe` names a cost's place in an error.

    Each object is read once, since a gadget reuses a handful.
    """
    values: dict[int, Fraction] = {}
    for key, cost in interruptible(dict(zip(map(id, costs), costs)).items()):
        try:
            if cost is None or (isinstance(cost, str) and not cost):
                raise InputError("the cost is missing")
            values[key] = non_negative(cost, "the cost")
            if values[key].numerator >= _TOO_LARGE:
                raise InputError(f"the cost is longer than the limit of {MAX_COST_DIGITS:,} digits")
        except InputError as error:
            at = next(at for at, other in enumerate(costs) if other is cost)
            raise InputError(f"{describe(at)}: {error}") from None
    scale = common_denominator(values.values(), MAX_COST_DIGITS, "the costs")
    scaled = {key: value.numerator * (scale // value.denominator) for key, value in values.items()}
    return scale, list(map(scaled.__getitem__, map(id, costs)))


def checked_order(
    topology: Topology,
    tails: IntArray,
    names: list[Hashable],
    shown: list[Hashable],
    source: Hashable,
    target: Hashable,
) -> IntArray:
    """Check the graph's shape, and return the nodes to keep in topological order. Messages use `shown`."""
    first_edges, _, heads, degrees = topology.successors
    if not heads:
        raise InputError("the graph has no edges")
    if set(map(type, names)) != {str} and len(set(map(str, names))) < len(names):
        raise InputError('two nodes print alike, as 1 and "1" do; give them different names')
    if (edge := topology.repeated_edge()) is not None:
        raise InputError(f"{edge_text(shown[tails[edge]], shown[heads[edge]])} is repeated; keep one of them")
    unentered = [node for node, degree in enumerate(degrees) if not degree]
    order = topology.order(unentered)
    if len(order) < len(names):
        cycle = [shown[node] for node in topology.cycle(order)]
        raise InputError(f"the graph has a cycle: {quoted_list(cycle, ' -> ')}; a task graph must be acyclic")
    starts = [node for node in unentered if first_edges[node] != NONE]
    ends = [node for node, edge in enumerate(first_edges) if edge == NONE and degrees[node]]
    with located("source"):
        first = _end_node(names, shown, source, "s", starts, "in", graph_option("source"))
    with located("target"):
        last = _end_node(names, shown, target, "t", ends, "out", graph_option("target"))
    if first == last:
        raise InputError(f"the source and the target are the same node, {quoted(shown[first])}")
    if unentered != [first] or ends != [last]:
        order = topology.between(order, first, last)
    if not order:
        raise InputError(f"the target {quoted(shown[last])} is unreachable from the source {quoted(shown[first])}")
    return order


def _end_node(
    names: list[Hashable], shown: list[Hashable], stated: Hashable, usual: str, loose: list[int], side: str, hint: str
) -> int:
    """Find the stated node, or else the one with the usual name, or else the only one of the `loose` ends."""
    wanted = usual if stated is None else str(stated)
    for node, name in enumerate(names):
        if str(name) == wanted:
            return node
    if stated is not None:
        raise InputError(f"the graph has no node {quoted(stated)}")
    candidates = loose if len(loose) == 1 else [node for node in loose if usual.upper() in (names[node], shown[node])]
    if len(candidates) != 1:
        names_of_ends = quoted_list([shown[node] for node in loose])
        raise InputError(
            f"no node is named {usual!r}, and {names_of_ends} all have no edge {side}; name one with {hint}"
        )
    return candidates[0]
