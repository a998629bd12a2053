"""What a drawing tool stores beside the graph: invisible edges, arrowheads, groups and markup.

Each reader puts these in Graphviz's words: `style=invis`, and `dir=back`, `both` or `none`. A group has the attribute
`isGroup`, as in yEd. So the rules here hold for every format, and for a DiGraph that networkx read from DOT.
"""

import html
import re
from collections.abc import Sequence
from dataclasses import replace

from reduction.formats.graphs.rows import Attributes, EdgeRow, GraphRows, NodeRow
from reduction.model.names import graph_option
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import check_choice, quoted, two_readings

ARROWS = ("written", "drawn")
_FORMATTING = re.compile(r"</?(?:b|i|u|o|s|em|strong|span|font|html|body)\b[^<>]*>", re.IGNORECASE)
_BREAKS = re.compile(r"</?(?:br|hr|vr|p|div|center|table|tr|td|img|sub|sup)\b[^<>]*>", re.IGNORECASE)


def without_markup(label: str) -> str:
    r"""Return a label's text. A tag that parts the text becomes a line break, so that no two numbers are joined.

    >>> without_markup("<i>Draft</i><br/>week 1 &amp; 2")
    'Draft\nweek 1 & 2'
    """
    return html.unescape(_BREAKS.sub("\n", _FORMATTING.sub("", label))).strip()


def yed_label(label: str) -> str:
    """Return the text of a label from yEd, which takes it for HTML only if it begins so."""
    return without_markup(label) if label.lstrip().lower().startswith("<html>") else label.strip()


def direction(at_source: bool, at_target: bool) -> str:
    """Return the value of `dir` for an edge with an arrowhead at these ends."""
    if at_source:
        return "both" if at_target else "back"
    return "forward" if at_target else "none"


def is_invisible(attributes: Attributes) -> bool:
    return "style" in attributes and bool(re.search(r"\binvis(ible)?\b", str(attributes["style"])))


def without_drawing(rows: GraphRows, arrows: str | None, warnings: list[str]) -> GraphRows:
    """Leave out what is only drawing. With `arrows` "drawn", turn each edge whose arrow points backward."""
    if arrows is not None:
        check_choice("reading of arrows", arrows, ARROWS)
    edges = rows.edges
    if any("style" in edge.attributes or "dir" in edge.attributes for edge in interruptible(edges)):
        edges = _directed(_visible(edges, warnings), arrows, warnings)
    return replace(rows, edges=edges, nodes=_real_nodes(rows.nodes, edges, warnings))


def _visible(edges: Sequence[EdgeRow], warnings: list[str]) -> list[EdgeRow]:
    if hidden := [edge for edge in interruptible(edges) if is_invisible(edge.attributes)]:
        warnings.append(f"left out {len(hidden):,} invisible edge(s), such as {hidden[0].text()}")
    return [edge for edge in interruptible(edges) if not is_invisible(edge.attributes)]


def _directed(edges: list[EdgeRow], arrows: str | None, warnings: list[str]) -> list[EdgeRow]:
    def with_arrow(kind: str) -> list[EdgeRow]:
        return [edge for edge in interruptible(edges) if str(edge.attributes.get("dir")) == kind]

    for kind, heads in (("none", "no arrowhead"), ("both", "an arrowhead at each end")):
        if unclear := with_arrow(kind):
            doubt = f"{len(unclear):,} edge(s) have {heads}"
            hint = "draw the edge the other way"
            warnings.append(two_readings(doubt, unclear[0].text(), unclear[0].turned().text(), hint))
    if (backward := with_arrow("back")) and arrows is None:
        doubt = f"{len(backward):,} arrow(s) are drawn backward"
        first = backward[0]
        readings = f"{first.text()}, as it is written", f"{first.turned().text()}, as it is drawn"
        warnings.append(two_readings(doubt, *readings, f"give {graph_option('arrows', 'drawn')}"))
    if arrows == "drawn":
        return [edge.turned() if str(edge.attributes.get("dir")) == "back" else edge for edge in interruptible(edges)]
    return edges


def _real_nodes(nodes: Sequence[NodeRow], edges: Sequence[EdgeRow], warnings: list[str]) -> Sequence[NodeRow]:
    """Leave out groups and invisible nodes, unless an edge ends there."""
    groups = {node.id for node in interruptible(nodes) if str(node.attributes.get("isGroup")) == "1"}
    scenery = groups | {node.id for node in interruptible(nodes) if node.attributes and is_invisible(node.attributes)}
    if not scenery:
        return nodes
    used = {end for edge in interruptible(edges) for end in edge[:2]}
    if group := next((node for node in nodes if node.id in groups and node.id in used), None):
        doubt = f"an edge touches the group {quoted(group.attributes.get('label', group.id))}"
        warnings.append(two_readings(doubt, "a node of its own", "a node inside it", "draw the edge to that node"))
    return [node for node in nodes if node.id in used or node.id not in scenery]
