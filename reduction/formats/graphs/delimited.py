"""Graphs with one edge to a line: tables with a header, as spreadsheets write them, and edge lists such as `s t 5`."""

import ast
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, zip_longest

from reduction.formats.graphs.rows import Attributes, EdgeRow, GraphRows, end_names, gather
from reduction.formats.result_table import DELIMITERS, SPREADSHEET_FORMULA, kept_as_text, text_cell
from reduction.model.names import comparable
from reduction.model.numbers import decimal_text, exact, fraction_text
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted

_ROWS_BEFORE_HEADER = 100

_ADVICE = "an edge list has the lines `source target cost`, and a table a first row that names those columns"

CONTENT_LINE = re.compile(r"^[^\S\n]*+(?![#%]|```)(\S.*)", re.MULTILINE)
_REMARK = re.compile(r"\s+#.*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_TUPLES = re.compile(r"(\(.*?\))[\s,;]+(\(.*\))[\s,;]*([^()]*)")  # networkx's grids have such names
_COST = re.compile(r"[-+−]?[.,]?[0-9][0-9.,/eE+-]*")
_ARROW = re.compile("<?[-=]+>?")
_OBJECT = re.compile(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|<[^<>]*>""")  # a string, or a repr like <Color.RED: 1>
_CELLS = {delimiter: re.compile(rf' *"(?>(?:[^"]|"")*)" *(?![^{delimiter}])|[^{delimiter}]+') for delimiter in "\t;,"}
_SEMICOLONS = re.compile(r"; *[0-9.,]+ *$", re.MULTILINE)
_COUNTS = re.compile("[0-9]+( [0-9]+)?")


@dataclass(frozen=True)
class Header:
    """A table's header. `ends` are the titles for source and target. numpy writes it `commented`, behind a #."""

    delimiter: str
    line: int
    titles: list[str]
    ends: tuple[str, str]
    commented: bool


def find_header(text: str) -> Header | None:
    """Find the first row that names a source and a target column, under any delimiter."""
    for delimiter in DELIMITERS + " ":
        for line, row in islice(_rows(text[:100_000], delimiter), _ROWS_BEFORE_HEADER):
            commented = bool(row) and row[0].startswith(("#", "%")) and (row[0] != "#" or delimiter == " ")
            titles = [row[0].lstrip("#% "), *row[1:]] if commented else row
            titles = titles[1:] if commented and not titles[0] else titles
            ends = end_names(titles)
            # Between spaces, the words of a sentence could pass for titles.
            if ends and (delimiter != " " or list(ends) == titles[:2] or (list(ends) == titles[1:3] and not commented)):
                width = max(at for at, title in enumerate(titles, 1) if title)
                return Header(delimiter, line, titles[:width], ends, commented)
    return None


def parse_table(text: str, header: Header) -> GraphRows:
    """Read the rows below the header."""
    for title in header.ends:
        if [other.casefold() for other in header.titles].count(title.casefold()) > 1:
            raise InputError(f"line {header.line}: two columns are named {title}; keep one")
    rows = [
        (line, row)
        for line, row in interruptible(_rows(text, header.delimiter, strict=True))
        if line > header.line and not _is_decoration(row, header)
    ]
    skipped = 1 if _has_row_names(text, header, rows) else 0
    edges = [_edge(header, line, row[skipped:]) for line, row in interruptible(rows)]
    return GraphRows(edges, delimiter=header.delimiter)


def render_csv(graph: TaskGraph) -> Iterator[str]:
    name = {node: _cell(node) for node in graph.names}
    cost_text = cache(_cost_text)
    yield "source,target,cost\n"
    for source, target, cost in graph.edges():
        yield f"{name[source]},{name[target]},{cost_text(cost)}\n"


def _rows(text: str, delimiter: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    try:
        for row in reader:
            yield reader.line_num, list(map(comparable, row))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None


def _is_decoration(row: list[str], header: Header) -> bool:
    """Say whether the row is empty, a comment, or a rule or fence of Markdown."""
    if not any(cell.strip("-:`") for cell in row):
        return True
    return row[0].startswith("#") and (header.commented or header.delimiter == " " or not any(row[1:]))


def _has_row_names(text: str, header: Header, rows: list[tuple[int, list[str]]]) -> bool:
    """Say whether each row starts with an extra cell, as R writes, and not with a decimal comma that splits one."""
    width = len(header.titles)
    names = [row[0] for _, row in rows if any(row[width : width + 1]) and not any(row[width + 1 :])]
    if not rows or len(set(names)) < len(rows):
        return False
    lines = text.split("\n", rows[0][0])
    if all(lines[line - 1].startswith('"') for line in (header.line, rows[0][0])):
        return True
    may_be_decimals = header.delimiter == "," and any((row[width - 1] + row[width]).isdigit() for _, row in rows)
    return names == [str(number + 1) for number in range(len(rows))] and not may_be_decimals


def _edge(header: Header, line: int, row: list[str]) -> EdgeRow:
    if any(row[len(header.titles) :]):
        raise InputError(f"line {line}: more cells than the header has; quote a cell that holds {header.delimiter!r}")
    cells = gather(pair for pair in zip_longest(header.titles, row, fillvalue="") if pair[0])
    source, target = (str(cells.pop(title)) for title in header.ends)
    if not source or not target:
        end = "target" if source else "source"
        raise InputError(f"line {line}: the {end} is missing; fill it in, or delete a row that is no edge")
    return EdgeRow(_name(source), _name(target), cells, line)


def _name(cell: str) -> str:
    """Take off the apostrophe that `kept_as_text` has put before a name."""
    return cell[1:] if cell.startswith("'") and SPREADSHEET_FORMULA.match(cell) else cell


def _cell(node: Node) -> str:
    name = str(node)
    cell = kept_as_text(name)
    if not name or _name(comparable(cell)) != name or re.search("[\0\r\ud800-\udfff]", name):
        raise InputError(f"CSV would change the name {quoted(name)}; write JSON instead")
    return text_cell(name)


def _cost_text(cost: Fraction) -> str:
    """Write the cost as a decimal where that is exact, since spreadsheets take 1/5 for a date."""
    decimal = decimal_text(cost, 15)
    return decimal if exact(decimal) == cost else fraction_text(cost)


def parse_edge_list(text: str) -> GraphRows:
    """Read lines whose fields are parted by tabs, semicolons, commas or spaces."""
    edges: list[EdgeRow] = []
    number = 1
    counted = 0
    for line in interruptible(CONTENT_LINE.finditer(text)):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        ends, brace, rest = line[1].partition("{")
        fields = _fields(ends if brace else _REMARK.sub("", ends))
        if not fields and not brace:  # a spreadsheet's empty row
            continue
        if not edges and not brace and _COUNTS.fullmatch(" ".join(fields)) and _has_costs_after(text, line.end()):
            raise InputError(f"line {number}: {quoted(line[1])} looks like a line of counts, and is no edge; delete it")
        if len(fields) > 3 and _COST.fullmatch(fields[2]) and not _COST.fullmatch(fields[-1]):
            fields = fields[:3]  # the rest are other attributes
        if len(fields) > (2 if brace else 3):
            cause = "a name may hold a space, so the fields cannot be told apart"
            hint = 'put names in quotes, or part the fields by tabs, as networkx does with delimiter="\\t"'
            raise InputError(f"line {number}: {quoted(line[1])} is no edge: {cause}; {hint}")
        is_header = not edges and len(fields) == 3 and not re.search("[0-9]", fields[2])
        if is_header or len(fields) < 2:
            raise InputError(f"line {number}: not a graph: {quoted(line[1])} is no edge; {_ADVICE}")
        attributes = _dictionary(brace + rest) if brace else dict(zip(["weight"], fields[2:]))
        if attributes is None:
            raise InputError(f"line {number}: the attributes must be written like {{'weight': 5}}")
        edges.append(EdgeRow(fields[0], fields[1], attributes, number))
    return GraphRows(edges, delimiter=";" if _SEMICOLONS.search(text) else " ")


def is_edge_list(text: str) -> bool:
    """Say whether the text is meant as an edge list, right or wrong: whether half of its first lines are like edges."""
    lines = [line[1] for line in islice(CONTENT_LINE.finditer(text), 100) if line[1].strip(" \t,;")]
    rows = [_fields(_REMARK.sub("", line.partition("{")[0])) for line in lines]
    pairs = [row for row, line in zip(rows, lines) if len(row) == 2 and "{" not in line]
    if len(pairs) == len(rows):  # no costs at all
        return bool({tail for tail, _ in pairs} & {head for _, head in pairs}) or len(rows) == 1

    def is_like_an_edge(line: str, row: list[str]) -> bool:
        has_cost = any(map(_COST.search, row[2:3])) or any(map(_COST.fullmatch, row[3:]))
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
