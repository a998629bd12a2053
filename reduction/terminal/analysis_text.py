"""What `solve`, `walk` and `check` print."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from reduction.analysis.solve import Answer, Approximation, Decision, Optimum, Prohibition
from reduction.analysis.walk import Walk
from reduction.checker.certificate_rules import CheckResult
from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, readable, short_number
from reduction.model.task_graph import Penalties, TaskGraph
from reduction.terminal.command_files import graph_size
from reduction.terminal.console import coloured
from reduction.terminal.explanation_text import blackboard, explanation
from reduction.terminal.tables import labelled, table

_SHOWN_ROWS = 20
_SHOWN_STEPS = 200
_SHOWN_OPTIONS = 6


def answer(graph: TaskGraph, result: Answer) -> Iterator[str]:
    figures = [getattr(result, name, None) for name in ("lower", "upper", "reward")]
    show = partial(readable, digits=digits_to_tell_apart(figures, 8))
    yield graph_size(graph)
    if isinstance(result, Optimum) and result.steps:
        yield from blackboard(graph, result.steps)
    match result:
        case Decision(motivating=None):
            yield f"undecided at the reward {show(result.reward)}"
        case Decision(motivating=False):
            yield f"not motivating: no penalties get her there for the reward {show(result.reward)}"
        case Decision():
            yield f"motivating for the reward {show(result.reward)}"
        case Optimum(optimum=None, upper=upper, reward=reward) if upper is not None and reward is not None:
            yield f"undecided: the optimum is from {show(result.lower)} to {show(upper)}"
            yield f"the best penalties so far need {show(reward)}"
        case Optimum(optimum=optimum, reward=reward) if optimum is not None and reward is not None:
            what = "optimum of this path" if result.steps else "optimum"
            yield f"{what} {show(optimum)}, {'attained' if result.attained else 'not attained'}"
            if not result.attained:
                yield "every higher reward can be made to work"
                yield f"the penalties below need {show(reward)}"
        case Approximation():
            yield f"no reward below {show(result.lower)} can motivate her"
            yield f"the penalties below need {show(result.reward)}"
            if result.guarantee:
                yield f"at this beta, the method is sure to come within a factor of {short_number(result.guarantee)}"
        case Prohibition(optimum=optimum, removed=removed) if optimum is not None and removed is not None:
            yield f"the best subgraph needs {show(optimum)}"
            yield from _listing("remove", [(graph.route_text(edge),) for edge in removed[:_SHOWN_ROWS]], len(removed))
        case _:
            yield "undecided"
    why = result.explanation if isinstance(result, Decision | Optimum) else None
    if not isinstance(result, Prohibition) and result.path:
        yield from labelled("path: ", graph.route_text(result.path, most=10 if why else 20), 6)
    if why:
        yield from explanation(graph, why)
    elif not isinstance(result, Prohibition) and result.penalties is not None:
        yield from _penalties(graph, result.penalties)


def story(graph: TaskGraph, walk: Walk) -> Iterator[str]:
    accepts = None if walk.reward is None else walk.reward * graph.beta
    digits = digits_to_tell_apart([walk.reward, walk.needed_reward, walk.cost, walk.cheapest])
    worth = (
        ""
        if accepts is None
        else f"; the reward {brief(accepts / graph.beta)} looks like {readable(accepts, digits + 1)}"
    )
    yield from (graph_size(graph) + worth, "")
    shown = [step for at, step in enumerate(walk.steps) if at < _SHOWN_STEPS or step.gives_up][: 2 * _SHOWN_STEPS]
    rows = [("at", "looks like", "she", "plan")]
    for step in shown:
        options = step.options[:_SHOWN_OPTIONS]
        show = partial(short_number, digits=digits_to_tell_apart([accepts, *(option.looks for option in options)]))
        for at, option in enumerate(options):
            takes = "has a tie" if len(step.plans) > 1 else "takes it"
            does = "" if at >= len(step.plans) else coloured("gives up", "refuted") if step.gives_up else takes
            plan = graph.route_text(option.plan[:5]) + (" -> ..." if graph.target not in option.plan[:5] else "")
            rows.append(("" if at else printable(graph.label(step.node)), show(option.looks), does, f"-> {plan}"))
        if len(step.options) > _SHOWN_OPTIONS:
            rows.append(("", "", "", f"... and {len(step.options) - _SHOWN_OPTIONS:,} more options"))
    yield from table(rows)
    if len(shown) < len(walk.steps):
        yield f"... and {len(walk.steps) - len(shown):,} more nodes (all with --json)"
    yield ""
    if walk.cheapest is not None:
        pays = "she never arrives" if walk.cost is None else f"she really pays {short_number(walk.cost, digits)}"
        ties = " at most" if walk.cost is not None and any(len(step.plans) > 1 for step in walk.steps) else ""
        yield f"{pays}{ties}; the cheapest path costs {short_number(walk.cheapest, digits)}"
    if walk.motivating is None:
        yield f"she needs the reward {readable(walk.needed_reward, digits + 1)}"
    elif walk.motivating:
        target = printable(graph.label(graph.target))
        yield f"motivating: she reaches {target} on every tie; she needs {readable(walk.needed_reward, digits + 1)}"
    else:
        places = ", ".join(printable(graph.label(node)) for node in walk.abandons_at[:_SHOWN_ROWS]) + (
            ", ..." if walk.abandons_at[_SHOWN_ROWS:] else ""
        )
        yield f"not motivating: she gives up at {places}; she needs {readable(walk.needed_reward, digits + 1)}"


def checked(result: CheckResult) -> list[str]:
    verdict = coloured("verified", "confirmed") if result.verified else coloured("rejected", "refuted")
    return labelled(f"{verdict}: ", printable(result.reason), 10)


def _penalties(graph: TaskGraph, penalties: Penalties) -> Iterable[str]:
    rows = [(graph.route_text(edge), f"+{readable(extra)}") for edge, extra in islice(penalties.items(), _SHOWN_ROWS)]
    return _listing("penalties", rows, len(penalties))


def _listing(title: str, rows: Sequence[Sequence[str]], count: int) -> Iterator[str]:
    yield f"{title}:" if rows else f"{title}: none"
    if rows:
        yield from table(rows, indent=2)
    if count > len(rows):
        yield f"  ... and {count - len(rows):,} more (all with --json)"
