"""Which spellings are one node, and what each node is called. The rules hold for every format."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

from reduction.formats.graph_rows import TWICE, GraphRows, NodeRow, spellings
from reduction.model.names import Meanings, comparable, resolve
from reduction.model.task_graph import Node
from reduction.runtime.errors import InputError, quoted, two_readings
from reduction.runtime.time_limit import paced


class NodeNames:
    """`id_of` maps each spelling to the node's id, and `labels` an id to the name that the file keeps beside it.

    With `as_written`, for the files that Pathfence wrote, every spelling is a node of its own.
    """

    def __init__(self, rows: GraphRows, as_written: bool, warnings: list[str]) -> None:
        self._rows, self.warnings = rows, warnings
        ends = chain.from_iterable(edge[:2] for edge in paced(rows.edges))
        self.id_of: dict[Node, Node] = {name: name for name in chain((node.id for node in rows.nodes), ends)}
        if not as_written:
            self._join_twins(rows)
        self._all_labels = {self.id_of[node.id]: _labels(node) for node in paced(rows.nodes) if node.attributes}
        self.labels = {node: texts[0] for node, texts in self._all_labels.items() if texts and texts[0] != str(node)}

    def find(self, name: object) -> Node | None:
        """Return the node with that id, or else with that label, or None."""
        return self._meanings(name).node()

    def find_together(self, names: Sequence[object], options: Sequence[str]) -> list[Node]:
        """Return the nodes that the values of these options mean, and warn where one could mean another."""
        return resolve(list(map(self._meanings, names)), options, self.warnings)

    def _meanings(self, name: object) -> Meanings:
        text = str(tuple(name) if isinstance(name, list) else name)  # JSON has only lists
        wanted = comparable(text)
        alike = (node for printed, node in self._printed.items() if comparable(printed) == wanted)
        by_id = self._printed[text] if text in self._printed else next(alike, None)
        by_label = [node for node, labels in self._all_labels.items() if wanted in map(comparable, labels)]
        return Meanings(text, by_id, by_label)

    @cached_property
    def _printed(self) -> dict[str, Node]:
        return {str(name): node for name, node in paced(self.id_of.items())}

    def _join_twins(self, rows: GraphRows) -> None:
        """Make one node of names that look the same. Its id is the first spelling."""
        first: dict[str, str] = {}
        for name in paced([name for name in self.id_of if isinstance(name, str)]):
            self.id_of[name] = first.setdefault(comparable(name), name)
        if twin := next((node.id for node in rows.nodes if self.id_of[node.id] != node.id), None):
            self.warnings.append(f"{self.id_of[twin]!a} and {twin!a} look the same, and were read as one node")

    def check_letter_case(self, ends_are_stated: bool) -> None:
        """Warn of names that differ only in letter case. Refuse them if one could be taken for the source or target."""
        cases = defaultdict(list)
        for name, node in paced(self.id_of.items()):
            if isinstance(name, str) and name == node:
                cases[comparable(name).casefold()].append(name)
        all_twins = sorted(sorted(names) for names in cases.values() if len(names) > 1)
        if not all_twins:
            return
        tails, heads = ({self.id_of[edge[end]] for edge in self._rows.edges} for end in (0, 1))
        loose = {name for side in (tails - heads, heads - tails) if len(side) > 1 for name in side}
        twins = next((twins for twins in all_twins if not loose.isdisjoint(twins)), all_twins[0])
        pair = f"{quoted(twins[0])} and {quoted(twins[1])} differ only in letter case"
        if not loose.isdisjoint(twins) and not ends_are_stated:
            raise InputError(f"{pair}, and one is a loose end; spell them alike if they are one node")
        self.warnings.append(two_readings(pair, "different nodes", "one node", "spell them alike"))


def _labels(node: NodeRow) -> list[str]:
    """List the node's names for people. igraph and Cytoscape call that `name`; yEd, Gephi and networkx `label`."""
    values = (node.attributes[key] for name in ("name", "label") for key in spellings(node.attributes, name))
    texts = (
        re.sub(r"\s*\n\s*", " ", str(value).strip()) for value in values if value is not None and value is not TWICE
    )
    return list(filter(None, texts))
