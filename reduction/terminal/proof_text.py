"""What `prove` prints."""

from collections.abc import Iterator

from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, readable, short_number
from reduction.terminal.console import coloured
from reduction.terminal.tables import labelled, paragraph
from reduction.trials.campaign.summary import counterexample_lines
from reduction.trials.prove.results import Proof

_SHOWN_CHEATS = 5
_COLOURS = {"proved": "confirmed", "refuted": "refuted", "unproved": "undecided"}


def proof_lines(proof: Proof) -> Iterator[str]:
    cheats = proof.cheats[:_SHOWN_CHEATS]
    digits = digits_to_tell_apart([1, proof.dearest_step, proof.ratio, *(cheat.looks for cheat in cheats)], 8)
    for label, text in _facts(proof, digits):
        yield from labelled(f"{label:<14}", text, 14)
    if proof.cheats:
        yield from ("", "The cheapest cheats, and what each looks like at least:")
        for cheat in cheats:
            looks = f"  {short_number(cheat.looks, digits):<{digits + 2}}  "
            yield from labelled(looks, printable(cheat.name), len(looks))
        if len(proof.cheats) > _SHOWN_CHEATS:
            yield f"  ... and {len(proof.cheats) - _SHOWN_CHEATS:,} more (all with --json)"
    first, *rest = paragraph(f"{proof.verdict}: {printable(proof.reason)}")
    yield from ("", coloured(proof.verdict, _COLOURS[proof.verdict]) + first.removeprefix(proof.verdict), *rest)
    if proof.counterexample is not None:
        yield from ("", f"This small formula already fails the check {' and '.join(proof.failed)}:", "")
        yield from counterexample_lines(proof.counterexample, proof.why, proof.replay)


def _facts(proof: Proof, digits: int) -> Iterator[tuple[str, str]]:
    gadget = printable(proof.gadget)
    if proof.beta is not None and proof.epsilon is not None:
        gadget += f", beta {brief(proof.beta)}, epsilon {brief(proof.epsilon)}"
    yield "gadget", gadget + ("" if proof.stops is None else f", {proof.stops:,} stops")
    if proof.ratio is not None:
        yield "ratio", readable(proof.ratio, digits)
    if proof.bound is not None:
        yield "bound", f"{short_number(proof.bound, digits)} (must be above the ratio)"
        step = "unlimited" if proof.dearest_step is None else short_number(proof.dearest_step, digits)
        yield "dearest step", f"{step}, onto {printable(proof.dearest_stop)} (must be at most 1)"
    if proof.questions is not None:
        yield "questions", f"{proof.questions} to z3, each unsatisfiable"
    for claim in proof.claims:
        yield claim.title.removeprefix("The "), f"the ratio {claim.ratio}, wherever {claim.range}"
    if proof.guarantee is not None:
        yield "upper end", f"{short_number(proof.guarantee)} (no gadget can pass it at this beta, unless P = NP)"
    yield "versions", ", ".join(f"{name} {version}" for name, version in proof.versions.items())
