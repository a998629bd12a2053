"""The ways in which work ends without an answer, and the words for their messages."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Context
from typing import Literal

PACKAGE_OF_EXTRA = {
    "cluster": "distributed",
    "fast": "numba",
    "layout": "pygraphviz",
    "plot": "matplotlib",
    "z3": "z3-solver",
}

_JOINERS = "\u200c\u200d"  # part of ordinary Persian words, and of emoji

in_command: ContextVar[bool] = ContextVar("in_command", default=False)
present_options: ContextVar[Collection[str] | None] = ContextVar("present_options", default=None)
"""The names of the running command's options, where those are known."""


class InputError(ValueError):
    """The input cannot be used. The message gives the place, the cause and what to do.

    It is one line. A file's name may hold any character, so control characters are spelled out.
    """

    def __init__(self, *message: object) -> None:
        super().__init__(*map(printable, message))


class NoClaim(InputError):
    """A gadget makes no claim for these parameters. A sweep over β skips this error, and no other."""


class Mishap(InputError):
    """The machine has failed the work, as when a process dies or a disk is full. Another try may succeed."""


class Undecided(Exception):
    """A limit was reached first. This never means "no"."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise (Mishap if isinstance(error, Mishap) else InputError)(f"{place}: {error}") from None


def printable(value: object) -> str:
    """Spell out every control character, so that the text cannot steer a terminal or forge a line."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)


def quoted(value: object) -> str:
    """Show a user's value in a message: in quotes, cut short, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def quoted_list(values: Sequence[object], joint: str = ", ") -> str:
    """Show the first few of a user's values in a message."""
    return joint.join(map(quoted, values[:8])) + (joint + "..." if len(values) > 8 else "")


def missing_extra(need: str, extra: str) -> InputError:
    """Make the error for work that needs an optional package. `need` reads like "pictures need matplotlib"."""
    return InputError(f"{need}, from the extra pathfence[{extra}]; install {PACKAGE_OF_EXTRA[extra]} beside Pathfence")


def why_unreadable(file: object, error: Exception) -> str:
    """Say why a file cannot be read, and for a missing example, how to get it."""
    if isinstance(file, str) and (kind := kind_of_content(file)) and not os.path.lexists(file):
        remedy = "pipe it in, and give - as the name" if in_command.get() else "wrap it in io.StringIO"
        return f"this is {kind} text, and not a file's name; {remedy}"
    cause = (getattr(error, "strerror", None) or str(error)).lower()
    is_example = isinstance(error, FileNotFoundError) and os.path.normpath(str(file)).split(os.sep)[0] == "examples"
    return f"{cause}; `pathfence examples` writes the examples into this folder" if is_example else cause


def kind_of_content(name: str) -> str | None:
    """Return "DIMACS" or "JSON" if what was given as a file's name looks like the content of such a file."""
    if re.search(r"(?:^|\n)\s*+p\s++cnf\s|\A\s*+(?:-?[0-9]++\s++)+0(?:\s|\Z)", name[:10_000]):
        return "DIMACS"
    return "JSON" if re.match(r'\s*+\{\s*+"', name) else None


def check_choice(what: str, value: object, allowed: Collection[str]) -> None:
    if value not in allowed:
        raise InputError(f"the {what} must be one of {', '.join(allowed)}, not {quoted(value)}")


def death_message(process: str, last_words: str = "") -> str:
    """Say that a process has died, with the last lines that it printed."""
    lines = [line.strip() for line in last_words.splitlines() if line.strip()]
    cause = f"and said: {' / '.join(lines[-3:])[-400:]}" if lines else "perhaps out of memory; try it alone"
    return f"its {process} process died, {cause}"


def option(name: str, value: str | Literal[True] = "", of: str = "") -> str:
    """Name an option for a message: as a flag in the command, and else as an argument.

    A switch has the `value` True. `of` names the function that takes the argument, if that is not the one called.

    >>> option("max_states"), option("force", True), option("method", "learn")
    ('`max_states=`', '`force=True`', '`method="learn"`')
    """
    if in_command.get():
        flag = f"--{name.replace('_', '-')}"
        return flag if value in ("", True) else f"{flag} {value}"
    written = value if value in ("", True) else f'"{value}"'
    return f"`{name}={written}` in {of}" if of else f"`{name}={written}`"


def or_with_option(remedy: str, name: str, way: str) -> str:
    """Return the remedy, and after it the `way` that takes this option, unless the running command has no such option.

    >>> or_with_option("use penalties", "max_states", "raise it")
    'use penalties, or raise it'
    """
    known = present_options.get()
    return f"{remedy}, or {way}" if known is None or name in known else remedy


def command(name: str) -> str:
    """Name a command, or its function, for a message."""
    return f"`pathfence {name}`" if in_command.get() else f"`pathfence.{name}`"


def count_text(count: int, cap: int) -> str:
    """Write a count in full while that is readable. One that has reached `cap` is written as "over" that."""
    if count < 10**24:
        return f"{count:,}"
    return f"{'over' if count >= cap else 'about'} {Context(prec=3).create_decimal(min(count, cap)):e}"
