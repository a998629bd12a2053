"""Files with one JSON object to a line, such as a manifest or a solver's answers."""

from collections.abc import Iterator
from typing import Any

from cnf.input_bytes import InputFile
from cnf.text import decode, unfenced
from reduction.formats.file_access import read_data
from reduction.formats.json_data import parse_json
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import paced


def read_json_lines(file: InputFile) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each object with the number of its line. Blank lines are skipped."""
    for number, line in enumerate(paced(unfenced(decode(read_data(file))[0]).split("\n")), 1):
        if line.lstrip().startswith("["):
            raise InputError(f"line {number}: a list begins here; write one JSON object to a line, with no [ or commas")
        if line.strip():
            try:
                row = parse_json(line)
            except InputError as error:
                cause = str(error).removeprefix("line 1, ")
                raise InputError(f"line {number}: it may be cut off, and must be one JSON object ({cause})") from None
            if not isinstance(row, dict):
                raise InputError(f"line {number}: each line must be one JSON object")
            yield number, row
