"""`compile`: fills numba's cache, by doing each kind of work once on a tiny graph."""

from __future__ import annotations

from reduction.commands.reduce import reduce
from reduction.commands.solve.methods import approximate
from reduction.commands.verify.command import verify
from reduction.runtime.errors import InputError
from reduction.runtime.jit.compiler import failures, why_numba_is_unusable
from reduction.runtime.jit.engine import compiling
from reduction.terminal.console import Console


def compile_passes() -> None:
    """Compile the loops over large graphs with numba, and cache them. It takes some 15 seconds.

    The first large run does so by itself. Call this before you time a run, or while you build a container's image.

    Returns:
        None.

    Raises:
        InputError: The extra `fast` is missing, or numba fails, as it does if no folder can hold its cache.

    Example:
        >>> import pathfence
        >>> pathfence.compile_passes()
    """
    if need := why_numba_is_unusable():
        raise InputError(f"compiling needs {need}")
    with compiling("always"):
        for clauses in ([[1, 2, 3, 4], [-1]], [[1], [-1]]):
            verify(clauses, optimum=True)
        approximate(reduce([[1]]), method="lenient")
    if failures:
        raise InputError(failures[0])


def run(console: Console) -> None:
    """Run `pathfence compile`: compile the kernels now, so that later runs only load them."""
    compile_passes()
    console.say(["compiled: later runs on large graphs load this code"])
