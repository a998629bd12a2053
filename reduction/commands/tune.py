"""`tune`: keeps a route's stops and shortcuts, and finds the costs with the highest bound."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import field, replace
from fractions import Fraction
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

from cnf.formula import Formula
from cnf.input_files import FilePath
from reduction.commands.prove.command import prove
from reduction.formats.file_access import check_ending
from reduction.formats.outputs import Output, check_outputs, write_output
from reduction.gadgets.base import RouteGadget, builds_its_route
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import GadgetChoice, code_files
from reduction.gadgets.parameters import configure, configure_each
from reduction.model.numbers import Number, brief, digits_to_tell_apart, fraction_text
from reduction.model.results import HIDDEN, Rows, decided, public_result
from reduction.routes.outline import Loop, Outline, Parts
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables
from reduction.runtime.deadline import Progress, grace_period, time_limit, with_progress
from reduction.runtime.errors import InputError, Undecided, missing_extra, printable
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import paragraph, short_or_dash, table
from reduction.verification.checks import run_checks
from reduction.verification.result import require_answer, settings_for

SECONDS = 45
_SEARCHING = 0.8  # of the time. The rest is for making the costs simple.
_CLOSE = Fraction(2, 10_000)


@public_result
class Tuning:
    """The best `bound` found at one β, and the `gadget` that has it. `before` is that of the gadget's own costs.

    No costs whose dearest step is at most 1 give a bound above `limit`. `stopped` says why the search ended early, and
    `reason` why there is no bound.
    """

    beta: Fraction
    before: Fraction | None
    bound: Fraction | None
    limit: Fraction | None
    stopped: str | None = None
    gadget: RouteGadget | None = field(default=None, metadata=HIDDEN)
    reason: str | None = None

    def __bool__(self) -> bool:
        """Say whether costs with a gap were found."""
        return decided(None if self.bound is None and self.stopped else self.bound is not None, self.stopped)


def tune(
    gadget: GadgetChoice = "paper",
    *,
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    output: FilePath | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
    overwrite: bool = False,
) -> list[Tuning]:
    """Keep a route gadget's stops and shortcuts, and find the costs with the widest gap. This needs the extra `z3`.

    Args:
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: One present bias β or several. By default it is the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        output: A .py file for the class `Tuned`, with the best costs of all. It is written only if some were found.
        timeout: The time limit in seconds, for each β; 45 by default.
        on_progress: A function that is told (done, total) as the work goes on.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A `Tuning` for each β. Its `gadget` has the new costs, or is None if none give a gap.

    Raises:
        InputError: The gadget is no route, or an argument is bad.

    Example:
        >>> import pathfence
        >>> (tuning,) = pathfence.tune("paper", beta="1/5")
        >>> tuning.bound > tuning.before
        True
    """
    if find_spec("z3") is None:
        raise missing_extra("tuning needs z3", "z3")
    each = configure_each(gadget, beta, epsilon)
    if not builds_its_route(each[0].gadget):
        raise InputError(f"gadget {each[0].name} is not just a route, so it cannot be tuned; see pathfence.RouteGadget")
    if output is not None:
        check_ending(output, ["py"])
        check_outputs([Output(output, "gadget")], reads=code_files(gadget), overwrite=overwrite)
    rows = Rows(_tune(one, SECONDS if timeout is None else timeout) for one in with_progress(each, on_progress))
    best = max(rows, key=lambda row: row.bound or 0)
    if output is not None and isinstance(best.gadget, FixedRoute) and best.bound:
        bound = f"{best.bound * 10_000 // 1 / 10_000:.4f}"
        remark = f"The route of {printable(each[0].name)}, tuned. Its bound at beta {brief(best.beta)} is {bound}."
        source = _source_text(best.gadget.outline, best.beta, configure(best.gadget).ratio, remark)
        write_output(output, "gadget", source, overwrite=overwrite)
    return rows


def run(console: Console, output: str | None, **options: Any) -> None:
    """Run `pathfence tune`: print the best bound found at each β, and write the tuned gadget if asked."""
    rows = tune(output=output, **options, on_progress=console.counting("values of beta"))
    console.results(rows, _tuning_lines(rows, output))
    finish(undecided=not any(row.bound for row in rows))


def _passes_the_empty_formula(outline: Outline, beta: Fraction) -> bool:
    """Say whether the route with these costs passes `verify` on the formula with no clauses."""
    result = run_checks(Formula.of([]), settings_for(configure(FixedRoute(outline, beta)), 1))
    require_answer(result)
    return not result.failed


def _tune(configured: ConfiguredGadget, seconds: float) -> Tuning:
    """Search with z3, for so many seconds, for the costs that give the route the best proved bound at one β."""
    from reduction.prover.z3.cost_search import BestCosts, CostQuestion
    from reduction.prover.z3.session import z3_session  # these import z3

    assert configured.outline is not None
    result = Tuning(beta=configured.beta, before=None, bound=None, limit=None)
    with time_limit(seconds), z3_session() as session:
        search = BestCosts(session, configured.outline, configured.beta, _passes_the_empty_formula)
        try:
            with grace_period():
                search.offer(configured.outline.all_costs())
            result = replace(result, before=search.reached() if search.best else None)
            with time_limit(seconds * _SEARCHING):
                search.improve()
                search.search()
        except Undecided as limit:
            result = replace(result, stopped=str(limit))
        try:
            search.simplify()
        except Undecided as limit:
            result = replace(result, stopped=str(limit))
        if search.best is None:
            conflict = None
            with suppress(Undecided):
                conflict = CostQuestion(session, configured.outline, configured.beta).conflict()
            return replace(result, reason=_reason(configured.outline, conflict))
    tuned = FixedRoute(search.best.outline, configured.beta)
    proof = prove(tuned)
    if proof.verdict != "proved" or proof.bound is None:
        raise AssertionError("`prove` does not confirm the costs that were found")
    is_close = search.limit is not None and search.limit - proof.bound <= _CLOSE
    return replace(result, bound=proof.bound, limit=search.limit if is_close else None, gadget=tuned)


def _reason(outline: Outline, conflict: Sequence[tuple[str, bool]] | None) -> str:
    """Say why there are no costs. The `conflict` has (name, is it a cheat) for each step and cheat in it."""
    if conflict is None:
        sentences = ["No costs were found, but some may exist: z3 has not ruled them out."]
    else:
        steps = ", ".join(name for name, is_cheat in conflict if not is_cheat)
        cheats = " and at ".join(name for name, is_cheat in conflict if is_cheat)
        sentences = [
            "No costs can work for this shape, by the inequalities of `prove`.",
            f"She cannot both bear the step onto each of {steps}, and give up at {cheats}.",
        ]
    return " ".join([*sentences, *_missing_parts(outline)])


def _missing_parts(outline: Outline) -> Iterator[str]:
    """Name the parts of the paper's shape that this one lacks."""
    stops = outline.stops
    in_values = [bool(stop.lanes) and not stop.lanes[-1].over_clauses for stop in stops]
    jumps = [(in_values[start], jump) for start, stop in enumerate(stops) for jump in stop.shortcuts]
    if not any(from_value and not in_values[jump.to] and len(jump.costs) > 1 for from_value, jump in jumps):
        yield 'The lane of Variables has no dead end of two edges, such as Shortcut("t", 0, 0), to need a fence.'
    if not any(in_values[jump.to] and not from_value for from_value, jump in jumps):
        yield "No shortcut leads from Clauses into Variables, so no literal feels its variable's value."
    if any(isinstance(one, Loop) and isinstance(other, Loop) for one, other in pairwise(outline.parts)):
        yield "No stop lies between Clauses and Variables, to make planning past a false literal dear."
    if in_values[-2]:
        yield "No stop lies between Variables and t, to cut her real way into steps that she can bear."


def _tuning_lines(rows: Sequence[Tuning], output: str | None) -> Iterator[str]:
    """Yield the table of bounds before and after tuning, and what was written."""
    cells = [["beta", "before", "bound", "limit"]]
    for row in rows:
        digits = digits_to_tell_apart([row.bound, row.limit, 1], 6)
        cells.append([brief(row.beta), *(short_or_dash(x, digits) for x in (row.before, row.bound, row.limit))])
    yield from (*table(cells), "")
    best = max(rows, key=lambda row: row.bound or 0)
    stopped = next((row.stopped for row in rows if row.stopped), None)
    if best.bound:
        legend = "The bound is the best that was found and proved, and before is that of the gadget's own costs."
        limit = " No costs for this route can pass the limit." if any(row.limit for row in rows) else ""
        yield from paragraph(legend + limit)
    for reason in dict.fromkeys(row.reason for row in rows if row.reason):
        betas = ", ".join(brief(row.beta) for row in rows if row.reason == reason)
        yield from paragraph(f"At beta {betas}: {printable(reason)}")
    if output and not best.bound:
        yield "Nothing was written."
    if stopped:
        yield from paragraph(f"Where there is no limit, better costs may exist. The search ended: {stopped}.")
    if output and best.bound:
        yield f"Wrote the costs for beta {brief(best.beta)}. Use them with --gadget {printable(output)}:Tuned"


class FixedRoute(RouteGadget):
    """The outline's route, with the costs that the outline has now, for one β alone."""

    def __init__(self, outline: Outline, beta: Fraction) -> None:
        self.outline = outline
        self.default_beta = beta

    def epsilon_bound(self, beta: Fraction) -> Fraction:
        if beta != self.default_beta:
            raise InputError(f"these costs were tuned for beta {brief(self.default_beta)} alone")
        return Fraction(1)

    def route(self, beta: Fraction, epsilon: Fraction) -> list[Part]:
        return self._parts(self.outline.parts)

    def _parts(self, parts: Parts) -> list[Part]:
        """Turn the outline's stops and loops back into the parts that an author writes."""
        return [self._loop(part) if isinstance(part, Loop) else self._stop(part) for part in parts]

    def _loop(self, loop: Loop) -> Part:
        """Turn one of the outline's loops back into `Clauses` or `Variables`."""
        lane = self._parts(loop.lane)
        return Clauses(*lane, after_each=map(self._stop, loop.after_each)) if loop.over_clauses else Variables(*lane)

    def _stop(self, s: int) -> Stop:
        """Turn the outline's stop number `s` back into a `Stop`, with its shortcuts."""
        stops = self.outline.stops
        stop = stops[s]
        return Stop(stop.name, stop.cost, *(Shortcut(stops[j.to].name, *j.costs, via=j.via) for j in stop.shortcuts))


def _source_text(outline: Outline, beta: Fraction, ratio: Fraction, remark: str) -> Iterator[str]:
    """Yield the lines of a file that holds the route as the class `Tuned`. The remark must be one printable line."""
    yield f"# {remark}\n"
    yield "from fractions import Fraction\n\n"
    yield "from pathfence import Clauses, InputError, RouteGadget, Shortcut, Stop, Variables\n\n\n"
    yield f"class Tuned(RouteGadget):\n    default_beta = Fraction({_number(beta)})\n\n"
    yield "    def epsilon_bound(self, beta):\n"
    yield "        if beta != self.default_beta:\n"
    yield '            raise InputError(f"these costs were tuned for beta {self.default_beta} alone")\n'
    yield "        return Fraction(1)  # no cost depends on epsilon\n\n"
    yield "    def ratio(self, beta, epsilon):\n"
    yield f"        return Fraction({_number(ratio)})  # the claim stays if you edit the costs\n\n"
    yield "    def route(self, beta, epsilon):\n        return [\n"
    yield from _lines(outline, outline.parts, " " * 12)
    yield "        ]\n"


def _lines(outline: Outline, parts: Parts, indent: str) -> Iterator[str]:
    """Yield the Python source of these parts of a route, for the tuned gadget's file."""
    for part in parts:
        if isinstance(part, Loop):
            yield f"{indent}{'Clauses' if part.over_clauses else 'Variables'}(\n"
            yield from _lines(outline, part.lane, indent + "    ")
            if part.after_each:
                yield f"{indent}    after_each=[\n"
                yield from _lines(outline, part.after_each, indent + "        ")
                yield f"{indent}    ],\n"
            yield f"{indent}),\n"
            continue
        stop = outline.stops[part]
        arguments = [_text(stop.name), _number(stop.cost)]
        for jump in stop.shortcuts:
            via = [f"via={_text(jump.via)}"] if jump.via else []
            given = _text(outline.stops[jump.to].name), *map(_number, jump.costs), *via
            arguments.append(f"Shortcut({', '.join(given)})")
        yield f"{indent}Stop({', '.join(arguments)}),\n"


def _text(name: str) -> str:
    """Write a name as a Python string."""
    return repr(name) if '"' in name or "'" in name else f'"{repr(name)[1:-1]}"'


def _number(value: Fraction) -> str:
    """Write a cost as Python: a whole number, or a fraction in quotes."""
    return fraction_text(value) if value.denominator == 1 else f'"{fraction_text(value)}"'
