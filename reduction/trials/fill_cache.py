"""`compile`: fills numba's cache, by doing each kind of work once on a tiny graph."""

from reduction.analysis.solve import approximate
from reduction.runtime.compiler import cache_is_begun, has_cache, obstacle
from reduction.runtime.engine import compiling
from reduction.runtime.errors import InputError
from reduction.trials.formula_to_graph import reduce
from reduction.trials.verify.checks import verify


def compile_passes() -> None:
    """Compile every pass over large graphs, and keep it for later runs. This needs the extra `fast`."""
    if need := obstacle():
        raise InputError(f"compiling needs {need}")
    if not has_cache():
        raise InputError("no folder can keep the compiled code; set NUMBA_CACHE_DIR to one that you may write to")
    with compiling("always"):
        for clauses in ([[1, 2, 3, 4], [-1]], [[1], [-1]]):
            verify(clauses, optimum=True)
        approximate(reduce([[1]]), method="lenient")
    cache_is_begun.cache_clear()
