"""Lets a message name an option as its reader would write it: as the command's flag, or as Python's argument."""

from contextvars import ContextVar

in_command: ContextVar[bool] = ContextVar("in_command", default=False)

_SWITCHES = ("all_parameters", "explain", "force", "relaxed", "solve", "sweep")
# Other functions take a file too, but only these take the options for reading it.
_READERS = dict.fromkeys(("arrows", "cost", "source", "target"), "read_graph or from_networkx")
_READERS |= dict.fromkeys(("max_size", "relaxed"), "read_formula")


def option(name: str, value: str = "") -> str:
    """Name an option for a message.

    >>> option("max_states"), option("force"), option("method", "learn")
    ('`max_states=`', '`force=True`', '`method="learn"`')
    """
    if in_command.get():
        return f"--{name.replace('_', '-')} {value}".rstrip()
    argument = f'`{name}="{value}"`' if value else f"`{name}=True`" if name in _SWITCHES else f"`{name}=`"
    return f"{argument} in {_READERS[name]}" if name in _READERS else argument


def command(name: str) -> str:
    """Name a command, or its function, for a message."""
    return f"`pathfence {name}`" if in_command.get() else f"`pathfence.{name}`"
