"""Sends what users' code prints to standard error, where it cannot get into results."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_lock = threading.Lock()


class _Switch:
    """Stands in for `sys.stdout`, which all threads share. Only what the `diverted` threads print is diverted."""

    def __init__(self) -> None:
        self.original = sys.stdout
        self.diverted: list[int] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.stderr if threading.get_ident() in self.diverted else self.original, name)


@contextmanager
def prints_diverted() -> Iterator[None]:
    """Divert what this thread prints inside. `redirect_stdout` would divert all threads, and can stay on for good."""
    with _lock:
        sys.stdout = switch = sys.stdout if isinstance(sys.stdout, _Switch) else _Switch()
        switch.diverted.append(threading.get_ident())
    try:
        yield
    finally:
        with _lock:
            switch.diverted.remove(threading.get_ident())
            if not switch.diverted:
                sys.stdout = switch.original
