"""`tune`: keeps a route's stops and shortcuts, and finds the costs with the highest bound."""

from collections.abc import Iterable
from dataclasses import field, replace
from fractions import Fraction
from importlib.util import find_spec

from cnf.input_bytes import FilePath
from reduction.formats.file_access import check_ending, check_output, write_text
from reduction.formats.json_data import HIDDEN
from reduction.gadgets.configured import ConfiguredGadget, configure_each
from reduction.gadgets.fixed_route import FixedRoute, source_text
from reduction.gadgets.loading import GadgetChoice, GadgetFile
from reduction.gadgets.route_gadget import RouteGadget, builds_its_route
from reduction.model.names import printable
from reduction.model.numbers import Number, brief
from reduction.model.results import Rows, public_result
from reduction.runtime.errors import InputError, Undecided, missing_extra
from reduction.runtime.progress import Progress
from reduction.runtime.time_limit import grace_period, time_limit
from reduction.trials.prove.run import prove

SECONDS = 45
_SEARCHING = 0.8  # of the time. The rest is for making the costs simple.
_CLOSE = Fraction(2, 10_000)


@public_result("bound")
class Tuning:
    """The best `bound` found at one β, and the `gadget` that has it. `before` is that of the gadget's own costs.

    No costs whose dearest step is at most 1 give a bound above `limit`. `stopped` says why the search ended early.
    """

    beta: Fraction
    before: Fraction | None
    bound: Fraction | None
    limit: Fraction | None
    stopped: str | None = None
    gadget: RouteGadget | None = field(default=None, metadata=HIDDEN)


def tune(
    gadget: GadgetChoice = "paper",
    *,
    beta: Number | Iterable[Number] | None = None,
    epsilon: Number | None = None,
    output: FilePath | None = None,
    timeout: float | None = None,
    on_progress: Progress = lambda done, total: None,
) -> list[Tuning]:
    """Find the best costs for the gadget's route at each β, within `timeout` for each, by default 45 seconds.

    `output` names a .py file for the class `Tuned`, with the best costs of all. It is written only if some were found.
    """
    if find_spec("z3") is None:
        raise missing_extra("tuning needs z3", "z3")
    each = configure_each(gadget, beta, epsilon)
    if not builds_its_route(each[0].gadget):
        raise InputError(f"gadget {each[0].name} is not just a route, so it cannot be tuned; see pathfence.RouteGadget")
    if output is not None:
        check_ending(output, ["py"])
        check_output(output, *([each[0].origin.path] if isinstance(each[0].origin, GadgetFile) else []))
    rows: Rows[Tuning] = Rows()
    for configured in each:
        on_progress(len(rows), len(each))
        rows.append(_tune(configured, SECONDS if timeout is None else timeout))
    best = max(rows, key=lambda row: row.bound or 0)
    if output is not None and isinstance(best.gadget, FixedRoute) and best.bound:
        bound = f"{best.bound * 10_000 // 1 / 10_000:.4f}"
        remark = f"The route of {printable(each[0].name)}, tuned. Its bound at beta {brief(best.beta)} is {bound}."
        write_text(output, source_text(best.gadget.outline, best.beta, remark))
    return rows


def _tune(configured: ConfiguredGadget, seconds: float) -> Tuning:
    from reduction.prover.z3_questions import z3_session  # these import z3
    from reduction.trials.prove.best_costs import BestCosts

    assert configured.outline is not None
    result = Tuning(configured.beta, None, None, None)
    with time_limit(seconds), z3_session() as session:
        search = BestCosts(session, configured.outline, configured.beta)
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
        return result
    tuned = FixedRoute(search.best.outline, configured.beta)
    proof = prove(tuned)
    if proof.verdict != "proved" or proof.bound is None:
        raise AssertionError("`prove` does not confirm the costs that were found")
    is_close = search.limit is not None and search.limit - proof.bound <= _CLOSE
    return replace(result, bound=proof.bound, limit=search.limit if is_close else None, gadget=tuned)
