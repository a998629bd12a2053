"""Graphs as CSV, including what a spreadsheet makes of one."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice, zip_longest

from reduction.formats.graph_rows import EdgeRow, GraphRows, code_page_warnings, end_names, gather
from reduction.model.names import comparable
from reduction.model.numbers import decimal_text, exact, fraction_text
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError, quoted
from reduction.runtime.time_limit import paced

_DELIMITERS = ",;\t|"
_ROWS_BEFORE_HEADER = 100
# A spreadsheet would run a cell that starts like this. A leading apostrophe keeps it text, and the reader drops it.
_FORMULA = re.compile(r"'*[=+\-@]")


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
    for delimiter in _DELIMITERS + " ":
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


def parse(text: str, header: Header, legacy: bool) -> GraphRows:
    """Read the rows below the header. `legacy` says that the bytes were not UTF-8."""
    for title in header.ends:
        if [other.casefold() for other in header.titles].count(title.casefold()) > 1:
            raise InputError(f"line {header.line}: two columns are named {title}; keep one")
    rows = [
        (line, row)
        for line, row in paced(_rows(text, header.delimiter, strict=True))
        if line > header.line and not _is_decoration(row, header)
    ]
    skipped = 1 if _has_row_names(text, header, rows) else 0
    edges = [_edge(header, line, row[skipped:]) for line, row in paced(rows)]
    return GraphRows(edges, delimiter=header.delimiter, warnings=code_page_warnings(edges) if legacy else [])


def render(graph: TaskGraph) -> Iterator[str]:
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
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _cell(node: Node) -> str:
    name = str(node)
    cell = f"'{name}" if _FORMULA.match(name) else name
    if not name or _name(comparable(cell)) != name or re.search("[\0\r\ud800-\udfff]", name):
        raise InputError(f"CSV would change the name {quoted(name)}; write JSON instead")
    return '"' + cell.replace('"', '""') + '"' if re.search(f'["\n{_DELIMITERS}]', cell) else cell


def _cost_text(cost: Fraction) -> str:
    """Write the cost as a decimal where that is exact, since spreadsheets take 1/5 for a date."""
    decimal = decimal_text(cost, 15)
    return decimal if exact(decimal) == cost else fraction_text(cost)
