"""numba, made safe to use: optional, cached where a folder allows it, and never stopped halfway through compiling."""

import hashlib
import inspect
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from reduction.runtime.ctrl_c import signals_held_back
from reduction.runtime.errors import Undecided, missing_extra
from reduction.runtime.time_limit import checkpoint

_OPTIONS = {"no_cfunc_wrapper": True}
_STEP = "numba:run_pass"
_PACKAGE = __name__.partition(".")[0] + "."

_lock = threading.Lock()
_known: set[object] = set()
_dispatchers: dict[object, Any] = {}


@cache
def obstacle() -> str | None:
    """Import numba. If it cannot be used, say why, in words that can follow "this needs"."""
    with signals_held_back():
        try:
            numba = _numba()
        except Exception as error:
            if isinstance(error, ModuleNotFoundError) and error.name == "numba":
                return str(missing_extra("numba", "fast"))
            return f"numba, which is installed but fails to import: {type(error).__name__}: {error}"
    return "numba, which NUMBA_DISABLE_JIT has switched off" if numba.config.DISABLE_JIT else None


@cache
def has_cache() -> bool:
    """Say whether numba finds a folder to write to: beside this source, or among the user's caches."""
    try:
        _numba().njit(cache=True)(_numba.__wrapped__)
    except (RuntimeError, OSError):
        return False
    return True


def compiled(function: Callable[..., Any], helpers: Iterable[object]) -> Callable[..., Any]:
    """Return the pass as machine code. Its first call compiles it, or loads it from the cache."""
    from reduction.runtime.compiled_tables import type_of

    def run(*arguments: object) -> Any:
        signature = tuple(map(type_of, arguments))
        if (function, signature) not in _dispatchers:
            with _interruptible(), _lock:
                _dispatchers[function, signature] = _compile(function, signature, helpers)
        return _dispatchers[function, signature].get_overload(signature)(*arguments)

    return run


@cache
def _numba() -> Any:
    import numba

    # Compiled code is soon back at a slice's end, so it skips the checkpoints that plain Python needs in between.
    numba.extending.overload(checkpoint)(lambda: lambda: None)
    return numba


class _OutOfTime(BaseException):
    """Carries Undecided through numba, which would take an ordinary exception for a fault in the compiled code."""


@contextmanager
def _interruptible() -> Iterator[None]:
    """Let Ctrl-C and the time limit stop a compilation between two of numba's steps, where that is safe."""
    thread = threading.current_thread()

    class Between(_numba().core.event.Listener):  # type: ignore[misc]  # numba has no types
        has_compiled = False

        def on_start(self, _: object) -> None:
            if threading.current_thread() is thread:
                self.has_compiled = True
                try:
                    deliver_signals()
                    checkpoint("compiling, for this and later runs")
                except Undecided as limit:
                    raise _OutOfTime(limit) from None

        def on_end(self, _: object) -> None:
            pass

    try:
        with signals_held_back() as deliver_signals, _numba().core.event.install_listener(_STEP, between := Between()):
            yield
    except _OutOfTime as signal:
        raise signal.args[0] from None
    checkpoint("working through the graph" if between.has_compiled else None)


def _compile(function: Any, signature: tuple[object, ...], helpers: Iterable[object]) -> Any:
    numba = _numba()
    for helper in set(helpers) - _known:
        numba.extending.register_jitable(**_OPTIONS)(helper)
        _known.add(helper)
    # numba renews its cache when the pass's own file changes, but not when a helper's does. The name covers those.
    twin = FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{function.__name__}_{_digest(sys.modules[function.__module__])}"
    with suppress(Exception):  # a cache that cannot be used; any other fault comes up again below
        cached = numba.njit(cache=True, **_OPTIONS)(twin)
        with suppress(Exception):
            cached.compile(signature)
        if signature not in cached.signatures:  # the cache is damaged, and `recompile` empties it
            cached.recompile()
            cached.compile(signature)
        return cached
    return numba.njit(signature, **_OPTIONS)(twin)


@cache
def _digest(module: ModuleType) -> str:
    """Hash the module's source, with that of each of our modules from which it takes a function or a class."""
    from reduction.runtime import compiled_tables

    modules = [module]
    for member in modules:  # grows as it goes
        used = {inspect.getmodule(value) for value in vars(member).values() if callable(value)}
        modules += [other for other in used if other and other.__name__.startswith(_PACKAGE) and other not in modules]
    files = sorted([__file__, compiled_tables.__file__, *map(inspect.getfile, modules)])
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()[:12]
