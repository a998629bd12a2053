"""The options that several commands share. Each reaches its command under the name that the Python API has for it."""

import csv
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click

from cnf.formula import MAX_SIZE
from reduction.formats.graphs.drawing import ARROWS
from reduction.gadgets.loading import NAMES
from reduction.model.numbers import exact
from reduction.runtime.deadline import setting
from reduction.runtime.errors import InputError, present_options
from reduction.solver.goal import SEARCHES
from reduction.solver.prohibition import MAX_STATES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_OUTPUTS = ("certificates", "csv", "log", "plot")  # those that are written after something is printed
POSITIVE = click.IntRange(min=1)
PATH = click.Path(readable=False)  # for shell completion only; what is wrong with a file is said when it is opened


max_states = click.option(
    "--max-states", type=POSITIVE, default=MAX_STATES, metavar="N", help="Limit for prohibit (1,000,000)."
)
force = click.option("--force", is_flag=True, help="Accept an ε outside the gadget's range, to watch it fail.")
csv_table = click.option(
    "--csv", type=PATH, metavar="FILE", help="Also write the results as a table, a row for each file."
)
overwrite = click.option(
    "--overwrite", is_flag=True, help="Replace an existing file even if it is not an earlier output of this kind."
)
decide = click.option(
    "--decide/--minimize",
    default=None,
    help='For mps and lp: bound the reward, so that "infeasible" is a no; or minimise it.',
)
trace = click.option("--trace", is_flag=True, help="Show how the search ruled out paths, step by step.")
log = click.option(
    "--log", type=PATH, metavar="FILE", help="Append each result here; a rerun does only what is missing."
)


def _use_json(context: click.Context, _option: click.Parameter, value: bool) -> None:
    if value and context.obj:  # shell completion has no console
        context.obj.as_json = True


as_json = click.option(
    "--json", is_flag=True, expose_value=False, callback=_use_json, help="Print one JSON object per line."
)


class Command(click.Command):
    """A command that makes its options known to the console, and to messages that might name one."""

    def invoke(self, ctx: click.Context) -> Any:
        ctx.obj.has_files_to_write = any(ctx.params.get(name) not in (None, "-") for name in _OUTPUTS)
        with setting(present_options, ctx.params.keys()):
            return super().invoke(ctx)


class ExactNumber(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Fraction:
        try:
            return exact(value, "it")
        except InputError as error:
            self.fail(str(error), param, ctx)


NUMBER = ExactNumber()


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def example(*commands: str) -> str:
    """Make the examples for the end of a command's `--help`. The tests run them."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def gadget(many_betas: bool = False, many_epsilons: bool = False) -> Decorator:
    beta = "Present bias, between 0 and 1 (1/5; ladder 2/5)." + (" May be repeated." if many_betas else "")
    epsilon = "The gadget's small margin ε (1/1000, or less)." + (" May be repeated." if many_epsilons else "")
    return together(
        click.option("--gadget", default="paper", help=f"One of {NAMES} (paper)."),
        click.option("--beta", type=NUMBER, multiple=True, callback=None if many_betas else _only_one, help=beta),
        click.option("--epsilon", type=NUMBER, multiple=many_epsilons, help=epsilon),
    )


def _only_one(_context: click.Context, _option: click.Parameter, values: tuple[Fraction, ...]) -> object:
    if len(set(values)) > 1:
        raise click.BadParameter("this command takes one value; prove, tune, campaign, gap and compare take several")
    return values[0] if values else None


def node_list(_context: click.Context, _option: click.Parameter, text: str | None) -> list[str] | None:
    """Read node names between commas. A name that holds a comma is quoted, as in CSV."""
    return None if text is None else next(csv.reader([text], skipinitialspace=True), [])


def sizes(_context: click.Context, _option: click.Parameter, text: str | None) -> list[int] | None:
    """Read whole numbers between commas."""
    if text is None:
        return None
    if not re.fullmatch(r"[0-9]{1,18}(?:, ?[0-9]{1,18})*", text):
        raise click.BadParameter("write one whole number, or several as 20,50,100")
    return list(map(int, text.split(",")))


def _seconds(_context: click.Context, _option: click.Parameter, value: Fraction | None) -> float | None:
    if value is not None and not 1e-12 < value < 1e12:
        raise click.BadParameter("it must be a positive number of seconds, below 1e12")
    return None if value is None else float(value)


timeout = click.option(
    "--timeout", type=NUMBER, callback=_seconds, metavar="SECONDS", help="Time limit for each instance."
)
graph = together(
    click.option("--source", metavar="NODE", help="Where she starts, overriding the file."),
    click.option("--target", metavar="NODE", help="Where the reward is, overriding the file."),
    click.option("--cost", metavar="NAME", help="The edges' attribute that holds the costs (cost, or weight)."),
    click.option("--arrows", type=click.Choice(ARROWS), help="Read a backward arrow as it is written, or as drawn."),
    click.option(
        "--case-sensitive", is_flag=True, help="Let names that differ only in letter case be different nodes."
    ),
)
beta = click.option("--beta", type=NUMBER, help="Present bias, overriding the file.")
reward = click.option("--reward", type=NUMBER, help="The reward, overriding the graph's.")
reading = together(
    click.option("--relaxed", is_flag=True, help="Read a file as it is, even if it may be cut off or have lost a 0."),
    click.option(
        "--max-size",
        type=POSITIVE,
        default=MAX_SIZE,
        metavar="N",
        help="Limit on clauses and on variables (2,000,000).",
    ),
)
ratio = click.option("--ratio", type=NUMBER, help="The gap to test, instead of the gadget's claim.")
method = click.option(
    "--method",
    type=click.Choice(SEARCHES),
    default="learn",
    help="The search: enumerate is the paper's, and with learn a SAT solver picks the paths (learn).",
)
checks = together(force, ratio, method)
jobs = click.option("--jobs", type=POSITIVE, default=1, metavar="N", help="Local worker processes (1).")
workers = together(jobs, click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."))
random_formulas = together(
    click.option("--clauses", type=POSITIVE, metavar="L", help="Clauses in each (about half are then satisfiable)."),
    click.option("--seed", type=int, metavar="S", help="By default a fresh one, which is reported."),
)
