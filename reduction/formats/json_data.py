"""Reads JSON, and files with one JSON object to a line, with every number exact."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NoReturn

from cnf.input_files import InputFile, decode, unfenced
from reduction.formats.file_access import read_data
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import InputError, quoted

Pairs = list[tuple[str, Any]]

MAX_NESTING = 64

_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_NESTING} levels"


def read_json(path: InputFile) -> Any:
    return parse_json(unfenced(decode(read_data(path))))


def parse_json(text: str, on_repeat: Callable[[Pairs], dict[str, Any]] | None = None) -> Any:
    """Read JSON. Decimals, and integers too long for `int`, stay text, so that `exact` can read them.

    An object that gives a key twice is refused, unless `on_repeat` makes something of its pairs.
    """
    if not text.strip():
        raise InputError("the file is empty")
    calls = count()

    def integer(digits: str) -> int | str:
        if not next(calls) % 4096:
            checkpoint()
        return int(digits) if len(digits) <= 600 else digits

    def members_of(pairs: Pairs) -> dict[str, Any]:
        if not next(calls) % 4096:
            checkpoint()
        members = dict(pairs)
        return members if len(members) == len(pairs) else (on_repeat or _refuse_repeat)(pairs)

    try:
        data = json.loads(text, parse_float=str, parse_constant=str, parse_int=integer, object_pairs_hook=members_of)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(MAX_NESTING):
        members = (member for holder in level for member in (holder.values() if type(holder) is dict else holder))
        level = [member for member in interruptible(members) if type(member) is dict or type(member) is list]
    if level:
        raise InputError(_TOO_DEEP)
    return data


def _refuse_repeat(pairs: Pairs) -> NoReturn:
    ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
    raise InputError(f"an object gives the key {quoted(key)} twice; keep one")


def read_json_lines(file: InputFile) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each object with the number of its line. Blank lines are skipped."""
    lines = unfenced(decode(read_data(file))).split("\n")
    for number, line in enumerate(interruptible(lines), 1):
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
