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
from reduction.runtime.errors import InputError, check_choice, quoted

ARROWS = ("written", "drawn")
_UNCLEAR = {"none": "no arrowhead", "both": "an arrowhead at each end"}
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
        edges = _directed(_visible(edges, warnings), arrows)
    return replace(rows, edges=edges, nodes=_real_nodes(rows.nodes, edges))


def _visible(edges: Sequence[EdgeRow], warnings: list[str]) -> list[EdgeRow]:
    if hidden := [edge for edge in interruptible(edges) if is_invisible(edge.attributes)]:
        warnings.append(f"left out {len(hidden):,} invisible edge(s), such as {hidden[0].text()}")
    return [edge for edge in interruptible(edges) if not is_invisible(edge.attributes)]


def _directed(edges: list[EdgeRow], arrows: str | None) -> list[EdgeRow]:
    """Return each edge in the direction that `arrows` picks. Refuse one whose direction that leaves open."""
    written = graph_option("arrows", "written")
    for edge in interruptible(edges) if arrows != "written" else ():
        drawn = _arrow_of(edge)
        if drawn in _UNCLEAR:
            raise InputError(
                f"{edge.text()} has {_UNCLEAR[drawn]}, so it may be undirected; give it one arrowhead, or read it "
                f"in that direction with {written}"
            )
        if drawn == "back" and arrows is None:
            raise InputError(
                f"the arrow of {edge.text()} is drawn backward; keep that direction with {written}, or turn it round "
                f"with {graph_option('arrows', 'drawn')}"
            )
    if arrows == "drawn":
        return [edge.turned() if _arrow_of(edge) == "back" else edge for edge in interruptible(edges)]
    return edges


def _arrow_of(edge: EdgeRow) -> str:
    return str(edge.attributes.get("dir") or "").strip().lower()


def _real_nodes(nodes: Sequence[NodeRow], edges: Sequence[EdgeRow]) -> Sequence[NodeRow]:
    """Leave out groups, and invisible nodes at which no edge ends. Refuse an edge that ends at a group."""
    groups = {node.id for node in interruptible(nodes) if str(node.attributes.get("isGroup")) == "1"}
    scenery = groups | {node.id for node in interruptible(nodes) if node.attributes and is_invisible(node.attributes)}
    if not scenery:
        return nodes
    used = {end for edge in interruptible(edges) for end in edge[:2]}
    if group := next((node for node in nodes if node.id in groups and node.id in used), None):
        name = quoted(group.attributes.get("label", group.id))
        raise InputError(f"an edge touches the group {name}, and could mean any node in it; draw it to that node")
    return [node for node in nodes if node.id in used or node.id not in scenery]
