"""The search for a small formula whose graph contradicts a gadget's claim."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from cnf.formula import Formula
from cnf.generators import all_signs, exhaustive
from cnf.split import split
from reduction.runtime.time_limit import checkpoint
from reduction.trials.verify.checks import run_checks
from reduction.trials.verify.counterexample import Counterexample, minimise
from reduction.trials.verify.results import Settings

GRAPH_CHECKS = ("equivalence", "gap")
"""The checks that the exact search decides. The others concern a gadget's maps."""

NODES_EACH, _NODES_IN_ALL = 5_000, 40_000
_SECONDS_EACH = 10


def find_counterexample(settings: Settings) -> Counterexample | None:
    settings, spent = replace(settings, timeout=_SECONDS_EACH), 0
    for formula in chain(suspects(), map(all_signs, (2, 3)), exhaustive(2, 3)):
        checkpoint("looking for a counterexample")
        if settings.configured.has_at_most(NODES_EACH, split(formula)):
            result = run_checks(formula, settings)
            if check := next((name for name in result.failed if name in GRAPH_CHECKS), None):
                return minimise(formula, check, settings)
            spent += _NODES_IN_ALL // 2 if result.verdict == "undecided" else result.nodes or 0
            if spent >= _NODES_IN_ALL:
                break
    return None


def suspects() -> Iterator[Formula]:
    """Yield small formulas, and then long ones, since some faults show only in a loop's first, last or many rounds."""
    yield from map(Formula.of, ([[1]], [[-1]], [[1], [-1]], [[-1], [1]], [], [[1, 2, 3], [-1, -2], [-3]]))
    for count in (2, 4, 8, 32):
        units = [[k] for k in range(1, count + 1)]
        yield from map(Formula.of, ([[1]] * count, units, [[1]] * count + [[-1]] * count))
        yield from map(Formula.of, ([[-1], *units], [*units, [-1]], [*units, [-count]], [[-count], *units]))
