"""Standard streams that are closed, full, or read by nobody. None of these may end in exit code 1, "refuted"."""

import io
import os
import sys
from typing import Any


class _Messages(io.FileIO):
    """Standard error. What cannot be written is dropped, since there is no other place to report that."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data) or len(data)
        except OSError:
            return len(data)


def prepare_streams() -> None:
    """Treat a closed stream as the null device, and let no message fail to print."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # in this order, each gets its usual descriptor, which no other file must get
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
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
