"""The events of a trace of `learn`. The search keeps no step for a nogood, so that is worked out again here."""

from collections.abc import Iterable, Iterator
from itertools import chain

from reduction.model.dag import Path, edge_to
from reduction.solver.bounds import Bounds, evaluate
from reduction.solver.goal import Nogood, Witness
from reduction.solver.one_path import PathFailure
from reduction.solver.path_and_fence import fenced_distance
from reduction.solver.tally import Event, Step


def path_event(path: Path, outcome: Witness | PathFailure) -> Event:
    """Describe a path that was fenced. If it failed, name the last step that is too dear."""
    if isinstance(outcome, Witness):
        return Event("path", path)
    grid = outcome.grid
    tail = outcome.failing[0]
    head = path[path.index(tail) + 1]
    need = grid.dag.edges.costs[edge_to(grid.dag.edges, tail, head)] * grid.units.reward + outcome.distance[head]
    return Event("path", path, Step(tail, head, grid.looks(need)))


def nogood_events(bounds: Bounds, nogoods: Iterable[Nogood]) -> Iterator[Event]:
    """Describe each nogood: its nodes, with the ends of its edges, and the step that they make too dear."""
    for nogood in nogoods:
        nodes = sorted({*nogood.nodes, *chain.from_iterable(nogood.arcs)})
        assumed = {*nodes, *nogood.forced}
        changed = sorted({*assumed, *nogood.recompute} - {bounds.grid.dag.target}, reverse=True)
        before = [(node, bounds.lower_on_path[node], bounds.lower[node]) for node in changed]
        _assume(bounds, changed, assumed, dict(nogood.arcs))
        step = _failing_step(bounds, nogood)
        bounds.restore(before)
        yield Event("nogood", nodes, step, edges=nogood.arcs)


def _assume(bounds: Bounds, changed: list[int], assumed: set[int], following: dict[int, int]) -> None:
    """Work out the bounds of the `changed` nodes afresh, in that order, for a path through the `assumed` ones.

    `following` gives her next node, where that is assumed too.
    """
    edges, units, *_ = bounds.arrays
    for node in changed:
        on_path, anywhere = evaluate(node, bounds.arrays)
        if node in following:
            on_path = fenced_distance(node, edge_to(edges, node, following[node]), edges, units, bounds.lower)
        bounds.lower_on_path[node] = on_path
        bounds.lower[node] = on_path if node in assumed else anywhere


def _failing_step(bounds: Bounds, nogood: Nogood) -> Step | None:
    """Return the cheapest step out of the nogood's impossible node, or else into it, if even that is too dear."""
    edges = bounds.arrays.edges
    node = nogood.impossible
    following = dict(nogood.arcs)
    edges_out = [(node, edge) for edge in range(edges.offsets[node], edges.offsets[node + 1])]
    if node in following:
        edges_out = [(node, edge_to(edges, node, following[node]))]
    for steps in (edges_out, bounds.edges_into(node)):
        usable = [(tail, edge) for tail, edge in steps if bounds.arrays.usable[edge]]
        # A head from which she cannot go on has no distance on the path, so the step onto it has no look.
        known = [(tail, edge) for tail, edge in usable if bounds.lower_on_path[edges.heads[edge]] <= bounds.limit]
        if known and all(bounds.need(edge) > bounds.limit for _, edge in known):
            return bounds.cheapest_step(known)
    return None
