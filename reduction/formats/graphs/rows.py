"""What a reader makes of a graph file: rows of nodes and edges with their attributes, and no judgement on them.

`rules.py` turns rows into a task graph, in the same way for every format.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple, TypeVar

from reduction.model.task_graph import Node
from reduction.model.topology import edge_text
from reduction.runtime.errors import InputError, quoted

Attributes = Mapping[str, object]
T = TypeVar("T")

MAX_NESTING = 64

TWICE: Final = object()
"""The value of an attribute that is given twice. That is an error only if the attribute is used."""

FORMATS_READ = (
    "The formats that are read are node-link JSON, GraphML, GML, DOT, a table with the columns source, target and "
    "cost, and an edge list with the lines `source target cost`."
)

_END_NAMES = (("source", "target"), ("from", "to"), ("source", "to"), ("from", "target"))


class NodeRow(NamedTuple):
    id: Node
    attributes: Attributes


class EdgeRow(NamedTuple):
    source: Node
    target: Node
    attributes: Attributes
    line: int | None = None

    def text(self) -> str:
        return edge_text(self.source, self.target)

    def place(self) -> str:
        """Say where the edge stands, for a message."""
        return self.text() if self.line is None else f"line {self.line}"

    def turned(self) -> "EdgeRow":
        return self._replace(source=self.target, target=self.source)


@dataclass(frozen=True)
class GraphRows:
    """A file's edges and nodes. `delimiter` is set for a table, whose numbers may have decimal commas."""

    edges: Sequence[EdgeRow]
    nodes: Sequence[NodeRow] = ()
    attributes: Attributes = field(default_factory=dict)
    delimiter: str | None = None


def gather(pairs: Iterable[tuple[str, object]]) -> dict[str, object]:
    """Make attributes of names and values. A name that repeats gets the value TWICE."""
    attributes: dict[str, object] = {}
    for name, value in pairs:
        attributes[name] = TWICE if name in attributes else value
    return attributes


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def with_labels(attributes: dict[str, object], drawn: Iterable[str]) -> dict[str, object]:
    """Add the labels that a tool keeps among its drawing instructions. A second one becomes Graphviz's `xlabel`."""
    labels = [label for label in (attributes.get("label"), *drawn) if not is_blank(label)]
    return attributes | dict(zip(("label", "xlabel"), dict.fromkeys(labels)))


def spellings(names: Iterable[T], wanted: str) -> list[T]:
    """List the names that spell `wanted` in any letter case, with an exact match first."""
    found = [name for name in names if str(name).strip().casefold() == wanted.strip().casefold()]
    return sorted(found, key=lambda name: name != wanted)


def value_of(attributes: Attributes, name: str) -> object:
    """Return the attribute of that name in any letter case, or None."""
    value = next((attributes[spelling] for spelling in spellings(attributes, name)), None)
    if value is TWICE:
        raise InputError(f"{quoted(name)} is given twice; keep one")
    return value


def end_names(names: Iterable[str]) -> tuple[str, str] | None:
    """Return the names of the two columns, or keys, that hold an edge's ends, or None."""
    names = list(names)
    for source, target in _END_NAMES:
        if (tails := spellings(names, source)) and (heads := spellings(names, target)):
            return tails[0], heads[0]
    return None
