"""Chooses and checks a gadget's β and ε."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from fractions import Fraction

from reduction.gadgets.base import Gadget
from reduction.gadgets.configured import SAMPLE, ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import GadgetChoice, Origin, locate, naming_the_gadget, resolve
from reduction.gadgets.paper import whose_bound
from reduction.model.numbers import Number, brief, exact, exact_list, readable
from reduction.model.task_graph import present_bias
from reduction.runtime.errors import InputError, NoClaim, located, option


def configure(
    gadget: GadgetChoice = "paper", beta: Number | None = None, epsilon: Number | None = None, force: bool = False
) -> ConfiguredGadget:
    """Fill in the defaults, and refuse parameters for which the gadget claims nothing unless `force` is set."""
    return configure_located(*locate(gadget), beta, epsilon, force)


def configure_located(
    name: str, origin: Origin, beta: Number | None, epsilon: Number | None, force: bool = False
) -> ConfiguredGadget:
    """Fix β and ε for a gadget that has been loaded. Refuse an ε outside its range, unless `force` is set."""
    gadget = resolve(origin)
    bias = exact(gadget.default_beta if beta is None else beta, "beta")
    if not 0 < bias < 1:
        raise InputError(f"a gadget needs beta strictly between 0 and 1, not {brief(bias)}")
    present_bias(bias)
    bound = claimed_bound(name, gadget, bias)
    margin = _default_epsilon(bound) if epsilon is None else exact(epsilon, "epsilon")

    def configured(forced: bool) -> ConfiguredGadget:
        with naming_the_gadget(name):
            return ConfiguredGadget(name, origin, bias, margin, exact(gadget.ratio(bias, margin), "its ratio"), forced)

    if 0 < margin < bound:
        return configured(forced=False)
    refusal = f"epsilon {brief(margin)} is out of range: at beta {brief(bias)} it must be above 0 and below "
    refusal += readable(bound) + whose_bound(gadget, bias, margin)
    try:
        anyway = configured(forced=True)
        GadgetGraph(anyway, SAMPLE)
    except InputError as error:
        raise NoClaim(f"{refusal}. The graph does not even exist: {error}") from None
    if not force:
        raise NoClaim(f"{refusal}. To watch it fail, verify, prove, campaign and draw take {option('force', True)}")
    return anyway


def claimed_bound(name: str, gadget: Gadget, beta: Fraction) -> Fraction:
    """Return the gadget's bound on ε. Raise NoClaim if it declines this β."""
    with naming_the_gadget(name):
        try:
            stated = gadget.epsilon_bound(beta)
        except InputError as error:  # that is how a gadget declines a β
            raise NoClaim(error) from None
        if (bound := exact(stated, "its bound on epsilon")) <= 0:
            raise NoClaim(f"it allows no epsilon at beta {brief(beta)}")
    return bound


def configure_each(
    gadget: GadgetChoice, betas: Number | Iterable[Number] | None, epsilon: Number | None, force: bool = False
) -> list[ConfiguredGadget]:
    """Call `configure` for each β given. With none, take the gadget's default."""
    chosen: Sequence[Fraction | None] = exact_list(betas, "beta")
    name, origin = locate(gadget)
    return [configure_located(name, origin, beta, epsilon, force) for beta in chosen or [None]]


def configure_if_claimed(gadget: GadgetChoice, beta: Fraction, epsilon: Number | None) -> ConfiguredGadget | None:
    """Configure the gadget for one step of a sweep. Return None only if it makes no claim there."""
    with at_beta(beta), suppress(NoClaim):
        return configure(gadget, beta, epsilon)
    return None


def sweep(gadget: GadgetChoice, steps: int, epsilon: Number | None) -> list[ConfiguredGadget]:
    """Configure the gadget at each multiple of 1/`steps` where it makes a claim, or else at its default β."""
    each_beta = (configure_if_claimed(gadget, Fraction(step, steps), epsilon) for step in range(1, steps))
    return list(filter(None, each_beta)) or [configure(gadget, None, epsilon)]


def at_beta(beta: Fraction | None) -> AbstractContextManager[None]:
    """Name β in any error raised inside, where a command goes through several."""
    return nullcontext() if beta is None else located(f"at beta {brief(beta)}")


def _default_epsilon(bound: Fraction) -> Fraction:
    """Return the first of 1/1000, 1/10000, ... that is below a tenth of the bound."""
    epsilon = Fraction(1, 1000)
    while epsilon >= bound / 10:
        epsilon /= 10
    return epsilon
