"""Takes a graph from a file or from networkx. This is the one place that tells from its content what a file is."""

from __future__ import annotations

import re
import sys
import warnings
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from cnf.dimacs import parse_dimacs
from cnf.folders import CNF_ENDING
from cnf.formula import Formula
from cnf.input_files import COMPRESSED, NOT_TEXT, InputFile, decode, is_file, name_of, unfenced, unpack
from reduction.formats.file_access import MAX_BYTES, about, read_data
from reduction.formats.graphs import dot_language, gml, graphml, node_link_json
from reduction.formats.graphs.delimited import find_header, is_edge_list, parse_edge_list, parse_table
from reduction.formats.graphs.rows import FORMATS_READ, EdgeRow, GraphRows, NodeRow
from reduction.formats.graphs.rules import GraphOptions, build_graph
from reduction.model.numbers import Number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import checkpoint, gc_paused, interruptible
from reduction.runtime.errors import InputError, command, quoted

if TYPE_CHECKING:
    import networkx

from itertools import islice

from cnf.dimacs import DELETION, PROOF, other_format
from reduction.formats.graphs.delimited import CONTENT_LINE

# A line may stand before it, and JSON's own error then names that line. [name] begins a section of an INI file.
_JSON = re.compile(r'\s*+(?:{|\[(?![a-zA-Z]))|.*\n\s*{\s*"')
_EDGE_LIST_ENDING = re.compile(rf"\.(?:edgelist|edges|ncol){COMPRESSED}$", re.IGNORECASE)

GraphInput: TypeAlias = "TaskGraph | networkx.DiGraph[Any] | InputFile"

_EXPORT = "export it as GraphML"
_LIST = "write one edge to a line instead, under the header source,target,cost"
_OTHER_FORMATS = {
    r"(?>(?:%.*+\s++)*)\*(?:vertices|network)\b": f"Pajek's format; {_EXPORT}",
    r"%%MatrixMarket": "a Matrix Market file; without its first line and its line of sizes it is an edge list",
    r"(?:<\?.*?\?>\s*)?<gexf": f"GEXF; {_EXPORT}",
    r"(?:---(?s:.*?)---\s++)?(?>(?:%%.*+\s++)*)"
    r"(?:(?:flowchart|graph)[ \t]+(?:T[BD]|BT|LR|RL)\b(?![^\n]*[{0-9])(?!\s*{)|"
    r"(?:flowchart|stateDiagram(?:-v2)?)[ \t]*\n)": f"a mermaid diagram; {_LIST}",
    r"@start[a-z]+\b": f"a PlantUML diagram; {_LIST}",
}
_NUMBER = re.compile(r"[-+]?\.?[0-9][0-9./eE+-]*|inf|nan|NA")
# Comments, and then a header or a clause.
_DIMACS = re.compile(r"(?>(?:\s*+(?:c|```).*+)*)\s*+(?:(p\s+cnf\s)|(?>(?:-?[0-9]+[ \t]+)+)0\s)", re.IGNORECASE)
_SAMPLE_LINES = 1000
_FIRST_DIMACS_LINE = re.compile(r"(?>(?:\s*+c(?:[ \t].*+)?\n)*)\s*+(.*)")
_PREDECESSORS = re.compile(
    r"""(?:^|[,;|\t{])[ "']*(?:\w+ )?"""
    r"""(?:predecessors?|prerequisites?|dependenc(?:y|ies)|depends[ _-]?on|blocked[ _-]?by)"""
    r"""(?:\(s\)| ids?)?[ "']*(?:$|[,;|\t:])""",
    re.IGNORECASE | re.MULTILINE,
)


def read_graph(
    path: InputFile,
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
    cost: str | None = None,
    arrows: str | None = None,
    case_sensitive: bool = False,
) -> TaskGraph:
    r"""Read a task graph from JSON, GraphML, GML, DOT, a table or an edge list. The content says which.

    Args:
        path: A path, an open file, or "-" for standard input.
        beta: The present bias β, in place of the graph's own.
        reward: The reward, in place of the graph's own.
        source: The node where she starts, if not the graph's own.
        target: The node where the reward is, if not the graph's own.
        cost: The name of the edges' attribute that holds the costs.
        arrows: Whether an edge whose arrow does not point at its target is read as "written" or as "drawn".
        case_sensitive: Take names that differ only in letter case for different nodes. By default they are refused.

    Returns:
        A `TaskGraph`. Its `warnings` say what was odd about the file.

    Raises:
        InputError: The file cannot be read, has two readings, is no task graph, or states no β while none is given.

    Example:
        >>> import pathfence
        >>> import io
        >>> pathfence.read_graph(io.StringIO("source,target,cost\ns,t,3\n"), beta="1/2").cost("s", "t")
        Fraction(3, 1)
    """
    return read_graph_with(path, GraphOptions(beta, reward, source, target, cost, arrows, case_sensitive))


def read_graph_with(file: InputFile, options: GraphOptions) -> TaskGraph:
    with about(file), gc_paused():
        return build_graph(_read_rows(read_data(file), name_of(file)), options)


def parse_graph(data: bytes, name: str, options: GraphOptions) -> TaskGraph:
    """Read a graph from the bytes of a file called `name`, which may be compressed."""
    return build_graph(_read_rows(unpack(data, MAX_BYTES), name), options)


def read_formula_or_graph(file: InputFile, options: GraphOptions) -> Formula | TaskGraph:
    """Read the file as a formula if its ending or its first lines say so, and else as a graph."""
    with about(file), gc_paused():
        data = read_data(file)
        name = name_of(file)
        if CNF_ENDING.search(name) or (
            not _EDGE_LIST_ENDING.search(name) and is_formula(decode(data, errors="replace"))
        ):
            if (options.source, options.target, options.cost) != (None, None, None):
                raise InputError(
                    "this is a formula, not a graph; leave out the options for a source, a target and costs"
                )
            return parse_dimacs(data, name)
        return build_graph(_read_rows(data, name), options)


def _read_rows(data: bytes, name: str) -> GraphRows:
    checkpoint("reading the graph")
    text = unfenced(decode(data))
    if "\0\0" in text:
        raise InputError(NOT_TEXT)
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
    if not is_json and (header := find_header(text)):
        return parse_table(text, header)
    if not is_json and not _EDGE_LIST_ENDING.search(name):
        refuse_matrix(text)
        if is_formula(text):
            refuse_proof(text)
            raise InputError(f"this is a formula, not a graph; make one of it with {command('reduce')}")
        if not is_edge_list(text):
            refuse_task_list(text)
            start = quoted(text.lstrip().partition("\n")[0].strip())
            raise InputError(f"not a graph: it begins with {start}, and its format is not recognised. {FORMATS_READ}")
    try:
        return node_link_json.parse(text) if is_json else parse_edge_list(text)
    except InputError:
        refuse_task_list(text)
        refuse_proof(text)
        raise


def as_task_graph(graph: GraphInput, beta: Number | None = None) -> TaskGraph:
    """Take a graph in any form that the Python API accepts. `beta` overrides the graph's own."""
    if isinstance(graph, TaskGraph):
        return graph if beta is None else graph.with_values(beta=beta)

    converted = read_graph(graph, beta=beta) if is_file(graph) else from_networkx(cast("Any", graph), beta=beta)
    for message in converted.warnings:  # the caller never gets to see `converted`
        warnings.warn(message, stacklevel=3)
    return converted


def from_networkx(
    digraph: networkx.DiGraph[Any],
    *,
    beta: Number | None = None,
    reward: Number | None = None,
    source: Node | None = None,
    target: Node | None = None,
    cost: str | None = None,
    arrows: str | None = None,
    case_sensitive: bool = False,
) -> TaskGraph:
    """Make a task graph of a `networkx.DiGraph`, by the same rules as for a file.

    Args:
        digraph: The graph. Its `.graph` may state `beta`, `reward`, `source` and `target`.
        beta: The present bias β, in place of the graph's own.
        reward: The reward, in place of the graph's own.
        source: The node where she starts, if not the graph's own.
        target: The node where the reward is, if not the graph's own.
        cost: The name of the edges' attribute that holds the costs.
        arrows: Whether an edge whose arrow does not point at its target is read as "written" or as "drawn".
        case_sensitive: Take names that differ only in letter case for different nodes. By default they are refused.

    Returns:
        A `TaskGraph`.

    Raises:
        InputError: It is no task graph, or states no β while none is given.

    Example:
        >>> import pathfence
        >>> import networkx
        >>> pathfence.from_networkx(networkx.DiGraph([("s", "t", {"weight": 0.1})]), beta="1/2").cost("s", "t")
        Fraction(1, 10)
    """
    module = sys.modules.get("networkx")  # whoever has a DiGraph has imported it
    if module is None or not isinstance(digraph, module.Graph):
        raise InputError(
            f"expected a networkx.DiGraph, not {type(digraph).__name__}; "
            "read_graph makes a graph of a file, and TaskGraph.from_edges of triples"
        )
    rows = GraphRows(
        [EdgeRow(*edge) for edge in interruptible(digraph.edges(data=True))],
        [NodeRow(*node) for node in digraph.nodes(data=True)],
        digraph.graph | {"directed": digraph.is_directed()},
    )
    return build_graph(rows, GraphOptions(beta, reward, source, target, cost, arrows, case_sensitive))


def refuse_other_formats(text: str) -> None:
    start = text[:10_000].lstrip()
    for pattern, advice in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"this is {advice}. {FORMATS_READ}")
    if (first := _FIRST_DIMACS_LINE.match(text)) and (kind := other_format(first[1])):
        raise InputError(kind)


def refuse_task_list(text: str) -> None:
    """Call this for a file that could not be read as a graph, since a task may well be named "Dependencies"."""
    if _PREDECESSORS.search(start := text[:10_000]) and "successor" not in start.lower():
        raise InputError(
            "this is a list of tasks with their predecessors, and all of those tasks must be done. In a task graph the "
            "edges are choices, and she takes just one path.\n"
            "Write one line for each choice, under the header source,target,cost."
        ) from None


def refuse_proof(text: str) -> None:
    """Call this for a file that could not be read as a graph, since `d 1 0` may well be an edge."""
    if DELETION.search(text[:100_000]) and not re.search("[^-0-9d\\s]", text[:100_000]):
        raise InputError(PROOF) from None


def refuse_matrix(text: str) -> None:
    if _is_matrix(_sample(text)):
        raise InputError(f"this looks like an adjacency matrix; {_LIST}")


def is_formula(text: str) -> bool:
    """Say whether the text is DIMACS. Without a header, lines of three fields are edges unless all end in 0."""
    start = _DIMACS.match(text)
    if start is None or start[1]:
        return start is not None
    rows = _sample(text)
    return not _is_matrix(rows) and not (all(len(row) == 3 for row in rows) and any(row[2] != "0" for row in rows))


def _sample(text: str) -> list[list[str]]:
    lines = (line[1].replace('"', "").replace("[", "").replace("]", "") for line in CONTENT_LINE.finditer(text))
    return [re.split(r"[\s,;]+", line.strip(" \t,;"), maxsplit=10**5) for line in islice(lines, _SAMPLE_LINES)]


def _is_matrix(rows: list[list[str]]) -> bool:
    """Say whether the names above the columns are those beside the rows, or the numbers form a square."""
    if _is_square(rows):
        return True
    has_titles = len(rows) > 2 and (len(rows[0]) < len(rows[1]) or not _NUMBER.fullmatch(rows[0][-1]))
    beside = [row[0] for row in rows[1:]]
    return has_titles and (rows[0][-len(beside) :] == beside or _is_square(rows[1:]))


def _is_square(rows: list[list[str]]) -> bool:
    """Say whether the rows are a square of numbers with zeros on its diagonal, unlike a list of three edges."""
    return (
        len(rows) > 1
        and all(min(len(row), _SAMPLE_LINES) == len(rows) and all(map(_NUMBER.fullmatch, row)) for row in rows)
        and all(not re.search("[1-9]", row[at].lower().partition("e")[0]) for at, row in enumerate(rows))
    )
