"""`campaign --faults`: mutation testing for the checks. Plant a fault in a sound gadget, and see that they notice."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cnf.generators import Family, choose_family
from cnf.split import ThreeCnf
from reduction.commands.verify.checks import run_checks
from reduction.commands.verify.counterexample import minimise
from reduction.commands.verify.result import Settings, require_answer, settings_at_each_beta
from reduction.gadgets.base import Gadget, PricedEdge, RouteGadget
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.ladder import LadderGadget
from reduction.gadgets.loading import GadgetChoice
from reduction.gadgets.paper import PaperGadget, equivalence_bound
from reduction.model.numbers import Number, brief
from reduction.model.results import Rows, public_result
from reduction.routes.parts import Part
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError
from reduction.terminal.console import yes_or_no
from reduction.terminal.tables import paragraph, sentences, table

Edit = Callable[[str, str, Fraction], PricedEdge | None]


@dataclass(frozen=True)
class Fault:
    name: str
    description: str
    configured: ConfiguredGadget


@public_result("caught")
class FaultResult:
    """Whether some formula exposed the fault, and if so a minimal one with the checks that it fails."""

    fault: str
    description: str
    beta: Fraction
    seed: int | None
    caught: bool
    failed: list[str] = field(default_factory=list)
    counterexample: list[list[int]] | None = None
    why: str | None = None


def hunt_faults(
    *,
    exhaustive: tuple[int, int] | None = None,
    random: int | None = None,
    variables: int | None = None,
    clauses: int | None = None,
    seed: int | None = None,
    gadget: GadgetChoice = "paper",
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    ratio: Number | None = None,
    method: str = "learn",
    timeout: float | None = None,
) -> list[FaultResult]:
    """Plant each of several faults in a sound gadget, and verify formulas until one shows it.

    Args:
        exhaustive: A pair (variables, clauses): take every formula up to that size. The default is (2, 4).
        random: Take this many random formulas instead.
        variables: The variables in each random formula; 8 by default.
        clauses: The clauses in each. By default, so many that about half are satisfiable.
        seed: The seed of the random formulas. By default it is fresh, and the result has it.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        ratio: The gap to test, in place of the one that the gadget claims.
        method: The exact search. "enumerate" is the paper's, and with "learn" a SAT solver picks the paths.
        timeout: The time limit in seconds, for each formula.

    Returns:
        A `FaultResult` for each fault and each β.

    Raises:
        InputError: An argument is bad, or the gadget fails with no fault planted.
        Undecided: Time ran out.

    Example:
        >>> import pathfence
        >>> all(fault.caught for fault in pathfence.hunt_faults())
        True
    """
    settings = settings_at_each_beta(gadget, beta, epsilon, False, ratio, method, timeout)
    family = choose_family(exhaustive or (None if random else (2, 4)), random, variables, clauses, seed)
    return Rows(_hunt(fault, sound, family) for sound in settings for fault in planted_faults(sound.configured))


def _hunt(fault: Fault, sound: Settings, family: Family) -> FaultResult:
    faulty = replace(sound, configured=fault.configured)
    missed = FaultResult(fault.name, fault.description, sound.configured.beta, family.seed, caught=False)
    for _, formula in family.formulas():
        checkpoint(f"planting {fault.name}")
        result = run_checks(formula, faulty)
        require_answer(result, f"fault {fault.name}: ")
        if result.failed:
            minimal = minimise(formula, result.failed[0], faulty)
            if run_checks(minimal.formula, sound).failed:
                raise InputError("the gadget fails with no fault planted; run an ordinary campaign first")
            return replace(
                missed, caught=True, failed=minimal.failed, counterexample=minimal.clauses(), why=minimal.why
            )
    return missed


def fault_lines(results: Sequence[FaultResult]) -> Iterator[str]:
    rows = [("fault", "beta", "caught", "failed checks", "formula")]
    for result in results:
        formula = "".join(f"({' '.join(map(str, clause))})" for clause in result.counterexample or [])
        rows.append((result.fault, brief(result.beta), yes_or_no(result.caught), ", ".join(result.failed), formula))
    yield from table(rows)
    for result in results:
        if result.why:
            yield from ("", *paragraph(f"{result.fault}: {result.description}"), *sentences(result.why, 2))
    seed = "" if results[0].seed is None else f", seed {results[0].seed}"
    yield from ("", f"{sum(result.caught for result in results)} of {len(results)} faults caught{seed}")


@dataclass(frozen=True)
class _Altered(Gadget):
    """Another gadget with one part changed. An edge that `edit` leaves out takes its penalty with it."""

    sound: Gadget
    edit: Edit = lambda *edge: edge
    clauses: slice | None = None
    with_penalties: bool = True
    negated: bool = False

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return self.sound.epsilon_bound(beta)

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return self.sound.ratio(beta, epsilon)

    def edges(self, formula: ThreeCnf, beta: Fraction, epsilon: Fraction) -> Iterable[PricedEdge]:
        return filter(None, (self.edit(*edge) for edge in self.sound.edges(self._seen(formula), beta, epsilon)))

    def penalties(
        self, formula: ThreeCnf, assignment: Mapping[int, bool], beta: Fraction, epsilon: Fraction
    ) -> Iterable[PricedEdge]:
        penalties = self.sound.penalties(self._seen(formula), assignment, beta, epsilon)
        return [penalty for penalty in penalties if self.with_penalties and self.edit(*penalty)]

    def assignment(self, formula: ThreeCnf, path: Sequence[str]) -> Mapping[int, bool]:
        return {k: value != self.negated for k, value in self.sound.assignment(self._seen(formula), path).items()}

    def _seen(self, formula: ThreeCnf) -> ThreeCnf:
        return replace(formula, clauses=formula.clauses[self.clauses or slice(None)])


class _AlteredRoute(_Altered, RouteGadget):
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

    def altered(name: str, description: str, faulty: _Altered) -> Fault:
        return Fault(name, description, replace(sound, origin=_AlteredRoute(**vars(faulty)) if is_route else faulty))

    if not is_route or sound.outline != replace(sound, epsilon=Fraction(0)).outline:  # it may ignore ε
        yield with_epsilon("epsilon-zero", "forward edges tie with the shortcuts", Fraction(0))
    if isinstance(gadget, PaperGadget):
        if not isinstance(gadget, LadderGadget):
            yield with_epsilon("epsilon-at-gap-bound", "ε at Theorem 4's bound", gadget.epsilon_bound(sound.beta))
            yield with_epsilon("epsilon-at-equivalence-bound", "ε at Theorem 2's bound", equivalence_bound(sound.beta))
        for name, description, edit in _EDITS:
            yield altered(name, description, _Altered(gadget, edit))
    yield altered("last-clause-lost", "the last clause gets no nodes", _Altered(gadget, clauses=slice(-1)))
    yield altered("no-penalties", "an assignment maps to no penalties", _Altered(gadget, with_penalties=False))
    yield altered("path-misread", "her path is read with every value negated", _Altered(gadget, negated=True))


def _without(shortcut: Callable[[str, str], bool]) -> Edit:
    return lambda tail, head, cost: None if shortcut(tail, head) else (tail, head, cost)


def _first_type(tail: str, head: str) -> bool:
    return tail.startswith("v") and head.startswith("w")


def _wrong_value(tail: str, head: str, cost: Fraction) -> PricedEdge:
    return tail, head.translate(str.maketrans("TF", "FT")) if _first_type(tail, head) else head, cost


def _cheap_dead_end(tail: str, head: str, cost: Fraction) -> PricedEdge:
    return tail, head, Fraction(1) if tail.startswith("z") else cost


_EDITS: tuple[tuple[str, str, Edit], ...] = (
    ("no-first-shortcuts", "no shortcuts from the literals", _without(_first_type)),
    ("no-second-shortcut", "no shortcut from u2", _without(lambda *edge: edge == ("u2", "t"))),
    ("no-third-shortcuts", "no shortcuts from the variables", _without(lambda tail, head: "z" in (tail[0], head[0]))),
    ("wrong-truth-value", "a literal's shortcut leads to the value that satisfies it", _wrong_value),
    ("wrong-cost", "a variable's dead end costs only 1", _cheap_dead_end),
)
