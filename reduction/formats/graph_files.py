"""Graph files of any format. Reading goes by the content, and writing by the file's ending."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from cnf.dimacs import parse_dimacs
from cnf.folders import CNF_ENDING
from cnf.formula import Formula
from cnf.input_bytes import COMPRESSED, FilePath, InputFile, name_of
from cnf.text import decode, unfenced
from reduction.formats import csv_table, edge_list, graphml, node_link_json, smtlib
from reduction.formats.file_access import about, check_ending, ending, read_data, write_text
from reduction.formats.graph_rows import GraphRows
from reduction.formats.graph_rules import GraphOptions, build_graph
from reduction.formats.networkx_digraph import GraphInput, as_task_graph
from reduction.formats.not_a_graph import is_formula, refuse_matrix, refuse_other_formats
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError
from reduction.runtime.time_limit import checkpoint, time_limit

Renderer = Callable[[TaskGraph], Iterator[str]]

RENDERERS: dict[str, Renderer] = {
    "json": node_link_json.render,
    "graphml": graphml.render,
    "csv": csv_table.render,
    "smt2": smtlib.render,
}
_JSON_AFTER_A_LINE = re.compile(r'.*\n\s*{\s*"')
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
_EDGE_LIST_ENDING = re.compile(rf"\.(?:edgelist|edges|ncol){COMPRESSED}$", re.IGNORECASE)


def read_graph(
    path: InputFile,
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
    cost: str | None = None,
) -> TaskGraph:
    """Read JSON, GraphML, a table or an edge list, from a path, a file object or `-`.

    `cost` names the attribute that holds the costs. The other keyword arguments override the file.
    """
    return read_graph_with(path, GraphOptions(beta, reward, source, target, cost))


def read_graph_with(file: InputFile, options: GraphOptions) -> TaskGraph:
    with about(file), time_limit(None):
        return build_graph(_read_rows(read_data(file), name_of(file)), options)


def read_formula_or_graph(file: InputFile, options: GraphOptions) -> Formula | TaskGraph:
    """A formula if the file's ending or its first lines say so, else a graph."""
    with about(file), time_limit(None):
        data, name = read_data(file), name_of(file)
        if CNF_ENDING.search(name) or (not _EDGE_LIST_ENDING.search(name) and is_formula(decode(data)[0])):
            if (options.source, options.target, options.cost) != (None, None, None):
                raise InputError("this is a formula, not a graph; leave out --source, --target and --cost")
            return parse_dimacs(data, name)
        return build_graph(_read_rows(data, name), options)


def _read_rows(data: bytes, name: str) -> GraphRows:
    checkpoint("reading the graph")
    text, legacy = decode(data)
    if legacy and (declared := _DECLARED_ENCODING.match(data)):
        with suppress(LookupError, ValueError):
            text = data.decode(declared[1].decode())
    text = unfenced(text)
    opening = re.search(r"\S", text)
    if opening is None:
        raise InputError("the file is empty")
    refuse_other_formats(text)
    if opening[0] in "{[" or _JSON_AFTER_A_LINE.match(text):  # JSON's own error then names that line
        return node_link_json.parse(text)
    if opening[0] == "<":
        return graphml.parse(text)
    if header := csv_table.find_header(text):
        return csv_table.parse(text, header, legacy)
    named_so = bool(_EDGE_LIST_ENDING.search(name))
    if not named_so:
        refuse_matrix(text)
        if is_formula(text):
            raise InputError("this is a formula, not a graph; make one of it with `pathfence reduce`")
    return edge_list.parse(text, commas=named_so)


def renderer_for(path: FilePath) -> Renderer:
    check_ending(path, RENDERERS)
    return RENDERERS[ending(path)]


def write_graph(graph: GraphInput, path: FilePath) -> None:
    """Write `.json`, `.graphml`, `.csv` (edges only) or `.smt2` (the question at the graph's reward)."""
    checkpoint("writing the graph")
    write_text(path, renderer_for(path)(as_task_graph(graph)))
