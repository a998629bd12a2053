"""From a path to bytes: folders, standard input, compression, and a cap on the size."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

from cnf.errors import ReadError

STDIN = "-"
CNF_ENDING = re.compile(r"\.(cnf|dimacs)(\.(gz|bz2|xz))?$", re.IGNORECASE)

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_CONTAINERS = (
    (0, b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "an Office document; save it as plain text or CSV"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip, bzip2 or xz"),
    (257, b"ustar\x00", "a tar archive; unpack it and give the folder"),
    (257, b"ustar  \x00", "a tar archive; unpack it and give the folder"),
)
_MAX_LAYERS = 3
_CHUNK = 1 << 22


class TooLarge(ReadError):
    """The input has more bytes than the caller allows."""


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """The bytes of a file, or of standard input for `-`, as they are stored."""
    try:
        if path == STDIN:
            return _read_capped(sys.stdin.buffer.read, limit)
        with open(path, "rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, limit)
            return _read_capped(stream.read, limit)
    except OSError as error:
        raise ReadError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None


def unpack(data: bytes, limit: int) -> bytes:
    """Undo gzip, bzip2 or xz. The content tells which, since file names often lie."""
    for _ in range(_MAX_LAYERS + 1):
        unpacker = next((opener for magic, opener in _UNPACKERS.items() if data.startswith(magic)), None)
        if unpacker is None:
            break
        try:
            data = _read_capped(unpacker(io.BytesIO(data)).read, limit)
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise ReadError("the compressed data is damaged or cut off; fetch the file again") from None
    else:
        raise ReadError(f"is compressed more than {_MAX_LAYERS} times over; unpack it first")
    for offset, magic, advice in _CONTAINERS:
        if data.startswith(magic, offset):
            raise ReadError(f"is {advice}")
    return data


def find_cnf_files(inputs: Iterable[str]) -> list[str]:
    """The inputs without repeats, each folder replaced by the CNF files under it. An empty folder stays."""
    found: list[str] = []
    for name in inputs:
        paths = Path(name).rglob("*") if name != STDIN and os.path.isdir(name) else ()
        under = [str(p) for p in paths if CNF_ENDING.search(p.name) and not p.name.startswith(".") and not p.is_dir()]
        found += sorted(under, key=_natural_order) or [name]
    return list(dict.fromkeys(found))


def _natural_order(name: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)


def _read_capped(read: Callable[[int], bytes], limit: int) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := read(_CHUNK):
        size += len(chunk)
        _check_size(size, limit)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLarge(f"is past the size limit of {limit // 10**6:,} MB (after any decompression)")
