"""Why a path needs the reward that it does: its steps, the plans behind them, and the fences on those plans."""

from collections.abc import Iterator, Sequence
from dataclasses import field
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise

from reduction.model.dag import Configuration, Path
from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.outlook import EdgeLook, Outlook
from reduction.model.results import NODE, NODES, public_result
from reduction.model.task_graph import Node, Penalties, TaskGraph
from reduction.runtime.errors import printable
from reduction.solver.one_path import least_fences
from reduction.terminal.tables import labelled, paragraph, table

_SHOWN_FENCES = 4
_SHOWN_ROUNDS = 60


@public_result
class Explanation:
    """`step` looks like β times the `optimum`. `plan` runs from its end to the target, and `fences` lie along that.

    Without any fence she would plan `unfenced_plan`, and `blocking` are the fences that spoil that one.
    Where the optimum is not `attained`, each fence must really be a little higher than it is given here.
    """

    optimum: Fraction
    attained: bool
    step: EdgeLook
    plan: list[Node] = field(metadata=NODES)
    fences: Penalties
    unfenced_plan: list[Node] = field(metadata=NODES)
    blocking: Penalties


@public_result
class OtherEdge:
    """An edge off the path, what it `looks` like unfenced, and the `extra` at which it ties with her step."""

    target: Node = field(metadata=NODE)
    looks: Fraction
    extra: Fraction


@public_result
class FencedNode:
    """One round of PathAndFence. Her step to `target` `looks` that dear, and the node ends up at this `distance`."""

    node: Node = field(metadata=NODE)
    target: Node = field(metadata=NODE)
    looks: Fraction
    others: list[OtherEdge]
    distance: Fraction


def explain_path(graph: TaskGraph, path: Path, penalties: Configuration, attained: bool) -> Explanation:
    """Explain the path's dearest step. `penalties` keep her on the path for its optimum, or for nearly that."""
    least = Outlook(graph, least_fences(graph.dag, path))
    real = Outlook(graph, penalties)
    names = graph.names
    steps = least.steps(path)
    perceived = max(steps.values())
    # Of several such steps, one that real fences make dearer still is why the optimum is not attained.
    tail, head = max(
        (step for step in steps if steps[step] == perceived), key=lambda step: real.perceived_costs(step[0])[step[1]]
    )
    outlook = real if attained else least

    def named(plan: Path) -> tuple[list[Node], Penalties]:
        fences = {edge: outlook.extra(*edge) for edge in pairwise(plan) if outlook.extra(*edge) or real.extra(*edge)}
        return [names[node] for node in plan], {(names[one], names[other]): x for (one, other), x in fences.items()}

    plan, fences = named(list(outlook.plan(head)))
    unfenced, blocking = named(list(Outlook(graph, Configuration()).plan(head)))
    return Explanation(
        optimum=perceived / graph.beta,
        attained=attained,
        step=EdgeLook(source=names[tail], target=names[head], looks=perceived),
        plan=plan,
        fences=fences,
        unfenced_plan=unfenced,
        blocking=blocking,
    )


def fence_node_by_node(graph: TaskGraph, path: Path) -> list[FencedNode]:
    """List the rounds of PathAndFence with no margin, from the target back to the source."""
    outlook = Outlook(graph, least_fences(graph.dag, path))
    names = graph.names
    rounds = []
    for (node, stay), perceived in outlook.steps(path).items():
        extras = {
            head: (fenced, outlook.extra(node, head))
            for head, fenced in outlook.perceived_costs(node).items()
            if head != stay
        }
        others = [
            OtherEdge(target=names[head], looks=fenced - extra, extra=extra) for head, (fenced, extra) in extras.items()
        ]
        rounds.append(
            FencedNode(
                node=names[node], target=names[stay], looks=perceived, others=others, distance=outlook.distance(node)
            )
        )
    return rounds


def explanation(graph: TaskGraph, why: Explanation) -> Iterator[str]:
    """Yield the lines that say why she needs the optimum: her dearest step, her plan there, and its fences."""
    step = why.step
    beta = graph.beta
    cost = graph.cost(step.source, step.target)
    sum_text = f"{short_number(cost)} + {short_number(beta)} × {short_number((step.looks - cost) / beta)}"
    yield from ("", f"Why she needs {'' if why.attained else 'more than '}{short_number(why.optimum)}:")
    facts = [
        ("dearest step", graph.path_text([step.source, step.target])),
        ("looks like", f"{sum_text} = {short_number(step.looks)}, which is beta times {short_number(why.optimum)}"),
        ("her plan", graph.path_text(why.plan, most=10)),
        *_fences(graph, why.fences),
    ]
    if why.blocking and why.unfenced_plan != why.plan:
        facts += [("spoilt plan", graph.path_text(why.unfenced_plan, most=10)), *_fences(graph, why.blocking)]
    for label, text in facts:
        yield from labelled(f"  {label:<15}", text, 17)
    if why.fences or why.blocking:
        little = "" if why.attained else " Each must be a little higher than shown."
        yield from paragraph(
            f"A fence keeps her on the path when she gets there, but makes earlier plans dearer.{little}", 2
        )


def _fences(graph: TaskGraph, fences: Penalties) -> list[tuple[str, str]]:
    """Return labelled lines for the first fences on a plan."""
    lines = [
        f"+{short_number(extra)} on {graph.path_text(edge)}" for edge, extra in islice(fences.items(), _SHOWN_FENCES)
    ]
    if len(fences) > _SHOWN_FENCES:
        lines.append(f"... and {len(fences) - _SHOWN_FENCES:,} more (all with --json)")
    return [("" if at else "  its fences", line) for at, line in enumerate(lines or ["none"])]


def blackboard(graph: TaskGraph, rounds: Sequence[FencedNode]) -> Iterator[str]:
    """Yield a table of PathAndFence's work: at each node of the path, what each edge looks like, and its fence."""
    yield from paragraph(
        "PathAndFence goes from the target backward, and raises each other edge until it looks dearer than her step."
    )
    rows = [("at", "edge to", "looks like", "fence", "distance then")]
    for one in rounds[:_SHOWN_ROUNDS]:
        name = printable(graph.label(one.node))
        others = one.others[:_SHOWN_FENCES]
        show = partial(short_number, digits=digits_to_tell_apart([one.looks, *(other.looks for other in others)]))
        rows.append((name, printable(graph.label(one.target)), show(one.looks), "her step", show(one.distance)))
        for other in others:
            fence = "none" if other.looks > one.looks else f"over {short_number(other.extra)}"
            rows.append(("", printable(graph.label(other.target)), show(other.looks), fence, ""))
        if len(one.others) > _SHOWN_FENCES:
            rows.append(("", f"... {len(one.others) - _SHOWN_FENCES:,} more", "", "", ""))
    yield from ("", *table(rows))
    if len(rounds) > _SHOWN_ROUNDS:
        yield f"... and {len(rounds) - _SHOWN_ROUNDS:,} more nodes (all with --json)"
    yield ""
