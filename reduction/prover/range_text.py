"""Says in a line which β and ε a proof for all parameters covers, and with which ratio, so that it can be cited."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import z3

from reduction.prover.z3_questions import Session

_RELATIONS = {"<": "≥", "<=": ">", ">": "≤", ">=": "<", "=": "≠", "distinct": "="}  # each with its negation
_SPELLINGS = {"<=": "≤", ">=": "≥", "distinct": "≠", "beta": "β", "epsilon": "ε"}


def range_text(cases: Sequence[Any], session: Session) -> str:
    """Write the union of the cases, each a conjunction. If z3 shows that fewer conditions say the same, use those."""

    def implies(facts: list[Any], condition: Any) -> bool:
        return session.find("", [*session.domain, *facts, z3.Not(condition)], keep=False) is None

    whole = z3.Or(*cases, False)
    met = {condition.get_id(): condition for case in cases for condition in case.children()}
    common = [one for one in met.values() if implies([whole], one) and not implies([], one)]
    if not implies(common, whole):
        return "0 < β < 1, ε > 0, and one of: " + "; ".join(
            " and ".join(map(_condition, case.children()[len(session.domain) :])) for case in cases
        )
    for one in common[:]:
        if implies(others := [other for other in common if other is not one], one):
            common = others
    return ", ".join(["0 < β < 1", "ε > 0", *map(_condition, common)])


def _condition(condition: Any) -> str:
    holds = not z3.is_not(condition)
    comparison = condition if holds else condition.arg(0)
    name, sides = comparison.decl().name(), comparison.children()
    relation = _SPELLINGS.get(name, name) if holds else _RELATIONS[name]
    if z3.is_rational_value(sides[0]):  # z3 puts a constant first
        relation, sides = relation.translate(str.maketrans("<>≤≥", "><≥≤")), sides[::-1]
    return f" {relation} ".join(map(term_text, sides))


def term_text(term: Any, binding: int = 0) -> str:
    """Write a term, in brackets if it binds less tightly than its place needs: a sum is 0, a product 1, a factor 2."""
    if z3.is_rational_value(term):
        text, binds = term.as_string(), 2 if term.as_string().isdigit() else 0
    elif z3.is_const(term):
        text, binds = _SPELLINGS[term.decl().name()], 2
    elif z3.is_mul(term):
        runs = ((factor, len(list(run))) for factor, run in groupby(term_text(one, 2) for one in _factors(term)))
        text, binds = "·".join(factor + (f"^{n}" if n > 1 else "") for factor, n in runs if factor != "1") or "1", 1
    elif z3.is_div(term):
        text, binds = f"{term_text(term.arg(0), 1)}/{term_text(term.arg(1), 2)}", 1
    else:
        sign, right = (" + ", 0) if z3.is_add(term) else (" − ", 1)
        text, binds = term_text(term.arg(0)) + sign + term_text(term.arg(1), right), 0
    return text if binds >= binding else f"({text})"


def _factors(term: Any) -> list[Any]:
    return [factor for child in term.children() for factor in _factors(child)] if z3.is_mul(term) else [term]
