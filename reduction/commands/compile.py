"""`compile`: fills numba's cache, by doing each kind of work once on a tiny graph."""

from __future__ import annotations

from reduction.commands.reduce import reduce
from reduction.commands.solve.methods import approximate
from reduction.commands.verify.command import verify
from reduction.runtime.errors import InputError
from reduction.runtime.jit.compiler import cache_is_begun, has_cache, why_numba_is_unusable
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console


def compile_passes() -> None:
    """Compile the loops over large graphs with numba, and cache them for later runs. It takes some 15 seconds.

    Returns:
        None.

    Raises:
        InputError: The extra `fast` is missing, or no folder can hold the cache.

    Example:
        >>> import pathfence
        >>> pathfence.compile_passes()
    """
    if need := why_numba_is_unusable():
        raise InputError(f"compiling needs {need}")
    if not has_cache():
        raise InputError("no folder can keep the compiled code; set NUMBA_CACHE_DIR to one that you may write to")
    with compiling("always"):
        for clauses in ([[1, 2, 3, 4], [-1]], [[1], [-1]]):
            verify(clauses, optimum=True)
        approximate(reduce([[1]]), method="lenient")
    cache_is_begun.cache_clear()


def run(console: Console) -> None:
    """Run `pathfence compile`: compile the kernels now, so that later runs only load them."""
    compile_passes()
    console.say(["compiled: later runs on large graphs load this code"])
