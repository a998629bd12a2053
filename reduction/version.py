"""Which Pathfence this is. Workers of other releases are asked through this module, so it keeps its place."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.7.0"


@cache
def build() -> str:
    """Return the version with a digest of the source, since two checkouts can share a version."""
    root = Path(__file__).parents[1]
    files = sorted(file.as_posix() for package in ("cnf", "reduction") for file in (root / package).rglob("*.py"))
    source = "".join(Path(file).read_text(encoding="utf-8") for file in files)
    return f"{VERSION} (source {hashlib.sha256(source.encode()).hexdigest()[:8]})"
