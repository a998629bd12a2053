"""A standalone TikZ figure with exact fractions. It is for people to edit: styles first, then nodes and edges."""

import unicodedata
from collections.abc import Iterator
from fractions import Fraction

from reduction.model.numbers import fraction_text
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.layout import Layout
from reduction.pictures.scene import Overlay, Scene
from reduction.runtime.errors import InputError

_MAX_INCHES = 200  # TeX's own limit is 226
_ACCENTS = set("\u0300\u0301\u0302\u0303\u0308\u030c\u0327")  # pdfLaTeX has these on every plain letter
_MATH = {"β": r"\beta", "ε": r"\varepsilon", "≈": r"\approx", "∨": r"\vee", "¬": r"\neg"}
_PREAMBLE = r"""\documentclass[tikz,border=6pt]{standalone}
\usepackage{iftex}
\usetikzlibrary{arrows.meta}
% A character that pdfLaTeX lacks shows as its code. LuaLaTeX and XeLaTeX show it, given a font that has it.
\ifPDFTeX \newcommand\glyph[2]{[U+#1]} \else \newcommand\glyph[2]{#2} \fi
\tikzset{
  task/.style={draw, rounded corners=3pt, fill=white, minimum height=0.28in, minimum width=0.3in, font=\small\ttfamily},
  visited/.style={very thick, fill=yellow!60},
  gives up/.style={double, double distance=1.5pt, fill=red!25},
  link/.style={-Stealth, black!75},
  shortcut/.style={dashed},
  taken/.style={very thick, black, preaction={draw, -, solid, yellow!70, line width=5pt}},
  fenced/.style={red!80!black},
  removed/.style={dotted, thick, red!80!black},
  cost/.style={fill=white, inner sep=1pt, font=\footnotesize},
  fence/.style={cost, draw, solid, thin},
  lanes/.style={rounded corners, fill=black, fill opacity=0.05},
  note/.style={font=\small, align=left, anchor=north west},
}
\begin{document}
\begin{tikzpicture}[x=1in, y=1in]
"""


def render(graph: TaskGraph, layout: Layout, overlay: Overlay) -> Iterator[str]:
    scene = Scene(
        graph, layout, lambda name: max(0.3, 0.12 + sum(0.066 if _is_plain(c) or c in _MATH else 0.53 for c in name))
    )
    edges = sorted(scene.costs, key=lambda edge: edge not in overlay.penalties and edge not in overlay.removed)
    labels = {edge: _label(scene, overlay, edge) for edge in edges}
    scene.place_labels({edge: complex(width, 0.22) for edge, (_, width) in labels.items()})
    extent = scene.extent()
    if max(extent.width, extent.height) > _MAX_INCHES:
        raise InputError(f"the figure would be larger than TeX's limit of {_MAX_INCHES} inches; draw it as .html")
    key = {node: f"n{number}" for number, node in enumerate(scene.names)}
    yield _PREAMBLE
    for frame in scene.frames:
        yield f"  \\fill[lanes] {' rectangle '.join(map(_at, frame.box.corners()))};\n"
        yield f"  \\node[font=\\footnotesize] at {_at(frame.caption_box.centre)} {{{_text(frame.caption)}}};\n"
    visited = overlay.visited
    for node, name in scene.names.items():
        style = "task" + ", visited" * (node in visited) + ", gives up" * (node in overlay.gives_up)
        yield f"  \\node[{style}] ({key[node]}) at {_at(scene.boxes[node].centre)} {{{_text(name)}}};\n"
    for edge in sorted(edges, key=lambda edge: edge not in overlay.steps):
        yield _edge(scene, overlay, edge, key)
    for edge, (_, box) in scene.labels.items():  # last, so that no line crosses one
        style = "fence" if overlay.penalties.get(edge) else "cost"
        yield f"  \\node[{style}] at {_at(box.centre)} {{${labels[edge][0]}$}}; % {key[edge[0]]} to {key[edge[1]]}\n"
    low, high = extent.corners()
    if overlay.title:
        title = r" \\ ".join(_text(line) for line in overlay.title.split("\n"))
        yield f"  \\node[note, anchor=south west] at {_at(complex(low.real, high.imag))} {{{title}}};\n"
    notes = [*_legend(layout, overlay)] + [
        rf"\texttt{{{_text(scene.names[tail])}}} $\to$ \texttt{{{_text(scene.names[head])}}}: ${labels[tail, head][0]}$"
        for tail, head in edges
        if (tail, head) not in scene.labels
    ]
    if notes:
        yield f"  \\node[note] at {_at(low)} {{\n    " + " \\\\[2pt]\n    ".join(notes) + "};\n"
    yield "\\end{tikzpicture}\n\\end{document}\n"


def has_rare_characters(graph: TaskGraph) -> bool:
    return any(
        c.isprintable() and not _is_plain(c) and c not in _MATH for node in graph.names for c in graph.label(node)
    )


def _edge(scene: Scene, overlay: Overlay, edge: Edge, key: dict[Node, str]) -> str:
    marks = (scene.layout.dashed, overlay.steps, overlay.penalties, overlay.removed)
    style = ["link", *(name for name, edges in zip(("shortcut", "taken", "fenced", "removed"), marks) if edge in edges)]
    controls, path = scene.curves[edge].controls, f"({key[edge[0]]})"
    line = controls[-1] - controls[0]
    if all(abs(((point - controls[0]) / line).imag) < 0.01 for point in controls) and edge not in scene.layout.curves:
        return f"  \\draw[{', '.join(style)}] {path} -- ({key[edge[1]]});\n"
    for at in range(1, len(controls), 3):
        end = f"({key[edge[1]]})" if at + 3 == len(controls) else _at(controls[at + 2])
        path += f" .. controls {_at(controls[at])} and {_at(controls[at + 1])} .. {end}"
    return f"  \\draw[{', '.join(style)}] {path};\n"


def _label(scene: Scene, overlay: Overlay, edge: Edge) -> tuple[str, float]:
    """The label as TeX, and its width."""
    cost = scene.costs[edge]
    text, width = (scene.layout.cost_names[cost].letter, 0.09) if cost in scene.layout.cost_names else _fraction(cost)
    if extra := overlay.penalties.get(edge):
        text, width = f"{text} + {_fraction(extra)[0]}", width + 0.16 + _fraction(extra)[1]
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
        yield f"${name.letter} = {_fraction(cost)[0]}$: {_text(name.meaning)}"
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


def _is_plain(character: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    return (
        letter.isascii()
        and len(accents) <= 1
        and _ACCENTS.issuperset(accents)
        and (not accents or character < "\u0180")
    )


def _text(text: str) -> str:
    """Every character as typed. Those that mean something to TeX come from the typewriter font, by their number."""

    def typeset(character: str) -> str:
        if character in _MATH:
            return f"${_MATH[character]}$"
        if not _is_plain(character):
            return rf"\glyph{{{ord(character):04X}}}{{{character}}}"
        if character in '\\{}$&#^_%~<>|"`':
            return rf"\texttt{{\symbol{{{ord(character)}}}}}"
        return {" ": "\\ ", "[": "{[}", "-": "-{}"}.get(character, character)

    return "".join(map(typeset, unicodedata.normalize("NFC", text)))
