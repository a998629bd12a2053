"""Graphviz's parser, as `dot_language.py` runs it in a child process. This file imports nothing of Pathfence."""

import os
import tempfile
from typing import Any

import pygraphviz


class Graphviz:
    def parse(self, text: str) -> tuple[str, Any]:
        """Return what Graphviz complains of, and the graph's attributes, nodes and edges, or None if it gives up."""
        error_stream = os.dup(2)
        with tempfile.TemporaryFile() as complaints:
            os.dup2(complaints.fileno(), 2)  # Graphviz prints them, and raises only for some
            try:
                graph = pygraphviz.AGraph(string=text)
            except pygraphviz.DotError:
                graph = None
            finally:
                os.dup2(error_stream, 2)
            complaints.seek(0)
            said = complaints.read().decode(errors="replace")
        if graph is None:
            return said, None
        nodes = [(str(node), _attributes(node)) for node in graph.nodes()]
        edges = [(str(edge[0]), str(edge[1]), _attributes(edge)) for edge in graph.edges()]
        return said, (dict(graph.graph_attr), nodes, edges)


def _attributes(item: Any) -> dict[str, str]:
    return {name: value for name, value in item.attr.to_dict().items() if value}
