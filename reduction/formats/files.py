"""Reading users' files, and writing files that appear whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from cnf import dimacs
from cnf.errors import ReadError
from cnf.files import STDIN, read_bytes, unpack
from cnf.formula import MAX_SIZE, Formula
from reduction.model.clock import checkpoint
from reduction.model.errors import InputError, located

FilePath = str | os.PathLike[str]
FormulaInput = Formula | FilePath | Iterable[Iterable[int]]
"""A formula, the path of a DIMACS file, or clauses such as `[[1, -2], [2]]`."""

MAX_BYTES = 500_000_000
"""In a graph, a certificate or a file of penalties, after decompression."""


def display_name(path: FilePath) -> str:
    return "standard input" if path == STDIN else os.fspath(path)


def ending(path: FilePath) -> str:
    """`svg` for `Figure.SVG`."""
    return os.path.splitext(path)[1].lower().removeprefix(".")


@contextmanager
def about(path: FilePath) -> Iterator[None]:
    """Name the file in any error raised inside."""
    with located(display_name(path), ReadError):
        yield


def read_data(path: FilePath) -> bytes:
    """The content of a data file, decompressed."""
    return unpack(read_bytes(path, MAX_BYTES), MAX_BYTES)


def read_formula(path: FilePath, *, relaxed: bool = False, max_size: int = MAX_SIZE) -> Formula:
    """Read a DIMACS file, or standard input for `-`. `relaxed` accepts fewer clauses than the header says."""
    with about(path):
        return dimacs.parse(dimacs.read_stored(path, max_size), relaxed=relaxed, max_size=max_size, pulse=checkpoint)


def as_formula(formula: FormulaInput) -> Formula:
    if isinstance(formula, str | os.PathLike):
        return read_formula(formula)
    with located("the formula", ReadError):
        return formula if isinstance(formula, Formula) else Formula.of(formula)


def check_output(path: FilePath, *inputs: FilePath) -> None:
    """Fail before long work, not after it, if `path` cannot be written or would replace an input."""
    if path == STDIN or os.path.isdir(path):
        raise InputError(f"{path}: give the name of a file to write")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"{path}: its folder does not exist; make it first")
    if os.path.isfile(path) and any(os.path.isfile(other) and os.path.samefile(path, other) for other in inputs):
        raise InputError(f"{path}: is also the input; write to another file")


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Report a failure of the file system as an error about `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from None


def make_folder(path: FilePath) -> None:
    with writing(path):
        os.makedirs(path, exist_ok=True)


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    write_bytes(path, map(str.encode, pieces))


def write_bytes(path: FilePath, pieces: Iterable[bytes]) -> None:
    """Write beside the file and rename. A device or a pipe is written to as it is."""
    special = os.path.exists(path) and not os.path.isfile(path)
    final = os.path.realpath(path)
    draft = path if special else os.path.join(os.path.dirname(final), f".pathfence-{os.urandom(6).hex()}.part")
    try:
        with writing(path):
            with open(draft, "wb") as stream:
                stream.writelines(pieces)
            if not special:
                os.replace(draft, final)
    finally:
        if not special:
            with suppress(OSError):
                os.remove(draft)
