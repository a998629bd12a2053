"""From bytes to text, however an editor or a spreadsheet saved it."""

import codecs
import re

from reduction.runtime.errors import InputError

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
        text, legacy = data.decode("utf-8", "surrogateescape").translate(_LEGACY), True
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
