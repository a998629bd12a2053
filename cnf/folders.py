"""The formulas in a folder, or other files of one kind."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path

from cnf.input_files import COMPRESSED, STDIN, start_of
from reduction.runtime.errors import InputError

CNF_ENDING = re.compile(rf"\.(?:cnf|dimacs){COMPRESSED}$", re.IGNORECASE)

_FORMULA_NAME = re.compile(r"\.(?:[a-z]?cnf|q?dimacs)(?:\.|$)", re.IGNORECASE)
_ARCHIVE_NAME = re.compile(rf"\.(?:zip|tar|tgz|7z|rar){COMPRESSED}$", re.IGNORECASE)
_FORMULA_TEXT = re.compile(
    r"^[ \t]*p[ \t]+[a-z]*cnf\s|\A(?>(?:\s*+[c#`].*+)*)\s*+(?:h )?(?:-?[0-9]++\s++)+0\s", re.IGNORECASE | re.MULTILINE
)
_PEEK_BYTES = 1 << 16


@dataclass(frozen=True)
class FoundFiles:
    """The files to read, and a warning for everything else in the folders that may be meant too."""

    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_formulas(inputs: Iterable[str]) -> FoundFiles:
    return find_files(inputs, CNF_ENDING, _why_it_may_be_a_formula)


def find_files(
    inputs: Iterable[str],
    wanted: re.Pattern[str],
    why_notable: Callable[[Path], str | None],
    passed_over: Callable[[str], bool] = lambda path: False,
) -> FoundFiles:
    """List the inputs without repeats, and replace each folder by the wanted files under it, if it has any."""
    files: list[str] = []
    left_out: dict[str, str] = {}
    for name in inputs:
        under = _search(name, wanted, why_notable, left_out) if name != STDIN and os.path.isdir(name) else []
        files += sorted(filterfalse(passed_over, under), key=_natural_order) or [name]
    missed = sorted(left_out.keys() - {str(Path(file)) for file in files}, key=_natural_order)
    return FoundFiles(list(dict.fromkeys(files)), [f"{path}: left out: {left_out[path]}" for path in missed])


def _search(
    folder: str, wanted: re.Pattern[str], why_notable: Callable[[Path], str | None], left_out: dict[str, str]
) -> list[str]:
    """List the wanted files under the folder. Note in `left_out` what else may be meant, and why it is not read."""

    def unreadable(error: OSError) -> None:
        left_out[error.filename] = f"the folder cannot be read: {error.strerror}"

    found = []
    for parent, folders, names in os.walk(folder, onerror=unreadable):
        for path in (Path(parent, name) for name in folders):
            if path.is_symlink():
                left_out[str(path)] = "links to folders are not followed; name it to have it read"
        for path in (Path(parent, name) for name in names):
            if wanted.search(path.name) and not path.name.startswith("."):
                found.append(str(path))
            elif path.is_file() and (reason := why_notable(path)):
                left_out[str(path)] = reason
    return found


def _why_it_may_be_a_formula(path: Path) -> str | None:
    """Give the reason for a warning about a file that is not read but may hold a formula, or else None."""
    if path.name.startswith("._"):  # macOS keeps a file's attributes under such a name
        return None
    try:
        text = start_of(path, _PEEK_BYTES)
    except OSError as error:
        return f"it cannot be read: {error.strerror}"
    except InputError as error:
        return str(error)
    if _FORMULA_TEXT.search(text):
        return "it looks like a formula, but is not named like a CNF file; name it to have it read"
    if _ARCHIVE_NAME.search(path.name):
        return "it is an archive; unpack it first"
    if "\0" not in text and not _FORMULA_NAME.fullmatch(path.suffix) and text.isascii():
        return None
    return "it is named like a formula, but is not plain CNF" if _FORMULA_NAME.search(path.name) else None


def _natural_order(name: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)
