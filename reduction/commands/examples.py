"""`examples`: writes out the examples and the docs, for someone who has no clone."""

import os
from pathlib import Path

from reduction.formats.new_files import new_files
from reduction.terminal.console import Console

_ROOT = Path(__file__).parents[2]
_IN_THE_WHEEL = _ROOT / "pathfence" / "_files"  # pyproject.toml puts them there


def run(console: Console, folder: str) -> None:
    """Run `pathfence examples`: copy the examples and the docs into a folder, and replace no file."""
    source = _IN_THE_WHEEL if _IN_THE_WHEEL.is_dir() else _ROOT
    originals = sorted(file for name in ("examples", "docs") for file in (source / name).rglob("*.*"))
    written = 0
    with new_files("run this again to write the others") as files:
        for file in originals:
            if "__pycache__" in file.parts:
                continue
            copy = Path(folder, file.relative_to(source))
            if not os.path.lexists(copy):
                files.write_bytes(copy, [file.read_bytes()])
                written += 1
            elif not copy.is_file() or copy.read_bytes() != file.read_bytes():
                console.warn([f"{copy}: differs from Pathfence's own, and was kept"])
    console.say([f"wrote {written} new file(s) in examples/ and docs/; start with docs/README.md"])
