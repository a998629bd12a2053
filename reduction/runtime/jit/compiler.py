"""numba, made safe to use: optional, cached, and never stopped halfway through compiling."""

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

from reduction.runtime.deadline import checkpoint, clock_stopped, note
from reduction.runtime.errors import missing_extra
from reduction.runtime.signals import signals_held_back

_COMPILING = "compiling the code for large graphs; later runs only load it"
_CURE = "set NUMBA_CACHE_DIR to a new folder that you may write to, or install numba again"
_STEP = "numba:run_pass"
_PACKAGES = ("cnf.", "reduction.")

_lock = threading.Lock()
_known: set[object] = set()
_loaded: dict[object, Any] = {}
failures: list[str] = []
"""Why kernels of this process could not be compiled."""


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


def compiled(function: Callable[..., Any], helpers: Iterable[object]) -> Callable[..., Any]:
    """Return the kernel as machine code. Its first call loads or compiles it, and no time limit counts that.

    If numba fails in any way, the kernel runs as plain Python, which gives the same result.
    """
    from reduction.runtime.jit.numba_arrays import borrowed, type_of

    def run(*arguments: object) -> Any:
        given = list(map(borrowed, arguments))
        key = function, tuple(map(type_of, given))
        if key not in _loaded:
            try:
                with _lock, clock_stopped(), _between_compiler_steps():
                    _loaded[key] = _compile(*key, helpers)
            except MemoryError:
                raise
            except Exception as error:
                _loaded[key] = None
                failures.append(f"numba failed ({type(error).__name__}); {_CURE}")
                note(f"large graphs go slower, since {failures[0]}")
        if _loaded[key]:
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


@contextmanager
def _between_compiler_steps() -> Iterator[None]:
    """Show that numba compiles, if it does. Let Ctrl-C stop it between two of its steps, where that is safe."""
    thread = threading.current_thread()

    class Between(_numba().core.event.Listener):  # type: ignore[misc]  # numba has no types
        has_compiled = False

        def on_start(self, _: object) -> None:
            if threading.current_thread() is thread:
                self.has_compiled = True
                deliver_signals()
                note(_COMPILING)
                checkpoint("compiling")

        def on_end(self, _: object) -> None:
            pass

    with signals_held_back() as deliver_signals, _numba().core.event.install_listener(_STEP, between := Between()):
        yield
    checkpoint("working through the graph" if between.has_compiled else None)


def _compile(function: Any, signature: tuple[object, ...], helpers: Iterable[object]) -> Any:
    """Load the kernel from numba's cache, or compile it, for arguments of these types. It may call the `helpers`."""
    numba = _numba()
    for helper in set(helpers) - _known:
        numba.extending.register_jitable(helper)
        _known.add(helper)
    # numba renews its cache when the kernel's own file changes, but not when a helper's does. The name covers those.
    renamed = FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = f"{function.__name__}_{_digest(sys.modules[function.__module__])}"
    return numba.njit(signature, cache=True)(renamed)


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
