"""The options that several commands share."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import wraps
from typing import Any

import click

from cnf.formula import MAX_SIZE
from reduction.analysis.solve import SEARCHES
from reduction.formats.drawing import ARROWS
from reduction.formats.graph_rules import GraphOptions
from reduction.gadgets.configured import configure_each
from reduction.gadgets.loading import NAMES
from reduction.runtime.dispatch import Workers
from reduction.solver.prohibition import MAX_STATES
from reduction.terminal.exit_codes import ExactNumber
from reduction.trials.verify.many_files import Reading
from reduction.trials.verify.results import Settings

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

NUMBER = ExactNumber()
POSITIVE = click.IntRange(min=1)
PATH = click.Path(readable=False)  # for shell completion only; what is wrong with a file is said when it is opened


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def example(*commands: str) -> str:
    """Make the examples for the end of a command's `--help`. The tests run them."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def bundled(name: str, kind: type[Any], *options: Decorator) -> Decorator:
    """Declare options that reach the command as one dataclass, in its parameter `name`."""

    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def gathering(*arguments: object, **values: object) -> object:
            bundle = kind(**{field.name: values.pop(field.name) for field in fields(kind) if field.name in values})
            return command(*arguments, **values, **{name: bundle})

        return together(*options)(gathering)

    return apply


@dataclass(frozen=True)
class GadgetOptions:
    name: str
    betas: tuple[Fraction, ...]
    epsilon: Fraction | None

    @property
    def beta(self) -> Fraction | None:
        return self.betas[0] if self.betas else None


@dataclass(frozen=True)
class CheckOptions:
    force: bool
    ratio: Fraction | None
    method: str

    def settings(self, gadget: GadgetOptions, timeout: float | None) -> list[Settings]:
        """Return the settings of `verify` for each β."""
        each = configure_each(gadget.name, gadget.betas, gadget.epsilon, self.force)
        return [Settings.of(configured, self.ratio, self.method, timeout) for configured in each]


def gadget(many_betas: bool = False) -> Decorator:
    beta = "Present bias, between 0 and 1 (1/5; ladder 2/5)." + (" May be repeated." if many_betas else "")
    return bundled(
        "gadget",
        GadgetOptions,
        click.option("--gadget", "name", default="paper", help=f"One of {NAMES} (paper)."),
        click.option(
            "--beta", "betas", type=NUMBER, multiple=True, callback=None if many_betas else _only_one, help=beta
        ),
        click.option("--epsilon", type=NUMBER, help="The gadget's ε (1/1000, or less where its bound is small)."),
    )


def _only_one(_context: click.Context, _option: click.Parameter, values: tuple[Fraction, ...]) -> object:
    if len(set(values)) > 1:
        raise click.BadParameter("this command takes one value; prove, tune, campaign, gap and compare take several")
    return values


def was_given(parameter: str) -> bool:
    """Say whether the user has set the present command's parameter, even if only to its default."""
    return click.get_current_context().get_parameter_source(parameter) != click.core.ParameterSource.DEFAULT


def node_list(_context: click.Context, _option: click.Parameter, text: str | None) -> list[str] | None:
    """Read node names between commas. A name that holds a comma is quoted, as in CSV."""
    return None if text is None else next(csv.reader([text], skipinitialspace=True), [])


def _seconds(_context: click.Context, _option: click.Parameter, value: Fraction | None) -> float | None:
    if value is not None and not 1e-12 < value < 1e12:
        raise click.BadParameter("it must be a positive number of seconds, below 1e12")
    return None if value is None else float(value)


max_states = click.option(
    "--max-states", type=POSITIVE, default=MAX_STATES, metavar="N", help="Limit for prohibit (1,000,000)."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object per line.")
timeout = click.option(
    "--timeout", type=NUMBER, callback=_seconds, metavar="SECONDS", help="Time limit for each instance."
)
_ends = together(
    click.option("--source", metavar="NODE", help="Where she starts, overriding the file."),
    click.option("--target", metavar="NODE", help="Where the reward is, overriding the file."),
    click.option("--cost", metavar="NAME", help="The edges' attribute that holds the costs (cost, or weight)."),
    click.option("--arrows", type=click.Choice(ARROWS), help="Read a backward arrow as it is written, or as drawn."),
)
beta = click.option("--beta", type=NUMBER, help="Present bias, overriding the file.")
reward = click.option("--reward", type=NUMBER, help="The reward, overriding the graph's.")
reading = bundled(
    "reading",
    Reading,
    click.option("--relaxed", is_flag=True, help="Read a file with fewer clauses than its header says."),
    click.option(
        "--max-size",
        type=POSITIVE,
        default=MAX_SIZE,
        metavar="N",
        help="Limit on clauses and on variables (2,000,000).",
    ),
)
force = click.option("--force", is_flag=True, help="Accept an ε outside the gadget's range, to watch it fail.")
ratio = click.option("--ratio", type=NUMBER, help="The gap to test, instead of the gadget's claim.")
checks = bundled(
    "checks",
    CheckOptions,
    force,
    ratio,
    click.option("--method", type=click.Choice(SEARCHES), default="learn", help="The search (learn)."),
)
workers = bundled(
    "workers",
    Workers,
    click.option("--jobs", type=POSITIVE, default=1, metavar="N", help="Local worker processes (1)."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)
log = click.option(
    "--log", type=PATH, metavar="FILE", help="Append each result here; a rerun does only what is missing."
)
random_formulas = together(
    click.option("--clauses", type=POSITIVE, metavar="L", help="Clauses in each (about half are then satisfiable)."),
    click.option("--seed", type=int, metavar="S", help="By default a fresh one, which is reported."),
)


def graph(*more: Decorator) -> Decorator:
    """Declare the options for reading a graph file. `more` adds `beta` or `reward`, if the command takes them."""
    return bundled("stated", GraphOptions, *more, _ends)
