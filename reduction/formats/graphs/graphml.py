"""Graphs as GraphML.

networkx's reader turns decimals into floats, ignores defaults and merges repeated edges, so this uses expat.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from html import escape
from xml.parsers import expat

from reduction.formats.graphs.drawing import direction, yed_label
from reduction.formats.graphs.rows import FORMATS_READ, MAX_NESTING, EdgeRow, GraphRows, NodeRow, gather, with_labels
from reduction.formats.graphs.rules import header
from reduction.model.numbers import fraction_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import InputError, quoted

_CHUNK = 1 << 20
_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_STRUCTURE = {"id", "source", "target", "directed", "sourceport", "targetport", "edgedefault"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(text: str) -> GraphRows:
    reader = _Reader()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.buffer_size = _CHUNK
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.characters
    parser.EntityDeclHandler = _refuse_entity
    try:
        for start in range(len(text) - len(text.lstrip()), len(text), _CHUNK):
            checkpoint()
            parser.Parse(text[start : start + _CHUNK], start + _CHUNK >= len(text))
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno}: not valid XML: {expat.ErrorString(error.code)}") from None
    except InputError as error:
        raise InputError(f"line {parser.CurrentLineNumber}: {error}") from None
    return GraphRows(reader.edges, reader.nodes, reader.graph)


def render(graph: TaskGraph) -> Iterator[str]:
    name = {node: _escaped(node) for node in graph.names}
    cost_text = cache(fraction_text)
    attributes = header(graph)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key in attributes:
        kind = "int" if key == "version" else "string"
        yield f'  <key id="{key}" for="graph" attr.name="{key}" attr.type="{kind}"/>\n'
    yield '  <key id="cost" for="edge" attr.name="cost" attr.type="string"/>\n  <graph edgedefault="directed">\n'
    for key, value in attributes.items():
        yield f'    <data key="{key}">{_escaped(value)}</data>\n'
    for node in graph.nodes():
        yield f'    <node id="{name[node]}"/>\n'
    for source, target, cost in graph.edges():
        data = f'<data key="cost">{cost_text(cost)}</data>'
        yield f'    <edge source="{name[source]}" target="{name[target]}">{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _escaped(value: object) -> str:
    if _NOT_XML.search(str(value)):
        raise InputError(f"XML cannot hold the name {quoted(value)}; write JSON instead")
    return re.sub("[\t\n\r]", lambda space: f"&#{ord(space[0])};", escape(str(value)))


def _refuse_entity(*_: object) -> None:
    raise InputError("XML entities are not supported; write their text out")


@dataclass(slots=True)
class _Element:
    """An open element. `tag` is empty for markup that is not GraphML's. `data` pairs its keys' names with values."""

    tag: str
    attributes: dict[str, str]
    data: list[tuple[str, object]] = field(default_factory=list)
    text: str = ""  # its own, without that of the elements inside it
    labels: list[str] = field(default_factory=list)  # those among a drawing tool's markup

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"<{self.tag}> lacks its {name!r}")
        return self.attributes[name]


class _Reader:
    """Collects a GraphML document from expat's events."""

    def __init__(self) -> None:
        self.open: list[_Element] = []
        self.namespace = ""
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, object]] = {"graph": {}, "node": {}, "edge": {}}
        self.directed: list[bool] = []  # the default of each open graph
        self.graph: dict[str, object] = {}
        self.nodes: list[NodeRow] = []
        self.edges: list[EdgeRow] = []
        self.has_graph = False

    def start(self, qualified: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = qualified.rpartition(" ")
        if not self.open:
            if tag != "graphml":
                raise InputError(f"not GraphML: the document is {quoted(tag)}. {FORMATS_READ}")
            self.namespace = namespace
        if len(self.open) >= MAX_NESTING:
            raise InputError(f"the XML is nested deeper than the limit of {MAX_NESTING} levels")
        # Drawing tools keep markup of their own inside <data>, and other namespaces may appear anywhere.
        inside_other = self.open and self.open[-1].tag in ("data", "default", "")
        if inside_other or namespace not in (self.namespace, _NAMESPACE, ""):
            tag = ""
        if inside_other and self.open[-1].text:
            self.open[-1].text += " "  # so that 1<br/>2 is not 12
        self.open.append(element := _Element(tag, attributes))
        if tag == "hyperedge" or (tag == "graph" and self.has_graph and not self.directed):
            raise InputError("hyperedges and several graphs in one file are not supported")
        if tag == "graph":
            if self.directed:  # a nested graph only boxes its nodes in
                self.open[-2].data.append(("isGroup", 1))
            self.directed.append(attributes.get("edgedefault") != "undirected")
            self.has_graph = True
        elif tag == "key":
            key = element.required("id")
            self.key_names[key] = attributes.get("attr.name", key)

    def characters(self, text: str) -> None:
        if self.open[-1].tag in ("data", "default", ""):
            self.open[-1].text += text

    def end(self, qualified: str) -> None:
        element = self.open.pop()
        parent = self.open[-1] if self.open else element
        if not element.tag:
            self._note_drawing(qualified.rpartition(" ")[2], element)
        elif element.tag == "default" and parent.tag == "key":
            for domain, defaults in self.defaults.items():
                if parent.attributes.get("for", "all") in (domain, "all"):
                    defaults[self.key_names[parent.attributes["id"]]] = element.text
        elif element.tag == "data":
            key = element.required("key")
            parent.data.append((self.key_names.get(key, key), element.text))
        elif element.tag in self.defaults:
            self._add_row(element)

    def _note_drawing(self, tag: str, markup: _Element) -> None:
        """Give the node or edge around yEd's markup its label, its arrowheads, or its lack of a line."""
        owner = next((element for element in reversed(self.open) if element.tag in self.defaults), markup)
        if tag in ("NodeLabel", "EdgeLabel", "Label.Text"):
            owner.labels.append(yed_label(markup.text))
        elif tag == "Arrows":
            heads = markup.attributes.get("source", "none") != "none", markup.attributes.get("target") != "none"
            if direction(*heads) != "forward":
                owner.attributes["dir"] = direction(*heads)
        elif tag == "LineStyle" and markup.attributes.get("hasColor") == "false":
            owner.attributes["style"] = "invis"

    def _add_row(self, element: _Element) -> None:
        # Some tools write a weight as an attribute of the element itself.
        inline = {name: value for name, value in element.attributes.items() if name not in _STRUCTURE}
        data = self.defaults[element.tag] | inline | gather(element.data)
        if element.labels:
            data = with_labels(data, element.labels)
        if element.tag == "graph":
            self.directed.pop()
            self.graph = data  # the outermost ends last
        elif element.tag == "node":
            self.nodes.append(NodeRow(element.required("id"), data))
        else:
            by_default = "true" if self.directed and self.directed[-1] else "false"
            if element.attributes.get("directed", by_default) not in ("true", "1"):
                data["directed"] = False
            self.edges.append(EdgeRow(element.required("source"), element.required("target"), data))
