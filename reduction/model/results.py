"""What all results share: how they act as a condition, and how they show at a prompt and in a notebook."""

import warnings
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import fields, is_dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from reduction.model.names import printable
from reduction.model.numbers import brief, digits_to_tell_apart, short_number

T = TypeVar("T")

_REPR_LENGTH = 200
_ROWS, _ITEMS = 20, 12


def truth_value(result: object, positive: bool | None, field: str) -> bool:
    """A result used as a condition. That is always true, so one that is not `positive` warns of the mistake."""
    if not positive:
        warnings.warn(
            f"this {type(result).__name__} counts as true, as every result does, although its `{field}` is "
            f"{getattr(result, field)!r}; test `.{field}` instead",
            stacklevel=3,
        )
    return True


def shown(kind: type[T]) -> type[T]:
    """Give a dataclass a short `repr`, and a table for notebooks. Fields that hold nothing are left out."""
    for name, method in (("__repr__", _short_repr), ("_repr_html_", _fields_as_html)):
        setattr(kind, name, method)
    return kind


class Rows(list[T]):
    """A list of results, which a notebook shows as one table."""

    def __repr__(self) -> str:
        return "[" + ",\n ".join([*map(repr, self[:3]), *[f"... {len(self) - 3} more"] * (len(self) > 3)]) + "]"

    def _repr_html_(self) -> str:
        return _cell(list(self))


def html_table(titles: Sequence[str], rows: Iterable[Sequence[object]], count: int, caption: str = "") -> str:
    """The first few of `count` rows. Whatever is in the cells stays text."""
    head = "<tr>" + "".join(f"<th>{_escaped(title)}</th>" for title in titles) + "</tr>" if titles else ""
    listed = list(islice(rows, _ROWS))
    digits = digits_to_tell_apart(cell for row in listed for cell in row if isinstance(cell, Fraction))
    body = [
        "<tr>" + "".join(f'<td style="text-align:left">{_cell(cell, digits)}</td>' for cell in row) + "</tr>"
        for row in listed
    ]
    more = f'<tr><td colspan="{max(2, len(titles))}">... and {count - _ROWS:,} more</td></tr>' if count > _ROWS else ""
    return f"<table>{f'<caption>{_escaped(caption)}</caption>' * bool(caption)}{head}{''.join(body)}{more}</table>"


def _filled(result: Any) -> dict[str, Any]:
    values = {field.name: getattr(result, field.name) for field in fields(result) if field.metadata.get("shown", True)}
    return {
        name: value for name, value in values.items() if value is not None and (not isinstance(value, Sized) or value)
    }


def _brief(value: Any) -> str:
    if isinstance(value, Fraction):
        return brief(value)
    if isinstance(value, str):
        return repr(value if len(value) <= 53 else value[:50] + "...")
    if isinstance(value, list | Mapping):
        text = f"[{', '.join(map(_brief, value[:9]))}]" if isinstance(value, list) else ""
        return text if text and len(value) < 9 and len(text) <= 60 else f"<{len(value):,} items>"
    return repr(value) if len(repr(value)) <= 70 else "..."


def _short_repr(result: Any) -> str:
    parts: list[str] = []
    for name, value in _filled(result).items():
        text = _brief(value)
        if sum(map(len, parts)) + len(text) > _REPR_LENGTH - 50:
            parts.append("...")
            break
        parts.append(f"{name}={text}")
    return f"{type(result).__name__}({', '.join(parts)})"


def _fields_as_html(result: Any) -> str:
    rows = [(name.replace("_", " "), value) for name, value in _filled(result).items()]
    return "".join(
        html_table((), rows[at : at + _ROWS], 0, type(result).__name__ * (not at)) for at in range(0, len(rows), _ROWS)
    )


def _cell(value: Any, digits: int = 7) -> str:
    if isinstance(value, Fraction):
        return short_number(value, digits)
    if isinstance(value, Mapping):  # penalties
        return html_table(("from", "to", "extra"), ((*edge, extra) for edge, extra in value.items()), len(value))
    if isinstance(value, list) and value and is_dataclass(value[0]):
        titles = list(dict.fromkeys(name for item in value[:_ROWS] for name in _filled(item)))
        return html_table(titles, ([getattr(item, name) for name in titles] for item in value), len(value))
    if isinstance(value, list):
        return ", ".join(_escaped(item) for item in value[:_ITEMS]) + f", ... ({len(value):,})" * (len(value) > _ITEMS)
    if is_dataclass(value):
        return html_table((), _filled(value).items(), 0)
    return "<br>".join(map(_escaped, value.split("\n"))) if isinstance(value, str) else _escaped(value)


def _escaped(value: object) -> str:
    from html import escape

    text = "" if value is None else printable(value)
    return escape(text if len(text) <= 400 else text[:400] + "...").replace("$", "<span>$</span>")  # $ would start TeX
