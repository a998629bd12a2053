"""Edge lists as networkx and igraph write them: `s t 5`, or `s t {'weight': 5}`."""

import ast
import re
from functools import lru_cache
from itertools import islice

from reduction.formats.graph_rows import Attributes, EdgeRow, GraphRows, code_page_warnings, gather
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import paced

_ADVICE = "an edge list has the lines `source target cost`, and a table a first row that names those columns"

CONTENT_LINE = re.compile(r"^[^\S\n]*+(?![#%]|```)(\S.*)", re.MULTILINE)
_REMARK = re.compile(r"\s+#.*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_TUPLES = re.compile(r"(\(.*?\))[\s,;]+(\(.*\))[\s,;]*([^()]*)")  # networkx's grids have such names
_NUMBER = re.compile(r"[-+−]?[.,]?[0-9][0-9.,/eE+-]*")
_ARROW = re.compile("<?[-=]+>?")
_OBJECT = re.compile(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|<[^<>]*>""")  # a string, or a repr like <Color.RED: 1>
_CELLS = {delimiter: re.compile(rf' *"(?:[^"]|"")*+" *(?![^{delimiter}])|[^{delimiter}]+') for delimiter in "\t;,"}
_SEMICOLONS = re.compile(r"; *[0-9.,]+ *$", re.MULTILINE)
_COUNTS = re.compile("[0-9]+( [0-9]+)?")


def parse(text: str, legacy: bool) -> GraphRows:
    """Read lines whose fields are parted by tabs, semicolons, commas or spaces. `legacy` says that it is not UTF-8."""
    edges: list[EdgeRow] = []
    number, counted = 1, 0
    for line in paced(CONTENT_LINE.finditer(text)):
        number, counted = number + text.count("\n", counted, line.start()), line.start()
        ends, brace, rest = line[1].partition("{")
        fields = _fields(ends if brace else _REMARK.sub("", ends))
        if not fields and not brace:  # a spreadsheet's empty row
            continue
        if not edges and not brace and _COUNTS.fullmatch(" ".join(fields)) and _has_costs_after(text, line.end()):
            raise InputError(f"line {number}: {quoted(line[1])} looks like a line of counts, and is no edge; delete it")
        if len(fields) > 3 and _NUMBER.fullmatch(fields[2]) and not _NUMBER.fullmatch(fields[-1]):
            fields = fields[:3]  # the rest are other attributes
        if len(fields) > (2 if brace else 3):
            cause = "a name may hold a space, so the fields cannot be told apart"
            cure = 'put names in quotes, or part the fields by tabs, as networkx does with delimiter="\\t"'
            raise InputError(f"line {number}: {quoted(line[1])} is no edge: {cause}; {cure}")
        is_header = not edges and len(fields) == 3 and not re.search("[0-9]", fields[2])
        if is_header or len(fields) < 2:
            raise InputError(f"line {number}: not a graph: {quoted(line[1])} is no edge; {_ADVICE}")
        attributes = _dictionary(brace + rest) if brace else dict(zip(["weight"], fields[2:]))
        if attributes is None:
            raise InputError(f"line {number}: the attributes must be written like {{'weight': 5}}")
        edges.append(EdgeRow(fields[0], fields[1], attributes, number))
    return GraphRows(
        edges, delimiter=";" if _SEMICOLONS.search(text) else " ", warnings=code_page_warnings(edges) if legacy else []
    )


def is_edge_list(text: str) -> bool:
    """Say whether the text is meant as an edge list, right or wrong: whether half of its first lines are like edges."""
    lines = [line[1] for line in islice(CONTENT_LINE.finditer(text), 100) if line[1].strip(" \t,;")]
    rows = [_fields(_REMARK.sub("", line.partition("{")[0])) for line in lines]
    pairs = [row for row, line in zip(rows, lines) if len(row) == 2 and "{" not in line]
    if len(pairs) == len(rows):  # no costs at all
        return bool({tail for tail, _ in pairs} & {head for _, head in pairs}) or len(rows) == 1

    def is_like_an_edge(line: str, row: list[str]) -> bool:
        has_cost = any(map(_NUMBER.search, row[2:3])) or any(map(_NUMBER.fullmatch, row[3:]))
        return (has_cost or line.rstrip().endswith("}")) and not any(map(_ARROW.fullmatch, row[1:2]))

    return 2 * sum(map(is_like_an_edge, lines, rows)) >= len(rows)


def _has_costs_after(text: str, place: int) -> bool:
    following = CONTENT_LINE.search(text, place)
    return following is not None and len(_fields(following[1])) > 2


def _fields(line: str) -> list[str]:
    """Split a line. Three words are the fields, as in `(0,1) (0,2) 1,5`, unless a delimiter gives three better ones."""
    if line.startswith("(") and (tuples := _TUPLES.fullmatch(line.rstrip())):
        return list(filter(None, tuples.groups()))
    words = [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
    for delimiter in "\t;,":
        if delimiter in line:
            cells = [
                cell.strip().strip('"').replace('""', '"') for cell in _CELLS[delimiter].findall(line) if cell.strip()
            ]
            if len(cells) == 3 and (delimiter == "\t" or " " not in cells[2]):
                return cells
            if len(cells) in (0, 2, 3) and len(words) != 3:
                return cells
    return words


@lru_cache(maxsize=1024)
def _dictionary(text: str) -> Attributes | None:
    """Read `{'weight': 5}` without running it, and keep numbers as they are written. Return None for other text."""
    text = _OBJECT.sub(lambda match: match[1] or "None", text)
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
