"""`prove`: checks what is asked, and hands it to the proof at one point or to that for all parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from typing import Any

import click

from cnf.input_files import FilePath
from reduction.commands.prove.one_point import Proof, prove_at_point
from reduction.formats.coq_folder import check_free
from reduction.formats.outputs import check_folder
from reduction.gadgets.base import RouteGadget
from reduction.gadgets.loading import GadgetChoice, code_files, locate, resolve
from reduction.gadgets.parameters import at_beta, configure, configure_if_claimed
from reduction.model.numbers import (
    Number,
    brief,
    digits_to_tell_apart,
    exact_list,
    readable,
    short_number,
    with_decimals,
)
from reduction.model.results import Rows
from reduction.pictures.plots import check_picture, plot_both_ends
from reduction.runtime.deadline import Progress, gc_paused, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, command, missing_extra, option, printable
from reduction.solver.lenient import guarantee_at
from reduction.terminal.console import Console, coloured
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import labelled, paragraph, short_or_dash, table
from reduction.verification.counterexample import counterexample_lines
from reduction.verification.result import settings_for

_SHOWN_CHEATS = 5
_COLOURS = {"proved": "confirmed", "refuted": "refuted", "unproved": "undecided"}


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
    """Prove that a route gadget is right for every formula.

    Args:
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        all_parameters: Prove it for every β and ε in the gadget's range too. This needs the extra `z3`.
        export: A folder for the proof, for Coq to check. With `all_parameters` it gets z3's questions.
        timeout: The time limit in seconds.

    Returns:
        A `Proof`. Its `verdict` is "proved", "refuted" with a counterexample, or "unproved".

    Raises:
        InputError: The gadget is no route, an argument is bad, or the folder already holds a proof.

    Example:
        >>> import pathfence
        >>> proof = pathfence.prove("paper")
        >>> proof.verdict, float(proof.ratio)
        ('proved', 1.08192)
    """
    name, origin = locate(gadget)
    if not isinstance(resolve(origin), RouteGadget):
        raise InputError(
            f"gadget {name} is not a route, so it cannot be proved; test it on many formulas with "
            f"{command('campaign')}, or write it as a pathfence.RouteGadget"
        )
    if all_parameters and (beta is not None or epsilon is not None or force):
        others = f"{option('beta')}, {option('epsilon')} or {option('force', True)}"
        raise InputError(f"{option('all_parameters', True)} does not go with {others}")
    if export is not None:
        check_folder(export)
    if export is not None and not all_parameters:
        check_free(export)
    if all_parameters and find_spec("z3") is None:
        raise missing_extra(f"{option('all_parameters', True)} needs z3", "z3")
    try:
        with time_limit(timeout), gc_paused():
            if all_parameters:
                from reduction.commands.prove.all_parameters import prove_for_all  # it imports z3

                return prove_for_all(gadget, ratio, export)
            return prove_at_point(settings_for(configure(gadget, beta, epsilon, force), ratio), export)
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
    overwrite: bool = False,
) -> list[Proof]:
    """Call `prove` at several values of β.

    Args:
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default it is the gadget's own.
        sweep: Take each multiple of 1/20 at which the gadget makes a claim.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        force: Accept an ε outside the gadget's range, to watch it fail.
        ratio: The gap to test, in place of the one that the gadget claims.
        plot: A .svg, .png or .pdf file for a plot of the proved ratios.
        timeout: The time limit in seconds, for each β.
        on_progress: A function that is told (done, total) as the work goes on.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A `Proof` for each β.

    Raises:
        InputError: An argument is bad, or the gadget is broken at some β.

    Example:
        >>> import pathfence
        >>> [proof.verdict for proof in pathfence.prove_each("paper", beta=["1/5", "1/2"])]
        ['proved', 'proved']
    """
    betas: Sequence[Fraction | None] = exact_list(beta, "beta")
    if sweep and betas:
        raise InputError(f"give {option('beta')} or {option('sweep', True)}, not both")
    if plot is not None:
        check_picture(plot, code_files(gadget), overwrite=overwrite)
    betas = [Fraction(step, 20) for step in range(1, 20)] if sweep else betas or [None]
    one = partial(prove, gadget, epsilon=epsilon, force=force, ratio=ratio, timeout=timeout)
    proofs: Rows[Proof] = Rows()
    for bias in with_progress(betas, on_progress):
        if not (sweep and bias) or _makes_a_claim(gadget, bias, epsilon, timeout):
            with at_beta(bias):
                proof = one(beta=bias)
            proofs.append(replace(proof, beta=proof.beta or bias))
    if len(proofs) == 0:
        proofs.append(one())  # this says what is wrong, if anything is
    if plot is not None:
        proved = [(one.beta, one.ratio) for one in proofs if one.verdict == "proved" and one.beta and one.ratio]
        curve = [(bias, guarantee_at(bias)) for bias in (Fraction(max(step, 1), 1000) for step in range(0, 1001, 25))]
        plot_both_ends(proofs[0].gadget, proved, curve, plot)
    return proofs


def run(
    console: Console,
    beta: Sequence[Fraction],
    sweep: bool,
    plot: str | None,
    all_parameters: bool,
    export: str | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence prove`: print one proof, or a table with a row for each β."""
    is_table = sweep or plot or len(set(beta)) > 1
    if is_table and (all_parameters or export):
        raise click.UsageError("--all-parameters and --export do not go with --sweep, --plot or a second --beta")
    if is_table:
        proofs = prove_each(
            beta=beta,
            sweep=sweep,
            plot=plot,
            overwrite=overwrite,
            **options,
            on_progress=console.counting("values of beta"),
        )
    else:
        proofs = [prove(beta=beta[0] if beta else None, all_parameters=all_parameters, export=export, **options)]
    console.warn(dict.fromkeys(warning for proof in proofs for warning in proof.warnings))
    console.results(proofs, _proof_table(proofs) if is_table else _proof_lines(proofs[0]))
    verdicts = {proof.verdict for proof in proofs}
    if export and verdicts != {"proved"}:
        console.warn(["nothing was exported, since nothing was proved"])
    elif export and not all_parameters:
        console.complain("wrote", f"{export}; run make there to have Coq check the proof")
    finish(refuted="refuted" in verdicts, undecided="unproved" in verdicts)


def _makes_a_claim(gadget: GadgetChoice, beta: Fraction, epsilon: Number | None, timeout: float | None) -> bool:
    """Say whether the gadget claims anything at this β. If time runs out, say yes."""
    with suppress(Undecided), time_limit(timeout):  # out of time, `prove` reports that β as unproved
        return configure_if_claimed(gadget, beta, epsilon) is not None
    return True


def _proof_lines(proof: Proof) -> Iterator[str]:
    """Yield one proof for the terminal: its numbers, the cheapest cheats, the verdict and any counterexample."""
    cheats = proof.cheats[:_SHOWN_CHEATS]
    digits = digits_to_tell_apart([1, proof.dearest_step, proof.ratio, *(cheat.looks for cheat in cheats)], 8)
    for label, text in _facts(proof, digits):
        yield from labelled(f"{label:<14}", text, 14)
    if proof.cheats:
        yield from ("", "The cheapest cheats, and what each looks like at least:")
        for cheat in cheats:
            looks = f"  {short_number(cheat.looks, digits):<{digits + 2}}  "
            yield from labelled(looks, printable(cheat.name), len(looks))
        if len(proof.cheats) > _SHOWN_CHEATS:
            yield f"  ... and {len(proof.cheats) - _SHOWN_CHEATS:,} more (all with --json)"
    first, *rest = paragraph(f"{proof.verdict}: {with_decimals(printable(proof.reason))}")
    yield from ("", coloured(proof.verdict, _COLOURS[proof.verdict]) + first.removeprefix(proof.verdict), *rest)
    if proof.counterexample is not None:
        yield from ("", f"This formula already fails `verify` ({', '.join(proof.failed)}):", "")
        yield from counterexample_lines(proof.counterexample, proof.why, proof.replay, proof.gadget)


def _facts(proof: Proof, digits: int) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each fact that a proof has, such as its ratio and its bound."""
    gadget = printable(proof.gadget)
    if proof.beta is not None and proof.epsilon is not None:
        gadget += f", beta {brief(proof.beta)}, epsilon {brief(proof.epsilon)}"
    yield "gadget", gadget + ("" if proof.stops is None else f", {proof.stops:,} stops")
    if proof.ratio is not None:
        yield "ratio", readable(proof.ratio, digits)
    if proof.bound is not None:
        yield "bound", f"{short_number(proof.bound, digits)} (must be above the ratio)"
        step = "unlimited" if proof.dearest_step is None else short_number(proof.dearest_step, digits)
        yield "dearest step", f"{step}, onto {printable(proof.dearest_stop)} (must be at most 1)"
    if proof.questions is not None:
        yield "questions", f"{proof.questions} to z3, each unsatisfiable"
    for claim in proof.claims:
        yield claim.title.removeprefix("The "), f"the ratio {claim.ratio}, wherever {claim.range}"
    if proof.guarantee is not None:
        yield "upper end", f"{short_number(proof.guarantee)} (no gadget can pass it at this beta, unless P = NP)"
    yield "versions", ", ".join(f"{name} {version}" for name, version in proof.versions.items())


def _proof_table(proofs: Sequence[Proof]) -> Iterator[str]:
    """Yield a table with a row for each β, and then the reason for each β that was not proved."""
    yield from (f"gadget {printable(proofs[0].gadget)}", "")
    rows = [["beta", "epsilon", "ratio", "bound", "dearest step", "upper end", "verdict"]]
    for proof in proofs:
        digits = digits_to_tell_apart([proof.ratio, proof.bound, proof.dearest_step, 1], 6)
        numbers = [short_or_dash(x, digits) for x in (proof.ratio, proof.bound, proof.dearest_step, proof.guarantee)]
        if proof.bound is not None and proof.dearest_step is None:
            numbers[2] = "unlimited"
        parameters = ("-" if x is None else brief(x) for x in (proof.beta, proof.epsilon))
        rows.append([*parameters, *numbers, coloured(proof.verdict, _COLOURS[proof.verdict])])
    yield from table(rows)
    yield from ("", *paragraph("For a proof, the bound must be above the ratio, and the dearest step at most 1."))
    for failed in [proof for proof in proofs if proof.verdict != "proved"]:
        yield from ("", *paragraph(f"At beta {brief(failed.beta or 0)}: {with_decimals(printable(failed.reason))}"))
