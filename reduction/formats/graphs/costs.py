"""Which attribute of the edges holds their costs, and how numbers that people typed are read, in every format."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from reduction.formats.graphs.rows import TWICE, GraphRows, is_blank, spellings
from reduction.model.names import graph_option
from reduction.model.numbers import exact, non_negative, short_exact
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, located, quoted, quoted_list

_USUAL = ("cost", "weight")
# Gephi and D3 call a weight `value`. In a drawing tool, people type the cost as one of the edge's labels.
_LABELS = ("label", "edge label", "xlabel", "headlabel", "taillabel")
_GUESSED = ("value", *_LABELS)
_MEASURES = ("length", "distance", "duration", "time", "minutes", "hours", "days", "effort", "price")
_COST_LIKE = (*_USUAL, *_GUESSED, *_MEASURES)

_SPACED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ \xa0\u202f'’][0-9]{3})+(?:[.,][0-9]+)?")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}|[0-9]{1,2}[-.] ?[^\W\d_]{3}|[^\W\d_]{3}[-.] ?[0-9]+")
_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+−]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{3}})+)(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}


def edge_costs(rows: GraphRows, present: Sequence[str], chosen: str | None, warnings: list[str]) -> Sequence[object]:
    """Return each edge's cost. One of the `present` attributes holds them all, and no other fills its gaps.

    Unless the user has `chosen` that one, or it is named cost, refuse the file if another could be meant.
    """
    if not rows.edges:
        return []
    names = [name for name in (_COST_LIKE if chosen is None else [chosen]) if _columns(rows, present, name)]
    if chosen is not None and names:
        return _read(rows, present, chosen)
    name = next((name for name in names if name in _USUAL), None) or _guess(rows, present, names, chosen)
    costs = _read(rows, present, name)
    if name not in _USUAL:
        warnings.append(f"no edge has a cost or a weight, so the edges' {name}s were read as their costs")
    rivals = [] if name == "cost" else [other for other in names if other != name]
    if len(columns := _columns(rows, present, name)) > 1 and not any(map(is_blank, columns[0])):
        rivals += spellings(present, name)[1:]
    for other in rivals:
        if numbers := _numbers(rows, present, other):
            _check_that_they_agree(rows, name, costs, other, numbers)
    return costs


def _pick() -> str:
    return f"pick the attribute that holds the costs with {graph_option('cost', 'NAME')}"


def _columns(rows: GraphRows, present: Sequence[str], name: str) -> list[list[object]]:
    """List the values under each spelling of the name that some edge fills in."""
    columns = ([edge.attributes.get(key) for edge in interruptible(rows.edges)] for key in spellings(present, name))
    return [column for column in columns if not all(map(is_blank, column))]


def _guess(rows: GraphRows, present: Sequence[str], names: list[str], chosen: str | None) -> str:
    """Choose the first of the values and the labels that has a number for every edge."""
    if found := next((name for name in names if name in _GUESSED and _numbers(rows, present, name)), None):
        return found
    if "label" in names:
        try:
            _read(rows, present, "label")
        except InputError as error:
            cause = f"no edge has 'cost' or 'weight', and the labels are no costs ({error})"
            raise InputError(f"{cause}; the edges have {quoted_list(present)}; {_pick()}") from None
    have = f"only {quoted_list(present)}; {_pick()}" if present else "no attribute at all"
    wanted = "'cost' or 'weight'" if chosen is None else quoted(chosen)
    raise InputError(f"{rows.edges[0].place()}: the cost is missing: no edge has {wanted}, and they have {have}")


def _read(rows: GraphRows, present: Sequence[str], name: str) -> Sequence[object]:
    """Return the attribute's value for each edge. Its spellings may share the edges between them."""
    columns = _columns(rows, present, name)
    costs = columns[0]
    if len(columns) > 1 and (name not in present or any(map(is_blank, costs))):
        given = ([value for value in values if not is_blank(value)] for values in interruptible(zip(*columns)))
        costs = [TWICE if len(values) > 1 else values[0] if values else None for values in given]
    shared: dict[str, str] = {}  # equal texts are then read as a number once, which saves a large file a third
    for at, cost in enumerate(interruptible(costs)):
        if cost is TWICE:
            cause = f"{quoted(name)} is given twice, or the edge is repeated with another"
            raise InputError(f"{rows.edges[at].place()}: {cause}; keep one")
        if is_blank(cost):
            advice = f"other edges have {quoted(name)}, so give this one its own, or {_pick()}"
            raise InputError(f"{rows.edges[at].place()}: the cost is missing; {advice}")
        if type(cost) is str:
            costs[at] = shared.setdefault(cost, cost)
    if not rows.delimiter and name.lower() not in _LABELS:
        return costs
    typed = [str(cost).strip() for cost in costs]  # by a person, who may use a decimal comma
    return read_costs(typed, lambda at: rows.edges[at].place(), rows.delimiter or ",")


def _numbers(rows: GraphRows, present: Sequence[str], name: str) -> Sequence[object] | None:
    """Return the attribute's values as exact numbers, or None unless it has one for every edge."""
    try:
        return [exact(value) for value in interruptible(_read(rows, present, name))]
    except InputError:
        return None


def _check_that_they_agree(
    rows: GraphRows, name: str, costs: Sequence[object], other: str, rival: Sequence[object]
) -> None:
    """Refuse the file if the attributes `name` and `other`, with these values, differ on some edge."""
    for edge, *values in interruptible(zip(rows.edges, costs, rival)):
        try:
            one, another = map(exact, values)
        except InputError:  # the graph will be refused for that cost
            return
        if one != another:
            raise InputError(
                f"both {quoted(name)} and {quoted(other)} could be the cost, and at {edge.text()} they are "
                f"{short_exact(one)} and {short_exact(another)}; "
                f"pick one with {graph_option('cost', name)} or {graph_option('cost', other)}"
            )


def read_costs(cells: list[str], place: Callable[[int], str], delimiter: str) -> list[Fraction]:
    """Read the cells as exact costs. One cell that can be read only one way settles the decimal mark for all.

    `place` says where the cell of that number stands, for a message.
    """
    first = dict(zip(reversed(cells), reversed(range(len(cells)))))
    texts = {cell: _unspaced(cell) for cell in interruptible(dict.fromkeys(cells))}
    marks = {cell: _possible_marks(text) for cell, text in interruptible(texts.items())}
    certain = {options[0]: cell for cell, options in marks.items() if len(options) == 1}
    if len(certain) > 1:
        point = certain["."]
        comma = certain[","]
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
    for cell, text in interruptible(texts.items()):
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
