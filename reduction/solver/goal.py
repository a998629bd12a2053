"""What a search is asked, and what it answers: a `Witness` for "yes", and a `Refutation` for "no"."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from reduction.model.dag import Configuration, Path
from reduction.solver.tally import Tally

Arc = tuple[int, int]

NEAR = Fraction(1_000_001, 1_000_000)
"""Where a reward is approached but not attained, the penalties returned need at most this many times it."""

SEARCHES = ("learn", "enumerate")
APPROXIMATIONS = ("approx", "lenient")
METHODS = (*SEARCHES, *APPROXIMATIONS, "prohibit")


@dataclass(frozen=True)
class Goal:
    """Motivate her for `reward`, or with `below` for something strictly less."""

    reward: Fraction
    below: bool = False

    def met_by(self, needed: Fraction) -> bool:
        """Say whether penalties under which she needs this reward meet the goal."""
        return needed < self.reward if self.below else needed <= self.reward


@dataclass(frozen=True)
class Witness:
    """Penalties that keep her on `path`, and the reward that she then needs."""

    path: Path
    configuration: Configuration
    reward: Fraction


@dataclass(slots=True)  # not frozen, which would triple the time to make millions of them
class Nogood:
    """No motivating path holds all of `nodes` and `arcs`.

    With them assumed, and the bounds of `recompute` worked out afresh, `impossible` has no usable edge out or in.
    The nodes in `forced` are assumed too. They are on every path that holds the others, so only the checker needs them.
    """

    nodes: tuple[int, ...]
    arcs: tuple[Arc, ...]
    impossible: int
    recompute: tuple[int, ...]
    forced: tuple[int, ...] = ()


@dataclass(frozen=True)
class Refutation:
    """Nogoods, valid on a grid of 1/`grid`, and DRUP lines which show that they leave no path.

    In the proof, node v is variable v + 1, and the variables of `arcs` follow those of the nodes.
    """

    grid: int
    nogoods: Sequence[Nogood]
    arcs: Sequence[Arc]
    proof: Sequence[str]


class Search(Protocol):
    """An exact method for MCC on one graph. It raises Undecided where a limit stops it."""

    def find(self, goal: Goal, tally: Tally | None = None) -> Witness | None:
        """Return a witness, or None if no penalties meet the goal. Note in `tally` what was done."""
