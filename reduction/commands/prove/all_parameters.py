"""`prove --all-parameters`: from a gadget to its claims, and from z3's answers to a verdict."""

import os
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import z3

from cnf.input_files import FilePath
from reduction.commands.prove.one_point import Proof, ProvedRange, prove_at_point
from reduction.formats.new_files import new_files
from reduction.gadgets.base import ROUTE_RATIO, RouteGadget, has_method
from reduction.gadgets.loading import GadgetChoice, locate, naming_the_gadget, resolve
from reduction.gadgets.paper import PaperGadget, equivalence_bound
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, brief, exact
from reduction.prover.fixpoint import proved_tables
from reduction.prover.z3.all_parameters import prove_claim
from reduction.prover.z3.concolic import RangeClaim
from reduction.prover.z3.session import NotShown, Point, Session, z3_session
from reduction.runtime.errors import InputError
from reduction.verification.result import settings_for

_IF_TAKEN = "choose another folder, or remove the old questions"
_NARROW_THE_RANGE = (
    "The gadget's `epsilon_bound` allows this point, as by default it allows every beta and every epsilon below 1. "
    "To leave the point out, return a lower bound there, or raise InputError for that beta."
)


def prove_for_all(choice: GadgetChoice, ratio: Number | None, export: FilePath | None) -> Proof:
    """Prove a route's claim with z3 for every β and ε of its range, and export the questions if asked."""
    if export is not None and os.path.isdir(export) and any(name.endswith(".smt2") for name in os.listdir(export)):
        raise InputError(f"{export}: already holds .smt2 files; {_IF_TAKEN}")
    with z3_session() as session:
        proof = _prove_claims(choice, ratio, export, session)
    return replace(proof, versions=proof.versions | {"z3": z3.get_version_string()})


def _prove_claims(choice: GadgetChoice, ratio: Number | None, export: FilePath | None, session: Session) -> Proof:
    """Put each of the gadget's claims to z3, and return the proof or the first failure."""
    name, origin = locate(choice)
    gadget = resolve(origin)
    assert isinstance(gadget, RouteGadget)
    claims = _claims(gadget, None if ratio is None else exact(ratio, "the ratio"))

    def best_stop(point: Point) -> str | None:
        with suppress(InputError):
            if outline := configure(choice, point.beta, point.epsilon, force=True).outline:
                return proved_tables(outline, point.beta).false_literal_stop
        return None

    inside: list[Point] = []
    ranges: list[ProvedRange] = []
    for claim in claims:
        with naming_the_gadget(name):
            try:
                point, proved = prove_claim(claim, session, best_stop)
                inside.append(point)
                ranges += [ProvedRange(title=claim.title, range=where, ratio=text) for text, where in proved.items()]
                continue
            except NotShown as error:
                failure = error
        return _failed(choice, name, claim, failure)
    # One point in the ordinary way shows whether the graphs are the route's at all, and tries the gadget's maps.
    example = prove_at_point(settings_for(configure(choice, inside[0].beta, inside[0].epsilon), ratio))
    if example.verdict == "refuted":
        return example
    if example.verdict != "proved":
        return Proof(verdict="unproved", gadget=name, reason=example.reason)
    if export is not None:
        with new_files(_IF_TAKEN) as files:
            for number, script in enumerate(session.settled, 1):
                files.write_text(os.path.join(export, f"question-{number:03}.smt2"), [script])
    reason = (
        "For every formula, and every beta and epsilon in the gadget's range: if the formula is satisfiable, some "
        f"penalties motivate her for the reward 1/beta, and if not, none do even for {_gap_text(gadget, ratio)}."
    )
    if len(claims) > 1:
        reason += " That is Theorem 4. Theorem 2, with the ratio 1 on a wider range of epsilon, holds too."
    questions = len(session.settled)
    return Proof(verdict="proved", gadget=name, reason=reason, questions=questions, claims=ranges)


def _gap_text(gadget: RouteGadget, ratio: Number | None) -> str:
    """Name, for a sentence, the reward at which an unsatisfiable formula must still fail."""
    if ratio is not None:
        return f"{ratio} times that"
    return "that reward" if has_method(gadget, ROUTE_RATIO) else "the gadget's ratio times that"


def _claims(gadget: RouteGadget, ratio: Fraction | None) -> list[RangeClaim]:
    """List the claims to prove. A gadget with no `ratio` of its own claims 1, since its tables are for one point."""
    if ratio is not None or has_method(gadget, ROUTE_RATIO):
        fixed = Fraction(1) if ratio is None else ratio
        return [RangeClaim("The claim", gadget.epsilon_bound, lambda *_: fixed, gadget.route)]
    own = RangeClaim("The claim", gadget.epsilon_bound, gadget.ratio, gadget.route)
    if type(gadget) is not PaperGadget:
        return [own]
    return [
        replace(own, title="Theorem 4"),
        RangeClaim("Theorem 2", equivalence_bound, lambda *_: Fraction(1), own.route),
    ]


def _failed(choice: GadgetChoice, name: str, claim: RangeClaim, failure: NotShown) -> Proof:
    """Say why the proof failed. If z3 has named a point, try the tables and the exact search there."""
    reason = f"Not proved for all parameters. {str(failure)[:1].upper()}{str(failure)[1:]}."
    unproved = Proof(verdict="unproved", gadget=name, reason=reason)
    if failure.point is None:
        return unproved
    beta = failure.point.beta
    epsilon = failure.point.epsilon
    try:
        configured = configure(choice, beta, epsilon, force=True)
        with naming_the_gadget(name):
            ratio = claim.ratio(beta, epsilon)
            in_range = 0 < epsilon < claim.epsilon_bound(beta)
        there = prove_at_point(settings_for(configured, ratio))
    except InputError as error:
        fault = str(error).removeprefix(f"gadget {name}: ")
        reason = f"Not proved for all parameters. At beta {brief(beta)} and epsilon {brief(epsilon)} it has no graph"
        return replace(unproved, beta=beta, epsilon=epsilon, reason=f"{reason} ({fault}). {_NARROW_THE_RANGE}")
    if there.verdict == "proved" or not in_range:
        return replace(unproved, reason=f"{reason} The claim does not fail at that point itself.")
    return replace(
        there, reason=f"The claim does not go through at these parameters. {there.reason} {_NARROW_THE_RANGE}"
    )
