"""Runs the loops over a graph: as plain Python, or for a large graph, compiled by numba from the same source.

A *kernel* is a function marked `compilable` whose first two arguments, `start` and `end`, give a slice of its work. It
reads and writes flat arrays of integers. The engine makes those arrays, and calls the kernel one slice at a time with a
checkpoint between, so that time limits, Ctrl-C and progress work in compiled code too.

Invariant: a kernel gives the same result either way. Compiled integers wrap around at 64 bits, so whoever asks for an
engine states a bound on the numbers, and gets the plain one if that is too high.

>>> def double(start, end, numbers):
...     for at in range(start, end):
...         numbers[at] *= 2
>>> _ = PLAIN.forward(double, 3, numbers := PLAIN.numbers_of([1, 2, 3]))
>>> numbers
[2, 4, 6]
"""

import os
import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, MutableSequence, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Concatenate, ParamSpec, TypeVar

from reduction.runtime.deadline import checkpoint, note, setting
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.jit.compiler import compiled, why_numba_is_unusable

P = ParamSpec("P")
T = TypeVar("T")
IntArray = MutableSequence[int]

LARGE = 150_000
"""Edges. From here on, compiled kernels save more time than numba takes to load."""
MAX_COMPILED_NUMBER = 2**63 - 1
MAX_COMPILED_EDGES = 2**28
"""This keeps the number of any node or edge within 32 bits, and probing's counts of work within 64."""
_TINY = 100  # kernels over less have no checkpoint, which saves a campaign a tenth

COMPILABLE: list[Callable[..., object]] = []
_chosen_mode: ContextVar[str | None] = ContextVar("chosen_mode", default=None)


def compilable(function: Callable[P, T]) -> Callable[P, T]:
    """Mark a kernel, or a function that one calls.

    It must keep to what numba compiles; see docs/reference/architecture.md.
    """
    COMPILABLE.append(function)
    return function


@dataclass(frozen=True)
class Engine:
    """Makes tables and runs kernels. A table is an array if it is `compiled`, and else a list of any integers."""

    compiled: bool
    slice_size: int

    def flags(self, size: int) -> IntArray:
        """Make a table of `size` zeros, for values that are 0 or 1."""
        return (array("b", [0]) if self.compiled else [0]) * size

    def indices(self, size: int, fill: int = 0) -> IntArray:
        """Make a table for counts, and for the numbers of nodes, edges and variables."""
        return (array("i", [fill]) if self.compiled else [fill]) * size

    def numbers(self, size: int, fill: int = 0) -> IntArray:
        """Make a table for costs and distances."""
        return (array("q", [fill]) if self.compiled else [fill]) * size

    def indices_of(self, values: Iterable[int]) -> IntArray:
        return self._table("i", values)

    def numbers_of(self, values: Iterable[int]) -> IntArray:
        return self._table("q", values)

    def ready(self, function: Callable[P, T]) -> Callable[P, T]:
        """Return the kernel in the form that fits this engine's tables."""
        return compiled(function, COMPILABLE) if self.compiled else function

    def slices(self, count: int) -> Iterable[tuple[int, int]]:
        """Cut the range from 0 to `count` into pairs (start, end), with a checkpoint before each unless it is tiny."""
        return [(0, count)] if count < _TINY else self._interruptible_slices(count)

    def forward(
        self, function: Callable[Concatenate[int, int, P], T], count: int, /, *args: P.args, **kwargs: P.kwargs
    ) -> list[T]:
        """Run a kernel over the range from 0 to `count`, and return each slice's result."""
        run = self.ready(function)
        return [run(start, end, *args, **kwargs) for start, end in self.slices(count)]

    def backward(
        self, function: Callable[Concatenate[int, int, P], T], count: int, /, *args: P.args, **kwargs: P.kwargs
    ) -> list[T]:
        """Run a kernel with the last slice first. The kernel itself must go down from `end` - 1 to `start`."""
        run = self.ready(function)
        return [run(count - end, count - start, *args, **kwargs) for start, end in self.slices(count)]

    def gather(
        self, function: Callable[Concatenate[int, int, P], list[int]], count: int, /, *args: P.args, **kwargs: P.kwargs
    ) -> IntArray:
        """Run a kernel forward that returns a list of indices for each slice, and join those lists into one table."""
        run = self.ready(function)
        table = self.indices(0)
        for start, end in self.slices(count):
            table += self.indices_of(run(start, end, *args, **kwargs))
        return table

    def _interruptible_slices(self, count: int) -> Iterator[tuple[int, int]]:
        for start in range(0, count, self.slice_size):
            checkpoint()
            yield start, min(start + self.slice_size, count)

    def _table(self, code: str, values: Iterable[int]) -> "array[int] | list[int]":
        """Make a table of the values, or return them as they are if they are such a table already."""
        if not self.compiled:
            return values if isinstance(values, list) else list(values)
        if isinstance(values, array) and values.typecode == code:
            return values
        listed = values if isinstance(values, list | tuple | bytes) else list(values)
        return array(code, struct.pack(f"{len(listed)}{code}", *listed))  # three times as fast as array(code, listed)


PLAIN = Engine(compiled=False, slice_size=4096)
COMPILED = Engine(compiled=True, slice_size=16_384)


def engine_for(edges: int, largest: int, given: Sequence[int] | None = None) -> Engine:
    """Choose the engine for kernels over that many edges, in which no number is further from 0 than `largest`.

    Compiled integers wrap around without a word, so each caller says why its `largest` holds. Kernels that also read a
    `given` table are compiled only if that was made for compiled code.
    """
    mode = _jit_mode()
    if mode == "never" or isinstance(given, list) or (mode == "auto" and edges < LARGE):
        return PLAIN
    if largest > MAX_COMPILED_NUMBER or edges > MAX_COMPILED_EDGES:
        return PLAIN
    if need := why_numba_is_unusable():
        if mode == "always":
            raise InputError(f"PATHFENCE_COMPILE=always needs {need}")
        note(f"large graphs go several times as fast with {need}")
        return PLAIN
    return COMPILED


def compiling(mode: str | None = None) -> AbstractContextManager[None]:
    """Set the JIT mode, "always" or "never", for the work inside. By default, read PATHFENCE_COMPILE once for it."""
    return setting(_chosen_mode, mode or _jit_mode())


@compilable
def empty_list() -> list[int]:
    """Return `[]`, written so that numba can tell that it will hold integers."""
    return [0][:0]


def _jit_mode() -> str:
    """Return "auto", "always" or "never": as `compiling` has set it, or else as PATHFENCE_COMPILE does."""
    mode = _chosen_mode.get() or os.environ.get("PATHFENCE_COMPILE") or "auto"
    if mode not in ("auto", "always", "never"):
        raise InputError(f"PATHFENCE_COMPILE must be auto, always or never, not {quoted(mode)}")
    return mode
