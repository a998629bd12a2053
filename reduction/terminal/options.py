"""The options that several commands share."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click

from cnf.formula import MAX_SIZE
from reduction.analysis.solve import SEARCHES
from reduction.terminal.exit_codes import ExactNumber

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

NUMBER = ExactNumber()
POSITIVE = click.IntRange(min=1)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def example(*commands: str) -> str:
    """An epilog for `--help`. The tests run these commands."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def gadget(many_betas: bool = False) -> Decorator:
    beta = "Present bias, between 0 and 1 (1/5; ladder 2/5)." + (" May be repeated." if many_betas else "")
    return together(
        click.option("--gadget", default="paper", help="paper (the default), ladder, file.py:NAME or module:NAME."),
        click.option("--beta", type=NUMBER, multiple=True, callback=None if many_betas else _only_one, help=beta),
        click.option("--epsilon", type=NUMBER, help="The gadget's ε (1/1000, or less where its bound is small)."),
    )


def _only_one(_context: click.Context, _option: click.Parameter, values: tuple[Fraction, ...]) -> Fraction | None:
    if len(set(values)) > 1:
        raise click.BadParameter("this command takes one value; campaign and gap take several")
    return values[0] if values else None


def _seconds(_context: click.Context, _option: click.Parameter, value: Fraction | None) -> float | None:
    if value is not None and not 1e-12 < value < 1e12:
        raise click.BadParameter("it must be a positive number of seconds, below 1e12")
    return None if value is None else float(value)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object per line.")
timeout = click.option(
    "--timeout", type=NUMBER, callback=_seconds, metavar="SECONDS", help="Time limit for each instance."
)
ends = together(
    click.option("--source", metavar="NODE", help="Where she starts, overriding the file."),
    click.option("--target", metavar="NODE", help="Where the reward is, overriding the file."),
    click.option("--cost", metavar="NAME", help="The edges' attribute that holds the costs (cost, or weight)."),
)
graph = together(click.option("--beta", type=NUMBER, help="Present bias, overriding the file."), ends)
reward = click.option("--reward", type=NUMBER, help="The reward, overriding the graph's.")
reading = together(
    click.option("--relaxed", is_flag=True, help="Read a file with fewer clauses than its header says."),
    click.option(
        "--max-size",
        type=POSITIVE,
        default=MAX_SIZE,
        metavar="N",
        help="Limit on clauses and on variables (2,000,000).",
    ),
)
checks = together(
    click.option("--force", is_flag=True, help="Accept an ε outside the gadget's range, to watch it fail."),
    click.option("--ratio", type=NUMBER, help="The gap to test, instead of the gadget's claim."),
    click.option("--method", type=click.Choice(SEARCHES), default="learn", help="The search (learn)."),
)
workers = together(
    click.option("--jobs", type=POSITIVE, default=1, metavar="N", help="Local worker processes (1)."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option("--log", metavar="FILE", help="Append each result here; a rerun does only what is missing."),
)
random_formulas = together(
    click.option("--clauses", type=POSITIVE, metavar="L", help="Clauses in each (about half are then satisfiable)."),
    click.option("--seed", type=int, metavar="S", help="By default a fresh one, which is reported."),
)
