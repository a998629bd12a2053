"""The part of the prover that must be trusted: an inductive invariant for a route, and what follows if it holds.

It is abstract interpretation. A stop has many copies in a formula's graph, one in each lane of the loops around it. Two
*tables* bound the distances of all those copies at once, for every formula. docs/theory/proof.md proves this.

- `low[s][d]` is for unsatisfiable formulas. It bounds from below the distance of a copy of the stop s whose d outermost
  lanes are *hot*: lanes that she takes, and that belong to a false literal or to her value of a variable.
- `high[s][d]` is for satisfiable ones. It bounds from above that of a copy of which just the d outermost lanes are
  *hers*: on the path for a model. None is infinite.

Each entry must meet an inequality in the entries of the stops after it. Then `high` shows how dear her dearest step can
look, and `low` how dear each *cheat* must look: each way to the target that an unsatisfiable formula leaves her.

For example, the paper's gadget at β = 1/5 has the dearest step 1 and the cheapest cheat 1.1012. So every ratio below
1.1012 is proved.

Nothing is rounded here. With β = p/q, every result is q times the true value, so that integers are enough. The same
code writes z3's questions, where the numbers are terms, p is β and q is 1.

Reference: Cousot and Cousot, Abstract Interpretation, POPL 1977.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from reduction.model.results import public_result
from reduction.routes.outline import Outline, PlacedStop
from reduction.runtime.deadline import checkpoint

DistanceTable = Sequence[Any]
Selector = Callable[[list[Any]], Any]


class Inequalities:
    """A route's inequalities. `convert` makes a table's number of a cost, and `least` and `greatest` pick one."""

    def __init__(
        self, outline: Outline, p: Any, q: Any, convert: Callable[[Fraction], Any], least: Selector, greatest: Selector
    ) -> None:
        self.stops = outline.stops
        self.p = p
        self.q = q
        self.least = least
        self.greatest = greatest
        self.depth = [len(stop.lanes) for stop in outline.stops]
        self.cost = [convert(stop.cost) for stop in outline.stops]
        self.shortcuts = [[(jump, [*map(convert, jump.costs)]) for jump in stop.shortcuts] for stop in outline.stops]

    def low_limit(self, low: DistanceTable, s: int, d: int) -> Any:
        """Return q times the most that `low[s][d]` may be: the cheapest way on from s, by the entries after it."""
        shortcuts = [
            (costs[0], sum(costs[1:]) + low[jump.to][min(d, self.depth[jump.to])]) for jump, costs in self.shortcuts[s]
        ]
        ways = []
        for n, kept in self.stops[s].steps:
            enters = self.depth[n] > kept
            cold = low[n][min(d, kept)]
            # The value that she takes is hot. Her next literal need not be false.
            ahead = low[n][kept + 1] if enters and d >= kept and not self.stops[n].lanes[kept].over_clauses else cold
            others = [*shortcuts, (self.cost[n], cold)] if enters else shortcuts
            ways += self._ways(n, ahead, others, fenced=d == self.depth[s], margin=0)
        return self.least(ways) if ways else 0

    def high_limit(self, high: DistanceTable, s: int, d: int, margin: Any) -> Any:
        """Return q times the least that `high[s][d]` may be: the cheapest way on from s, in the worst case.

        Each fence looks dearer than her step by `margin`. None stands for infinity.
        """
        ends = [(costs, high[jump.to][min(d, jump.shared)]) for jump, costs in self.shortcuts[s]]
        shortcuts = [(costs[0], sum(costs[1:]) + end) for costs, end in ends if end is not None]
        limits = []
        for n, kept in self.stops[s].steps:
            ahead = high[n][self.depth[n] if d >= kept else d]
            if ahead is not None:
                limits.append(self.least(self._ways(n, ahead, shortcuts, fenced=d == self.depth[s], margin=margin)))
            elif shortcuts and d < self.depth[s]:
                limits.append(self.least([self.q * (first + rest) for first, rest in shortcuts]))
            else:
                return None
        return self.greatest(limits) if limits else 0

    def _ways(self, n: int, ahead: Any, others: list[tuple[Any, Any]], fenced: bool, margin: Any) -> list[Any]:
        """List q times the cost to t by the step onto stop n, whose distance is `ahead`, and by the `others`.

        Those are pairs (first edge's cost, cost of the rest). If `fenced`, each is raised until it looks dearer than
        the step.
        """
        ways = [self.q * (self.cost[n] + ahead)]
        for first, rest in others:
            way = self.q * (first + rest)
            if fenced:
                eta = self.q * (self.cost[n] + margin) + self.p * ahead
                way = self.greatest([way, eta + (self.q - self.p) * rest])
            ways.append(way)
        return ways

    def perceived_step(self, table: DistanceTable, s: int) -> Any:
        """Return q times what the step onto s looks like by this table, if its lanes are all hot, or all hers."""
        distance = table[s][self.depth[s]]
        return None if distance is None else self.q * self.cost[s] + self.p * distance

    def perceived_shortcuts(self, low: DistanceTable) -> Iterator[tuple[int, int, Any]]:
        """Yield (stop, index among its shortcuts, q times the least that the shortcut's dearest edge looks like)."""
        for s, shortcuts in enumerate(self.shortcuts):
            for number, (jump, costs) in enumerate(shortcuts):
                hot = low[jump.to][self.depth[jump.to]]
                perceived = [self.q * cost + self.p * (sum(costs[at + 1 :]) + hot) for at, cost in enumerate(costs)]
                yield s, number, self.greatest(perceived)

    def hold(self, low: DistanceTable, high: DistanceTable, margin: int) -> bool:
        """Say whether `low` and `high` really bound the route's distances, from below and above, in every graph.

        They do if each entry follows from those of the later stops. For `high`, a fenced edge must look dearer than her
        step by `margin`, which is in the tables' units and must be above 0.
        """
        for s, depth in enumerate(self.depth):
            checkpoint("checking the tables", s, len(self.depth))
            for d in range(depth + 1):
                if self.q * low[s][d] > self.low_limit(low, s, d):
                    return False
                if high[s][d] is not None:
                    limit = self.high_limit(high, s, d, margin)
                    if limit is None or self.q * high[s][d] < limit:
                        return False
        return margin > 0


@public_result
class Cheat:
    """One way to the target that an unsatisfiable formula leaves her. Some edge of it `looks` at least that dear."""

    name: str
    looks: Fraction


@dataclass(frozen=True)
class Tables:
    """Checked tables, in steps of 1/`unit`, and what follows from them.

    `dearest_step` is the step onto `dearest_stop`, and None if that has no bound. `cheats` has the cheapest first.
    Unless `low` `has_settled`, the cheats may look far dearer than it shows.
    """

    low: DistanceTable
    high: DistanceTable
    unit: int
    cheats: list[Cheat]
    dearest_step: Fraction | None
    dearest_stop: str
    false_literal_stop: str
    has_settled: bool = True

    @property
    def bound(self) -> Fraction:
        """What the cheapest cheat looks like. Every ratio below it is proved."""
        return self.cheats[0].looks


def satisfiable_formulas_work(tables: Tables) -> bool:
    """Say whether the tables prove that every satisfiable formula's graph is motivating for the reward 1/β."""
    return tables.dearest_step is not None and tables.dearest_step <= 1


def unsatisfiable_formulas_fail(tables: Tables, ratio: Fraction) -> bool:
    """Say whether the tables prove that no unsatisfiable formula's graph is motivating for the reward ratio/β."""
    return ratio < tables.bound


def on_grid(outline: Outline, beta: Fraction, unit: int) -> Inequalities:
    """Return the inequalities for tables of integers that count steps of 1/`unit`.

    Each cost must be such a multiple.
    """

    def in_steps(cost: Fraction) -> int:
        """Return the cost as a whole number of steps."""
        steps, rest = divmod(cost.numerator * unit, cost.denominator)
        if rest or unit < 1:
            raise AssertionError("a cost does not lie on the tables' grid")
        return steps

    return Inequalities(outline, beta.numerator, beta.denominator, in_steps, min, max)


def checked_tables(outline: Outline, beta: Fraction, unit: int, low: DistanceTable, high: DistanceTable) -> Tables:
    """Check two tables, wherever they come from, and read the cheats and the dearest step off them.

    Their entries are integers that count steps of 1/`unit`. If an inequality fails, raise AssertionError.
    """
    rules = on_grid(outline, beta, unit)
    stops = outline.stops
    scale = beta.denominator * unit
    if not rules.hold(low, high, margin=1):
        raise AssertionError("the tables do not meet their inequalities")
    # She steps onto every stop but s. A fault at one stop shows at those before it too, so of equals the last is named.
    arrivals = range(len(stops) - 1, 0, -1)
    false_literal = max(arrivals, key=lambda s: rules.perceived_step(low, s))
    perceived = [(false_literal_name(stops, false_literal), rules.perceived_step(low, false_literal))]
    perceived += [(shortcut_name(stops, s, number), eta) for s, number, eta in rules.perceived_shortcuts(low)]
    cheats = [Cheat(name=name, looks=Fraction(eta, scale)) for name, eta in sorted(perceived, key=lambda pair: pair[1])]
    steps = {s: rules.perceived_step(high, s) for s in arrivals}
    unbounded = [s for s in arrivals if steps[s] is None]
    dearest = unbounded[0] if unbounded else max(arrivals, key=steps.__getitem__)
    dearest_step = None if unbounded else Fraction(steps[dearest], scale)
    return Tables(low, high, unit, cheats, dearest_step, stops[dearest].name, stops[false_literal].name)


def false_literal_name(stops: list[PlacedStop], s: int) -> str:
    """Return the name of the cheat that passes a false literal, such as "a false literal, at the step onto v"."""
    return f"a false literal, at the step onto {stops[s].name}"


def shortcut_name(stops: list[PlacedStop], s: int, number: int) -> str:
    """Name the cheat of taking the shortcut of stop s that has the index `number`."""
    ends = [jump.to for jump in stops[s].shortcuts]
    which = f" number {number + 1}" if ends.count(ends[number]) > 1 else ""
    return f"the shortcut{which} from {stops[s].name} to {stops[ends[number]].name}"
