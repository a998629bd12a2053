"""The log that lets a long run resume: JSON Lines, a header with the settings and then a row for each result."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, TypeVar

from cnf.input_files import FilePath
from reduction.formats.file_access import writing
from reduction.model.numbers import known_version
from reduction.runtime.errors import InputError, located, option

FORMAT = "pathfence-log"
VERSION = 1

T = TypeVar("T")
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()
_MAX_HEADER = 1 << 20
_PATH_SETTINGS = ("certificates", "gadget")


class Log:
    """An open log. It changes nothing in the file until `begin` has found the settings to agree.

    Without a path it holds nothing and keeps nothing. With `overwrite`, a file that is no log counts as empty.
    """

    def __init__(self, path: FilePath | None, overwrite: bool) -> None:
        self.path = path
        self._overwrite = overwrite
        self.settings: dict[str, Any] | None = None
        """What an earlier run was made with."""
        self.warnings: list[str] = []
        self._stream: BinaryIO | None = None

    def __enter__(self) -> "Log":
        if self.path is not None:
            with writing(self.path):
                self._stream = open(self.path, "a+b")
            try:
                self._lock(self._stream)
                self._read_header(self._stream)
            except BaseException:
                self._stream.close()
                raise
        return self

    def __exit__(self, *_: object) -> None:
        if self._stream:
            with suppress(OSError):  # only what `append` has reported is still unwritten
                self._stream.close()

    def begin(self, settings: Mapping[str, object], read: Callable[[Any], T]) -> Iterator[T]:
        """Yield the earlier rows through `read`, then drop a half-written last line and be ready to append."""
        if self._stream is None:
            return
        if self.settings is None:
            self._stream.truncate(0)
            self.append({"format": FORMAT, "version": VERSION, "settings": settings})
            return
        if change := _change(self.settings, settings):
            raise InputError(f"{self.path}: made with other settings: {change}; use those, or another log file")
        whole = self._stream.tell()
        for number, line in enumerate(self._stream, 2):
            if not line.endswith(b"\n"):
                break
            whole += len(line)
            if _OPENING in line:  # another log was joined on here, perhaps to a half-written line
                self._check_joined(line[line.index(_OPENING) :], number, settings)
            elif line.strip():
                with self._parsing(number):
                    row = read(json.loads(line))
                yield row
        self._stream.truncate(whole)

    def _check_joined(self, line: bytes, number: int, settings: Mapping[str, object]) -> None:
        """Check the header of a log that begins on this line."""
        with self._parsing(number):
            header = json.loads(line)
            joined = {"version": header["version"], **header["settings"]}
        if change := _change(joined, {"version": VERSION, **settings}):
            raise InputError(f"{self.path}: line {number} begins a log with other settings: {change}; keep it apart")

    @contextmanager
    def _parsing(self, number: int) -> Iterator[None]:
        """Report whatever goes wrong inside as damage to that line."""
        try:
            yield
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(f"{self.path}: line {number} is damaged; delete it, or use another log file") from None

    def append(self, row: Mapping[str, object]) -> None:
        if self._stream and self.path:
            with writing(self.path):
                self._stream.write(json.dumps(row).encode() + b"\n")
                self._stream.flush()

    def _lock(self, stream: BinaryIO) -> None:
        if not os.path.isfile(stream.name):
            raise InputError(f"{self.path}: a log must be an ordinary file")
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)  # `lockf` would end with any other handle
            except (BlockingIOError, PermissionError):
                raise InputError(f"{self.path}: another run is writing to this log; wait for it to end") from None
            except OSError as error:  # as on some NFS and Lustre mounts
                cause = (error.strerror or str(error)).lower()
                self.warnings.append(f"{self.path}: cannot be locked ({cause}); see that no other run writes to it")

    def _read_header(self, stream: BinaryIO) -> None:
        stream.seek(0)
        line = stream.readline(_MAX_HEADER)
        if not line.endswith(b"\n") and len(line) < _MAX_HEADER and _OPENING.startswith(line[: len(_OPENING)]):
            return  # empty, or cut off within its header
        try:
            header = json.loads(line)
            if header["format"] != FORMAT:
                raise ValueError
            version = header["version"]
            settings = dict(header.get("settings", {}))
        except (ValueError, KeyError, TypeError, RecursionError):
            if self._overwrite:
                return
            remedy = f"name another file, or replace it with {option('overwrite', True)}"
            raise InputError(f"{self.path}: exists, and is not a Pathfence log; {remedy}") from None
        with located(str(self.path)):
            known_version(version, VERSION, "log")
        self.settings = settings


def _change(old: Mapping[str, object], new: Mapping[str, object]) -> str | None:
    """Name the first setting that differs, with both its values."""
    for key in {**new, **old}:
        if not _agree(key, old.get(key), new.get(key)):
            if key.startswith("module "):
                return f"the gadget's {key} is not the one that was logged"
            before, now = (json.dumps(values.get(key))[:40] for values in (old, new))
            return f"{key} was {before} and is now {now}"
    return None


def _agree(key: str, old: object, new: object) -> bool:
    """Say whether a setting is unchanged. A path may be written in another way, as relative or as absolute."""
    if key in _PATH_SETTINGS and isinstance(old, str) and isinstance(new, str):
        return os.path.realpath(old) == os.path.realpath(new)
    return old == new
