"""CaDiCaL through PySAT, made safe to use with a proof. A child process loads this, so it imports nothing of Pathfence.

PySAT has CaDiCaL write its proof to a temporary file through a C stream. It never closes that stream, and never
asks whether writing to it worked.
"""

import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from time import perf_counter

import pysolvers
from pysat.solvers import Cadical195

Reply = tuple[bool | None, list[int], float]
"""Whether there is a model, or None if the conflicts ran out; the model or the assumptions at fault; the seconds."""


def each_clause(numbers: Sequence[int]) -> Iterator[list[int]]:
    """Cut a table of clauses that each end in 0."""
    start = 0
    literals = list(numbers)
    while start < len(literals):
        clause_end = literals.index(0, start)
        yield literals[start:clause_end]
        start = clause_end + 1


class Cadical(Cadical195):  # type: ignore[misc]  # PySAT has no types
    """A solver that raises OSError if it cannot write its proof, in `folder` or else the usual temporary one."""

    def __init__(self, options: dict[str, int], with_proof: bool, folder: str | None = None) -> None:
        super().__init__()
        if with_proof:  # as PySAT would, except that the C stream owns the descriptor, so that it can be closed
            with tempfile.TemporaryFile(dir=folder) as file:
                self.prfile = open(os.dup(file.fileno()), "r+b", closefd=False)  # noqa: SIM115
            self.prfp = pysolvers.cadical195_tracepr(self.cadical, self.prfile)
        self.configure(options)

    def add_table(self, numbers: Sequence[int]) -> None:
        for clause in each_clause(numbers):
            self.add_clause(clause)

    def reply(self, assumptions: Sequence[int], conflicts: int | None) -> Reply:
        start = perf_counter()
        self.conf_budget(conflicts or -1)
        found = self.solve_limited(assumptions)
        literals = self.get_model() if found else self.get_core() if found is False and assumptions else None
        return found, literals or [], perf_counter() - start

    def delete(self) -> None:
        """Free the solver, and close the proof's stream: Windows allows only 512. PySAT's finaliser calls this too."""
        super().delete()
        if self.prfp:
            stream = self.prfp
            self.prfp = None
            _call_c("fclose", stream)

    def whole_proof(self) -> list[str]:
        """Return the proof as lines of DRUP. Raise OSError if any part of it was lost."""
        pysolvers.flushpr(self.prfp)
        if _call_c("ferror", self.prfp):  # it remembers a failure even if later writes worked
            for _ in range(2):  # C keeps only the fact, so write again to learn the cause. The first may partly work.
                os.write(self.prfile.fileno(), bytes(1 << 16))
            raise OSError(0, "a write failed")
        lines: list[str] = self.get_proof()
        return lines


def _call_c(function: str, stream: object) -> int:
    """Call a function of C's library on the stream that PySAT has wrapped."""
    import ctypes

    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    return int(library[function](ctypes.c_void_p(address)))
