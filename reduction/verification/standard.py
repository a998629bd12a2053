"""Which formulas a gadget is tested on: those up to the first whose graph is too large."""

from collections.abc import Sequence
from itertools import takewhile

from cnf.formula import Formula
from cnf.split import split
from cnf.standard import large_formulas, standard_formulas
from reduction.gadgets.configured import ConfiguredGadget
from reduction.runtime.deadline import checkpoint

MAX_NODES = 2_000
"""The tower of one floor keeps within this on every standard formula."""

ESSENTIAL = {
    "a clause of three literals of which only the last is true": Formula.of([[1, 2, 3], [-1], [-2]]),
    "an unsatisfiable formula": Formula.of([[1], [-1]]),
}
"""A test that has met neither kind of formula could hardly have failed. So their graphs may be much larger."""
ESSENTIAL_NODES = 200_000

_LARGE_NODES = 30_000
_GROWING_SIZES = (5, 10, 20, 40, 75, 150, 300)  # variables
_LEAST_LARGE = 75


def formulas_that_fit(
    each_beta: Sequence[ConfiguredGadget], nodes: int = MAX_NODES, count: int | None = None
) -> list[Formula]:
    """Return the standard formulas, or the first `count`, as far as their graphs have at most `nodes` at each β.

    None after a large one is tried, since merely building its graph could take very long. If even the first is too
    large, return the empty formula.
    """
    fitting = takewhile(lambda formula: fits(formula, each_beta, nodes), standard_formulas()[:count])
    return list(fitting) or [Formula.of([])]


def large_formulas_that_fit(each_beta: Sequence[ConfiguredGadget]) -> tuple[Formula, ...]:
    """Return a satisfiable and an unsatisfiable formula, as large as the gadget allows, or none if that is small.

    The size is doubled step by step, so that a gadget that grows exponentially is never given the largest.
    """
    sizes = takewhile(lambda size: fits(large_formulas(size)[1], each_beta, _LARGE_NODES), _GROWING_SIZES)
    largest = max(sizes, default=0)
    return large_formulas(largest) if largest >= _LEAST_LARGE else ()


def fits(formula: Formula, each_beta: Sequence[ConfiguredGadget], nodes: int) -> bool:
    """Say whether the formula's graph has at most so many nodes at each β."""
    checkpoint("choosing the formulas")
    pieces = split(formula)
    return all(configured.has_at_most(nodes, pieces) for configured in each_beta)


def left_out_text(left_out: int) -> str:
    return f"{left_out:,} standard formulas were left out, from the first whose graph has over {MAX_NODES:,} nodes"
