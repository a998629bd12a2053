"""Reads JSON, and files with one JSON object to a line, with every number exact."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NoReturn

from cnf.input_files import InputFile, decode, unfenced
from reduction.formats.file_access import read_data
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import InputError, quoted

Pairs = list[tuple[str, Any]]

_ONE_TO_A_LINE = "write one to a line, as `jq -c` does: not pretty-printed, in a list, cut off or among other text"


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
        return json.loads(text, parse_float=str, parse_constant=str, parse_int=integer, object_pairs_hook=members_of)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deep") from None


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
            except InputError:
                row = None
            if not isinstance(row, dict):
                raise InputError(f"line {number}: {quoted(line.strip())} is not one JSON object; {_ONE_TO_A_LINE}")
            yield number, row
