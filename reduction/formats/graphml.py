"""Graphs as GraphML.

networkx's reader turns decimals into floats, ignores defaults and merges repeated edges, so this uses expat.
"""

import re
from collections.abc import Iterator
from functools import cache
from html import escape
from xml.parsers import expat

from reduction.formats.draft import UNDIRECTED, Draft, cost_in, header
from reduction.formats.json_data import MAX_NESTING
from reduction.model.errors import InputError, quoted
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import fraction_text

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(text: str) -> Draft:
    reader = _Reader()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text.append
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno}: not valid XML: {expat.ErrorString(error.code)}") from None
    except InputError as error:
        raise InputError(f"line {parser.CurrentLineNumber}: {error}") from None
    return Draft(reader.edges, reader.nodes, reader.defaults["graph"] | reader.graph_data)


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


class _Reader:
    """Collects a GraphML document from expat's events."""

    def __init__(self) -> None:
        self.open: list[tuple[str, dict[str, str]]] = []
        self.text: list[str] = []
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "edge": {}}
        self.graph_data: dict[str, str] = {}
        self.edge_data: dict[str, str] = {}
        self.directed: bool | None = None
        self.nodes: list[Node] = []
        self.edges: list[tuple[Node, Node, object]] = []

    def start(self, qualified: str, attributes: dict[str, str]) -> None:
        tag = qualified.rpartition(" ")[2]
        if not self.open and tag != "graphml":
            raise InputError(f"not GraphML: the document is {quoted(tag)}")
        if len(self.open) >= MAX_NESTING:
            raise InputError(f"the XML is nested deeper than the limit of {MAX_NESTING} levels")
        parent = self.open[-1][0] if self.open else ""
        # Drawing tools keep markup of their own inside <data>.
        tag = "foreign" if parent in ("data", "default", "foreign") else tag
        self.open.append((tag, attributes))
        self.text.clear()
        if tag == "hyperedge" or (tag == "graph" and self.directed is not None):
            raise InputError("hyperedges, nested graphs and several graphs in one file are not supported")
        if tag == "graph":
            self.directed = attributes.get("edgedefault") != "undirected"
        elif tag == "key":
            identifier = self._required("id")
            self.key_names[identifier] = attributes.get("attr.name", identifier).lower()
        elif tag == "node":
            self.nodes.append(self._required("id"))
        elif tag == "edge":
            self.edge_data = {}
            if attributes.get("directed", "true" if self.directed else "false") not in ("true", "1"):
                raise InputError(UNDIRECTED)

    def end(self, _: str) -> None:
        tag = self.open[-1][0]
        parent, parent_attributes = self.open[-2] if len(self.open) > 1 else ("", {})
        if tag == "edge":
            cost = cost_in(self.defaults["edge"] | self.edge_data)
            self.edges.append((self._required("source"), self._required("target"), cost))
        elif tag == "default" and parent == "key":
            for domain, defaults in self.defaults.items():
                if parent_attributes.get("for", "all") in (domain, "all"):
                    defaults[self.key_names[parent_attributes["id"]]] = "".join(self.text)
        elif tag == "data" and parent in ("graph", "edge"):
            key = self._required("key")
            name, holder = self.key_names.get(key, key), self.graph_data if parent == "graph" else self.edge_data
            if name in holder:
                raise InputError(f"{quoted(name)} is given twice; keep one")
            holder[name] = "".join(self.text)
        self.open.pop()

    def _required(self, name: str) -> str:
        tag, attributes = self.open[-1]
        if name not in attributes:
            raise InputError(f"<{tag}> lacks its {name!r}")
        return attributes[name]
