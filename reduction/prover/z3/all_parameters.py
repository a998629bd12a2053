"""The proof for every β and ε in a gadget's range, as questions to z3 in nonlinear real arithmetic.

concolic.py splits the range into *regions*, in each of which the route's costs are terms in β and ε. For each region,
z3 is asked for a point at which some step is too dear or some cheat too cheap, by the tables `low` and `high` of
../inequalities.py. If every question is unsatisfiable, the claim holds. docs/theory/proof.md says why that is enough.
The last functions here write the range in words.

A method that is to "show" something asks z3 for a point where that fails, and raises NotShown if there is one.

Reference: for z3's method, Jovanović and de Moura, Solving Non-linear Arithmetic, IJCAR 2012.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import Any

import z3

from reduction.prover.inequalities import Inequalities, false_literal_name, shortcut_name
from reduction.prover.z3.concolic import RangeClaim, Region, cover, term
from reduction.prover.z3.session import NotShown, Point, Session, unknowns_in
from reduction.routes.outline import Outline

_RELATIONS = {"<": "≥", "<=": ">", ">": "≤", ">=": "<", "=": "≠", "distinct": "="}  # each with its negation
_SPELLINGS = {"<=": "≤", ">=": "≥", "distinct": "≠", "beta": "β", "epsilon": "ε"}


def prove_claim(
    claim: RangeClaim, session: Session, best_stop: Callable[[Point], str | None]
) -> tuple[Point, dict[str, str]]:
    """Prove the claim at all points, or raise NotShown.

    Return one point of its range, and each ratio with its range as text.

    `best_stop` names the stop at which a false literal shows most at a point. It is only a hint.
    """
    regions, inside = cover(claim, session)
    for region in regions:
        questions = _Questions(claim.title, region, session)
        questions.costs_are_allowed()
        questions.unsatisfiable_formulas_fail(best_stop)
        questions.steps_are_cheap(region.outline, "a satisfiable formula")
        questions.steps_are_cheap(region.outline.without_clauses(), "the empty formula")
    cases: dict[str, list[Any]] = {}
    for region in regions:
        cases.setdefault(term_text(term(region.ratio, session)), []).extend(region.cases)
    return inside, {ratio: range_text(where, session) for ratio, where in cases.items()}


class _Questions:
    """The questions about one region. Each method raises NotShown if z3 finds a point where its statement fails."""

    def __init__(self, title: str, region: Region, session: Session) -> None:
        self.title = title
        self.region = region
        self.session = session
        self.within = [*session.domain, z3.Or(*region.cases, False)]
        self.term = partial(term, session=session)

    def costs_are_allowed(self) -> None:
        """Show that the first stop costs nothing, no cost is negative, and the claimed ratio is at least 1."""
        stops = self.region.outline.stops
        self._rule_out("s costs something", [self.term(stops[0].cost) != 0])
        self._rule_out("the ratio is below 1", [self.term(self.region.ratio) < 1])
        for stop in stops:
            costs = stop.all_costs()
            self._rule_out(
                f"a cost at {stop.name} is negative", [z3.Or(*(self.term(cost) < 0 for cost in costs), False)]
            )

    def unsatisfiable_formulas_fail(self, best_stop: Callable[[Point], str | None]) -> None:
        """Show that every shortcut, and the step onto some stop of a false literal, looks dearer than the ratio.

        `best_stop(point)` suggests which stop to try for the false literal.
        """
        rules = self._inequalities(self.region.outline)
        ratio = self.term(self.region.ratio)
        low = _SymbolicTable("low", rules, rules.low_limit, operator.ge)
        for s, number, eta in rules.perceived_shortcuts(low.rows):
            self._rule_out(f"{shortcut_name(rules.stops, s, number)} is too cheap", low.facts(eta <= ratio))
        # One stop at which a false literal shows is enough. Name more only where z3 finds that it is not.
        numbers = {stop.name: s for s, stop in enumerate(rules.stops)}
        named: list[int] = []
        what = "a false literal goes unnoticed"
        while point := self._ask(what, low.facts(*(rules.perceived_step(low.rows, s) <= ratio for s in named))):
            s = numbers.get(best_stop(point) or "", 0)
            if not s or s in named:
                raise NotShown(f"z3 finds a point where {what}", point)
            named.append(s)
            what = f"{false_literal_name(rules.stops, s)}, is too cheap"

    def steps_are_cheap(self, outline: Outline, formula: str) -> None:
        """Show that penalties can keep her on a model's path, with no step that looks dearer than 1.

        `formula` says in words which formulas this outline is for, for messages.
        """
        rules = self._inequalities(outline)
        settled = len(self.session.settled)
        # The fences' margin must be positive, and a smaller one is never worse. The simpler one is faster to decide.
        beta = self.session.beta
        epsilon = self.session.epsilon
        margins = epsilon * (1 - beta) / 2, epsilon * (1 - beta) * beta * beta / (10**6 * (1 + epsilon))
        for margin in margins:
            del self.session.settled[settled:]
            high = _SymbolicTable("high", rules, partial(rules.high_limit, margin=margin), operator.le)
            try:
                for s in outline.arrivals():
                    what = f"for {formula}, the step onto {outline.stops[s].name} is too dear"
                    self._rule_out(what, high.facts(rules.perceived_step(high.rows, s) > 1))
                return
            except NotShown as failure:
                if margin is margins[-1] or failure.point is None:
                    raise

    def _inequalities(self, outline: Outline) -> Inequalities:
        """Return the route's inequalities, with z3 terms as their numbers."""
        return Inequalities(outline, self.session.beta, 1, self.term, _least, _greatest)

    def _ask(self, what: str, facts: list[Any]) -> Point | None:
        """Return a point of the region where the facts can be true, or None. `what` describes them."""
        return self.session.find(f"{self.title}: a point where {what}", [*self.within, *facts])

    def _rule_out(self, what: str, facts: list[Any]) -> None:
        """Raise NotShown if the facts can be true at some point of the region."""
        if point := self._ask(what, facts):
            raise NotShown(f"z3 finds a point where {what}", point)


class _SymbolicTable:
    """`low` or `high` as z3 terms, in `rows`. An entry that a loop feeds back into itself is an unknown.

    All that is known of such an entry is that it stands in the `relation` to its `limit`. Other entries equal their
    limits.
    """

    def __init__(self, name: str, rules: Inequalities, limit: Callable[..., Any], relation: Callable[..., Any]) -> None:
        fed_back = {step.to for s, stop in enumerate(rules.stops) for step in stop.steps if step.to <= s}
        context = rules.p.ctx
        self.rows = [
            [z3.Real(f"{name}_{s}_{d}", context) for d in range(depth + 1)] for s, depth in enumerate(rules.depth)
        ]
        self._known: dict[str, list[Any]] = {}
        for s in reversed(range(len(self.rows))):
            for d, unknown in enumerate(self.rows[s]):
                value = limit(self.rows, s, d) + z3.RealVal(0, context)
                if s in fed_back:
                    self._known[unknown.decl().name()] = [unknown >= 0, relation(unknown, value)]
                else:
                    self.rows[s][d] = value

    def facts(self, *failures: Any) -> list[Any]:
        """Return a list of z3 conditions that must all hold: the given `failures`, and what is known of the table.

        An entry that a loop feeds back into itself is a z3 variable, with an inequality. Those inequalities are added
        for each such variable that the conditions mention, directly or in turn.
        """
        facts = list(failures)
        included = set()
        while missing := [name for name in unknowns_in(facts) if name in self._known and name not in included]:
            included.update(missing)
            facts += [fact for name in missing for fact in self._known[name]]
        return facts


def _least(terms: list[Any]) -> Any:
    """Return the z3 term for the minimum of the terms."""
    return reduce(lambda one, other: z3.If(one <= other, one, other), terms)


def _greatest(terms: list[Any]) -> Any:
    """Return the z3 term for the maximum of the terms."""
    return reduce(lambda one, other: z3.If(one >= other, one, other), terms)


def range_text(cases: Sequence[Any], session: Session) -> str:
    """Write for people where one of the cases holds, as in "0 < β < 1, ε > 0, ε < β". Leave out implied conditions."""

    def implies(facts: list[Any], condition: Any) -> bool:
        """Say whether z3 shows that the facts imply the condition, for all allowed β and ε."""
        return session.find("", [*session.domain, *facts, z3.Not(condition)], keep=False) is None

    whole = z3.Or(*cases, False)
    met = {condition.get_id(): condition for case in cases for condition in case.children()}
    common = [one for one in met.values() if implies([whole], one) and not implies([], one)]
    if not implies(common, whole):
        return "0 < β < 1, ε > 0, and one of: " + "; ".join(
            " and ".join(map(_condition_text, case.children()[len(session.domain) :])) for case in cases
        )
    for one in common[:]:
        if implies(others := [other for other in common if other is not one], one):
            common = others
    return ", ".join(["0 < β < 1", "ε > 0", *map(_condition_text, common)])


def _condition_text(condition: Any) -> str:
    """Write a z3 comparison, or its negation, for people: "ε < 1 − β"."""
    holds = not z3.is_not(condition)
    comparison = condition if holds else condition.arg(0)
    name = comparison.decl().name()
    sides = comparison.children()
    relation = _SPELLINGS.get(name, name) if holds else _RELATIONS[name]
    if z3.is_rational_value(sides[0]):  # z3 puts a constant first
        relation = relation.translate(str.maketrans("<>≤≥", "><≥≤"))
        sides = sides[::-1]
    return f" {relation} ".join(map(term_text, sides))


def term_text(term: Any, binding: int = 0) -> str:
    """Write a z3 term for people.

    It gets brackets if it binds less tightly than `binding`: a sum 0, a product 1, a factor 2.
    """
    if z3.is_rational_value(term):
        text = term.as_string()
        binds = 2 if term.as_string().isdigit() else 0
    elif z3.is_const(term):
        text = _SPELLINGS[term.decl().name()]
        binds = 2
    elif z3.is_mul(term):
        runs = ((factor, len(list(run))) for factor, run in groupby(term_text(one, 2) for one in _factors(term)))
        text = "·".join(factor + (f"^{n}" if n > 1 else "") for factor, n in runs if factor != "1") or "1"
        binds = 1
    elif z3.is_div(term):
        text = f"{term_text(term.arg(0), 1)}/{term_text(term.arg(1), 2)}"
        binds = 1
    else:
        sign, right = (" + ", 0) if z3.is_add(term) else (" − ", 1)
        text = term_text(term.arg(0)) + sign + term_text(term.arg(1), right)
        binds = 0
    return text if binds >= binding else f"({text})"


def _factors(term: Any) -> list[Any]:
    """Flatten a z3 product of products into the list of its factors."""
    return [factor for child in term.children() for factor in _factors(child)] if z3.is_mul(term) else [term]
