"""CaDiCaL through PySAT, made safe to use with a proof.

PySAT has CaDiCaL write its proof to a temporary file through a C stream. It never closes that stream, and never
asks whether writing to it worked.
"""

import os
import sys
import tempfile

import pysolvers
from pysat.solvers import Cadical195

from reduction.runtime.errors import InputError

PROOF_LOST = "the proof could not be written"


class Cadical(Cadical195):  # type: ignore[misc]  # PySAT has no types
    def __init__(self, with_proof: bool) -> None:
        try:
            super().__init__(with_proof=with_proof)
        except OSError as error:
            raise _lost(error.strerror, "a temporary file") from None

    def delete(self) -> None:
        """Flush the proof's stream, and free the solver. PySAT's finaliser calls this too.

        The stream must be empty before its descriptor is closed. What is left in it would be written at exit, into
        whichever file had that descriptor by then.
        """
        if self.cadical and self.prfile:
            pysolvers.flushpr(self.prfp)
        super().delete()

    def whole_proof(self) -> list[str]:
        """Return the proof as lines of DRUP. Raise InputError if any part of it was lost."""
        pysolvers.flushpr(self.prfp)
        if _write_failed(self.prfp):
            raise _lost(self._why_writing_fails(), f"a temporary file in {tempfile.gettempdir()}")
        lines: list[str] = self.get_proof()
        return lines

    def _why_writing_fails(self) -> str | None:
        """Try to write again, to learn the cause of a failure, since C keeps only the fact."""
        try:
            for _ in range(2):  # the first may be a partial write, which is no error
                os.write(self.prfile.fileno(), bytes(1 << 16))
        except OSError as error:
            return error.strerror
        return None


def _write_failed(stream: object) -> bool:
    """Call C's `ferror`, which remembers a failure even if later writes worked."""
    import ctypes

    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    return bool(library.ferror(ctypes.c_void_p(address)))


def _lost(cause: str | None, place: str) -> InputError:
    return InputError(
        f"{PROOF_LOST} to {place}: {(cause or 'a write failed').lower()}; "
        "make room, raise any limit on file sizes, or set TMPDIR to another folder"
    )
