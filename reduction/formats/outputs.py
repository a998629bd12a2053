"""The one rule for every output that a user names. It is checked before the work begins.

- The place can be written.
- The output replaces nothing that the command reads, and no other output of the same run.
- It replaces only an earlier output of the same kind, which `marks.py` knows, unless the user asks to overwrite.

An empty file is no loss, and nor is one that gets the same bytes again. A device, a pipe, or a stream such as
/dev/stdout is written to, and so replaces nothing.
"""

import os
from collections.abc import Hashable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cnf.input_files import STDIN, FilePath
from reduction.formats.file_access import draft_name, is_stream, write_bytes, writing
from reduction.formats.marks import Kind, can_be_marked, is_marked, sealed
from reduction.runtime.errors import InputError, option
from reduction.runtime.signals import unwinding_on_sigterm

# How the outputs begin that have no room for a mark. A file that begins so may turn out to get the same bytes.
_UNMARKED_STARTS = {
    ".csv": (b"source,target,cost\n",),
    ".cnf": (b"p cnf ",),
    ".drup": (b"d ", b"-", *(b"%d" % n for n in range(10))),
}
_NAMES = {"reduction": "graph from `reduce`", "graph": "graph from `write_graph`", "evidence": "graph from `verify`"}


class Output(NamedTuple):
    """A file to write, or None if the user has asked for none. With `makes_folder`, its folder need not exist yet."""

    path: FilePath | None
    kind: Kind
    makes_folder: bool = False


def check_outputs(outputs: Iterable[Output], reads: Iterable[FilePath] = (), *, overwrite: bool) -> None:
    """Raise InputError unless each output keeps the header's rule. `reads` is read only if a file exists already."""
    planned: dict[Hashable, Kind] = {}
    replaced: dict[Hashable, tuple[FilePath, Kind]] = {}
    folders: dict[str, FilePath] = {}
    for path, kind, makes_folder in outputs:
        if path is None:
            continue
        if path in (STDIN, "") or os.path.isdir(path):
            raise InputError(f"{path}: give the name of a file to write")
        if is_stream(path):
            continue
        if not makes_folder and not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"{path}: its folder does not exist; make it first")
        identity = _identity(path)
        if identity in planned:
            other = "input, as the log" if planned[identity] == "log" else planned[identity]
            raise InputError(f"{path}: is also the {other}; give the {kind} a file of its own")
        planned[identity] = kind
        if os.path.exists(path):
            replaced[identity] = path, kind
        if kind != "log":  # that is appended to, and is opened before the work
            folders.setdefault(os.path.dirname(os.path.realpath(path)), path)
    for file in reads if replaced else ():
        if found := replaced.get(_identity(file)):
            raise InputError(f"{found[0]}: is also the input; write to another file")
    for path, kind in replaced.values():
        if not overwrite and os.path.getsize(path):
            _check_replaceable(path, kind)
    for folder, path in folders.items():
        _check_writable(folder, path)


def write_output(path: FilePath, kind: Kind, pieces: Iterable[str], *, overwrite: bool) -> None:
    """Write text that `check_outputs` has allowed, with a seal. Where that has no room, replace only the same bytes."""
    data: Iterable[bytes] = map(str.encode, pieces)
    if can_be_marked(kind, path):
        data = sealed(kind, path, data)
    elif not overwrite and os.path.isfile(path) and not is_stream(path):
        data = [b"".join(data)]
        with writing(path):
            if Path(path).read_bytes() not in (b"", *data):
                raise _not_ours(path, kind)
    write_bytes(path, data)


def check_folder(folder: FilePath) -> None:
    """Raise InputError unless files can be written in the folder, which need not exist yet."""
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder}: is a file; give a folder")
    _check_writable(os.path.realpath(folder), folder)


def _identity(path: FilePath) -> Hashable:
    """Return what is equal for all names of one file, be they links or not."""
    try:
        status = os.fstat(0) if path == STDIN else os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)  # some shares number no file


def _check_replaceable(path: FilePath, kind: Kind) -> None:
    """Refuse a file that is read-only, or that is not an earlier output of this kind."""
    if not os.stat(path).st_mode & 0o222 or not os.access(path, os.W_OK):
        raise InputError(f"{path}: is read-only; name another file, or replace it with {option('overwrite', True)}")
    if kind == "log" or is_marked(kind, path):  # a log checks its own header
        return
    with suppress(OSError), open(path, "rb") as stream:
        if not can_be_marked(kind, path) and stream.read(100).startswith(_UNMARKED_STARTS[Path(path).suffix.lower()]):
            return
    raise _not_ours(path, kind)


def _not_ours(path: FilePath, kind: Kind) -> InputError:
    cause = f"is not an unchanged {_NAMES.get(kind, f'{kind} from Pathfence')}"
    if not can_be_marked(kind, path):
        cause = "would get other content"
    return InputError(f"{path}: exists, and {cause}; name another file, or replace it with {option('overwrite', True)}")


def _check_writable(folder: str, path: FilePath) -> None:
    """Make and remove a file in the folder, or in the nearest one above it that exists. Modes alone do not tell."""
    while not os.path.lexists(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    draft = os.path.join(folder, draft_name())
    with unwinding_on_sigterm(), writing(path):
        try:
            open(draft, "xb").close()
        finally:
            if os.path.lexists(draft):
                os.remove(draft)
