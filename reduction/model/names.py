"""When two names are the same."""

import unicodedata


def comparable(name: str) -> str:
    """The name without what cannot be seen: how an accent is encoded, the kind of a space, and spaces around it."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()
