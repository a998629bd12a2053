"""`prove`: checks what is asked, and hands it to the proof at one point or to that for all parameters."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec

from cnf.input_bytes import FilePath
from reduction.formats.coq_folder import check_free
from reduction.gadgets.configured import at_beta, configure, configure_if_claimed
from reduction.gadgets.loading import GadgetChoice, locate, resolve
from reduction.gadgets.route_gadget import RouteGadget
from reduction.gadgets.tower_gadget import TowerGadget
from reduction.model.numbers import Number, exact_list
from reduction.model.results import Rows
from reduction.pictures.canvas import check_picture
from reduction.pictures.gap_plot import plot_both_ends
from reduction.runtime.errors import InputError, Undecided, missing_extra
from reduction.runtime.options import command, option
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import time_limit
from reduction.solver.guarantee import guarantee_at
from reduction.trials.prove.one_point import prove_at_point
from reduction.trials.prove.results import Proof
from reduction.trials.verify.results import Settings


def prove(
    gadget: GadgetChoice = "paper",
    *,
    beta: Number | None = None,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    all_parameters: bool = False,
    export: FilePath | None = None,
    timeout: float | None = None,
) -> Proof:
    """Prove that a route separates satisfiable from unsatisfiable formulas by its ratio, for every formula.

    `export` names a folder to write the proof to, for Coq to check. With `all_parameters` the proof is for every β and
    ε in the gadget's range too, and that folder gets z3's questions instead.
    """
    name, origin = locate(gadget)
    if not isinstance(resolve(origin), RouteGadget):
        raise InputError(
            f"gadget {name} is not a route, so it cannot be proved; test it on many formulas with "
            f"{command('campaign')}, or write it as a pathfence.RouteGadget"
        )
    if all_parameters and (beta is not None or epsilon is not None or force):
        others = f"{option('beta')}, {option('epsilon')} or {option('force')}"
        raise InputError(f"{option('all_parameters')} does not go with {others}")
    if export is not None and not all_parameters:
        check_free(export)
    if all_parameters and find_spec("z3") is None:
        raise missing_extra(f"{option('all_parameters')} needs z3", "z3")
    try:
        with time_limit(timeout):
            if all_parameters:
                from reduction.trials.prove.all_parameters import prove_for_all  # it imports z3

                return prove_for_all(gadget, ratio, export)
            return prove_at_point(Settings.of(configure(gadget, beta, epsilon, force), ratio), export)
    except Undecided as limit:
        return Proof(verdict="unproved", gadget=name, reason=f"Nothing was proved: {limit}.")


def prove_each(
    gadget: GadgetChoice = "paper",
    *,
    beta: Number | Iterable[Number] | None = None,
    sweep: bool = False,
    epsilon: Number | None = None,
    force: bool = False,
    ratio: Number | None = None,
    plot: FilePath | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[Proof]:
    """Call `prove` at each β, or with `sweep` at each multiple of 1/20 where the gadget makes a claim.

    `plot` names a picture of the proved ratios, beside the guarantee and the paper's two ends.
    """
    betas: Sequence[Fraction | None] = exact_list(beta, "beta")
    if sweep and betas:
        raise InputError(f"give {option('beta')} or {option('sweep')}, not both")
    if plot is not None:
        check_picture(plot)
    betas = [Fraction(step, 20) for step in range(1, 20)] if sweep else betas or [None]
    one = partial(prove, gadget, epsilon=epsilon, force=force, ratio=ratio, timeout=timeout)
    proofs: Rows[Proof] = Rows()
    for done, bias in enumerate(betas):
        on_progress(done, len(betas))
        if not (sweep and bias) or _makes_a_claim(gadget, bias, epsilon, timeout):
            with at_beta(bias):
                proof = one(beta=bias)
            proofs.append(replace(proof, beta=proof.beta or bias))
    proofs = proofs or Rows([one()])  # this says what is wrong, if anything is
    if plot is not None:
        proved = [(one.beta, one.ratio) for one in proofs if one.verdict == "proved" and one.beta and one.ratio]
        curve = [(bias, guarantee_at(bias)) for bias in (Fraction(max(step, 1), 1000) for step in range(0, 1001, 25))]
        plot_both_ends(proofs[0].gadget, proved, curve, plot)
    return proofs


def _makes_a_claim(gadget: GadgetChoice, beta: Fraction, epsilon: Number | None, timeout: float | None) -> bool:
    with suppress(Undecided), time_limit(timeout):  # out of time, `prove` reports that β as unproved
        return configure_if_claimed(gadget, beta, epsilon) is not None
    return True


@dataclass(frozen=True)
class FloorPoint:
    beta: Fraction
    floors: int
    verdict: str
    ratio: Fraction | None
    stops: int | None


def climb(
    floors: int, betas: Sequence[Fraction], epsilon: Fraction | None, timeout: float | None, on_progress: Progress
) -> list[FloorPoint]:
    """Prove the towers of 1 to `floors` floors at each β, for `gap --floors`."""
    towers = [
        (beta, TowerGadget(count)) for beta in betas or [TowerGadget.default_beta] for count in range(1, floors + 1)
    ]
    points = []
    for done, (beta, tower) in enumerate(towers):
        on_progress(done, len(towers))
        proof = prove(tower, beta=beta, epsilon=epsilon, timeout=timeout)
        points.append(FloorPoint(beta, tower.floors, proof.verdict, proof.ratio, proof.stops))
    return points
