"""The outcome in plain words, with which a page opens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cnf.formula import literal_text
from reduction.commands.draw.views import BestPenalties
from reduction.gadgets.graph import GadgetGraph
from reduction.model.numbers import digits_to_tell_apart, short_number
from reduction.model.task_graph import Node, TaskGraph
from reduction.pictures.formula_text import ShownFormula
from reduction.pictures.layout import Lane
from reduction.pictures.walk_page import Button, Outcome
from reduction.runtime.errors import printable

_SHOWN_VALUES = 50


@dataclass(frozen=True)
class Reduced:
    """The formula behind a graph, and PySAT's answer for it. `lanes` says which lanes each node lies in."""

    built: GadgetGraph
    formula: ShownFormula
    satisfiable: bool
    lanes: Mapping[Node, Sequence[Lane]]


def outcome_of(graph: TaskGraph, best: BestPenalties, reduced: Reduced | None) -> Outcome:
    """Say whether penalties get her to the end for the graph's reward. If none do, say where she gives up."""
    digits = digits_to_tell_apart([graph.reward, best.optimum, best.needed])
    least_button = Button(f"Raise the reward to {short_number(best.needed, digits)}", best.view, best.needed)
    if graph.reward is None:
        button = Button("Show her walk for that reward", best.view, best.needed)
        return Outcome(_least_reward(best, digits), False, [], [button])
    penalties = "some" if best.motivating else "no"
    headline = f"{penalties} penalties get her to the end for the reward {short_number(graph.reward, digits)}."
    if reduced:
        link = "and" if reduced.satisfiable == best.motivating else "but"
        headline = f"the formula is {'satisfiable' if reduced.satisfiable else 'unsatisfiable'}, {link} {headline}"
    headline = headline[0].upper() + headline[1:]
    if best.motivating:
        sentences = [_assignment(best, reduced)] if reduced else []
        return Outcome(headline, False, sentences, [Button("Show her walk with them", best.view, graph.reward)])
    cause, node = _false_literal(best, reduced) if reduced else ("", None)
    sentences = [f"{_giving_up(graph, best)} {cause}".rstrip(), _least_reward(best, digits) + _ratio(best, reduced)]
    buttons = [Button("Show where she gives up", best.view, graph.reward), least_button]
    return Outcome(headline, True, sentences, buttons, None if node is None else (best.view, node))


def _least_reward(best: BestPenalties, digits: int) -> str:
    """Return the sentence that gives the least reward, and says whether that very reward works."""
    assert best.optimum is not None
    least = short_number(best.optimum, digits)
    if best.needed == best.optimum:
        return f"The least reward that penalties can make work is {least}."
    return f"Penalties can make every reward above {least} work, but not {least} itself."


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
        f"Even under the best ones she gives up at {tail}. Her step onto {head} looks like "
        f"{short_number(steps[place].looks, digits)}, and she bears at most {short_number(accepted, digits)}."
    )


def _false_literal(best: BestPenalties, reduced: Reduced) -> tuple[str, Node | None]:
    """Name the first literal on her path that the values on it make false, and return its node too.

    If the gadget is no route, its nodes are not known. Then name a clause whose literals are all false.
    """
    true = _true_literals(best, reduced)
    for node in best.path:
        for lane in reduced.lanes.get(node, ())[:1]:
            if lane.clause is not None and lane.literal not in true:
                name = printable(reduced.built.graph.label(node))
                literal = f"{literal_text(lane.literal)} of {reduced.formula.clause_name(lane.clause)}"
                value = f"x{abs(lane.literal)} = {'true' if lane.literal < 0 else 'false'}"
                cause = f"The cause is {name}, the literal {literal}."
                return f"{cause} It is false, since the penalties lead her to {value}.", node
    for number, clause in enumerate(reduced.formula.formula.clauses, 1):
        if true.isdisjoint(clause):
            return f"The penalties lead her to values that make every literal of clause {number} false.", None
    return "", None


def _assignment(best: BestPenalties, reduced: Reduced) -> str:
    """Return the sentence that gives the assignment on her path, and says whether it satisfies the formula."""
    formula = reduced.formula.formula
    true = _true_literals(best, reduced)
    values = [f"x{variable} = {'true' if variable in true else 'false'}" for variable in formula.occurring()]
    shown = ", ".join(values[:_SHOWN_VALUES]) + (", and so on" if len(values) > _SHOWN_VALUES else "")
    verdict = "satisfies" if formula.satisfied_by(true) else "does not satisfy"
    return f"Under them her path spells the assignment {shown or 'with no values'}, which {verdict} the formula."


def _true_literals(best: BestPenalties, reduced: Reduced) -> set[int]:
    """Return the literals that her path makes true, one for each variable."""
    built = reduced.built
    values = built.assignment(built.graph.path(best.path))
    return {variable if values.get(variable) else -variable for variable in built.formula.variables}
