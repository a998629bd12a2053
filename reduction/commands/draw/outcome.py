"""The outcome in plain words, with which a page opens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cnf.formula import literal_text
from reduction.commands.draw.views import BestPenalties
from reduction.gadgets.graph import GadgetGraph
from reduction.model.numbers import digits_to_tell_apart, readable, short_number
from reduction.model.task_graph import Node, TaskGraph
from reduction.pictures.formula_text import ShownFormula
from reduction.pictures.layout import Lane
from reduction.pictures.walk_page import Button, Outcome, View
from reduction.runtime.errors import printable

_SHOWN_VALUES = 50
_EXACT_DIGITS = 12


@dataclass(frozen=True)
class Reduced:
    """The formula behind a graph, and PySAT's answer for it. `lanes` says which lanes each node lies in."""

    built: GadgetGraph
    formula: ShownFormula
    satisfiable: bool
    lanes: Mapping[Node, Sequence[Lane]]


def outcome_of(graph: TaskGraph, unaided: View, best: BestPenalties, reduced: Reduced | None) -> Outcome:
    """Say whether penalties get her to the end for the graph's reward. If none do, say where she gives up."""
    digits = digits_to_tell_apart([graph.reward, best.optimum, best.needed])
    needed = _needed_text(best, digits)
    if graph.reward is None:
        headline, *sentences = _least_reward(best, digits)
        return Outcome(headline, False, sentences, [Button(f"Show her walk for {needed}", best.view, best.needed)])
    reward = f"the reward {short_number(graph.reward, digits)}"
    if not best.motivating:
        headline = _headline(f"every choice of penalties fails for {reward}.", best, reduced)
        # Below 1/β she may give up on a path with no false literal too.
        cause, node = _false_literal(best, reduced) if reduced and graph.beta * graph.reward >= 1 else ("", None)
        least, *shown = _least_reward(best, digits)
        sentences = [f"{_giving_up(graph, best)} {cause}".rstrip(), " ".join([least + _ratio(best, reduced), *shown])]
        buttons = [
            Button("Show where she gives up", best.view, graph.reward),
            Button(f"Raise the reward to {needed}", best.view, best.needed),
        ]
        return Outcome(headline, True, sentences, buttons, None if node is None else (best.view, node))
    if unaided.needed <= graph.reward:
        headline = _headline(f"she gets to the end for {reward} even with no help.", best, reduced)
        return Outcome(headline, False, [], [Button("Show her walk", unaided, graph.reward)])
    headline = _headline(f"some penalties get her to the end for {reward}.", best, reduced)
    sentences = [_assignment(best, reduced)] if reduced else []
    return Outcome(headline, False, sentences, [Button("Show her walk with them", best.view, graph.reward)])


def _headline(outcome: str, best: BestPenalties, reduced: Reduced | None) -> str:
    """Make a sentence of the outcome, with the formula's status before it if there is a formula."""
    if reduced is None:
        return outcome[0].upper() + outcome[1:]
    link = "and" if reduced.satisfiable == best.motivating else "but"
    return f"The formula is {'satisfiable' if reduced.satisfiable else 'unsatisfiable'}, {link} {outcome}"


def _needed_text(best: BestPenalties, digits: int) -> str:
    """Write the reward that the penalties need: in full if that is a short decimal, as the page's field shows it."""
    in_full = short_number(best.needed, max(digits, _EXACT_DIGITS))
    return short_number(best.needed, digits) if in_full.startswith("≈") else in_full


def _least_reward(best: BestPenalties, digits: int) -> list[str]:
    """Give the least reward. If that very reward does not work, also say which one the penalties shown are for."""
    assert best.optimum is not None
    least = short_number(best.optimum, digits)
    if least.startswith("≈"):  # a decimal alone could pass for a rounder number
        least = readable(best.optimum, digits)
    if best.needed == best.optimum:
        return [f"The least reward that penalties can make work is {least}."]
    needed = _needed_text(best, digits)
    return [
        f"Penalties can make every reward above {least} work, but not that very one.",
        f"Those of “{best.view.name}” are for the reward {needed}, and any lower one needs others.",
    ]


def _ratio(best: BestPenalties, reduced: Reduced | None) -> str:
    """Hold the ratio of an unsatisfiable formula's least reward against the gadget's claim."""
    if reduced is None or reduced.satisfiable or best.optimum is None:
        return ""
    configured = reduced.built.configured
    ratio = best.optimum * configured.beta
    digits = digits_to_tell_apart([ratio, configured.ratio, 1])
    return (
        f" That is {short_number(ratio, digits)} times the {short_number(1 / configured.beta)} that is enough for a "
        f"satisfiable formula. The gadget claims more than {short_number(configured.ratio, digits)} times."
    )


def _giving_up(graph: TaskGraph, best: BestPenalties) -> str:
    """Say at which step of the best path she gives up."""
    assert graph.reward is not None
    accepted: Fraction = graph.beta * graph.reward
    steps = [best.view.choices[node][0] for node in best.path[:-1]]
    place = next(place for place, step in enumerate(steps) if step.looks > accepted)
    tail, head = (printable(graph.label(node)) for node in best.path[place : place + 2])
    digits = digits_to_tell_apart([steps[place].looks, accepted])
    return (
        f"Even under “{best.view.name}” she gives up at {tail}. Her step onto {head} looks like "
        f"{short_number(steps[place].looks, digits)}, and she bears at most {short_number(accepted, digits)}."
    )


def _false_literal(best: BestPenalties, reduced: Reduced) -> tuple[str, Node | None]:
    """Name the first literal on her path that the values on it make false, and return its node too.

    If the gadget is no route, its nodes are not known. Then name a clause whose literals are all false.
    """
    true = _true_literals(best, reduced)
    for node in best.path:
        for lane in reduced.lanes.get(node, ())[:1]:
            if lane.clause is not None and -lane.literal in true:
                name = printable(reduced.built.graph.label(node))
                literal = f"{literal_text(lane.literal)} of {reduced.formula.clause_name(lane.clause)}"
                cause = f"The cause is {name}, the literal {literal}."
                return f"{cause} It is false, since the penalties lead her to {_value_text(-lane.literal)}.", node
    for number, clause in enumerate(reduced.formula.formula.clauses, 1):
        if clause and all(-literal in true for literal in clause):
            return f"The gadget reads her path as values that make every literal of clause {number} false.", None
    return "", None


def _assignment(best: BestPenalties, reduced: Reduced) -> str:
    """Return the sentence that gives the values on her path, and says whether they satisfy the formula."""
    formula = reduced.formula.formula
    true = _true_literals(best, reduced)
    values = [_value_text(literal) for k in formula.occurring() for literal in (k, -k) if literal in true]
    shown = ", ".join(values[:_SHOWN_VALUES]) + (", and so on" if len(values) > _SHOWN_VALUES else "")
    verdict = "satisfies" if formula.satisfied_by(true) else "does not satisfy"
    under = f"Under “{best.view.name}”"
    if not reduced.lanes:
        return f"{under} the gadget reads her path as {shown or 'no values'}, which {verdict} the formula."
    if len(values) == len(formula.occurring()):
        return f"{under} her path spells the assignment {shown or 'with no values'}, which {verdict} the formula."
    if not values:
        return f"{under} her path takes a shortcut past all values, and so spells no assignment."
    return f"{under} her path takes a shortcut, and meets only {shown}. By itself that {verdict} the formula."


def _value_text(literal: int) -> str:
    return f"x{abs(literal)} = {'true' if literal > 0 else 'false'}"


def _true_literals(best: BestPenalties, reduced: Reduced) -> set[int]:
    """Return the literals that the gadget reads as true from her path. On a route, keep those whose value she meets."""
    built = reduced.built
    values = built.assignment(built.graph.path(best.path))
    true = {variable if values.get(variable) else -variable for variable in built.formula.variables}
    if not reduced.lanes:
        return true
    return true & {lane.literal for node in best.path for lane in reduced.lanes.get(node, ()) if lane.clause is None}
