"""Users' names: when two are the same, which node one means, and how one is shown."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from reduction.runtime.errors import InputError, option, quoted, quoted_list, two_readings


def graph_option(name: str, value: str = "") -> str:
    """Name an option for reading a graph. Other functions take a graph's file too, but only two take these options."""
    return option(name, value, of="read_graph or from_networkx")


def comparable(name: str) -> str:
    """Remove from the name what cannot be seen: how accents are encoded, the kind of a space, and outer spaces."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()


class Meanings(NamedTuple):
    """The node that has this `name` as its id, if any, and the nodes that have it as their label."""

    name: str
    by_id: Hashable | None
    by_label: Sequence[Hashable]

    def node(self) -> Hashable | None:
        """Return the node with the id, or else the one with the label, or None."""
        if self.by_id is not None:
            return self.by_id
        if len(self.by_label) > 1:
            nodes = quoted_list(self.by_label)
            raise InputError(f"the nodes {nodes} are all named {quoted(self.name)}; give the id of the one meant")
        return self.by_label[0] if self.by_label else None


def resolve(names: Sequence[Meanings], options: Sequence[str], warnings: list[str]) -> list[Hashable]:
    """Return the nodes for names that were given together, each in one of these `options`, as a message names it.

    Ids come first. But whoever gives one node by its label means labels throughout, if all the names are labels.
    """
    by_labels = any(one.by_id is None for one in names) and all(len(one.by_label) == 1 for one in names)
    nodes = [one.by_label[0] if by_labels else one.node() for one in names]
    for one, node, given_as in zip(names, nodes, options):
        if node is None:
            raise InputError(f"the graph has no node {quoted(one.name)}")
        if one.by_id is not None and one.by_label and one.by_id not in one.by_label:
            as_id = "the node with that id"
            as_label = f"the node with that label, whose id is {quoted(one.by_label[0])}"
            doubt = f"{quoted(one.name)} is one node's id and another's label"
            readings = (as_label, as_id) if by_labels else (as_id, as_label)
            hint = "give every node by its id" if by_labels else f"give that id with {given_as}"
            warnings.append(two_readings(doubt, *readings, hint))
    return nodes
