"""Reading users' files, and writing files that appear whole or not at all."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import cast

from cnf.dimacs import parse_dimacs, read_stored
from cnf.formula import MAX_SIZE, Formula
from cnf.input_files import STDIN, FilePath, InputFile, is_file, name_of, read_bytes, unpack
from reduction.runtime.arguments import whole_number
from reduction.runtime.errors import InputError, kind_of_content, located, quoted
from reduction.runtime.signals import unwinding_on_sigterm

FormulaInput = Formula | InputFile | Iterable[Iterable[int]]
"""A formula, a DIMACS file as a path or a file object, or clauses such as `[[1, -2], [2]]`."""

MAX_BYTES = 500_000_000
"""In a graph, a certificate or a file of penalties, after decompression."""


def display_name(file: InputFile) -> str:
    """Name the file for a message. Text that was given in place of a name is cut short."""
    name = name_of(file)
    if name == STDIN:
        return "standard input"
    return quoted(name) if kind_of_content(name) and not os.path.lexists(name) else name or "the file"


def ending(path: FilePath) -> str:
    """Return the file name's ending in small letters: `svg` for `Figure.SVG`."""
    return os.path.splitext(path)[1].lower().removeprefix(".")


def check_ending(path: FilePath, endings: Collection[str]) -> None:
    if ending(path) not in endings:
        raise InputError(f"{path}: the ending must be one of {', '.join('.' + name for name in endings)}")


def about(file: InputFile) -> AbstractContextManager[None]:
    """Name the file in any error raised inside."""
    return located(display_name(file))


def read_data(file: InputFile) -> bytes:
    """Read a data file, and undo any compression."""
    return unpack(read_bytes(file, MAX_BYTES), MAX_BYTES)


def read_formula(path: InputFile, *, relaxed: bool = False, max_size: int = MAX_SIZE) -> Formula:
    r"""Read a DIMACS file, compressed or not.

    Args:
        path: A path, an open file, or "-" for standard input.
        relaxed: Read a file as it is, even if it may be cut off, have lost a 0, or have text before its header.
        max_size: The limit on clauses, and on variables.

    Returns:
        A `Formula`. Its `warnings` say what was odd about the file.

    Raises:
        InputError: The file cannot be read, is no plain CNF, or is past the size limit.

    Example:
        >>> import pathfence
        >>> import io
        >>> pathfence.read_formula(io.StringIO("p cnf 2 1\n1 -2 0\n")).clauses
        ((1, -2),)
    """
    max_size = whole_number(max_size, "max_size")
    with about(path):
        return parse_dimacs(read_stored(path, max_size), name_of(path), relaxed=relaxed, max_size=max_size)


def as_formula(formula: FormulaInput) -> Formula:
    if isinstance(formula, Formula):
        return formula
    if is_file(formula):
        return read_formula(formula)
    with located("the formula"):
        return Formula.of(cast("Iterable[Iterable[int]]", formula))


def as_paths(paths: FilePath | Iterable[FilePath]) -> list[str]:
    """Return one path, or each of many, as text."""
    if hasattr(paths, "read"):  # its lines would pass for names
        raise InputError("give the paths of files or folders, not an open file")
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    try:
        return [os.fsdecode(path) for path in given]
    except TypeError:
        raise InputError(f"give the paths of files or folders, not {quoted(paths)}") from None


def is_stream(path: FilePath) -> bool:
    """Say whether the path names a device, a pipe, or a file into which the shell has redirected this process."""
    return os.path.exists(path) and (not os.path.isfile(path) or _open_descriptor(path) is not None)


def _open_descriptor(path: FilePath) -> int | None:
    """Return the number of standard output or error if the path leads to it, or N for /dev/fd/N."""
    named = re.fullmatch("/(?:dev|proc/self)/fd/([1-9][0-9]*)", os.path.abspath(path))
    for descriptor in [int(named[1])] if named else (1, 2):
        with suppress(OSError):
            status = os.fstat(descriptor)
            if status.st_ino and os.path.samestat(status, os.stat(path)):
                return descriptor
    return None


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Report a failure of the file system as an error about `path`."""
    try:
        yield
    except BrokenPipeError:  # the reader has all that it wants
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from None


def make_folder(path: FilePath) -> None:
    with writing(path):
        os.makedirs(path, exist_ok=True)


def _keep_access(old: str, new: FilePath) -> None:
    """Give the new file the mode of the one that it replaces, and its owner and group where that is allowed."""
    before = os.stat(old)
    for owner in (-1, before.st_uid) if sys.platform != "win32" else ():
        with suppress(OSError):
            os.chown(new, owner, before.st_gid)
    with suppress(OSError):  # some file systems have no modes
        os.chmod(new, before.st_mode & 0o777)


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    write_bytes(path, map(str.encode, pieces))


def write_bytes(path: FilePath, pieces: Iterable[bytes]) -> None:
    """Write beside the file and rename. A device, a pipe or an open stream is written to as it is."""
    if is_stream(path):
        descriptor = _open_descriptor(path)  # to open /dev/stdout anew would empty the file behind it
        with writing(path), open(descriptor or path, "wb", closefd=descriptor is None) as stream:
            stream.writelines(pieces)
        return
    final = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(final), draft_name())
    with unwinding_on_sigterm(), writing(path):
        try:
            with open(draft, "wb") as stream:
                if os.path.isfile(final):
                    _keep_access(final, draft)
                stream.writelines(pieces)
            os.replace(draft, final)
        finally:
            with suppress(OSError):
                os.remove(draft)


def draft_name() -> str:
    """Return a hidden name that no other run will use."""
    return f".pathfence-{os.urandom(6).hex()}.part"
