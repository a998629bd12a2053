"""The proof for every β and ε in a gadget's range. docs/proof.md says why "unsat" to each question is enough."""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import z3

from reduction.prover.claims import ProvedRange
from reduction.prover.inequalities import Inequalities, false_literal_name, shortcut_name
from reduction.prover.range_text import range_text, term_text
from reduction.prover.regions import RangeClaim, Region, cover
from reduction.prover.symbolic import term
from reduction.prover.z3_questions import NotShown, Point, Session, unknowns_in
from reduction.routes.outline import Outline


def prove_claim(
    claim: RangeClaim, session: Session, best_stop: Callable[[Point], str | None]
) -> tuple[Point, list[ProvedRange]]:
    """Return one point of the claim's range, and what was proved. Raise NotShown unless the claim holds at all points.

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
    return inside, [ProvedRange(claim.title, range_text(where, session), ratio) for ratio, where in cases.items()]


class _Questions:
    def __init__(self, title: str, region: Region, session: Session) -> None:
        self.title, self.region, self.session = title, region, session
        self.within = [*session.domain, z3.Or(*region.cases, False)]
        self.term = partial(term, session=session)

    def costs_are_allowed(self) -> None:
        stops = self.region.outline.stops
        self._rule_out("s costs something", [self.term(stops[0].cost) != 0])
        self._rule_out("the ratio is below 1", [self.term(self.region.ratio) < 1])
        for stop in stops:
            costs = stop.all_costs()
            self._rule_out(
                f"a cost at {stop.name} is negative", [z3.Or(*(self.term(cost) < 0 for cost in costs), False)]
            )

    def unsatisfiable_formulas_fail(self, best_stop: Callable[[Point], str | None]) -> None:
        rules, ratio = self._inequalities(self.region.outline), self.term(self.region.ratio)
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
        rules, settled = self._inequalities(outline), len(self.session.settled)
        # The fences' margin must be positive, and a smaller one is never worse. The simpler one is faster to decide.
        beta, epsilon = self.session.beta, self.session.epsilon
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
        return Inequalities(outline, self.session.beta, 1, self.term, _least, _greatest)

    def _ask(self, what: str, facts: list[Any]) -> Point | None:
        return self.session.find(f"{self.title}: a point where {what}", [*self.within, *facts])

    def _rule_out(self, what: str, facts: list[Any]) -> None:
        if point := self._ask(what, facts):
            raise NotShown(f"z3 finds a point where {what}", point)


class _SymbolicTable:
    """A table of terms. Only the entries that a loop feeds back are unknowns, and the others are written out.

    Each unknown stands in the `relation` to its limit, which is the reverse of what a table must meet.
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
        """Return the failures, with all that is known of each unknown that they depend on."""
        facts, included = list(failures), set()
        while missing := [name for name in unknowns_in(facts) if name in self._known and name not in included]:
            included.update(missing)
            facts += [fact for name in missing for fact in self._known[name]]
        return facts


def _least(terms: list[Any]) -> Any:
    return reduce(lambda one, other: z3.If(one <= other, one, other), terms)


def _greatest(terms: list[Any]) -> Any:
    return reduce(lambda one, other: z3.If(one >= other, one, other), terms)
