"""Users' names: when two are the same, and how one is shown."""

import unicodedata

_JOINERS = "\u200c\u200d"  # part of ordinary Persian words, and of emoji


def comparable(name: str) -> str:
    """The name without what cannot be seen: how an accent is encoded, the kind of a space, and spaces around it."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()


def printable(value: object) -> str:
    """Text with every control character spelled out, so that it cannot steer a terminal or forge a line."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)
