"""A standalone TikZ figure for people to edit, with exact fractions. Users' text shows as it was typed."""

import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from reduction.model.numbers import fraction_text
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.layout import Layout
from reduction.pictures.scene import Overlay, Scene
from reduction.runtime.errors import InputError

_MATH = {"β": r"\beta", "ε": r"\varepsilon", "≈": r"\approx", "∨": r"\vee", "¬": r"\neg"}
# pdfLaTeX has ASCII, and with a few gaps the next two blocks of Unicode: the letters of Europe's Latin alphabets.
_KNOWN = {*map(chr, range(0x180)), *"ȘșȚț‘’“”„–—…€•™←→"} - set("ĦħĸĿŀŉŦŧſ")
_NEED_T1 = set("«»ÐÞðþĄąĊċĐđĖėĘęĠġĮįİŁłŊŋŐőŰűŲųŻż“”„–—")
_LETTER_INCHES = 0.066

_MAX_INCHES = 200  # TeX's own limit is 226
# TeX keeps the whole figure in 5 million words of memory, and LaTeX itself needs 2 million of them. Measured with
# TeX Live 2022, a line of this file takes up to 200 words, and 7 more for each of its characters.
_MAX_WORDS = 2_800_000
_WORDS_PER_LINE = 200
_WORDS_PER_CHARACTER = 7
_NOTE_INCHES = 0.22  # the height of a line below the picture


def typeset(text: str) -> str:
    return "".join(map(_typeset, unicodedata.normalize("NFC", text)))


def shows_codes(text: str) -> bool:
    """Say whether pdfLaTeX lacks a character of the text."""
    return not all(c in _KNOWN or c in _MATH for c in unicodedata.normalize("NFC", text))


def box_width(name: str) -> float:
    """Return the width in inches of a node with this name, in the typewriter font."""
    widths = (
        3 if c == "…" or c > "\uffff" else 2 if c not in _KNOWN or c in "Ĳĳ¬" else 1
        for c in unicodedata.normalize("NFC", name)
    )
    return max(0.3, 0.12 + _LETTER_INCHES * sum(widths))


def _typeset(character: str) -> str:
    if character in _MATH:
        return f"${_MATH[character]}$"
    if character not in _KNOWN:
        code = f"{ord(character):04X}"
        return rf"\glyph{{{code[: len(code) // 2]}}}{{{code[len(code) // 2 :]}}}{{{character}}}"
    if character in _NEED_T1:
        return rf"\latin{{{character}}}"
    if character in '\\{}$&#^_%~<>|"`':  # these mean something to TeX, so they come from the typewriter font by number
        return rf"\texttt{{\symbol{{{ord(character)}}}}}"
    return {" ": "\\ ", "[": "{[}", "-": "-{}"}.get(character, character)


def render(graph: TaskGraph, layout: Layout, overlay: Overlay) -> list[str]:
    """Return the file's lines. Raise InputError for a figure that TeX could not hold."""
    lines = list(_lines(Scene(graph, layout, box_width), overlay))
    if len(lines) * _WORDS_PER_LINE + sum(map(len, lines)) * _WORDS_PER_CHARACTER > _MAX_WORDS:
        raise InputError("the figure would not fit in TeX's memory; draw it as .html or .pdf")
    return lines


def _lines(scene: Scene, overlay: Overlay) -> Iterator[str]:
    edges = sorted(scene.costs, key=lambda edge: edge not in overlay.penalties and edge not in overlay.removed)
    labels = {edge: _label(scene, overlay, edge) for edge in edges}
    scene.place_labels({edge: complex(width, 0.22) for edge, (_, width) in labels.items()})
    notes = [*_legend(scene.layout, overlay)]
    for tail, head in (edge for edge in edges if edge not in scene.labels):
        ends = (rf"\texttt{{{typeset(scene.names[end])}}}" for end in (tail, head))
        notes.append(r" $\to$ ".join(ends) + f": ${labels[tail, head][0]}$")
    extent = scene.extent()
    widest = max(extent.width, *(width for _, width in labels.values()))
    if max(widest, extent.height + _NOTE_INCHES * len(notes)) > _MAX_INCHES:
        listed = f", with the {len(notes):,} lines below it," if len(notes) > 9 else ""
        raise InputError(f"the figure{listed} would be past TeX's limit of {_MAX_INCHES} inches; draw it as .html")
    key = {node: f"n{number}" for number, node in enumerate(scene.names)}
    yield Path(__file__).with_name("preamble.tex").read_text(encoding="utf-8")
    for frame in scene.frames:
        yield f"  \\fill[lanes] {' rectangle '.join(map(_at, frame.box.corners()))};\n"
        yield f"  \\node[font=\\footnotesize] at {_at(frame.caption_box.centre)} {{{typeset(frame.caption)}}};\n"
    visited = overlay.visited
    for node, name in scene.names.items():
        style = "task" + (", visited" if node in visited else "") + (", gives up" if node in overlay.gives_up else "")
        yield f"  \\node[{style}] ({key[node]}) at {_at(scene.boxes[node].centre)} {{{typeset(name)}}};\n"
    for edge in sorted(edges, key=lambda edge: edge not in overlay.steps):
        yield _edge(scene, overlay, edge, key)
    for edge, (_, box) in scene.labels.items():  # last, so that no line crosses one
        style = "fence" if overlay.penalties.get(edge) else "cost"
        yield f"  \\node[{style}] at {_at(box.centre)} {{${labels[edge][0]}$}}; % {key[edge[0]]} to {key[edge[1]]}\n"
    low, high = extent.corners()
    if overlay.title:
        title = r" \\ ".join(typeset(line) for line in overlay.title.split("\n"))
        yield f"  \\node[note, anchor=south west] at {_at(complex(low.real, high.imag))} {{{title}}};\n"
    if notes:
        yield f"  \\node[note] at {_at(low)} {{\n    " + " \\\\[2pt]\n    ".join(notes) + "};\n"
    yield "\\end{tikzpicture}\n\\end{document}\n"


def _edge(scene: Scene, overlay: Overlay, edge: Edge, key: dict[Node, str]) -> str:
    marks = (scene.layout.dashed, overlay.steps, overlay.penalties, overlay.removed)
    style = ["link", *(name for name, edges in zip(("shortcut", "taken", "fenced", "removed"), marks) if edge in edges)]
    controls = scene.curves[edge].controls
    path = f"({key[edge[0]]})"
    line = controls[-1] - controls[0]
    if all(abs(((point - controls[0]) / line).imag) < 0.01 for point in controls) and edge not in scene.layout.curves:
        return f"  \\draw[{', '.join(style)}] {path} -- ({key[edge[1]]});\n"
    for at in range(1, len(controls), 3):
        end = f"({key[edge[1]]})" if at + 3 == len(controls) else _at(controls[at + 2])
        path += f" .. controls {_at(controls[at])} and {_at(controls[at + 1])} .. {end}"
    return f"  \\draw[{', '.join(style)}] {path};\n"


def _label(scene: Scene, overlay: Overlay, edge: Edge) -> tuple[str, float]:
    """Return the edge's label as TeX, and its width in inches."""
    cost = scene.costs[edge]
    text, width = (scene.layout.cost_names[cost].letter, 0.09) if cost in scene.layout.cost_names else _fraction(cost)
    if extra := overlay.penalties.get(edge):
        text = f"{text} + {_fraction(extra)[0]}"
        width = width + 0.16 + _fraction(extra)[1]
    return (rf"\times\, {text}", width + 0.2) if edge in overlay.removed else (text, width + 0.05)


def _fraction(number: Fraction) -> tuple[str, float]:
    top, _, bottom = fraction_text(number).partition("/")
    return (
        (rf"\frac{{{top}}}{{{bottom}}}", 0.04 + 0.052 * max(len(top), len(bottom)))
        if bottom
        else (top, 0.06 * len(top))
    )


def _legend(layout: Layout, overlay: Overlay) -> Iterator[str]:
    for cost, name in layout.cost_names.items():
        yield f"${name.letter} = {_fraction(cost)[0]}$: {typeset(name.meaning)}"
    meanings = {
        "dashed: shortcut": layout.dashed,
        "thick: her way": overlay.steps,
        "double border: she gives up": overlay.gives_up,
        "boxed: cost + penalty": overlay.penalties,
        r"$\times$: removed": overlay.removed,
    }
    if shown := [meaning for meaning, used in meanings.items() if used]:
        yield "; ".join(shown)


def _at(point: complex) -> str:
    return f"({point.real:.2f}, {point.imag:.2f})"
