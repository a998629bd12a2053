"""The one rule for every output that a user names. It is checked before the work begins.

- The place can be written.
- The output replaces nothing that the command reads, and no other output of the same run.
- It replaces a formula, a graph or a gadget only with another of that kind. What the file holds decides, not its name.

Any other file is replaced. A device, a pipe, or a stream such as /dev/stdout is written to, and so replaces nothing.
"""

import os
from collections.abc import Hashable, Iterable
from typing import Literal, NamedTuple

from cnf.input_files import STDIN, FilePath
from reduction.formats.file_access import draft_name, is_stream, writing
from reduction.runtime.errors import InputError
from reduction.runtime.signals import unwinding_on_sigterm

Kind = Literal["formula", "graph", "gadget", "table", "certificate", "proof", "picture", "log"]


class Output(NamedTuple):
    """A file to write, or None if the user has asked for none. With `makes_folder`, its folder need not exist yet."""

    path: FilePath | None
    kind: Kind
    makes_folder: bool = False


def check_outputs(outputs: Iterable[Output], reads: Iterable[FilePath] = ()) -> None:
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
        _check_content(path, kind)
    for folder, path in folders.items():
        _check_writable(folder, path)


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


def _check_content(path: FilePath, kind: Kind) -> None:
    """Refuse to replace a formula, a graph or a gadget with another kind of file."""
    from reduction.formats.recognition import what_it_holds  # `verify` starts faster without the readers of graphs

    held = what_it_holds(path)
    if held not in (None, kind):
        raise InputError(f"{path}: holds a {held}, which the {kind} would replace; name another file for the {kind}")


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
