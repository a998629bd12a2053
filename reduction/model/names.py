"""Users' names: when two are the same, which node one means, and how one is shown."""

import unicodedata
from collections.abc import Callable, Hashable, Sequence
from typing import Literal

from reduction.runtime.errors import InputError, option, quoted, quoted_list


def graph_option(name: str, value: str | Literal[True] = "") -> str:
    """Name an option for reading a graph. Other functions take a graph's file too, but only two take these options."""
    return option(name, value, of="read_graph or from_networkx")


def comparable(name: str) -> str:
    """Remove from the name what cannot be seen: how accents are encoded, the kind of a space, and outer spaces."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()


def node_meant(
    name: str, with_id: Callable[[str], Hashable | None], with_label: Callable[[str], Sequence[Hashable]]
) -> Hashable | None:
    """Return the node that has this id or label, or None. Refuse a name that could mean several.

    `id:2` and `label:2` say which is meant, unless a node has that very name.
    """
    by_id = with_id(name)
    by_label = with_label(name)
    kind, _, rest = name.partition(":")
    if by_id is None and not by_label and rest:
        by_id = with_id(rest) if kind == "id" else None
        by_label = with_label(rest) if kind == "label" else []
    if by_id is not None and by_label and by_id not in by_label:
        choices = f"{quoted(f'id:{name}')} or {quoted(f'label:{name}')}"
        raise InputError(f"{quoted(name)} is one node's id and another's label; name it as {choices}")
    if by_id is None and len(by_label) > 1:
        raise InputError(
            f"the nodes {quoted_list(by_label)} are all named {quoted(name)}; give the id of the one meant"
        )
    return next(iter(by_label), None) if by_id is None else by_id
