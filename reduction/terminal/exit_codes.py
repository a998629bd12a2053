"""How every command ends: with a short message and the right exit code, whatever has happened.

That holds also where a standard stream is closed or full. Python's own exit code would be 1, which says "refuted".
"""

import io
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import click

from reduction.runtime.deadline import alarm_clock, listening, setting, taking_notes
from reduction.runtime.errors import InputError, Undecided, in_command
from reduction.runtime.signals import unwinding_on_sigterm
from reduction.terminal.console import Console
from reduction.terminal.options import Command

REFUTED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130
BROKEN_PIPE = 141

_GROUPS = {
    "1. Feed it CNF files": ("verify", "reduce"),
    "2. Test a reduction automatically": ("campaign", "gap", "prove", "tune"),
    "3. Generate hardness instances": ("generate", "score"),
    "Study one task graph": ("walk", "solve", "compare", "draw", "check"),
    "Get started": ("examples", "paper", "compile"),
}


def finish(refuted: object = False, bad_input: object = False, undecided: object = False) -> None:
    """Exit with the code of the worst that happened, if anything did."""
    for happened, code in ((refuted, REFUTED), (bad_input, BAD_INPUT), (undecided, UNDECIDED)):
        if happened:
            sys.exit(code)


class Commands(click.Group):
    """Gives each command a Console, and turns whatever ends one early into a short message and an exit code."""

    command_class = Command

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
            unwinding_on_sigterm() if os.getpid() == 1 else nullcontext(),  # process 1 would ignore the signal
        ):
            super().invoke(ctx)
        if console.has_lost_its_reader:
            sys.exit(BROKEN_PIPE)


@contextmanager
def _reported(console: Console) -> Iterator[None]:
    """Turn whatever ends the work inside into a message of one line and an exit code."""
    try:
        yield
    except (click.exceptions.Exit, click.exceptions.NoArgsIsHelpError, SystemExit):
        raise
    except click.UsageError as error:
        hint = f"See `{error.ctx.command_path} --help`." if error.ctx else ""
        console.complain("error", " ".join(error.format_message().split()), hint)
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
        console.complain("error", f"{type(error).__name__}: {error}", "Set PATHFENCE_DEBUG=1 to see where this arose.")
        sys.exit(BAD_INPUT)
    finally:
        console.clear()
        drop_unwritable_output()


class _Messages(io.FileIO):
    """Standard error. What cannot be written is dropped, since there is no other place to report that."""

    def write(self, data: Any) -> int:
        """Write to standard error, and report the data as written even if that fails."""
        try:
            return super().write(data) or len(data)
        except OSError:
            return len(data)


def prepare_streams() -> None:
    """Treat a closed stream as the null device, and let no message fail to print."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # in this order, each gets its usual descriptor, which no other file must get
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
            os.set_inheritable(getattr(sys, name).fileno(), True)  # workers need it too
    if sys.__stderr__ and sys.stderr is sys.__stderr__ and sys.platform != "win32":
        sys.stderr = io.TextIOWrapper(_Messages(2, "w", closefd=False), sys.__stderr__.encoding, write_through=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def drop_unwritable_output() -> None:
    """If standard output cannot take what is left, drop that. Python would try again at exit, and change the code."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
