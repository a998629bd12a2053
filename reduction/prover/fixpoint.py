"""Finds the two tables of inequalities.py, by a worklist fixpoint iteration with widening, as in dataflow analysis.

Every entry starts at 0, and is raised to what its inequality allows or demands. When a stop's entries change, the stops
that depend on it go on the worklist. Around a loop of tiny costs, entries could creep up for ever, so updates have a
budget. Then the two tables differ. `high` is valid only at a fixpoint, so it is *widened*: an entry that still changes
becomes infinite. `low` is valid at every moment, so its iteration can just stop. If it stops unsettled, it is tried
again from above: its entries start high, and fall until they meet their inequalities. That often settles at once.

For example, take a lane with one stop of cost 1 and no shortcut. Its `high` entry is 1, 2, 3, ..., since there may
always be one more clause, until it passes 10/β and counts as infinite.

Nothing here needs to be trusted: `checked_tables` checks the outcome, and draws every conclusion from it.

Reference: for widening, Cousot and Cousot, Abstract Interpretation, POPL 1977.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from reduction.model.numbers import common_denominator
from reduction.model.topology import MAX_COST_DIGITS
from reduction.prover.inequalities import Inequalities, Tables, checked_tables, on_grid
from reduction.routes.outline import Outline, PlacedStop
from reduction.runtime.deadline import checkpoint

_FINENESS = 10**12  # grid steps to the least step between two costs. One grid step is the fences' margin.
_INFINITE = 10  # times 1/β. A distance past 1/β already spoils the step onto it.
# Around a loop of tiny costs, a table creeps up for ever. So sweeps end after this many updates of a stop.
_UPDATES = 100_000
_UPDATES_PER_STOP = 60


def proved_tables(outline: Outline, beta: Fraction) -> Tables:
    """Find the route's tables, and have them checked."""
    unit = common_denominator(outline.all_costs(), MAX_COST_DIGITS, "the costs") * beta.denominator * _FINENESS
    rules = on_grid(outline, beta, unit)
    infinite = _INFINITE * unit // beta
    low, has_settled = _low_table(rules, start=0)
    if not has_settled:
        lowered, has_settled = _low_table(rules, start=infinite)
        low = lowered if has_settled else low
    return replace(checked_tables(outline, beta, unit, low, _high_table(rules, infinite)), has_settled=has_settled)


def her_depths(stop: PlacedStop) -> range:
    """Return the d for which `high[s][d]` is needed: all lanes of s, or all but an innermost one of a value."""
    return range(len(stop.lanes) - bool(stop.lanes and not stop.lanes[-1].over_clauses), len(stop.lanes) + 1)


def _low_table(rules: Inequalities, start: int) -> tuple[list[list[int]], bool]:
    """Iterate the table of lower bounds from entries of `start`, rounding down. Return it, and whether it has settled.

    From 0 the entries only rise, so the table is valid even if it has not settled.
    """
    low = [[start] * (depth + 1) for depth in rules.depth]

    def update(s: int, _widen: bool) -> bool:
        """Recompute the row of stop s, and say whether it changed."""
        before = low[s]
        low[s] = [rules.low_limit(low, s, d) // rules.q for d in range(len(before))]
        if start:  # from above, the entries may only fall
            low[s] = list(map(min, low[s], before))
        return low[s] != before

    return low, _iterate(rules, update, "bounding unsatisfiable formulas", until_stable=False)


def _high_table(rules: Inequalities, infinite: int) -> list[list[int | None]]:
    """Bound from above each stop's distance to the target, in the graph of any satisfiable formula.

    The bounds start at 0, and are raised until they meet their inequalities. One above `infinite` becomes None.
    """
    high: list[list[int | None]] = [
        [0 if d in her_depths(stop) else None for d in range(len(stop.lanes) + 1)] for stop in rules.stops
    ]

    def update(s: int, widen: bool) -> bool:
        """Recompute the row of stop s, and say whether it changed.

        With `widen`, an entry that changes becomes infinite.
        """
        before = [*high[s]]
        for d in her_depths(rules.stops[s]):
            if before[d] is not None:
                limit = rules.high_limit(high, s, d, margin=1)
                value = None if limit is None else -(-limit // rules.q)
                high[s][d] = None if value is None or value > infinite or (widen and value != before[d]) else value
        return high[s] != before

    _iterate(rules, update, "bounding satisfiable formulas", until_stable=True)
    return high


def _iterate(rules: Inequalities, update: Callable[[int, bool], bool], stage: str, until_stable: bool) -> bool:
    """Call `update(stop, widen)` on the stops of the worklist, from t back to s, until none changes.

    Past the budget it stops, or with `until_stable` goes on with `widen` set. `stage` is shown as progress. Return
    whether the worklist is empty.
    """
    count = len(rules.stops)
    dependents: list[list[int]] = [[] for _ in rules.stops]
    for s, stop in enumerate(rules.stops):
        for read in [step.to for step in stop.steps] + [jump.to for jump in stop.shortcuts]:
            dependents[read].append(s)
    worklist = bytearray([1] * count)
    budget = _UPDATES + _UPDATES_PER_STOP * count
    sweeps = 0
    while (s := worklist.rfind(1)) >= 0 and (budget > 0 or until_stable):
        sweeps += 1
        while s >= 0:
            budget -= 1
            worklist[s] = 0
            if not budget % 256:
                checkpoint(f"{stage}, sweep {sweeps}", count - s, count)
            if update(s, budget < 0):
                for dependent in dependents[s]:
                    worklist[dependent] = 1
            s = worklist.rfind(1, 0, s)
    return 1 not in worklist
