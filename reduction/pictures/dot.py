"""A graph in Graphviz's DOT language, with exact fractions. Graphviz lays it out when it is rendered."""

import re
from collections.abc import Iterator

from reduction.model.numbers import fraction_text
from reduction.model.task_graph import Node, TaskGraph
from reduction.pictures.layout import Group, Layout
from reduction.pictures.scene import Overlay
from reduction.runtime.errors import printable


def render(graph: TaskGraph, layout: Layout, overlay: Overlay) -> Iterator[str]:
    """Write the graph with the overlay's marks. Of the layout it takes the groups and the dashes, and no places."""
    key = {node: f"n{number}" for number, node in enumerate(graph.nodes())}
    title = "\\n".join(_escaped(line) for line in overlay.title.split("\n"))
    yield f'digraph {{\n  graph [rankdir=LR, labelloc=t, label="{title}"];\n  node [shape=box, style=rounded];\n'
    visited = overlay.visited
    for node in key:
        marks = ', style="rounded,filled,bold", fillcolor="#ffd84d"' if node in visited else ""
        marks += ', peripheries=2, xlabel="gives up"' if node in overlay.gives_up else ""
        yield f'  {key[node]} [label="{_escaped(graph.label(node))}"{marks}];\n'
    yield from _clusters(layout.groups, key, "  ")
    for tail, head, cost in graph.edges():
        edge = (tail, head)
        label = fraction_text(cost)
        marks = (", style=dashed" if edge in layout.dashed else "") + (", penwidth=3" if edge in overlay.steps else "")
        if edge in overlay.removed:
            label = f"{label} (removed)"
            marks = ', style=dotted, color="#d62728", fontcolor="#d62728"'
        elif extra := overlay.penalties.get(edge):
            label = f"{label} + {fraction_text(extra)}"
            marks = f'{marks}, color="#d62728", fontcolor="#d62728"'
        yield f'  {key[tail]} -> {key[head]} [label="{label}"{marks}];\n'
    yield "}\n"


def _clusters(groups: list[Group], key: dict[Node, str], indent: str) -> Iterator[str]:
    """Write each outermost group as a cluster, with the groups inside it."""
    done: set[Node] = set()
    for group in sorted(groups, key=lambda group: -group.nesting):
        if group.nodes[0] not in done:
            done.update(members := set(group.nodes))
            yield f"{indent}subgraph cluster_{key[group.nodes[0]]}_{group.nesting} {{\n"
            yield f'{indent}  label="{group.caption}";\n'
            yield f"{indent}  {'; '.join(key[node] for node in group.nodes)};\n"
            inner = [other for other in groups if other.nesting < group.nesting and other.nodes[0] in members]
            yield from _clusters(inner, key, indent + "  ")
            yield f"{indent}}}\n"


def _escaped(text: str) -> str:
    """Escape backslashes, quotes, and entities such as &lt;, which mean something to Graphviz in a label."""
    return re.sub(r"&(?=#?\w+;)", "&amp;", printable(text).replace("\\", "\\\\").replace('"', '\\"'))
