"""How every command behaves: exit codes, errors without tracebacks, and option types for exact numbers."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import click

from reduction.model.numbers import exact
from reduction.runtime.context import setting
from reduction.runtime.errors import InputError, Undecided
from reduction.runtime.options import in_command
from reduction.runtime.progress import listening, taking_notes
from reduction.runtime.time_limit import alarm_clock
from reduction.terminal.console import Console
from reduction.terminal.streams import drop_unwritable_output, prepare_streams

REFUTED, BAD_INPUT, UNDECIDED, INTERRUPTED, BROKEN_PIPE = 1, 2, 3, 130, 141

_GROUPS = {
    "Understand one task graph": ("walk", "solve", "compare", "draw"),
    "Find out whether a gadget is right": ("verify", "prove", "tune", "campaign", "gap"),
    "Make instances, and score a solver": ("reduce", "generate", "score"),
    "Check an answer, or the paper": ("check", "paper"),
    "Set up": ("compile",),
}


def finish(refuted: object = False, bad_input: object = False, undecided: object = False) -> None:
    """Exit with the code of the worst that happened, if anything did."""
    for happened, code in ((refuted, REFUTED), (bad_input, BAD_INPUT), (undecided, UNDECIDED)):
        if happened:
            sys.exit(code)


class ExactNumber(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Fraction:
        try:
            return exact(value, "it")
        except InputError as error:
            self.fail(str(error), param, ctx)


class Commands(click.Group):
    """Gives each command a Console, and turns whatever ends one early into a short message and an exit code."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        prepare_streams()
        with _reported(Console()):
            return super().parse_args(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{name:<8}", self.commands[name].get_short_help_str(70)) for name in names])

    def invoke(self, ctx: click.Context) -> None:
        ctx.obj = console = Console()
        with (
            _reported(console),
            listening(console.tick),
            taking_notes(console.note),
            setting(in_command, True),
            alarm_clock(),
        ):
            super().invoke(ctx)


@contextmanager
def _reported(console: Console) -> Iterator[None]:
    try:
        yield
    except (click.exceptions.Exit, click.exceptions.NoArgsIsHelpError, SystemExit):
        raise
    except click.UsageError as error:
        hint = f"\nSee `{error.ctx.command_path} --help`." if error.ctx else ""
        console.complain("error", " ".join(error.format_message().split()) + hint)
        sys.exit(BAD_INPUT)
    except InputError as error:
        console.complain("error", str(error))
        sys.exit(BAD_INPUT)
    except (Undecided, MemoryError) as limit:
        console.complain("undecided", str(limit) or "out of memory")
        sys.exit(UNDECIDED)
    except KeyboardInterrupt:
        console.complain("interrupted", "stopped by Ctrl-C")
        sys.exit(INTERRUPTED)
    except BrokenPipeError:  # as after `| head`
        sys.exit(BROKEN_PIPE)
    except BaseException as error:  # Python's own exit code would be 1, which says "refuted"
        if os.environ.get("PATHFENCE_DEBUG"):
            traceback.print_exc()
        console.complain("error", f"{type(error).__name__}: {error}\nSet PATHFENCE_DEBUG=1 to see where this arose.")
        sys.exit(BAD_INPUT)
    finally:
        console.clear()
        drop_unwritable_output()
