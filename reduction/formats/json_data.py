"""JSON in and out, with every number exact."""

import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from cnf.text import decode
from reduction.formats.files import FilePath, read_data
from reduction.model.errors import InputError, quoted
from reduction.model.graph import Node
from reduction.model.numbers import fraction_text

MAX_NESTING = 64
# Metadata for a result's field: `to_json` leaves it out, or takes it for a list of nodes or of edges.
NOT_JSON = {"json": False}
NODES = {"json": "nodes"}
EDGES = {"json": "edges"}

_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_NESTING} levels"


def read_json(path: FilePath) -> Any:
    return parse_json(decode(read_data(path))[0])


def parse_json(text: str) -> Any:
    """Decimals, and integers too long for `int`, stay text, for `exact` to read."""
    if not text.strip():
        raise InputError("the file is empty")
    try:
        data = json.loads(text, parse_float=str, parse_constant=str, parse_int=_integer, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(MAX_NESTING):
        members = (member for holder in level for member in (holder.values() if type(holder) is dict else holder))
        level = [member for member in members if type(member) is dict or type(member) is list]
    if level:
        raise InputError(_TOO_DEEP)
    return data


def json_name(name: Node) -> str | int:
    """A node's name in JSON: integers stay integers, and anything else is written as it prints."""
    return name if type(name) is int else str(name)


def to_json(value: object) -> Any:
    """A result as JSON data: fractions become strings, and penalties a list of {source, target, extra}."""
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
    data = {}
    for field in fields(value):
        member, kind = getattr(value, field.name), field.metadata.get("json")
        if kind is not False:
            data[field.name] = list(map(converters[kind], member)) if kind and member else to_json(member)
    return data


def _edge(edge: Any) -> dict[str, str | int]:
    return {"source": json_name(edge[0]), "target": json_name(edge[1])}


def _integer(text: str) -> int | str:
    return int(text) if len(text) <= 600 else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"an object gives the key {quoted(key)} twice; keep one")
            seen.add(key)
    return data
