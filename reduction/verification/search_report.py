"""What a search did, as the results of `verify` and `solve` hold it: its counts, and a trace of its events."""

from dataclasses import field, replace
from typing import Any, TypeVar

from reduction.model.numbers import exact
from reduction.model.outlook import EdgeLook
from reduction.model.results import AS_TEXT, EDGES, NODES, UNLESS_DEFAULT, public_result
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.solver.tally import Tally

Result = TypeVar("Result", bound=Any)

MAX_COUNT = 10**100
"""A higher number of paths is reported as None. So counting ends early on a large graph."""


@public_result
class SearchReport:
    """The graph has that many `paths`, and PathAndFence ran `fenced` times. A count above 10^100 is None.

    `enumerate` runs one round of it on an ending, unless that fails beforehand. It has `ruled_out` the paths whose
    ending failed. `learn` runs it on whole paths, and has found that many `nogoods`.
    """

    method: str
    paths: int | None = field(metadata=AS_TEXT)
    fenced: int
    ruled_out: int | None = field(metadata=AS_TEXT)
    nogoods: int | None

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "SearchReport":
        counts: dict[str, Any] = {key: _count(data[key]) for key in ("paths", "ruled_out")}
        return cls(**data | counts)


@public_result
class TraceEvent:
    """An "ending" that failed and rules out that many `paths`, a "nogood", or a whole "path" that was fenced.

    `step` is the one that fails, with what it looks like at least. It is None for a path that works, or if unknown.
    That bound holds where she bears every later step. For an ending, it may take the fences of some `forced` nodes. A
    nogood may hold `edges`, whose ends are among its `nodes`. Those two are None in a log that lacks them.
    """

    kind: str
    nodes: list[Node] = field(metadata=NODES)
    step: EdgeLook | None
    paths: int | None = field(metadata=AS_TEXT)
    forced: list[Node] | None = field(default=None, metadata=NODES | UNLESS_DEFAULT)
    edges: list[Edge] | None = field(default=None, metadata=EDGES | UNLESS_DEFAULT)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "TraceEvent":
        step = data["step"] and EdgeLook(**data["step"] | {"looks": exact(data["step"]["looks"])})
        edges = [(edge["source"], edge["target"]) for edge in data["edges"]] if "edges" in data else None
        parsed: dict[str, Any] = {"step": step, "paths": _count(data["paths"]), "edges": edges}
        return cls(**data | parsed)


def begin_tally(graph: TaskGraph, has_trace: bool) -> Tally:
    """Make the tally for a search. What its report needs is worked out now, since afterwards no time may be left."""
    if has_trace:
        _ = graph.names[0]  # a gadget's graph makes its names when one is first read
    return Tally(has_trace, paths=graph.dag.count_paths(stop_at=MAX_COUNT + 1))


def with_report(result: Result, method: str, graph: TaskGraph, tally: Tally) -> Result:
    """Return the result of `verify` or `solve` with its `search` filled in, and if wanted its `trace` and `events`."""
    search = SearchReport(
        method=method,
        paths=_unless_huge(tally.paths),
        fenced=tally.fenced,
        ruled_out=_unless_huge(tally.ruled_out),
        nogoods=tally.nogoods,
    )
    if not tally.has_trace:
        return replace(result, search=search)
    return replace(result, search=search, trace=_named_trace(graph, tally), events=tally.events)


def _named_trace(graph: TaskGraph, tally: Tally) -> list[TraceEvent]:
    """Return the search's events with the nodes' names in place of their numbers."""
    names = graph.names
    trace = []
    for event in tally.trace:
        step = (
            EdgeLook(source=names[event.step.tail], target=names[event.step.head], looks=event.step.looks)
            if event.step
            else None
        )
        nodes = [names[node] for node in event.nodes]
        forced = [names[node] for node in event.forced]
        edges = [(names[tail], names[head]) for tail, head in event.edges]
        trace.append(
            TraceEvent(
                kind=event.kind, nodes=nodes, step=step, paths=_unless_huge(event.paths), forced=forced, edges=edges
            )
        )
    return trace


def _unless_huge(count: int | None) -> int | None:
    """Return the count, or None if it is too large to report."""
    return None if count is None or count > MAX_COUNT else count


def _count(text: str | None) -> int | None:
    """Read a count from JSON, where it is text because it may be too large for a float."""
    return None if text is None else int(text)
