"""Text that could be taken for a graph file that Pathfence reads, and is something else."""

import re
from itertools import islice

from cnf.other_formats import DELETION, PROOF, other_format
from reduction.formats.edge_list import CONTENT_LINE
from reduction.formats.graph_rows import FORMATS_READ
from reduction.runtime.errors import InputError

_EXPORT = "export it as GraphML"
_LIST = "write one edge to a line instead, under the header source,target,cost"
_OTHER_FORMATS = {
    r"(?:%.*+\s++)*+\*(?:vertices|network)\b": f"Pajek's format; {_EXPORT}",
    r"%%MatrixMarket": "a Matrix Market file; without its first line and its line of sizes it is an edge list",
    r"(?:<\?.*?\?>\s*)?<gexf": f"GEXF; {_EXPORT}",
    r"(?:---(?s:.*?)---\s++)?(?:%%.*+\s++)*+(?:(?:flowchart|graph)[ \t]+(?:T[BD]|BT|LR|RL)\b(?![^\n]*[{0-9])(?!\s*{)|"
    r"(?:flowchart|stateDiagram(?:-v2)?)[ \t]*\n)": f"a mermaid diagram; {_LIST}",
    r"@start[a-z]+\b": f"a PlantUML diagram; {_LIST}",
}
_NUMBER = re.compile(r"[-+]?\.?[0-9][0-9./eE+-]*|inf|nan|NA")
# Comments, and then a header or a clause.
_DIMACS = re.compile(r"(?:\s*+(?:c|```).*+)*+\s*+(?:(p\s+cnf\s)|(?:-?[0-9]+[ \t]+)++0\s)", re.IGNORECASE)
_SAMPLE_LINES = 1000
_FIRST_DIMACS_LINE = re.compile(r"(?:\s*+c(?:[ \t].*+)?\n)*+\s*+(.*)")
_PREDECESSORS = re.compile(
    r"""(?:^|[,;|\t{])[ "']*(?:\w+ )?"""
    r"""(?:predecessors?|prerequisites?|dependenc(?:y|ies)|depends[ _-]?on|blocked[ _-]?by)"""
    r"""(?:\(s\)| ids?)?[ "']*(?:$|[,;|\t:])""",
    re.IGNORECASE | re.MULTILINE,
)


def refuse_other_formats(text: str) -> None:
    start = text[:10_000].lstrip()
    for pattern, advice in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"this is {advice}.\n{FORMATS_READ}")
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
