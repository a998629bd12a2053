"""Graphs as CSV, including what a spreadsheet makes of one."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice

from reduction.formats.draft import Draft
from reduction.formats.table_numbers import read_costs
from reduction.model.errors import InputError, quoted
from reduction.model.graph import Node, TaskGraph
from reduction.model.numbers import decimal_text, exact, fraction_text

_COLUMNS = (("source", "from"), ("target", "to"), ("cost", "weight"))
_DELIMITERS = ",;\t|"
_ROWS_BEFORE_HEADER = 100
# A spreadsheet would run a cell that starts like this. A leading apostrophe keeps it text, and the reader drops it.
_FORMULA = re.compile(r"'*[=+\-@]")


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    header_line: int
    columns: list[int]
    width: int


def parse(text: str, legacy: bool) -> Draft:
    """`legacy` says that the bytes were not UTF-8."""
    layout = _find_header(text)
    lines: list[int] = []
    ends: list[tuple[str, str]] = []
    cells: list[str] = []
    for line, row in _rows(text, layout.delimiter, strict=True):
        if line <= layout.header_line or not any(cell.strip("-:") for cell in row):  # empty, or a Markdown rule
            continue
        if any(row[layout.width :]):
            raise InputError(
                f"line {line}: more cells than the header has; quote a cell that holds {layout.delimiter!r}"
            )
        source, target, cost = (row[column] if column < len(row) else "" for column in layout.columns)
        for cell, (name, _) in zip((source, target, cost), _COLUMNS):
            if not cell:
                raise InputError(f"line {line}: the {name} is missing; fill it in, or delete a row that is no edge")
        lines.append(line)
        ends.append((_name(source), _name(target)))
        cells.append(cost)
    warnings = _case_twins(ends)
    if legacy and not all(name.isascii() for edge in ends for name in edge):
        warnings.append(
            "the file is not UTF-8, so its names were read as Windows-1252; save it as UTF-8 if they look wrong"
        )
    costs = read_costs(cells, lines, layout.delimiter)
    return Draft([(*edge, cost) for edge, cost in zip(ends, costs)], warnings=tuple(warnings))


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
            yield reader.line_num, [_trimmed(cell) for cell in row]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None


def _trimmed(cell: str) -> str:
    return cell.strip().strip("\ufeff\u200b").strip()


def _find_header(text: str) -> _Layout:
    """The first row that names the three columns, under whichever delimiter."""
    for delimiter in _DELIMITERS:
        for line, row in islice(_rows(text[:100_000], delimiter), _ROWS_BEFORE_HEADER):
            titles = [cell.casefold() for cell in row]
            found = [next((name for name in names if name in titles), None) for names in _COLUMNS]
            if found[0] and found[1]:
                if not found[2]:
                    raise InputError(f"line {line}: the cost is missing: no column is named cost or weight")
                for name in filter(None, found):
                    if titles.count(name) > 1:
                        raise InputError(f"line {line}: two columns are named {name}; keep one")
                width = max(at for at, title in enumerate(titles, 1) if title)
                return _Layout(delimiter, line, [titles.index(name) for name in found if name], width)
    raise InputError("not a graph: it is neither JSON nor GraphML, and no row names the columns source, target, cost")


def _name(cell: str) -> str:
    name = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def _cell(node: Node) -> str:
    name = str(node)
    cell = f"'{name}" if _FORMULA.match(name) else name
    if not name or _name(_trimmed(cell)) != name or re.search("[\0\r\ud800-\udfff]", name):
        raise InputError(f"CSV would change the name {quoted(name)}; write JSON instead")
    return '"' + cell.replace('"', '""') + '"' if re.search(f'["\n{_DELIMITERS}]', cell) else cell


def _cost_text(cost: Fraction) -> str:
    """A decimal where one is exact, since spreadsheets take 1/5 for a date."""
    decimal = decimal_text(cost, 15)
    return decimal if exact(decimal) == cost else fraction_text(cost)


def _case_twins(ends: list[tuple[str, str]]) -> list[str]:
    """Names that differ only in case are different nodes. Refuse them where that leaves a loose end, as a slip does."""
    tails, heads = {tail for tail, _ in ends}, {head for _, head in ends}
    spellings = defaultdict(list)
    for name in tails | heads:
        spellings[name.casefold()].append(name)
    loose = {name for side in (tails - heads, heads - tails) if len(side) > 1 for name in side}
    warnings = []
    for twins in sorted(sorted(names) for names in spellings.values() if len(names) > 1):
        pair = f"{quoted(twins[0])} and {quoted(twins[1])} differ only in letter case"
        if not loose.isdisjoint(twins):
            raise InputError(f"{pair}, and one is a loose end; spell them alike if they are one node")
        warnings.append(f"{pair}; they were read as different nodes")
    return warnings[:1]
