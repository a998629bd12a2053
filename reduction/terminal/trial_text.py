"""What `campaign`, `gap`, `paper`, `generate` and `score` print."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence

from cnf.formula import clauses_text
from reduction.model.names import printable
from reduction.model.numbers import brief, decimal_text, digits_to_tell_apart, readable
from reduction.paper.claims import Claim
from reduction.terminal.console import coloured
from reduction.terminal.file_table import YES_NO
from reduction.terminal.tables import paragraph, table
from reduction.terminal.verify_text import reason
from reduction.trials.campaign.fault_hunt import FaultResult
from reduction.trials.challenge.manifest import MANIFEST, Instance
from reduction.trials.challenge.score import OUTCOMES, Score
from reduction.trials.gap import GapPoint
from reduction.trials.prove.run import FloorPoint


def faults(results: Sequence[FaultResult]) -> Iterator[str]:
    rows = [("fault", "beta", "caught", "failed checks", "on")]
    for result in results:
        formula = "".join(f"({' '.join(map(str, clause))})" for clause in result.counterexample or [])
        rows.append((result.fault, brief(result.beta), _mark(result.caught), ", ".join(result.failed), formula))
    yield from table(rows)
    for result in results:
        if result.why:
            yield from ("", *paragraph(f"{result.fault}: {result.description}"), *reason(result.why, 2))
    seed = "" if results[0].seed is None else f", seed {results[0].seed}"
    yield from ("", f"{sum(result.caught for result in results)} of {len(results)} faults caught{seed}")


def gap(points: Sequence[GapPoint]) -> Iterator[str]:
    gadget, count = printable(points[0].gadget), points[0].formulas
    yield from paragraph(f"gadget {gadget}: the least exact ratio over {count} unsatisfiable formula(s)")
    yield ""
    rows = [("beta", "epsilon", "claimed", "holds", "measured")]
    for point in points:
        digits = digits_to_tell_apart([point.claimed, point.measured], 8)
        claimed = decimal_text(point.claimed, digits)
        measured = "-" if point.measured is None else readable(point.measured, digits)
        rows.append((brief(point.beta), brief(point.epsilon), claimed, _mark(point.holds), measured))
    yield from table(rows)
    if failing := [point for point in points if point.counterexample is not None]:
        betas, formula = (
            ", ".join(brief(point.beta) for point in failing),
            clauses_text(failing[0].counterexample or []),
        )
        yield ""
        yield from paragraph(
            f"There is no gap at beta {betas}: a satisfiable formula's graph is not motivating for the reward 1/beta. "
            f"The first such formula is {formula or 'the empty one'}. `pathfence verify` on it says why."
        )
    if stopped := next((point.stopped for point in points if point.stopped), None):
        yield from ("", f"undecided: {stopped}")


def claims(results: Sequence[Claim]) -> Iterator[str]:
    rows = [(claim.claim, claim.stated, claim.computed, _mark(claim.holds)) for claim in results]
    yield from table([("claim", "stated", "computed", "holds"), *rows])


def generated(instances: Sequence[Instance], folder: str, answers: str | None) -> Iterator[str]:
    first, satisfiable = instances[0], sum(instance.satisfiable for instance in instances)
    size = f"{first.variables:,} variables and {first.clauses:,} clauses"
    yield f"{len(instances):,} instance(s) of {size}, seed {first.seed}"
    yield f"{satisfiable:,} satisfiable, {len(instances) - satisfiable:,} unsatisfiable"
    yield f"written to {printable(folder)}, with the answers in {printable(os.path.join(answers or '', MANIFEST))}"


def scores(rows: Sequence[Score]) -> Iterator[str]:
    colours = {"verified": "confirmed", "right": "confirmed", "open": "undecided"}
    timed = [row.seconds for row in rows if row.seconds is not None]
    cells = [["instance", "motivating", "answer", "outcome", "seconds"]]
    for row in rows:
        outcome, seconds = coloured(row.outcome, colours.get(row.outcome, "refuted")), row.seconds
        answers = YES_NO[row.expected], YES_NO[row.motivating]
        cells.append([printable(row.file), *answers, outcome, "-" if seconds is None else f"{seconds:.2f}"])
    yield from (*table([line if timed else line[:-1] for line in cells], right=[4]), "")
    for row in rows:
        if row.reason:
            yield from paragraph(f"{printable(row.file)}: {printable(row.reason)}", 0, 2)
    counts = Counter(row.outcome for row in rows)
    total = f"; {sum(timed):.2f} s in all, and at most {max(timed):.2f} s" if timed else ""
    yield f"{len(rows):,} instance(s): {', '.join(f'{counts[one]:,} {one}' for one in OUTCOMES if counts[one])}{total}"


def _mark(good: bool | None) -> str:
    if good is None:
        return coloured("undecided", "undecided")
    return coloured("yes", "confirmed") if good else coloured("NO", "refuted")


def floors(points: Sequence[FloorPoint]) -> list[str]:
    rows = [
        (brief(point.beta), str(point.floors), f"{point.stops or 0:,}", decimal_text(point.ratio or 0), point.verdict)
        for point in points
    ]
    return table([("beta", "floors", "stops", "ratio", "verdict"), *rows], right=(1, 2))
