"""Tells from the start of a file whether it is one that users work to make: a formula, a graph or a gadget.

It does not parse the whole file, since one with a slip in it is worth as much to its author.
"""

import os
import re
import sys
from typing import Literal

from cnf.folders import CNF_ENDING, FORMULA_TEXT
from cnf.input_files import FilePath, start_of, unfenced
from reduction.formats.file_access import ending
from reduction.formats.graphs import dot_language, gml
from reduction.formats.graphs.delimited import find_header, is_edge_list, parse_edge_list
from reduction.formats.result_table import is_result_table
from reduction.runtime.errors import InputError

DOT_PICTURE = "digraph {\n  graph [rankdir=LR, labelloc=t, label="
"""How a picture in DOT begins. It could be read as a graph, but it is made from one."""

_PEEK_BYTES = 1 << 20
_EDGE_LINES = 100
_STRAY_ZEROS = 10  # with more zero bytes, a file is no text
_JSON = re.compile(r'\s*+\{|.*\n\s*+\{\s*+"')  # a comment may stand before it
_GADGET_METHOD = re.compile(r"^[ \t]+def (?:route|edges|penalties|assignment|ratio|epsilon_bound|prices)\(self", re.M)
_GADGET_MADE = re.compile(r"^(?:class \w+\(.*Gadget|\w+ = [\w.]*Gadget\()", re.M)
_SOLVER_MODEL = re.compile(r"[*\\;] pathfence-(?:milp|smtlib), ")  # a graph as MPS, LP or SMT-LIB
_JSON_GRAPH = re.compile(r'"(?:edges|links|nodes)"\s*:\s*\[', re.IGNORECASE)
_JSON_RESULT = re.compile(r'"(?:motivating|verdict)"\s*:|"format"\s*:\s*"pathfence-(?!graph)')


def what_it_holds(path: FilePath) -> Literal["formula", "graph", "gadget"] | None:
    """Say which of the three the file holds, compressed or not, or None for any other file."""
    try:
        text = unfenced(start_of(path, _PEEK_BYTES))
    except (OSError, InputError):  # it cannot be looked into, so only its name is left
        return "formula" if CNF_ENDING.search(os.fspath(path)) else None
    if text.count("\0") > _STRAY_ZEROS or is_result_table(text) or text.startswith((DOT_PICTURE, "%PDF")):
        return None
    if _SOLVER_MODEL.match(text):
        return "graph"
    if text.lstrip().startswith("<"):
        return "graph" if "<graphml" in text else None
    if _JSON.match(text):
        return "graph" if _JSON_GRAPH.search(text) and not _JSON_RESULT.search(text) else None
    if _GADGET_METHOD.search(text) or _GADGET_MADE.search(text) or _extends_a_users_class(text):
        return "gadget"
    if ending(path) == "drup" and re.fullmatch(r"[-d0-9\s]*", text):  # only its name tells a proof from clauses
        return None
    if FORMULA_TEXT.search(text):
        return "formula"
    return "graph" if _is_graph_in_lines(text) else None


def _extends_a_users_class(text: str) -> bool:
    """Say whether it is Python that imports more than Python's library, and has a subclass: maybe of another gadget."""
    imported = set(re.findall(r"^(?:from|import) (\w+)", text, re.M))
    return bool(imported - sys.stdlib_module_names) and re.search(r"^class \w+\(\w", text, re.M) is not None


def _is_graph_in_lines(text: str) -> bool:
    """Say whether the text is meant as GML, DOT or a table of edges, or begins as a list of several edges."""
    if gml.OPENING.match(text) or dot_language.OPENING.match(text):
        return True
    first_lines = "\n".join(text.split("\n", _EDGE_LINES)[:_EDGE_LINES])
    try:
        if find_header(text):
            return True
        return is_edge_list(first_lines) and len(parse_edge_list(first_lines, legacy=False).edges) > 1
    except InputError:
        return False
