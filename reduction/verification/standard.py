"""Which of the standard formulas a gadget is tested on: those up to the first whose graph is too large."""

from collections.abc import Sequence
from itertools import takewhile

from cnf.formula import Formula
from cnf.split import split
from cnf.standard import standard_formulas
from reduction.gadgets.configured import ConfiguredGadget
from reduction.runtime.deadline import checkpoint

MAX_NODES = 2_000
"""The tower of one floor keeps within this on every standard formula."""


def formulas_that_fit(
    each_beta: Sequence[ConfiguredGadget], nodes: int = MAX_NODES, count: int | None = None
) -> list[Formula]:
    """Return the standard formulas, or the first `count`, as far as their graphs have at most `nodes` at each β.

    None after a large one is tried, since merely building its graph could take very long. If even the first is too
    large, return the empty formula.
    """

    def fits(formula: Formula) -> bool:
        checkpoint("choosing the formulas")
        return all(configured.has_at_most(nodes, split(formula)) for configured in each_beta)

    return list(takewhile(fits, standard_formulas()[:count])) or [Formula.of([])]


def left_out_text(left_out: int) -> str:
    return f"{left_out:,} standard formulas were left out, from the first whose graph has over {MAX_NODES:,} nodes"
