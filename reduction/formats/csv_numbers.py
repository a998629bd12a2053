"""The cost column of a table, in which a comma or a point may mark decimals or thousands."""

import re
from collections.abc import Callable
from fractions import Fraction

from reduction.model.numbers import non_negative
from reduction.runtime.errors import InputError, located, quoted
from reduction.runtime.time_limit import paced

_SPACED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ \xa0\u202f'’][0-9]{3})+(?:[.,][0-9]+)?")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}|[0-9]{1,2}[-.] ?[^\W\d_]{3}|[^\W\d_]{3}[-.] ?[0-9]+")
_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+−]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{3}})+)(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}


def read_costs(cells: list[str], place: Callable[[int], str], delimiter: str) -> list[Fraction]:
    """Read the cells as exact costs. One cell that can be read only one way settles the decimal mark for all.

    `place` says where the cell of that number stands, for a message.
    """
    first = dict(zip(reversed(cells), reversed(range(len(cells)))))
    texts = {cell: _unspaced(cell) for cell in paced(dict.fromkeys(cells))}
    marks = {cell: _possible_marks(text) for cell, text in paced(texts.items())}
    certain = {options[0]: cell for cell, options in marks.items() if len(options) == 1}
    if len(certain) > 1:
        point, comma = certain["."], certain[","]
        raise InputError(
            f"{place(first[point])} has a decimal point ({quoted(point)}) and {place(first[comma])} "
            f"a decimal comma ({quoted(comma)}); use one of them throughout"
        )
    mark = next(iter(certain), ".")
    # 1.234 is read only if another cell shows what its point is for. Beside commas as delimiters, that is plain.
    shown = {sign for cell, options in marks.items() if len(options) == 1 for sign in ".," if sign in cell}
    if not certain and delimiter != ";":
        shown.add(".")
    values = {}
    for cell, text in paced(texts.items()):
        with located(place(first[cell])):
            if marks[cell]:
                if shown.isdisjoint(text):
                    cause = f"the mark in {quoted(cell)} could be for decimals or for thousands"
                    raise InputError(f"{cause}; write a fourth decimal, or leave out a thousands mark")
                text = text.replace(_OTHER[mark], "").replace(mark, ".")
            elif _DATE.fullmatch(text):
                raise InputError(
                    f"the cost {quoted(cell)} is a date, perhaps once a fraction; format the column as text"
                )
            values[cell] = non_negative(text, "the cost")
    return [values[cell] for cell in cells]


def _unspaced(cell: str) -> str:
    cell = cell.removeprefix("'")  # how a fraction is typed so that it stays text
    return re.sub("[^0-9.,]", "", cell) if _SPACED_THOUSANDS.fullmatch(cell) else cell


def _possible_marks(text: str) -> list[str]:
    """List the decimal marks under which the text is a number. Text with no point and no comma gives none."""
    if "." not in text and "," not in text:
        return []
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
