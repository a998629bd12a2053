"""The ladder gadget: this project's variant of the paper's, with a wider gap. docs/theory/gap.md has the argument.

Dead ends cost only just too much, and rungs between the clauses make it dearer to plan past a false literal.
"""

from fractions import Fraction

from reduction.gadgets.paper import PaperGadget, Prices
from reduction.model.numbers import brief, readable
from reduction.runtime.errors import InputError

MAX_RUNGS = 100


class LadderGadget(PaperGadget):
    """The paper's gadget with rungs. It claims the ratio 1 + γ − 2ε, for γ = β(1 − β)/(1 + β²)."""

    default_beta = Fraction(2, 5)

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        return min(_gamma(beta) / 2, _rung_bound(beta))

    def ratio(self, beta: Fraction, epsilon: Fraction) -> Fraction:
        return 1 + _gamma(beta) - 2 * epsilon

    def prices(self, beta: Fraction, epsilon: Fraction) -> Prices:
        """Return the ladder's costs, with as many rungs as this ε needs. Raise InputError if those are too many."""
        if epsilon >= _rung_bound(beta):
            raise InputError(
                f"no number of rungs is enough at epsilon {brief(epsilon)}: the ladder's distance tends to (1 − ε)/β, "
                f"which passes Y + p only for epsilon below {readable(_rung_bound(beta))}"
            )
        z = 1 + _gamma(beta)
        p = 1 - beta * z
        y = p + z
        distance = y
        steps: list[Fraction] = []  # k₀, k₁, ...: each looks like 1 − ε
        while distance < y + p:
            if len(steps) > MAX_RUNGS:
                raise InputError(f"the ladder needs more than the limit of {MAX_RUNGS} rungs; lower epsilon")
            steps.append(1 - epsilon - beta * distance)
            distance += steps[-1]
        return Prices(forward=steps[0], shortcut=p, dead_end=z, rungs=tuple(reversed(steps[1:])))


def _gamma(beta: Fraction) -> Fraction:
    """Return γ = β(1 − β)/(1 + β²). The ladder's ratio tends to 1 + γ as ε falls."""
    return beta * (1 - beta) / (1 + beta**2)


def _rung_bound(beta: Fraction) -> Fraction:
    """Return the ε below which finitely many rungs are enough: (1 − 2β) times the cost of a literal's shortcut."""
    if beta >= Fraction(1, 2):
        raise InputError(
            f"the ladder needs beta below 1/2, not {beta}: from there on, "
            "rungs that she is willing to climb never add up to the cost of a fenced shortcut"
        )
    return (1 - beta * (1 + _gamma(beta))) * (1 - 2 * beta)
