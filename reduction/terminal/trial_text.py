"""What `campaign`, `gap`, `paper` and `generate` print."""

from collections.abc import Iterator, Sequence

from cnf.formula import Formula
from reduction.model.numbers import brief, decimal_text, readable
from reduction.paper.claims import Claim
from reduction.terminal.console import coloured, columns, safe
from reduction.trials.campaign import Summary
from reduction.trials.fault_hunt import FaultResult
from reduction.trials.gap import GapPoint
from reduction.trials.generate import MANIFEST, Instance


def summary(result: Summary) -> Iterator[str]:
    seed = "" if result.seed is None else f", seed {result.seed}"
    yield f"gadget {safe(result.gadget)}, beta {', '.join(map(brief, result.betas))}{seed}"
    yield f"{result.formulas:,} formulas: {result.satisfiable:,} satisfiable, {result.unsatisfiable:,} unsatisfiable"
    open_ones = f"{result.undecided:,} undecided, {result.errors:,} errors"
    yield f"{result.confirmed:,} confirmed, {result.refuted:,} refuted, {open_ones}"
    if result.counterexample is not None:
        yield from ("", f"The first failure, shrunk, fails {', '.join(result.failed)}:", "")
        yield from Formula.of(result.counterexample).to_dimacs().splitlines()
        unnamed = "No command replays it, since the gadget has no name at the top level of a file."
        yield from ("", "To replay it:", "", safe(result.replay)) if result.replay else ("", unnamed)


def faults(results: Sequence[FaultResult]) -> Iterator[str]:
    rows = [("fault", "beta", "caught", "failed checks", "smallest counterexample")]
    for result in results:
        formula = "".join(f"({' '.join(map(str, clause))})" for clause in result.counterexample or [])
        rows.append((result.fault, brief(result.beta), _mark(result.caught), ", ".join(result.failed), formula))
    yield from columns(rows)
    seed = "" if results[0].seed is None else f", seed {results[0].seed}"
    yield from ("", f"{sum(result.caught for result in results)} of {len(results)} faults caught{seed}")


def gap(points: Sequence[GapPoint]) -> Iterator[str]:
    yield f"gadget {safe(points[0].gadget)}: the least exact ratio over {points[0].formulas} unsatisfiable formula(s)"
    yield ""
    rows = [("beta", "epsilon", "claimed", "holds", "measured")]
    for point in points:
        measured = "-" if point.measured is None else readable(point.measured)
        rows.append(
            (brief(point.beta), brief(point.epsilon), decimal_text(point.claimed), _mark(point.holds), measured)
        )
    yield from columns(rows)
    if stopped := next((point.stopped for point in points if point.stopped), None):
        yield from ("", f"undecided: {stopped}")


def claims(results: Sequence[Claim]) -> Iterator[str]:
    rows = [(claim.claim, claim.stated, claim.computed, _mark(claim.holds)) for claim in results]
    yield from columns([("claim", "stated", "computed", "holds"), *rows])


def generated(instances: Sequence[Instance], folder: str) -> Iterator[str]:
    first, satisfiable = instances[0], sum(instance.satisfiable for instance in instances)
    size = f"{first.variables:,} variables and {first.clauses:,} clauses"
    yield f"{len(instances):,} instance(s) of {size}, seed {first.seed}"
    yield f"{satisfiable:,} satisfiable, {len(instances) - satisfiable:,} unsatisfiable"
    yield f"written to {safe(folder)}, with the answers in {MANIFEST}"


def _mark(good: bool | None) -> str:
    if good is None:
        return coloured("undecided", "undecided")
    return coloured("yes", "confirmed") if good else coloured("NO", "refuted")
