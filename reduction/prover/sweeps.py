"""Finds tables that meet the inequalities, by sweeping the route backward until nothing changes.

Nothing here needs to be trusted: `checked_tables` checks the outcome, and draws every conclusion from it.
"""

from collections.abc import Callable
from fractions import Fraction

from reduction.model.edge_rules import MAX_COST_DIGITS
from reduction.model.numbers import common_denominator
from reduction.prover.inequalities import Inequalities, Tables, checked_tables, on_grid
from reduction.routes.outline import Outline, PlacedStop
from reduction.runtime.time_limit import checkpoint

_FINENESS = 10**12  # grid steps to the least step between two costs. One grid step is the fences' margin.
_INFINITE = 10  # times 1/β. A distance past 1/β already spoils the step onto it.
# Around a loop of tiny costs, a table creeps up for ever. So sweeps end after this many updates of a stop.
_UPDATES, _UPDATES_PER_STOP = 100_000, 60


def proved_tables(outline: Outline, beta: Fraction) -> Tables:
    """Find the route's tables, and have them checked."""
    unit = common_denominator(outline.all_costs(), MAX_COST_DIGITS, "the costs") * beta.denominator * _FINENESS
    rules = on_grid(outline, beta, unit)
    return checked_tables(outline, beta, unit, _low_table(rules), _high_table(rules, _INFINITE * unit // beta))


def her_depths(stop: PlacedStop) -> range:
    """Return the d for which `high[s][d]` matters. No plan in the bounds enters a clause's lane that is not hers."""
    return range(len(stop.lanes) - bool(stop.lanes and not stop.lanes[-1].over_clauses), len(stop.lanes) + 1)


def _low_table(rules: Inequalities) -> list[list[int]]:
    """Raise `low` from 0, rounding down. It meets its inequalities at every moment, so the sweeps may stop early."""
    low = [[0] * (depth + 1) for depth in rules.depth]

    def update(s: int, _hurried: bool) -> bool:
        before, low[s] = low[s], [rules.low_limit(low, s, d) // rules.q for d in range(len(low[s]))]
        return low[s] != before

    _sweep(rules, update, "bounding unsatisfiable formulas", to_the_end=False)
    return low


def _high_table(rules: Inequalities, infinite: int) -> list[list[int | None]]:
    """Raise `high` from 0, rounding up. It holds only once it has settled, so what does not settle is infinite."""
    high: list[list[int | None]] = [
        [0 if d in her_depths(stop) else None for d in range(len(stop.lanes) + 1)] for stop in rules.stops
    ]

    def update(s: int, hurried: bool) -> bool:
        before = [*high[s]]
        for d in her_depths(rules.stops[s]):
            if before[d] is not None:
                limit = rules.high_limit(high, s, d, margin=1)
                value = None if limit is None else -(-limit // rules.q)
                high[s][d] = None if value is None or value > infinite or (hurried and value != before[d]) else value
        return high[s] != before

    _sweep(rules, update, "bounding satisfiable formulas", to_the_end=True)
    return high


def _sweep(rules: Inequalities, update: Callable[[int, bool], bool], stage: str, to_the_end: bool) -> None:
    """Go from t to s again and again, and update each stop whose inputs have changed."""
    count = len(rules.stops)
    readers: list[list[int]] = [[] for _ in rules.stops]
    for s, stop in enumerate(rules.stops):
        for read in [step.to for step in stop.steps] + [jump.to for jump in stop.shortcuts]:
            readers[read].append(s)
    stale = bytearray([1] * count)
    budget = _UPDATES + _UPDATES_PER_STOP * count
    sweeps = 0
    while (s := stale.rfind(1)) >= 0 and (budget > 0 or to_the_end):
        sweeps += 1
        while s >= 0:
            budget, stale[s] = budget - 1, 0
            if not budget % 256:
                checkpoint(f"{stage}, sweep {sweeps}", count - s, count)
            if update(s, budget < 0):
                for reader in readers[s]:
                    stale[reader] = 1
            s = stale.rfind(1, 0, s)
