"""From an input file to its bytes and its text."""

import io
import json
import os
import re
import select
import stat
import sys
from collections.abc import Callable
from typing import IO, Any, TypeGuard, cast

from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, Undecided, why_unreadable

STDIN = "-"
COMPRESSED = r"(?:\.(?:gz|bz2|xz|lzma|zstd?))*"
"""A pattern for the endings that compression adds to a name."""

FilePath = str | os.PathLike[str]
InputFile = FilePath | IO[bytes] | IO[str] | io.IOBase
"""A path, `-` for standard input, or an open file."""

NOT_TEXT = "is not text; if it is an archive, unpack it, and if it is a workbook, save the sheet as CSV UTF-8"

_MAX_LAYERS = 3
_CHUNK = 1 << 20
_BZIP2_BLOCK = 1 << 20  # bzip2 gives nothing before the end of a block
# xopen could tell most of these itself, but not .lzma or what pzstd writes. And it cannot be imported without liblzma.
_COMPRESSION = re.compile(
    rb"(?P<gz>\x1f\x8b)|(?P<bz2>BZh[1-9])|(?P<xz>\xfd7zXZ\0|\x5d\0\0|[\0-\xe0]\0...\xff{8})"
    rb"|(?P<zst>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)",
    re.DOTALL,
)


class TooLarge(InputError):
    """The input has more bytes than the caller allows."""


def is_file(value: object) -> TypeGuard[InputFile]:
    return isinstance(value, str | os.PathLike) or callable(getattr(value, "read", None))


def name_of(file: InputFile) -> str:
    """Return the path, or an open file's name, or an empty text if there is none."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    return os.fspath(name) if isinstance(name, str | os.PathLike) else ""


def read_bytes(file: InputFile, limit: int) -> bytes:
    """Return the file's bytes as they are stored. A file that was opened for text gives UTF-8."""
    if not is_file(file):
        raise InputError(f"give a path or an open file, not {type(file).__name__}")
    try:
        if not isinstance(file, str | os.PathLike):
            return _read_capped(cast("IO[Any]", file).read, limit)
        if file == STDIN:
            return _read_stream(sys.stdin.buffer, limit)
        with open(file, "rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, limit)
            return _read_stream(stream, limit)
    except (InputError, Undecided, MemoryError):
        raise
    except UnicodeError:
        raise InputError("is not text in the encoding that it was opened with; open it in binary mode") from None
    except Exception as error:  # an open file may be any library's, with errors of its own
        raise InputError(f"cannot be read: {why_unreadable(file, error)}") from None


def unpack(data: bytes, limit: int) -> bytes:
    """Undo any compression. The content tells which, since file names often lie."""
    return _unpacked(data, lambda stream: _read_capped(stream.read, limit))


def start_of(path: FilePath, size: int) -> str:
    """Return the text of a file's first `size` bytes, with any compression undone."""
    with open(path, "rb") as stream:
        stored = stream.read(size + _BZIP2_BLOCK)
    return decode(_unpacked(stored, lambda unpacker: unpacker.read(size))[:size], errors="replace")


def _unpacked(data: bytes, read: Callable[[IO[bytes]], bytes]) -> bytes:
    """Undo each layer of compression, and take from each as much as `read` does."""
    for _ in range(_MAX_LAYERS):
        if compression := _COMPRESSION.match(data):
            try:
                from xopen import xopen

                data = read(xopen(io.BytesIO(data), "rb", threads=0, format=compression.lastgroup))
            except (InputError, Undecided, MemoryError):
                raise
            except ImportError as error:
                raise InputError(
                    f"is compressed, and this Python cannot unpack it ({error}); unpack it first"
                ) from None
            except Exception as error:  # each compression has errors of its own
                raise InputError(f"cannot be unpacked ({error}), so it may be damaged or cut off") from None
    return data


def _read_stream(stream: Any, limit: int) -> bytes:
    """Wait on a pipe in short spells, so that a time limit holds however slow its writer is."""
    try:
        is_pipe = sys.platform != "win32" and not stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except io.UnsupportedOperation:
        is_pipe = False

    def read_when_ready(size: int) -> bytes:
        while not select.select([stream], [], [], 0.1)[0]:
            checkpoint()
        return bytes(stream.read1(size))

    return _read_capped(read_when_ready if is_pipe else stream.read, limit)


def _read_capped(read: Callable[[int], bytes | str], limit: int) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := read(_CHUNK):
        checkpoint()
        chunks.append(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
        size += len(chunks[-1])
        _check_size(size, limit)
    return b"".join(chunks)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLarge(f"is past the size limit of {limit // 10**6:,} MB (after any decompression)")


def decode(data: bytes, errors: str = "strict") -> str:
    """Return the text of UTF-8, UTF-16 or UTF-32, with `\\n` for line ends. `errors` is as for `bytes.decode`."""
    try:
        text = data.decode(json.detect_encoding(data), errors)
    except UnicodeError:
        raise InputError(NOT_TEXT if b"\0" in data else "is not Unicode text; save it as UTF-8") from None
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")  # DOS ends a file with 0x1a


def unfenced(text: str) -> str:
    """Remove the Markdown fence that comes along when text is pasted from a page. Lines keep their numbers."""
    opening = re.match(r"\s*+(```|~~~)[\w-]*[ \t]*\n", text)
    if opening is None:
        return text
    return "\n" * opening[0].count("\n") + text[opening.end() :].rstrip().removesuffix(opening[1])
