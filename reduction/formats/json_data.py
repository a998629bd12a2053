"""JSON in and out, with every number exact."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from itertools import count
from typing import Any, NoReturn

from cnf.input_bytes import InputFile
from cnf.text import decode, unfenced
from reduction.formats.file_access import read_data
from reduction.model.numbers import fraction_text
from reduction.model.task_graph import Node
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import checkpoint, paced

Pairs = list[tuple[str, Any]]

MAX_NESTING = 64
# Metadata for a result's field: `to_json` leaves it out, or takes it for a node, or a list of nodes or of edges.
NOT_JSON = {"json": False}
HIDDEN = {"json": False, "shown": False}  # also from `repr` and notebooks
NODE = {"json": "node"}
NODES = {"json": "nodes"}
EDGES = {"json": "edges"}
FLAT = {"json": "flat"}  # its keys stand beside the others
AS_IT_IS = {"json": "as it is"}
UNLESS_DEFAULT = {"omit default": True}  # the key is there only if it says something
IF_EXPLAINED = {"only if": "explained"}

_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_NESTING} levels"


def read_json(path: InputFile) -> Any:
    return parse_json(unfenced(decode(read_data(path))[0]))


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
        level = [member for member in paced(members) if type(member) is dict or type(member) is list]
    if level:
        raise InputError(_TOO_DEEP)
    return data


def json_name(name: Node) -> str | int:
    """Return a node's name for JSON: an integer stays an integer, and anything else is written as it prints."""
    return name if type(name) is int else str(name)


def to_json(value: object) -> Any:
    """Turn a result into JSON data. Fractions become strings, and penalties a list of {source, target, extra}."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, dict):
        return [{**_edge(edge), "extra": fraction_text(extra)} for edge, extra in value.items()]
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if not is_dataclass(value):
        return str(value)
    converters: dict[object, Callable[[Any], object]] = {"nodes": json_name, "edges": _edge}
    data: dict[str, object] = {}
    for field in fields(value):
        member, kind = getattr(value, field.name), field.metadata.get("json")
        omitted = member == field.default if "omit default" in field.metadata else kind is False
        if kind == "flat":
            data |= to_json(member)
        elif kind in ("node", "as it is"):
            data[field.name] = json_name(member) if kind == "node" else member
        elif not omitted and (field.metadata != IF_EXPLAINED or vars(value)["explained"]):
            data[field.name] = list(map(converters[kind], member)) if kind and member else to_json(member)
    return data


def _edge(edge: Any) -> dict[str, str | int]:
    return {"source": json_name(edge[0]), "target": json_name(edge[1])}


def _refuse_repeat(pairs: Pairs) -> NoReturn:
    ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
    raise InputError(f"an object gives the key {quoted(key)} twice; keep one")
