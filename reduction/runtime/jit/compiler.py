"""numba, made safe to use: optional, cached where a folder allows it, and never stopped halfway through compiling."""

import hashlib
import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from glob import escape, glob
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from reduction.runtime.deadline import checkpoint, note
from reduction.runtime.errors import Undecided, missing_extra
from reduction.runtime.signals import signals_held_back

FILL_THE_CACHE = "large graphs go several times as fast once `pathfence compile` has filled the cache"
_PREFIX = "pathfence"
_STEP = "numba:run_pass"
_PACKAGES = ("cnf.", "reduction.")

_lock = threading.Lock()
_known: set[object] = set()
_loaded: dict[object, Any] = {}
_uncached: set[object] = set()


@cache
def why_numba_is_unusable() -> str | None:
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
    except Exception:
        return False
    return True


def is_installed() -> bool:
    return sys.modules["numba"] is not None if "numba" in sys.modules else find_spec("numba") is not None


@cache
def cache_is_begun() -> bool:
    """Say whether any kernel of ours lies where numba keeps compiled code, without the time to import numba."""
    home = os.path.expanduser("~")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    users = [os.environ.get("XDG_CACHE_HOME") or f"{home}/.cache", f"{home}/Library/Caches"]
    folders = [f"{escape(str(Path(__file__).parents[2]))}/*/__pycache__", *(f"{escape(one)}/numba/*" for one in users)]
    folders.append(f"{escape(home)}/AppData/Local/numba/Cache/*")
    return any(glob(f"{folder}/*.{_PREFIX}*.nbi") for folder in ([f"{escape(chosen)}/*"] if chosen else folders))


def compiled(function: Callable[..., Any], helpers: Iterable[object], may_compile: bool) -> Callable[..., Any]:
    """Return the kernel as machine code. Its first call loads it from the cache, or else compiles it if it may.

    If numba fails in any way, the kernel runs as plain Python, which gives the same result.
    """
    from reduction.runtime.jit.numba_arrays import borrowed, type_of

    def run(*arguments: object) -> Any:
        given = list(map(borrowed, arguments))
        key = function, tuple(map(type_of, given))
        if key not in _loaded and (may_compile or key not in _uncached):
            try:
                with _between_compiler_steps(may_compile), _lock:
                    _loaded[key] = _compile(*key, helpers)
            except _NotInCache:
                _uncached.add(key)
            except (Undecided, MemoryError):
                raise
            except Exception as error:
                _loaded[key] = None
                note(f"numba failed ({type(error).__name__}), so large graphs go slower; install it again")
        if key not in _loaded:
            note(FILL_THE_CACHE)
        elif _loaded[key]:
            with suppress(TypeError):  # numba raises it before the kernel has begun
                return _loaded[key](*given)
        return function(*arguments)

    return run


@cache
def _numba() -> Any:
    import numba

    from reduction.runtime.jit import numba_arrays  # noqa: F401  # it teaches numba our arrays

    # Compiled code is soon back at a slice's end, so it skips the checkpoints that plain Python needs in between.
    numba.extending.overload(checkpoint)(lambda: lambda: None)
    return numba


class _OutOfTime(BaseException):
    """Carries Undecided through numba, which would take an ordinary exception for a fault in the compiled code."""


class _NotInCache(BaseException):
    """Stops a compilation that would not pay."""


@contextmanager
def _between_compiler_steps(may_compile: bool) -> Iterator[None]:
    """Let Ctrl-C and the time limit stop a compilation between two of numba's steps, where that is safe."""
    thread = threading.current_thread()

    class Between(_numba().core.event.Listener):  # type: ignore[misc]  # numba has no types
        has_compiled = False

        def on_start(self, _: object) -> None:
            if threading.current_thread() is thread:
                if not may_compile:
                    raise _NotInCache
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
    """Load the kernel from numba's cache, or compile it, for arguments of these types. It may call the `helpers`."""
    numba = _numba()
    for helper in set(helpers) - _known:
        numba.extending.register_jitable(helper)
        _known.add(helper)
    # numba renews its cache when the kernel's own file changes, but not when a helper's does. The name covers those.
    renamed = FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = f"{_PREFIX}{function.__name__}_{_digest(sys.modules[function.__module__])}"
    with suppress(Exception):
        return numba.njit(signature, cache=True)(renamed)
    with suppress(Exception):
        numba.njit(cache=True)(renamed).recompile()  # the cache may be damaged, and this empties it
        return numba.njit(signature, cache=True)(renamed)
    return numba.njit(signature)(renamed)  # no folder can hold a cache


@cache
def _digest(module: ModuleType) -> str:
    """Hash the module's source, with that of each of our modules from which it takes a function or a class."""
    from reduction.runtime.jit import numba_arrays as numba_arrays

    modules = [module]
    for member in modules:  # grows as it goes
        used = {inspect.getmodule(value) for value in vars(member).values() if callable(value)}
        modules += [other for other in used if other and other.__name__.startswith(_PACKAGES) and other not in modules]
    files = sorted([__file__, numba_arrays.__file__, *map(inspect.getfile, modules)])
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()[:12]
