"""What `solve`, `walk` and `check` print."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from reduction.analysis.solve import Approximation, Decision, Optimum, Prohibition
from reduction.analysis.walk import Walk
from reduction.checker.certificate_rules import CheckResult
from reduction.model.names import printable
from reduction.model.numbers import brief, readable
from reduction.model.task_graph import Node, Penalties, TaskGraph
from reduction.terminal.console import coloured
from reduction.terminal.tables import labelled, table

_SHOWN_ROWS = 20
_SHOWN_STEPS = 200


def size(graph: TaskGraph) -> str:
    return f"nodes {len(graph.names):,}, edges {graph.dag.count_edges():,}, beta {brief(graph.beta)}"


def answer(graph: TaskGraph, result: Decision | Optimum | Approximation | Prohibition) -> Iterator[str]:
    yield size(graph)
    match result:
        case Decision(motivating=None):
            yield f"undecided at the reward {readable(result.reward)}"
        case Decision(motivating=False):
            yield f"not motivating: no penalties get her there for the reward {readable(result.reward)}"
        case Decision():
            yield f"motivating for the reward {readable(result.reward)}"
        case Optimum(optimum=None, upper=upper, reward=reward) if upper is not None and reward is not None:
            yield f"undecided: the optimum is from {readable(result.lower)} to {readable(upper)}"
            yield f"the best penalties so far need {readable(reward)}"
        case Optimum(optimum=optimum, reward=reward) if optimum is not None and reward is not None:
            yield f"optimum {readable(optimum)}, {'attained' if result.attained else 'not attained'}"
            if not result.attained:
                yield "every higher reward can be made to work"
                yield f"the penalties below need {readable(reward)}"
        case Approximation():
            yield f"no reward below {readable(result.lower)} can motivate her"
            yield f"the penalties below need {readable(result.reward)}"
        case Prohibition(optimum=optimum, removed=removed) if optimum is not None and removed is not None:
            yield f"the best subgraph needs {readable(optimum)}"
            yield from _listing("remove", [(_route(graph, edge),) for edge in removed[:_SHOWN_ROWS]], len(removed))
        case _:
            yield "undecided"
    if isinstance(result, Decision | Optimum) and result.path:
        yield from labelled("path: ", _route(graph, result.path), 6)
    if not isinstance(result, Prohibition) and result.penalties is not None:
        yield from _penalties(graph, result.penalties)


def story(graph: TaskGraph, walk: Walk) -> Iterator[str]:
    worth = (
        ""
        if walk.reward is None
        else f"; the reward {brief(walk.reward)} looks like {readable(walk.reward * graph.beta)}"
    )
    yield from (size(graph) + worth, "")
    shown = [step for at, step in enumerate(walk.steps) if at < _SHOWN_STEPS or step.gives_up][: 2 * _SHOWN_STEPS]
    rows = [("at", "looks like", "she", "her plan")]
    for step in shown:
        plans = [_route(graph, [step.node, *plan]) + " -> ..." * (plan[-1] != graph.target) for plan in step.plans]
        does = coloured("gives up", "refuted") if step.gives_up else "goes on" if len(plans) == 1 else "has a tie"
        rows.append((printable(graph.label(step.node)), readable(step.perceived_cost), does, plans[0]))
        rows += [("", "", "or", plan) for plan in plans[1:_SHOWN_ROWS]]
        if len(plans) > _SHOWN_ROWS:
            rows.append(("", "", "or", f"one of {len(plans) - _SHOWN_ROWS:,} more"))
    yield from table(rows)
    if len(shown) < len(walk.steps):
        yield f"... and {len(walk.steps) - len(shown):,} more nodes (all with --json)"
    yield ""
    if walk.motivating is None:
        yield f"she needs the reward {readable(walk.needed_reward)}"
    elif walk.motivating:
        target = printable(graph.label(graph.target))
        yield f"motivating: she reaches {target} on every tie; she needs {readable(walk.needed_reward)}"
    else:
        places = ", ".join(printable(graph.label(node)) for node in walk.abandons_at[:_SHOWN_ROWS]) + (
            ", ..." if walk.abandons_at[_SHOWN_ROWS:] else ""
        )
        yield f"not motivating: she gives up at {places}; she needs {readable(walk.needed_reward)}"


def checked(result: CheckResult) -> list[str]:
    verdict = coloured("verified", "confirmed") if result.verified else coloured("rejected", "refuted")
    return labelled(f"{verdict}: ", printable(result.reason), 10)


def _route(graph: TaskGraph, nodes: Sequence[Node]) -> str:
    if len(nodes) > _SHOWN_ROWS:
        return f"{_route(graph, nodes[:8])} -> ... -> {_route(graph, nodes[-8:])} ({len(nodes):,} nodes)"
    return " -> ".join(printable(graph.label(node)) for node in nodes)


def _penalties(graph: TaskGraph, penalties: Penalties) -> Iterable[str]:
    rows = [(_route(graph, edge), f"+{readable(extra)}") for edge, extra in islice(penalties.items(), _SHOWN_ROWS)]
    return _listing("penalties", rows, len(penalties))


def _listing(title: str, rows: Sequence[Sequence[str]], count: int) -> Iterator[str]:
    yield f"{title}:" if rows else f"{title}: none"
    if rows:
        yield from table(rows, indent=2)
    if count > len(rows):
        yield f"  ... and {count - len(rows):,} more (all with --json)"
