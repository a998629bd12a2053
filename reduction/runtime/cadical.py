"""CaDiCaL through PySAT, made safe to use with a proof. Run as a program, this file serves one solver over pipes.

PySAT has CaDiCaL write its proof to a temporary file through a C stream. It never closes that stream, and never
asks whether writing to it worked. To start quickly as a program, this file imports nothing of Pathfence.
"""

import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from time import perf_counter

import pysolvers
from pysat.solvers import Cadical195

Reply = tuple[bool | None, list[int], float]
"""Whether there is a model, or None if the conflicts ran out; the model or the assumptions at fault; the seconds."""

_PR_SET_PDEATHSIG = 1


def each_clause(numbers: Sequence[int]) -> Iterator[list[int]]:
    """Cut a table of clauses that each end in 0."""
    start, literals = 0, list(numbers)
    while start < len(literals):
        clause_end = literals.index(0, start)
        yield literals[start:clause_end]
        start = clause_end + 1


class Cadical(Cadical195):  # type: ignore[misc]  # PySAT has no types
    """A solver that raises OSError if it cannot write its proof."""

    def __init__(self, options: dict[str, int], with_proof: bool) -> None:
        super().__init__(with_proof=with_proof)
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
        """Flush the proof's stream, and free the solver. PySAT's finaliser calls this too.

        The stream must be empty before its descriptor is closed. What is left in it would be written at exit, into
        whichever file had that descriptor by then.
        """
        if self.cadical and self.prfile:
            pysolvers.flushpr(self.prfp)
        super().delete()

    def whole_proof(self) -> list[str]:
        """Return the proof as lines of DRUP. Raise OSError if any part of it was lost."""
        pysolvers.flushpr(self.prfp)
        if _write_failed(self.prfp):
            for _ in range(2):  # C keeps only the fact, so write again to learn the cause. The first may partly work.
                os.write(self.prfile.fileno(), bytes(1 << 16))
            raise OSError(0, "a write failed")
        lines: list[str] = self.get_proof()
        return lines


def _write_failed(stream: object) -> bool:
    """Call C's `ferror`, which remembers a failure even if later writes worked."""
    import ctypes

    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    return bool(library.ferror(ctypes.c_void_p(address)))


def _serve(parent: int) -> None:
    """Make a solver of the first message. Each later one names a method, and any result but None is sent back."""
    if sys.platform == "linux":  # end with the parent, even if that is killed in the middle of a long call
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            return
    if sys.platform != "win32":  # the parent decides what Ctrl-C means
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    replies = open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)  # whatever CaDiCaL prints must not get among the replies
    tempfile.tempdir, options, with_proof = pickle.load(sys.stdin.buffer)
    solver = None
    while True:
        method, arguments = pickle.load(sys.stdin.buffer)
        try:
            solver = solver or Cadical(options, with_proof)
            result = getattr(solver, method)(*arguments)
        except (OSError, MemoryError) as error:
            result = error
        if result is not None:
            pickle.dump(result, replies)
            replies.flush()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
