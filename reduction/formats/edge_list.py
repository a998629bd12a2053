"""Edge lists as networkx and igraph write them: `s t 5`, or `s t {'weight': 5}`."""

import ast
import re
from functools import lru_cache

from reduction.formats.graph_rows import Attributes, EdgeRow, GraphRows, gather
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import paced

_ADVICE = "an edge list has the lines `source target cost`, and a table a first row that names those columns"

CONTENT_LINE = re.compile(r"^[^\S\n]*+(?![#%]|```)(\S.*)", re.MULTILINE)
_REMARK = re.compile(r"\s+#.*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def parse(text: str, commas: bool) -> GraphRows:
    """Fields are parted by tabs if a line has any, and else by spaces. `commas` allows those too."""
    edges = []
    number, counted = 1, 0
    for line in paced(CONTENT_LINE.finditer(text)):
        number, counted = number + text.count("\n", counted, line.start()), line.start()
        ends, brace, rest = line[1].partition("{")
        fields = _fields(ends if brace else _REMARK.sub("", ends), commas)
        if not 2 <= len(fields) <= (2 if brace else 3):
            raise InputError(f"line {number}: not a graph: {quoted(line[1])} is no edge; {_ADVICE}")
        attributes = _dictionary(brace + rest) if brace else dict(zip(["weight"], fields[2:]))
        if attributes is None:
            raise InputError(f"line {number}: the attributes must be written like {{'weight': 5}}")
        edges.append(EdgeRow(fields[0], fields[1], attributes, number))
    return GraphRows(edges, delimiter=" ")


def _fields(line: str, commas: bool) -> list[str]:
    words = [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
    for delimiter in "\t," if commas else "\t":
        cells = [cell.strip().strip('"') for cell in line.strip().split(delimiter) if cell.strip()]
        if len(cells) == 3 or (len(cells) == 2 and len(words) != 3):
            return cells
    return words


@lru_cache(maxsize=1024)
def _dictionary(text: str) -> Attributes | None:
    """Python's syntax is parsed and never run. Numbers stay as they are written."""
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    return gather((_text(key, text), _text(value, text)) for key, value in zip(tree.keys, tree.values) if key)


def _text(value: ast.expr, line: str) -> str:
    match value:
        case ast.Constant(str(text)):
            return text
        case ast.Call(ast.Name("Fraction"), [ast.Constant(int(numerator)), ast.Constant(int(denominator))], []):
            return f"{numerator}/{denominator}"
        case ast.Call(ast.Name("Decimal") | ast.Attribute(ast.Name("np")), [inner], []):  # np.float64(0.5)
            return _text(inner, line)
    return ast.get_source_segment(line, value) or ""
