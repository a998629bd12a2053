"""What a list of edges must keep to if it is to be a task graph, and the messages where it does not."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from reduction.model.numbers import common_denominator, non_negative
from reduction.model.topology import NONE, Topology
from reduction.runtime.engine import Table
from reduction.runtime.errors import InputError, located, quoted, quoted_list
from reduction.runtime.options import option
from reduction.runtime.time_limit import paced

MAX_COST_DIGITS = 1000
"""Digits in a cost, and in the common denominator of all costs."""
_TOO_LARGE = 10**MAX_COST_DIGITS


def edge_text(source: Hashable, target: Hashable) -> str:
    return f"edge {quoted(source)} -> {quoted(target)}"


def scale_costs(costs: Sequence[object], describe: Callable[[int], str]) -> tuple[int, list[int]]:
    """Return the costs' common denominator, and the costs times it. `describe` names a cost's place in an error.

    Each object is read once, since a gadget reuses a handful.
    """
    values: dict[int, Fraction] = {}
    for key, cost in paced(dict(zip(map(id, costs), costs)).items()):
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
    topology: Topology, tails: Table, names: list[Hashable], shown: list[Hashable], source: Hashable, target: Hashable
) -> Table:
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
        first = _end_node(names, shown, source, "s", starts, "in", option("source"))
    with located("target"):
        last = _end_node(names, shown, target, "t", ends, "out", option("target"))
    if first == last:
        raise InputError(f"the source and the target are the same node, {quoted(shown[first])}")
    if unentered != [first] or ends != [last]:
        order = topology.between(order, first, last)
    if not order:
        raise InputError(f"the target {quoted(shown[last])} is unreachable from the source {quoted(shown[first])}")
    return order


def _end_node(
    names: list[Hashable], shown: list[Hashable], stated: Hashable, usual: str, loose: list[int], side: str, cure: str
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
            f"no node is named {usual!r}, and {names_of_ends} all have no edge {side}; name one with {cure}"
        )
    return candidates[0]
