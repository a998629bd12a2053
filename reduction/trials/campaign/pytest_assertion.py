"""A campaign as one line of a user's test."""

from typing import Any

from reduction.gadgets.loading import GadgetChoice
from reduction.trials.campaign.run import campaign
from reduction.trials.campaign.summary import Summary, summary_lines


def assert_reduction(gadget: GadgetChoice = "paper", **options: Any) -> Summary:
    """Run `campaign`, by default on every formula of two variables and up to four clauses.

    Unless every formula is confirmed, raise AssertionError with the shrunk formula and the command that replays it.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, not this function
    if "random" not in options:
        options.setdefault("exhaustive", (2, 4))
    summary = campaign(gadget=gadget, **options)
    if summary.confirmed < summary.formulas:
        raise AssertionError("\n".join([*summary_lines(summary), summary.error or ""]).rstrip())
    return summary
