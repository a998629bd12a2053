"""Users' names: when two are the same, and how one is shown."""

import unicodedata

_JOINERS = "\u200c\u200d"  # part of ordinary Persian words, and of emoji


def comparable(name: str) -> str:
    """Remove from the name what cannot be seen: how accents are encoded, the kind of a space, and outer spaces."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()


def printable(value: object) -> str:
    """Spell out every control character, so that the text cannot steer a terminal or forge a line."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)
