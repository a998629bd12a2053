"""Reads a graph file of any format. Its content says which."""

import re
from contextlib import suppress

from cnf.dimacs import parse_dimacs
from cnf.folders import CNF_ENDING
from cnf.formula import Formula
from cnf.input_bytes import COMPRESSED, InputFile, name_of, unpack
from cnf.text import decode, unfenced
from reduction.formats import csv_table, dot_language, edge_list, gml, graphml, node_link_json
from reduction.formats.file_access import MAX_BYTES, about, read_data
from reduction.formats.graph_rows import FORMATS_READ, GraphRows
from reduction.formats.graph_rules import GraphOptions, build_graph
from reduction.formats.not_a_graph import (
    is_formula,
    refuse_matrix,
    refuse_other_formats,
    refuse_proof,
    refuse_task_list,
)
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.options import command
from reduction.runtime.time_limit import checkpoint, time_limit

# A line may stand before it, and JSON's own error then names that line. [name] begins a section of an INI file.
_JSON = re.compile(r'\s*+(?:{|\[(?![a-zA-Z]))|.*\n\s*{\s*"')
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
    arrows: str | None = None,
) -> TaskGraph:
    """Read JSON, GraphML, GML, DOT, a table or an edge list, from a path, a file object or `-`.

    `cost` names the attribute that holds the costs. `arrows` says whether an edge whose arrow points backward is read
    as "written" or as "drawn". The other keyword arguments override the file.
    """
    return read_graph_with(path, GraphOptions(beta, reward, source, target, cost, arrows))


def read_graph_with(file: InputFile, options: GraphOptions) -> TaskGraph:
    with about(file), time_limit(None):
        return build_graph(_read_rows(read_data(file), name_of(file)), options)


def parse_graph(data: bytes, name: str, options: GraphOptions) -> TaskGraph:
    """Read a graph from the bytes of a file called `name`, which may be compressed."""
    return build_graph(_read_rows(unpack(data, MAX_BYTES), name), options)


def read_formula_or_graph(file: InputFile, options: GraphOptions) -> Formula | TaskGraph:
    """Read the file as a formula if its ending or its first lines say so, and else as a graph."""
    with about(file), time_limit(None):
        data, name = read_data(file), name_of(file)
        if CNF_ENDING.search(name) or (not _EDGE_LIST_ENDING.search(name) and is_formula(decode(data)[0])):
            if (options.source, options.target, options.cost) != (None, None, None):
                raise InputError(
                    "this is a formula, not a graph; leave out the options for a source, a target and costs"
                )
            return parse_dimacs(data, name)
        return build_graph(_read_rows(data, name), options)


def _read_rows(data: bytes, name: str) -> GraphRows:
    checkpoint("reading the graph")
    text, legacy = decode(data)
    if legacy and (declared := _DECLARED_ENCODING.match(data)):
        with suppress(LookupError, ValueError):
            text = data.decode(declared[1].decode())
    text = unfenced(text)
    if not text.strip():
        raise InputError("the file is empty")
    refuse_other_formats(text)
    if gml.OPENING.match(text):
        return gml.parse(text)
    if dot_language.OPENING.match(text):
        return dot_language.parse(text)
    if re.match(r"\s*<", text):
        return graphml.parse(text)
    is_json = _JSON.match(text)
    if not is_json and (header := csv_table.find_header(text)):
        return csv_table.parse(text, header, legacy)
    if not is_json and not _EDGE_LIST_ENDING.search(name):
        refuse_matrix(text)
        if is_formula(text):
            refuse_proof(text)
            raise InputError(f"this is a formula, not a graph; make one of it with {command('reduce')}")
        if not edge_list.is_edge_list(text):
            refuse_task_list(text)
            start = quoted(text.lstrip().partition("\n")[0].strip())
            raise InputError(f"not a graph: it begins with {start}, and its format is not recognised. {FORMATS_READ}")
    try:
        return node_link_json.parse(text) if is_json else edge_list.parse(text, legacy)
    except InputError:
        refuse_task_list(text)
        refuse_proof(text)
        raise
