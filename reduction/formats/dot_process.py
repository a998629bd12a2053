"""The program that `dot_language.py` runs: a digraph's text after its opening brace in, JSON out."""

import json
import os
import sys
from typing import Any

import pygraphviz


def _attributes(item: Any) -> dict[str, str]:
    return {name: value for name, value in item.attr.to_dict().items() if value}


def main() -> None:
    body = sys.stdin.buffer.read().decode()
    graph = pygraphviz.AGraph(string="digraph {" + body)
    # Graphviz ignores whatever follows the closing brace. Inside one more pair of braces, that shows.
    os.close(2)
    try:
        if pygraphviz.AGraph(string="digraph {{" + body + "\n}").number_of_edges() != graph.number_of_edges():
            return
    except pygraphviz.DotError:
        return
    nodes = [(node, _attributes(node)) for node in graph.nodes()]
    edges = [(*edge, _attributes(edge)) for edge in graph.edges()]
    sys.stdout.write(json.dumps([dict(graph.graph_attr), nodes, edges]))


if __name__ == "__main__":
    main()
