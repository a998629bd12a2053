"""Files with one JSON object to a line, such as a manifest or a solver's answers."""

import re
from collections.abc import Iterator
from typing import Any

from cnf.input_bytes import InputFile
from cnf.text import decode, unfenced
from reduction.formats.file_access import read_data
from reduction.formats.json_data import parse_json
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import paced


def read_json_lines(file: InputFile) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each object with the number of its line. Blank lines are skipped."""
    lines = unfenced(decode(read_data(file))[0]).split("\n")
    for number, line in enumerate(paced(lines), 1):
        if line.strip():
            try:
                row = parse_json(line)
            except InputError as error:
                following = next((later for later in lines[number:] if later.strip()), "")
                raise InputError(f"line {number}: {_cause(line.strip(), following.strip(), str(error))}") from None
            if not isinstance(row, dict):
                raise InputError(f"line {number}: {_cause(line.strip(), '', '')}")
            yield number, row


def _cause(line: str, following: str, error: str) -> str:
    """Say why the line is not one JSON object."""
    if re.match(r"\[\s*(?:[{\]]|$)", line):
        return "a list begins here; write one JSON object to a line, with no [ or commas"
    if not line.startswith("{"):
        return f"{quoted(line)} is other text; each line must be one JSON object, so keep messages out of the file"
    if line.count("{") <= line.count("}"):
        return f"it must be one JSON object ({error.removeprefix('line 1, ')})"
    if (line.endswith(("{", "[")) and following) or following.startswith(('"', "}", ",")):
        return (
            "the object goes on in the next line, as when it is pretty-printed; put each on one line, as `jq -c` does"
        )
    return "the object does not end, and may be cut off"
