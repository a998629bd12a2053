"""From an input file to its bytes and its text, however it was compressed and encoded."""

import bz2
import codecs
import gzip
import importlib
import io
import lzma
import os
import re
import select
import stat
import sys
import zlib
from collections.abc import Callable
from typing import IO, Any, TypeGuard, cast

from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, missing_extra, why_unreadable

STDIN = "-"
COMPRESSED = r"(?:\.(?:gz|bz2|xz|lzma|zstd?))*"
"""A pattern for the endings that compression adds to a name."""

FilePath = str | os.PathLike[str]
InputFile = FilePath | IO[bytes] | IO[str] | io.IOBase
"""A path, `-` for standard input, or an open file."""

_MAX_LAYERS = 3
_CHUNK = 1 << 20
_BZIP2_BLOCK = 1 << 20  # bzip2 gives nothing before the end of a block
_NOT_READ = {
    rb"PK\x03\x04.{,9000}?(?:xl/|\[Content_Types\])": "an Excel workbook (.xlsx); save the sheet as CSV UTF-8",
    rb"PK\x03\x04.{,99}?opendocument": "an OpenDocument file (.ods); save the sheet as CSV",
    rb"PK\x03\x04": "a zip archive; unpack it first",
    rb"\xd0\xcf\x11\xe0": "an Office document (.xls or .doc); save it as CSV or plain text",
    rb".{257}ustar(?:  )?\0": "a tar archive; unpack it and give the folder",
    rb"7z\xbc\xaf": "a 7-Zip archive; unpack it with `7z x`",
    rb"Rar!\x1a": "a RAR archive; unpack it first",
    rb"\x04\x22\x4d\x18": "compressed with lz4; unpack it with `lz4 -d`",
    rb"LZIP\x01": "compressed with lzip; unpack it with `lzip -d`",
    rb"\x1f\x9d": "compressed with compress (.Z); unpack it with `gzip -d`",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, the zero bytes among the first characters, which are ASCII in every format, give the encoding.
_ZERO_PATTERNS = (
    (re.compile(rb"(?:[^\0]\0\0\0){2}"), "utf-32-le"),
    (re.compile(rb"(?:\0\0\0[^\0]){2}"), "utf-32-be"),
    (re.compile(rb"(?:[^\0]\0){2}"), "utf-16-le"),
    (re.compile(rb"(?:\0[^\0]){2}"), "utf-16-be"),
)
# What `surrogateescape` makes of a byte that is not UTF-8, to that byte's character in Windows-1252.
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


class TooLarge(InputError):
    """The input has more bytes than the caller allows."""


def _open_zstd(stream: IO[bytes]) -> io.BufferedIOBase:
    try:
        zstd = importlib.import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
    except ImportError:
        raise missing_extra("is compressed with zstd; unpack it with `zstd -d`, or add its reader", "zstd") from None
    window = zstd.DecompressionParameter.window_log_max  # `zstd --long` needs more than is allowed by default
    opened: io.BufferedIOBase = zstd.open(stream, options={window: window.bounds()[1]})
    return opened


_UNPACKERS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ\0|\x5d\0\0|[\0-\xe0]\0...\xff{8}": lzma.open,  # xz, and the older .lzma
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _open_zstd,
}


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
    except InputError:
        raise
    except UnicodeError:
        raise InputError("is not text in the encoding that it was opened with; open it in binary mode") from None
    except (OSError, ValueError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot be read: {why_unreadable(file, error)}") from None


def unpack(data: bytes, limit: int) -> bytes:
    """Undo any compression. The content tells which, since file names often lie."""
    return _unpacked(data, lambda stream: _read_capped(stream.read, limit))


def start_of(path: FilePath, size: int) -> str:
    """Return the text of a file's first `size` bytes, with any compression undone. It is "\\0" if they are no text."""
    with open(path, "rb") as stream:
        stored = stream.read(size + _BZIP2_BLOCK)
    start = _unpacked(stored, lambda unpacker: unpacker.read(size))[:size]
    try:
        return decode(start)[0]
    except InputError:
        return "\0"


def _unpacked(data: bytes, read: Callable[[io.BufferedIOBase], bytes]) -> bytes:
    for _ in range(_MAX_LAYERS + 1):
        unpacker = next((opener for magic, opener in _UNPACKERS.items() if re.match(magic, data, re.DOTALL)), None)
        if unpacker is None:
            break
        try:
            data = read(unpacker(io.BytesIO(data)))
        except Exception as error:
            if "Zstd" in type(error).__name__ and re.search("dictionary|memory|alloc", str(error), re.IGNORECASE):
                raise InputError(f"{error}; unpack it with `zstd -d`") from None
            if isinstance(error, OSError | EOFError | zlib.error | lzma.LZMAError) or "Zstd" in type(error).__name__:
                raise InputError("the compressed data is damaged or cut off; fetch the file again") from None
            raise
    else:
        raise InputError(f"is compressed more than {_MAX_LAYERS} times over; unpack it first")
    for magic, advice in _NOT_READ.items():
        if re.match(magic, data, re.DOTALL):
            raise InputError(f"is {advice}")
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


def decode(data: bytes) -> tuple[str, bool]:
    """Return the text with `\\n` for line ends, and whether any byte had to be read as Windows-1252."""
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    wide = wide or next((name for pattern, name in _ZERO_PATTERNS if pattern.match(data)), None)
    legacy = False
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise InputError(f"starts as {wide.upper()} but is damaged or cut off; save it as UTF-8") from None
        text = data.decode("utf-8", "surrogateescape").translate(_LEGACY)
        legacy = True
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\n" not in text:
        # Only here do Unicode's own line ends count: beside ordinary ones they are part of a comment or a name.
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
    return text, legacy


def unfenced(text: str) -> str:
    """Remove the Markdown fence that comes along when text is pasted from a page. Lines keep their numbers."""
    opening = re.match(r"\s*+(```|~~~)[\w-]*[ \t]*\n", text)
    if opening is None:
        return text
    return "\n" * opening[0].count("\n") + text[opening.end() :].rstrip().removesuffix(opening[1])
