"""Graph files of any format. Reading goes by the content, and writing by the file's ending."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from cnf import dimacs
from cnf.files import CNF_ENDING
from cnf.formula import Formula
from cnf.text import decode
from reduction.formats import graphml, node_link, smtlib, table
from reduction.formats.digraph import GraphInput, as_task_graph
from reduction.formats.draft import Overrides
from reduction.formats.files import FilePath, about, ending, read_data, write_text
from reduction.model.clock import checkpoint, time_limit
from reduction.model.errors import InputError
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import Number

Renderer = Callable[[TaskGraph], Iterator[str]]

RENDERERS: dict[str, Renderer] = {
    "json": node_link.render,
    "graphml": graphml.render,
    "csv": table.render,
    "smt2": smtlib.render,
}
_JSON_AFTER_A_LINE = re.compile(r'.*\n\s*{\s*"')
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
# Comments, and then a header or a clause.
_DIMACS = re.compile(r"(?:\s*+c.*+)*+\s*+(?:p\s+cnf\s|(?:-?[0-9]+[ \t]+)++0\s)", re.IGNORECASE)


def read_graph(
    path: FilePath,
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
) -> TaskGraph:
    """Read JSON, GraphML or CSV, or standard input for `-`. The keyword arguments override the file."""
    with about(path):
        return _parse_graph(read_data(path), Overrides(beta, reward, source, target))


def read_formula_or_graph(path: FilePath, overrides: Overrides) -> Formula | TaskGraph:
    """A formula if the file's ending or its first lines say so, else a graph."""
    with about(path):
        data = read_data(path)
        if CNF_ENDING.search(os.fspath(path)) or _DIMACS.match(decode(data)[0]):
            if overrides.source is not None or overrides.target is not None:
                raise InputError("this is a formula, and its gadget leads from s to t; leave out --source and --target")
            return dimacs.parse(data)
        return _parse_graph(data, overrides)


def _parse_graph(data: bytes, overrides: Overrides) -> TaskGraph:
    with time_limit(None):
        checkpoint("reading the graph")
        text, legacy = decode(data)
        if legacy and (declared := _DECLARED_ENCODING.match(data)):
            with suppress(LookupError, ValueError):
                text = data.decode(declared[1].decode())
        opening = re.search(r"\S", text)
        if opening is None:
            raise InputError("the file is empty")
        if opening[0] in "{[" or _JSON_AFTER_A_LINE.match(text):  # JSON's own error then names that line
            return node_link.parse(text).build(overrides)
        if opening[0] == "<":
            return graphml.parse(text).build(overrides)
        if _DIMACS.match(text):
            raise InputError("this is a formula, not a graph; make one of it with `pathfence reduce`")
        return table.parse(text, legacy).build(overrides)


def renderer_for(path: FilePath) -> Renderer:
    if ending(path) not in RENDERERS:
        raise InputError(f"{path}: the ending must be one of {', '.join('.' + name for name in RENDERERS)}")
    return RENDERERS[ending(path)]


def write_graph(graph: GraphInput, path: FilePath) -> None:
    """Write `.json`, `.graphml`, `.csv` (edges only) or `.smt2` (the question at the graph's reward)."""
    checkpoint("writing the graph")
    write_text(path, renderer_for(path)(as_task_graph(graph)))
