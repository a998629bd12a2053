"""Results as a CSV table: a row for each, and a column for each JSON key that has a single value.

The warnings share one column.
"""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from cnf.input_files import FilePath
from reduction.formats.file_access import write_text
from reduction.formats.marks import is_marked
from reduction.model.numbers import decimal_text
from reduction.model.results import has_json_key
from reduction.runtime.errors import printable

DELIMITERS = ",;\t|"
SPREADSHEET_FORMULA = re.compile(r"'*[=+\-@]")
"""The start of a cell that a spreadsheet would run, behind any apostrophes."""

_DIGITS = 15  # what a spreadsheet keeps of a number
_types_of: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def write_table(results: Sequence[object], path: FilePath) -> None:
    """Write the results to a file, which appears whole or not at all."""
    rows = [dict(_cells(result)) for result in results]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    lines = [titles, *([row.get(title, "") for title in titles] for row in rows)]
    write_text(path, (",".join(line) + "\n" for line in lines))


def holds_result_table(path: FilePath) -> bool:
    """Say whether the file is a table that Pathfence has written. A folder's search passes over those."""
    return os.path.isfile(path) and is_marked("table", path)


def kept_as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if SPREADSHEET_FORMULA.match(text) else text


def text_cell(text: str) -> str:
    """Write text so that a spreadsheet neither runs it nor splits it."""
    cell = kept_as_text(text)
    return '"' + cell.replace('"', '""') + '"' if re.search(f'["\n{DELIMITERS}]', cell) else cell


def _cells(result: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield the title and the text of each of the result's cells. A nested key has a title like `seconds.total`."""
    for one in fields(result):
        value = getattr(result, one.name)
        if "flat" in one.metadata:
            yield from _cells(value, prefix)
        elif not has_json_key(result, one):
            continue
        elif one.name == "warnings":
            yield prefix + one.name, _cell("; ".join(value))
        elif is_dataclass(value):
            yield from _cells(value, f"{prefix}{one.name}.")
        elif _holds_one_value(_types_of(type(result))[one.name]):
            yield prefix + one.name, _cell(value)


def _holds_one_value(declared: Any) -> bool:
    """Say whether a field of this type never holds a list, a mapping or another result."""
    kinds = get_args(declared) if isinstance(declared, UnionType) else [declared]
    return not any(get_origin(kind) in (list, dict) or is_dataclass(kind) for kind in kinds)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction | int | float):
        return decimal_text(Fraction(str(value)) if isinstance(value, float) else value, _DIGITS)
    return text_cell(printable(value))
