"""Graphs as GraphML.

networkx's reader turns decimals into floats, ignores defaults and merges repeated edges, so this uses expat.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from html import escape
from xml.parsers import expat

from reduction.formats.graph_rows import EdgeRow, GraphRows, NodeRow, gather
from reduction.formats.graph_rules import header
from reduction.formats.json_data import MAX_NESTING
from reduction.model.numbers import fraction_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import checkpoint

_CHUNK = 1 << 20
_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(text: str) -> GraphRows:
    reader = _Reader()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text, parser.buffer_size = True, _CHUNK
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
    return GraphRows(reader.edges, reader.nodes, reader.graph, warnings=reader.warnings[:1])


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
        self.directed: bool | None = None
        self.drawn_label: str | None = None
        self.graph: dict[str, object] = {}
        self.nodes: list[NodeRow] = []
        self.edges: list[EdgeRow] = []
        self.warnings: list[str] = []

    def start(self, qualified: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = qualified.rpartition(" ")
        if not self.open:
            if tag != "graphml":
                raise InputError(f"not GraphML: the document is {quoted(tag)}")
            self.namespace = namespace
        if len(self.open) >= MAX_NESTING:
            raise InputError(f"the XML is nested deeper than the limit of {MAX_NESTING} levels")
        if tag == "Arrows" and attributes.get("target") == "none":
            self.warnings.append("an edge is drawn with no arrowhead at its target; it was read from source to target")
        # Drawing tools keep markup of their own inside <data>, and other namespaces may appear anywhere.
        inside_other = self.open and self.open[-1].tag in ("data", "default", "")
        if inside_other or namespace not in (self.namespace, _NAMESPACE, ""):
            tag = ""
        if inside_other and self.open[-1].text:
            self.open[-1].text += " "  # so that 1<br/>2 is not 12
        self.open.append(element := _Element(tag, attributes))
        if tag == "hyperedge" or (tag == "graph" and self.directed is not None):
            raise InputError("hyperedges, nested graphs and several graphs in one file are not supported")
        if tag == "graph":
            self.directed = attributes.get("edgedefault") != "undirected"
        elif tag == "key":
            key = element.required("id")
            self.key_names[key] = attributes.get("attr.name", key)

    def characters(self, text: str) -> None:
        if self.open[-1].tag in ("data", "default", ""):
            self.open[-1].text += text

    def end(self, qualified: str) -> None:
        element = self.open.pop()
        parent = self.open[-1] if self.open else element
        if not element.tag and qualified.endswith((" NodeLabel", " EdgeLabel", " Label.Text")):  # yEd's
            self.drawn_label = self.drawn_label or element.text.strip()
        elif element.tag == "default" and parent.tag == "key":
            for domain, defaults in self.defaults.items():
                if parent.attributes.get("for", "all") in (domain, "all"):
                    defaults[self.key_names[parent.attributes["id"]]] = element.text
        elif element.tag == "data":
            key = element.required("key")
            parent.data.append((self.key_names.get(key, key), element.text))
        elif element.tag in self.defaults:
            self._add_row(element)

    def _add_row(self, element: _Element) -> None:
        data = self.defaults[element.tag] | gather(element.data)
        if self.drawn_label and not str(data.get("label", "")).strip():
            data["label"] = self.drawn_label
        self.drawn_label = None
        if element.tag == "graph":
            self.graph = data
        elif element.tag == "node":
            self.nodes.append(NodeRow(element.required("id"), data))
        else:
            if element.attributes.get("directed", "true" if self.directed else "false") not in ("true", "1"):
                data["directed"] = False
            self.edges.append(EdgeRow(element.required("source"), element.required("target"), data))
