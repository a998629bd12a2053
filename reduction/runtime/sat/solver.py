"""A SAT solver that time limits and Ctrl-C can stop, and that runs at its full speed.

CaDiCaL cannot be interrupted. Cutting a long call into slices of conflicts would weaken it: each call resets the
schedules by which it switches modes and renews its guesses. So short calls on few clauses run here, and anything more
moves the solver to a process of its own, which can be killed. That depends on counts and never on time, so that every
run gives the same answer.
"""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import Mishap
from reduction.runtime.sat import cadical
from reduction.runtime.sat.cadical import Cadical
from reduction.runtime.signals import defer_sigint

if TYPE_CHECKING:
    from reduction.runtime.child import Child


# Each of these takes about as long as starting a process does.
_FEW_NUMBERS = 100_000
_FEW_CONFLICTS = 3_000


class SatResult(NamedTuple):
    """`literals` is the model, or else the assumptions at fault. `satisfiable` is None if the conflicts ran out."""

    satisfiable: bool | None
    literals: list[int]
    seconds: float


class SatSolver:
    """An incremental solver with CaDiCaL's `options`. If it `is_large`, its process starts at once. Close it."""

    def __init__(self, options: dict[str, int], with_proof: bool = False, is_large: bool = False) -> None:
        self._settings = options, with_proof, tempfile.tempdir
        with _writing_the_proof():
            self._local = Cadical(*self._settings)
        self._clauses: list[int] = []
        self._added = 0  # how many of those numbers the solver here has got
        self._process: Child | None = None
        self._answer: SatResult | None = None
        if is_large:
            self._child()

    def add(self, clauses: Sequence[int]) -> None:
        """Add clauses that each end in 0."""
        checkpoint()
        if not self._process and len(self._clauses) + len(clauses) <= _FEW_NUMBERS:
            self._clauses += clauses
        else:
            self._child().send("add_table", clauses)

    def begin(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> None:
        """Begin to solve, within so many conflicts if given. A long call goes on beside the caller's work."""
        self._answer = None
        if not self._process:
            self._local.add_table(self._clauses[self._added :])
            self._added = len(self._clauses)
            budget = min(conflicts or _FEW_CONFLICTS, _FEW_CONFLICTS)
            answer = SatResult(*defer_sigint(partial(self._local.reply, assumptions, budget)))
            if answer.satisfiable is not None or budget == conflicts:
                self._answer = answer
                return
        self._child().ask("reply", assumptions, conflicts)

    def has_answered(self) -> bool:
        return self._answer is not None or (self._process is not None and self._process.has_replied())

    def answer(self) -> SatResult:
        """Wait for the call that was begun last."""
        with _writing_the_proof():
            return self._answer or SatResult(*self._child().reply())

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> SatResult:
        self.begin(assumptions, conflicts)
        return self.answer()

    def proof(self) -> list[str]:
        """Return the proof as lines of DRUP. Raise a Mishap if any part of it was lost."""
        with _writing_the_proof():
            if not self._process:
                return self._local.whole_proof()
            self._process.ask("whole_proof")
            return list(self._process.reply())

    def close(self) -> None:
        self._local.delete()
        if self._process:
            self._process.close()

    def _child(self) -> "Child":
        """Return the solver's own process. When that starts, it gets the clauses given so far, and begins afresh."""
        if not self._process:
            from reduction.runtime.child import Child  # a small run starts faster without it

            self._process = Child(cadical.__file__, "Cadical", ("pysat", "pysolvers"), *self._settings)
            self._process.send("add_table", self._clauses)
        return self._process


@contextmanager
def _writing_the_proof() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Mishap(
            f"the proof could not be written to a temporary file: {(error.strerror or '').lower()}; "
            "make room, raise any limit on file sizes, or set TMPDIR to another folder"
        ) from None
