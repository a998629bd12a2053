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

from reduction.runtime.ctrl_c import signals_held_back
from reduction.runtime.errors import Undecided, missing_extra
from reduction.runtime.progress import note
from reduction.runtime.time_limit import checkpoint

FILL_THE_CACHE = "large graphs go several times as fast once `pathfence compile` has filled the cache"
_OPTIONS = {"no_cfunc_wrapper": True}
_PREFIX = "pathfence"
_STEP = "numba:run_pass"
_PACKAGES = ("cnf.", "reduction.")

_lock = threading.Lock()
_known: set[object] = set()
_loaded: dict[object, Any] = {}
_missing: set[object] = set()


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


def is_installed() -> bool:
    return sys.modules["numba"] is not None if "numba" in sys.modules else find_spec("numba") is not None


@cache
def cache_is_begun() -> bool:
    """Say whether any pass of ours lies where numba keeps compiled code, without taking the time to import numba."""
    home, chosen = os.path.expanduser("~"), os.environ.get("NUMBA_CACHE_DIR")
    users = [os.environ.get("XDG_CACHE_HOME") or f"{home}/.cache", f"{home}/Library/Caches"]
    folders = [f"{escape(str(Path(__file__).parents[1]))}/*/__pycache__", *(f"{escape(one)}/numba/*" for one in users)]
    folders.append(f"{escape(home)}/AppData/Local/numba/Cache/*")
    return any(glob(f"{folder}/*.{_PREFIX}*.nbi") for folder in ([f"{escape(chosen)}/*"] if chosen else folders))


def compiled(function: Callable[..., Any], helpers: Iterable[object], may_compile: bool) -> Callable[..., Any]:
    """Return the pass as machine code. Its first call loads it from the cache, or else compiles it if it may."""
    from reduction.runtime.compiled_tables import type_of

    def run(*arguments: object) -> Any:
        key = function, tuple(map(type_of, arguments))
        if key not in _loaded and (may_compile or key not in _missing):
            try:
                with _interruptible(may_compile), _lock:
                    _loaded[key] = _compile(*key, helpers)
            except _NotInCache:
                _missing.add(key)
        if key in _loaded:
            return _loaded[key].get_overload(key[1])(*arguments)
        note(FILL_THE_CACHE)
        return function(*arguments)

    return run


@cache
def _numba() -> Any:
    import numba

    # Compiled code is soon back at a slice's end, so it skips the checkpoints that plain Python needs in between.
    numba.extending.overload(checkpoint)(lambda: lambda: None)
    return numba


class _OutOfTime(BaseException):
    """Carries Undecided through numba, which would take an ordinary exception for a fault in the compiled code."""


class _NotInCache(BaseException):
    """Stops a compilation that would not pay."""


@contextmanager
def _interruptible(may_compile: bool) -> Iterator[None]:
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
    numba = _numba()
    for helper in set(helpers) - _known:
        numba.extending.register_jitable(**_OPTIONS)(helper)
        _known.add(helper)
    # numba renews its cache when the pass's own file changes, but not when a helper's does. The name covers those.
    twin = FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{_PREFIX}{function.__name__}_{_digest(sys.modules[function.__module__])}"
    with suppress(Exception):  # a cache that cannot be used; any other fault comes up again below
        cached = numba.njit(cache=True, **_OPTIONS)(twin)
        with suppress(Exception):
            # `compile` loads it too, but first sets up numba's whole compiler: a sixth of `verify` on logistics.d.
            numba.core.runtime.rtsys.initialize(cached.targetctx)
            cached.add_overload(cached._cache._load_overload(signature, cached.targetctx))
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
        modules += [other for other in used if other and other.__name__.startswith(_PACKAGES) and other not in modules]
    files = sorted([__file__, compiled_tables.__file__, *map(inspect.getfile, modules)])
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()[:12]
