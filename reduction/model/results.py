"""What all results share: how they act as a condition, and how they show as JSON, at a prompt and in a notebook."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import Field, dataclass, field, fields, is_dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar, dataclass_transform

from reduction.model.numbers import brief, digits_to_tell_apart, fraction_text, short_number
from reduction.runtime.errors import Undecided, printable

T = TypeVar("T")

_REPR_LENGTH = 200
_ROWS = 20
_ITEMS = 12


def json_name(name: object) -> str | int:
    """Return a node's name for JSON: an integer stays an integer, and anything else is written as it prints."""
    return name if type(name) is int else str(name)


def _edge(edge: Any) -> dict[str, str | int]:
    return {"source": json_name(edge[0]), "target": json_name(edge[1])}


# Metadata for a result's field. These say whether it has a key in JSON:
NOT_JSON = {"json": False}
HIDDEN = {"json": False, "shown": False}  # nor is it in `repr` or a notebook
FLAT = {"flat": True}  # its own keys stand beside the others
UNLESS_DEFAULT = {"omit default": True}  # the key is there only if it says something
# And these say how its value is written, unless that is None:
NODE = {"write": json_name}
NODES = {"write": lambda nodes: list(map(json_name, nodes))}
EDGES = {"write": lambda edges: list(map(_edge, edges))}
AS_TEXT = {"write": str}
AS_IT_IS = {"write": lambda value: value}


def only_if(switch: str) -> dict[str, str]:
    """Return the metadata for a field that has a key in JSON only if the result's field `switch` is true."""
    return {"only if": switch}


@dataclass_transform(field_specifiers=(field,), frozen_default=True, kw_only_default=True)
def public_result(kind: type[T]) -> type[T]:
    """Make a frozen dataclass that takes only keywords, with a short `repr`, and a table for notebooks.

    One that gives a verdict also defines `__bool__`, through `decided`, so that `assert result` means what it says.
    """
    result: Any = kind
    result.__repr__ = _short_repr
    result._repr_html_ = _fields_as_html
    return dataclass(frozen=True, repr=False, kw_only=True)(kind)


def decided(answer: bool | None, why_not: str | None) -> bool:
    """Return a result's yes or no, for use as a condition. If it has neither, raise Undecided and say why not."""
    if answer is None:
        raise Undecided(f"the result is neither true nor false: {why_not or 'it is undecided'}")
    return answer


class Rows(list[T]):
    """A list of results, which a notebook shows as one table."""

    def __bool__(self) -> bool:
        """Say whether there are rows, and each is true. A false row outranks an undecided one, as in exit codes."""
        undecided = []
        for row in self:
            try:
                if not row:
                    return False
            except Undecided as limit:
                undecided.append(limit)
        if undecided:
            raise undecided[0]
        return len(self) > 0

    def __repr__(self) -> str:
        return (
            "[" + ",\n ".join([*map(repr, self[:3]), *([f"... {len(self) - 3} more"] if len(self) > 3 else [])]) + "]"
        )

    def _repr_html_(self) -> str:
        return _cell(list(self))


_painters: list[Callable[[Any], str | None]] = []


def set_notebook_painter(painter: Callable[[Any], str | None]) -> None:
    """Say which function draws graphs and gadgets for a notebook. It lies far above them, so the API hands it in."""
    _painters[:] = [painter]


def as_svg(subject: object) -> str | None:
    """Return a graph or a gadget as SVG for a notebook, or None if there is no picture of it."""
    return _painters[0](subject) if _painters else None


def html_table(titles: Sequence[str], rows: Iterable[Sequence[object]], count: int, caption: str = "") -> str:
    """Write the first few of `count` rows as an HTML table. Whatever is in the cells stays text."""
    head = "<tr>" + "".join(f"<th>{_escaped(title)}</th>" for title in titles) + "</tr>" if titles else ""
    listed = list(islice(rows, _ROWS))
    digits = digits_to_tell_apart(cell for row in listed for cell in row if isinstance(cell, Fraction))
    body = [
        "<tr>" + "".join(f'<td style="text-align:left">{_cell(cell, digits)}</td>' for cell in row) + "</tr>"
        for row in listed
    ]
    more = f'<tr><td colspan="{max(2, len(titles))}">... and {count - _ROWS:,} more</td></tr>' if count > _ROWS else ""
    title = f"<caption>{_escaped(caption)}</caption>" if caption else ""
    return f"<table>{title}{head}{''.join(body)}{more}</table>"


def _filled(result: Any) -> dict[str, Any]:
    values = {one.name: getattr(result, one.name) for one in fields(result) if one.metadata.get("shown", True)}
    return {
        name: value for name, value in values.items() if value is not None and (not isinstance(value, Sized) or value)
    }


def _brief(value: Any) -> str:
    """Write a field's value for `repr`, cut short if it is long."""
    if isinstance(value, Fraction):
        return brief(value)
    if isinstance(value, str):
        return repr(value if len(value) <= 53 else value[:50] + "...")
    if isinstance(value, list | Mapping):
        text = f"[{', '.join(map(_brief, value[:9]))}]" if isinstance(value, list) else ""
        return text if text and len(value) < 9 and len(text) <= 60 else f"<{len(value):,} items>"
    return repr(value) if len(repr(value)) <= 70 else "..."


def _short_repr(result: Any) -> str:
    """Write a result on one short line, with only the fields that say something."""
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
        html_table((), rows[at : at + _ROWS], 0, "" if at else type(result).__name__)
        for at in range(0, len(rows), _ROWS)
    )


def _cell(value: Any, digits: int = 7) -> str:
    """Write a value as HTML for a notebook. Results and mappings inside it become tables."""
    if isinstance(value, Fraction):
        return short_number(value, digits)
    if isinstance(value, Mapping) and isinstance(next(iter(value), None), str):
        return html_table((), value.items(), 0)
    if isinstance(value, Mapping):  # penalties
        return html_table(("from", "to", "extra"), ((*edge, extra) for edge, extra in value.items()), len(value))
    if isinstance(value, list) and value and is_dataclass(value[0]):
        titles = list(dict.fromkeys(name for item in value[:_ROWS] for name in _filled(item)))
        return html_table(titles, ([getattr(item, name) for name in titles] for item in value), len(value))
    if isinstance(value, list):
        return ", ".join(_escaped(item) for item in value[:_ITEMS]) + (
            f", ... ({len(value):,})" if len(value) > _ITEMS else ""
        )
    if is_dataclass(value):
        return html_table((), _filled(value).items(), 0)
    return "<br/>".join(map(_escaped, value.split("\n"))) if isinstance(value, str) else _escaped(value)


def _escaped(value: object) -> str:
    from html import escape

    text = "" if value is None else printable(value)
    return escape(text if len(text) <= 400 else text[:400] + "...").replace("$", "<span>$</span>")  # $ would start TeX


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
    data: dict[str, object] = {}
    for one in fields(value):
        member = getattr(value, one.name)
        if "flat" in one.metadata:
            data |= to_json(member)
        elif has_json_key(value, one):
            data[one.name] = None if member is None else one.metadata.get("write", to_json)(member)
    return data


def has_json_key(result: object, one: Field[Any]) -> bool:
    """Say whether this field of the result is written to JSON."""
    if "only if" in one.metadata:
        return bool(getattr(result, one.metadata["only if"]))
    if "omit default" in one.metadata:
        return bool(getattr(result, one.name) != one.default)
    return bool(one.metadata.get("json", True))
