"""The values of β and ε at which `gap` measures."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from reduction.commands.gap.result import GapPoint
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import GadgetChoice
from reduction.gadgets.parameters import claimed_bound, configure_each, configure_located, sweep
from reduction.runtime.errors import InputError, NoClaim, check_choice, option

_STEPS_OF_BETA = 20
_STEPS_OF_EPSILON = 4


@dataclass
class Points:
    """The gadget at each point where it has a graph. At its bound on ε it may have none, and then gets an empty row."""

    with_a_graph: list[ConfiguredGadget] = field(default_factory=list)
    without_a_graph: list[GapPoint] = field(default_factory=list)


def choose_points(
    gadget: GadgetChoice, betas: Sequence[Fraction], epsilons: Sequence[Fraction], over: str | None
) -> Points:
    """Take each of the user's β with each of their ε. Where they give none, vary the one that `over` names."""
    over = over or ("epsilon" if len(epsilons) > 1 and len(betas) < 2 else "beta")
    check_choice("parameter to vary", over, ("beta", "epsilon"))
    if over == "epsilon" and len(betas) > 1:
        raise InputError(f"{option('over', 'epsilon')} is for one beta")
    if over == "beta" and not betas:
        each_beta = sweep(gadget, _STEPS_OF_BETA, max(epsilons, default=None))
    else:
        each_beta = configure_each(gadget, betas, None)
    points = Points()
    for default in each_beta:
        bound = claimed_bound(default.name, default.gadget, default.beta)
        up_to_the_bound = [bound * step / _STEPS_OF_EPSILON for step in range(1, _STEPS_OF_EPSILON + 1)]
        for epsilon in epsilons or [default.epsilon, *(up_to_the_bound if over == "epsilon" else ())]:
            _add(points, default, epsilon, at_bound=epsilon == bound)
    return points


def _add(points: Points, default: ConfiguredGadget, epsilon: Fraction, at_bound: bool) -> None:
    """Add the point that differs from the default in its ε. Only at the bound may the gadget have no graph."""
    try:
        points.with_a_graph.append(configure_located(default.name, default.origin, default.beta, epsilon, at_bound))
    except NoClaim as error:
        if not at_bound or not points.with_a_graph:
            raise
        warning = f"nothing was measured at the bound itself: {str(error).rpartition('exist: ')[2]}"
        points.without_a_graph.append(
            GapPoint(
                gadget=default.name, beta=default.beta, epsilon=epsilon, at_bound=True, claimed=None, warnings=[warning]
            )
        )
