"""The flat tables into which a route's edges are filled."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from reduction.model.edge_rules import scale_costs
from reduction.routes.outline import Outline
from reduction.runtime.engine import Engine, Table
from reduction.runtime.errors import quoted

Rule = TypeVar("Rule")


@dataclass
class EdgeTables:
    """`tails` and `heads` have room for all edges. `costs` has an entry for each that is filled in so far."""

    engine: Engine
    scaled: dict[int, int]
    tails: Table
    heads: Table
    costs: Table

    @classmethod
    def empty(cls, outline: Outline, engine: Engine, room: int) -> "EdgeTables":
        return cls(engine, scaled_costs(outline)[1], engine.indices(room), engine.indices(room), engine.numbers(0))

    def add(
        self, fill: Callable[[int, int, Rule, Table, Table, int], int], count: int, rule: Rule, cost: Fraction
    ) -> None:
        """Run `fill`, a pass that adds edges by the rule and returns their new total. The new edges get the cost."""
        run = self.engine.ready(fill)
        for start, stop in self.engine.slices(count):
            filled = run(start, stop, rule, self.tails, self.heads, len(self.costs))
            self.costs += self.engine.numbers(filled - len(self.costs), self.scaled[id(cost)])

    def copy(self) -> "EdgeTables":
        return EdgeTables(self.engine, self.scaled, self.tails[:], self.heads[:], self.costs[:])


@lru_cache(maxsize=4)
def scaled_costs(outline: Outline) -> tuple[int, dict[int, int]]:
    """The common denominator, and each cost times it, by the cost's id."""
    used = [(stop.name, cost) for stop in outline.stops for cost in stop.all_costs()]
    scale, scaled = scale_costs([cost for _, cost in used], lambda at: f"stop {quoted(used[at][0])}")
    return scale, {id(cost): number for (_, cost), number in zip(used, scaled)}
