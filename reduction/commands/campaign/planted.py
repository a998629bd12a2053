"""The faults that `campaign --faults` plants: wrong costs, missing shortcuts, and slips in reading a formula."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from cnf.formula import Clause
from cnf.split import ThreeCnf
from reduction.gadgets.base import Gadget, PricedEdge, RouteGadget
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.ladder import LadderGadget
from reduction.gadgets.paper import PaperGadget, equivalence_bound
from reduction.routes.parts import Part

Edit = Callable[[str, str, Fraction], PricedEdge | None]
Misreading = Callable[[ThreeCnf], ThreeCnf]
Values = Mapping[int, bool]


@dataclass(frozen=True)
class Fault:
    name: str
    description: str
    configured: ConfiguredGadget


@dataclass(frozen=True)
class Altered(Gadget):
    """Another gadget with one part changed: its edges, the formula that it sees, its penalties, or the values it reads.

    An edge that `edit` leaves out takes its penalty with it.
    """

    sound: Gadget
    edit: Edit = lambda *edge: edge
    seen: Misreading = lambda formula: formula
    with_penalties: bool = True
    read: Callable[[Values], Values] = lambda values: values

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return self.sound.epsilon_bound(beta)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return self.sound.ratio(beta, epsilon)

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        """Return the sound gadget's edges for the formula as this one misreads it, each edited or dropped."""
        return filter(None, (self.edit(*edge) for edge in self.sound.edges(self.seen(formula), beta, epsilon)))

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        """Return the sound gadget's penalties for the misread formula, on the edges that are left."""
        seen = self.seen(formula)
        values = {variable: assignment.get(variable, False) for variable in seen.variables}
        penalties = self.sound.penalties(seen, values, beta, epsilon)
        return [penalty for penalty in penalties if self.with_penalties and self.edit(*penalty)]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        """Return the values that the sound gadget reads from the path, as this one garbles them."""
        return self.read(self.sound.assignment(self.seen(formula), path))


class _AlteredRoute(Altered, RouteGadget):
    """An altered gadget that keeps its route, so that the reason for a failure can tell shortcuts from steps."""

    def route(self, beta: Fraction, epsilon: Fraction) -> Iterable[Part]:
        assert isinstance(self.sound, RouteGadget)
        return self.sound.route(beta, epsilon)


def planted_faults(sound: ConfiguredGadget) -> Iterator[Fault]:
    """Yield each fault that applies to the gadget. Those about shortcuts need a gadget like the paper's."""
    gadget = sound.gadget
    is_route = isinstance(gadget, RouteGadget)

    def with_epsilon(name: str, description: str, epsilon: Fraction) -> Fault:
        return Fault(name, description, replace(sound, epsilon=epsilon, forced=True))

    def altered(name: str, description: str, faulty: Altered) -> Fault:
        return Fault(name, description, replace(sound, origin=_AlteredRoute(**vars(faulty)) if is_route else faulty))

    if not is_route or sound.outline != replace(sound, epsilon=Fraction(0)).outline:  # it may ignore ε
        yield with_epsilon("epsilon-zero", "forward edges tie with the shortcuts", Fraction(0))
    if isinstance(gadget, PaperGadget):
        if not isinstance(gadget, LadderGadget):
            yield with_epsilon("epsilon-at-gap-bound", "ε at Theorem 4's bound", gadget.epsilon_bound(sound.beta))
            yield with_epsilon("epsilon-at-equivalence-bound", "ε at Theorem 2's bound", equivalence_bound(sound.beta))
        for name, description, edit in _EDITS:
            yield altered(name, description, Altered(gadget, edit))
    yield altered("no-penalties", "an assignment maps to no penalties", Altered(gadget, with_penalties=False))
    for name, description, seen in _MISREAD_FORMULAS:
        yield altered(name, description, Altered(gadget, seen=seen))
    for name, description, read in _MISREAD_PATHS:
        yield altered(name, description, Altered(gadget, read=read))


def _without(shortcut: Callable[[str, str], bool]) -> Edit:
    """Return an edit that drops each edge that `shortcut` picks, and keeps the others."""
    return lambda tail, head, cost: None if shortcut(tail, head) else (tail, head, cost)


def _first_type(tail: str, head: str) -> bool:
    """Say whether the edge is a shortcut of the paper's first type, from a literal v to a value w."""
    return tail.startswith("v") and head.startswith("w")


def _wrong_value(tail: str, head: str, cost: Fraction) -> PricedEdge:
    """Lead a literal's shortcut to the opposite value. Other edges stay as they are."""
    return tail, head.translate(str.maketrans("TF", "FT")) if _first_type(tail, head) else head, cost


def _cheap_dead_end(tail: str, head: str, cost: Fraction) -> PricedEdge:
    """Lower the last edge of a dead end to the cost 1. Other edges stay as they are."""
    return tail, head, Fraction(1) if tail.startswith("z") else cost


_EDITS: tuple[tuple[str, str, Edit], ...] = (
    ("no-first-shortcuts", "no shortcuts from the literals", _without(_first_type)),
    ("no-second-shortcut", "no shortcut from u2", _without(lambda *edge: edge == ("u2", "t"))),
    ("no-third-shortcuts", "no shortcuts from the variables", _without(lambda tail, head: "z" in (tail[0], head[0]))),
    ("wrong-truth-value", "a literal's shortcut leads to the value that satisfies it", _wrong_value),
    ("wrong-cost", "a variable's dead end costs only 1", _cheap_dead_end),
)


def _only_clauses(kept: slice, formula: ThreeCnf) -> ThreeCnf:
    """Keep only this slice of the formula's clauses."""
    return replace(formula, clauses=formula.clauses[kept])


def _in_each_clause(change: Callable[[Clause], Clause]) -> Misreading:
    """Return a function that makes this change to every clause of a formula."""
    return lambda formula: replace(formula, clauses=tuple(map(change, formula.clauses)))


def _third_sign_flipped(clause: Clause) -> Clause:
    return tuple(-literal if place == 3 else literal for place, literal in enumerate(clause, 1))


def _variables_sorted(clause: Clause) -> Clause:
    """Sort the clause's variables, but leave each sign in its old place."""
    if len(set(map(abs, clause))) < len(clause):  # a repeat would show this fault too, and it is planted for the order
        return clause
    return tuple(variable if literal > 0 else -variable for variable, literal in zip(sorted(map(abs, clause)), clause))


def _one_sign_for_each_variable(clause: Clause) -> Clause:
    """Keep only the last literal of each variable, so that a tautology loses one side."""
    return tuple({abs(literal): literal for literal in clause}.values())


def _without_repeated_literals(clause: Clause) -> Clause:
    """Drop every copy of a literal that occurs twice, unless that empties the clause."""
    return tuple(literal for literal in clause if clause.count(literal) == 1) or clause


def _without_repeated_clauses(formula: ThreeCnf) -> ThreeCnf:
    """Drop every copy of a clause that occurs twice."""
    return replace(formula, clauses=tuple(clause for clause in formula.clauses if formula.clauses.count(clause) == 1))


def _empty_is_false(formula: ThreeCnf) -> ThreeCnf:
    """Put (x)(¬x) in place of the formula with no clauses."""
    return formula if formula.clauses else ThreeCnf(((1,), (-1,)), (1,))


_MISREAD_FORMULAS: tuple[tuple[str, str, Misreading], ...] = (
    ("last-clause-lost", "the last clause gets no nodes", partial(_only_clauses, slice(-1))),
    ("tenth-clause-lost", "only nine clauses get nodes", partial(_only_clauses, slice(9))),
    ("third-literal-lost", "a clause's third literal gets no node", _in_each_clause(lambda clause: clause[:2])),
    ("third-sign-flipped", "a clause's third literal is negated", _in_each_clause(_third_sign_flipped)),
    ("signs-out-of-order", "a clause's variables are sorted, and its signs not", _in_each_clause(_variables_sorted)),
    ("tautology-halved", "a clause keeps one sign for each variable", _in_each_clause(_one_sign_for_each_variable)),
    ("repeated-literal-lost", "a literal that is there twice is dropped", _in_each_clause(_without_repeated_literals)),
    ("repeated-clause-lost", "a clause that is there twice is dropped", _without_repeated_clauses),
    ("empty-is-false", "the formula with no clauses counts as unsatisfiable", _empty_is_false),
)


def _negated(values: Values) -> Values:
    return {variable: not value for variable, value in values.items()}


def _renumbered(values: Values) -> Values:
    """Give the values to the variables 1, 2, 3, ..., as if their numbers had no gaps."""
    return {number: values[variable] for number, variable in enumerate(sorted(values), 1)}


def _one_digit(values: Values) -> Values:
    """Give each value to the variable named by its number's first digit."""
    return {int(str(variable)[0]): value for variable, value in values.items()}


_MISREAD_PATHS: tuple[tuple[str, str, Callable[[Values], Values]], ...] = (
    ("path-misread", "her path is read with every value negated", _negated),
    ("gaps-closed", "her path is read as if the variables were 1, 2, 3, ...", _renumbered),
    ("one-digit", "only the first digit of a variable's number is read", _one_digit),
)
