r"""The marks by which Pathfence knows its own earlier outputs.

A table and a certificate are known by how they begin. Any other file ends in a *seal*: a comment with the kind of
output, and a digest of all that precedes it. An edit breaks the seal, and so makes the file the user's.

>>> b"".join(sealed("gadget", "tuned.py", [b"x = 1\n"]))
b'x = 1\n# pathfence gadget 9e26bf369911c45c\n'
"""

import hashlib
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Literal

from cnf.input_files import FilePath
from reduction.formats.file_access import ending

Kind = Literal["reduction", "graph", "evidence", "gadget", "picture", "table", "certificate", "proof", "log"]
"""`reduce` writes a reduction, `write_graph` a graph, and `verify` the graph beside a certificate as evidence."""

_BEGINNINGS: dict[Kind, bytes] = {
    "certificate": rb'\{\n "format": "pathfence-certificate",\n',
    "table": rb"file,(?:verdict,satisfiable|motivating,(?:reward|optimum)|optimum,(?:attained|stopped)|lower,reward"
    rb"|outcome,expected|measured,attained),",
}
_COMMENTS = {
    "py": b"# %s\n",
    "tex": b"%% %s\n",
    "pdf": b"%% %s\n",
    "dot": b"// %s\n",
    "html": b"<!-- %s -->\n",
    "svg": b"<!-- %s -->\n",
    "graphml": b"<!-- %s -->\n",
    "mps": b"* %s\n",
    "lp": b"\\ %s\n",
    "smt2": b"; %s\n",
    "json": b',\n "written_by": "%s"}\n',
}
# These two formats have no comments, and end in fixed bytes. So the seal goes before those, as a key or as a chunk.
_CLOSINGS = {"json": b"}\n", "png": b"\0\0\0\0IEND\xaeB`\x82"}
_DIGITS = 16


def can_be_marked(kind: Kind, path: FilePath) -> bool:
    """Say whether such an output has room for a mark. A graph in CSV has none, and nor have a proof's two files."""
    return kind in _BEGINNINGS or ending(path) in (*_COMMENTS, "png")


def sealed(kind: Kind, path: FilePath, pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the pieces and then their seal, in the format that the path's ending names."""
    digest = hashlib.sha256()
    last = b""
    for piece in pieces:
        digest.update(last)
        yield last
        last = piece
    last = last.removesuffix(_CLOSINGS.get(ending(path), b""))
    digest.update(last)
    yield last + _seal(kind, ending(path), digest.hexdigest())


def is_marked(kind: Kind, path: FilePath) -> bool:
    """Say whether the file is an output of this kind, as Pathfence has written it."""
    with suppress(OSError), open(path, "rb") as stream:
        if kind in _BEGINNINGS:
            return re.match(_BEGINNINGS[kind], stream.read(100)) is not None
        if can_be_marked(kind, path):
            data = memoryview(stream.read())
            length = len(_seal(kind, ending(path), "0" * _DIGITS))
            return data[-length:] == _seal(kind, ending(path), hashlib.sha256(data[:-length]).hexdigest())
    return False


def _seal(kind: Kind, file_format: str, digest: str) -> bytes:
    """Return the last bytes of a file in this format, whose other bytes have this digest."""
    words = f"pathfence {kind} {digest[:_DIGITS]}".encode()
    if file_format != "png":
        return _COMMENTS[file_format] % words
    text = b"Comment\0" + words
    return len(text).to_bytes(4) + b"tEXt" + text + zlib.crc32(b"tEXt" + text).to_bytes(4) + _CLOSINGS["png"]
