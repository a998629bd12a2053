"""What `prove` and `tune` print."""

from collections.abc import Iterator, Sequence

from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, readable, short_number
from reduction.terminal.console import coloured
from reduction.terminal.tables import labelled, paragraph, table
from reduction.trials.campaign.summary import counterexample_lines
from reduction.trials.prove.results import Proof
from reduction.trials.prove.tune import Tuning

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


def proof_table(proofs: Sequence[Proof]) -> Iterator[str]:
    yield from (f"gadget {printable(proofs[0].gadget)}", "")
    rows = [["beta", "epsilon", "ratio", "bound", "upper end", "verdict"]]
    for proof in proofs:
        digits = digits_to_tell_apart([proof.ratio, proof.bound, 1], 6)
        numbers = ("-" if x is None else short_number(x, digits) for x in (proof.ratio, proof.bound, proof.guarantee))
        parameters = ("-" if x is None else brief(x) for x in (proof.beta, proof.epsilon))
        rows.append([*parameters, *numbers, coloured(proof.verdict, _COLOURS[proof.verdict])])
    yield from table(rows)
    for failed in [proof for proof in proofs if proof.verdict != "proved"][:1]:
        yield from ("", *paragraph(f"At beta {brief(failed.beta or 0)}: {printable(failed.reason)}"))


def tuning_lines(rows: Sequence[Tuning], output: str | None) -> Iterator[str]:
    cells = [["beta", "before", "bound", "limit"]]
    for row in rows:
        digits = digits_to_tell_apart([row.bound, row.limit, 1], 6)
        cells.append(
            [
                brief(row.beta),
                *("-" if x is None else short_number(x, digits) for x in (row.before, row.bound, row.limit)),
            ]
        )
    yield from (*table(cells), "")
    best, stopped = max(rows, key=lambda row: row.bound or 0), next((row.stopped for row in rows if row.stopped), None)
    if best.bound:
        yield from paragraph(
            "The bound is the best that was found and proved, and before is that of the gadget's own costs. No costs "
            "for this route can pass the limit."
        )
    else:
        yield "No costs were found that prove a bound above 1" + (", so nothing was written." if output else ".")
    if stopped:
        yield from paragraph(f"Where there is no limit, better costs may exist. The search ended: {stopped}.")
    if output and best.bound:
        yield f"Wrote the costs for beta {brief(best.beta)}. Use them with --gadget {printable(output)}:Tuned"
