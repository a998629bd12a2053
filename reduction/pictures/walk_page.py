"""One HTML file in which to step through her walk.

What each edge looks like is worked out beforehand, and stored as a fraction. The page's script, in `page/`, only adds
up what she pays and compares with the reward that the viewer has chosen. It does that exactly too.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from importlib.resources import files
from typing import Any

from reduction.model.numbers import digits_to_tell_apart, fraction_text, short_number
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.formula_text import ShownFormula
from reduction.pictures.geometry import Box
from reduction.pictures.layout import Layout, name_width
from reduction.pictures.scene import Overlay, Scene

_SCRIPTS = ("numbers", "walk", "picture", "camera", "panel")  # each uses only those before it
_PIXELS = 96  # to an inch
_ALL_LABELS = 80  # with more edges, only those out of her present node show their cost
_LABEL_DIGITS = 4
_SLIGHT = Fraction(1, 10**6)  # of the reward; of 100 at most, so that the penalty is small by itself too


@dataclass(frozen=True)
class ShownOption:
    """An edge out of a node. It `looks` like its price plus β times the `rest` of her plan."""

    target: Node
    looks: Fraction
    rest: Fraction
    is_best: bool


@dataclass(frozen=True)
class View:
    """Her walk with one kind of help. The `overlay` is for a still picture, and holds the penalties too.

    `help` names that help at the start of a sentence. With it she has `needed` that reward, and the `cheapest` path
    costs that much.

    `choices` has the edges of each node that she may reach for any reward. `plans` has each node's next on a cheapest
    path.
    """

    name: str
    help: str
    needed: Fraction
    cheapest: Fraction
    overlay: Overlay
    choices: Mapping[Node, Sequence[ShownOption]]
    plans: Mapping[Node, Node]


@dataclass(frozen=True)
class Button:
    """It shows the end of her walk in that view, for that reward."""

    text: str
    view: View
    reward: Fraction


@dataclass(frozen=True)
class Outcome:
    """What the page opens with: whether penalties can get her to the end.

    The `sentences` are about the view and the reward of the first button.
    If no penalties can, `blamed` may name a view and the node of the false literal there.
    """

    headline: str
    is_failure: bool
    sentences: list[str]
    buttons: list[Button]
    blamed: tuple[View, Node] | None = None


@dataclass(frozen=True)
class Page:
    """All that a page shows beside the graph. It opens on the view `first`."""

    title: str
    views: Sequence[View]
    first: View
    outcome: Outcome | None
    formula: ShownFormula | None


def render(graph: TaskGraph, layout: Layout, page: Page) -> Iterator[str]:
    """Yield the page's HTML, with its style, script and data inside."""
    folder = files("reduction.pictures") / "page"
    data = json.dumps(_data(graph, layout, page), separators=(",", ":"))
    parts = {
        "title": escape(page.title),
        "css": (folder / "walk.css").read_text(encoding="utf-8"),
        "js": "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
        "data": data.replace("<", "\\u003c"),  # so that no name can end the script
    }
    pieces = (folder / "walk.html").read_text(encoding="utf-8").split("@@")
    return (parts[piece] if at % 2 else piece for at, piece in enumerate(pieces))


def _data(graph: TaskGraph, layout: Layout, page: Page) -> dict[str, Any]:
    """Return what the script needs. There, nodes and edges go by their places in the lists."""
    scene = Scene(graph, layout, name_width)
    labels = [_labels(scene, view) for view in page.views]
    lengths = {edge: max(len(texts[edge]) for texts in labels) for edge in scene.costs}
    longest_first = sorted(lengths, key=lambda edge: -lengths[edge])
    sizes = {edge: complex(0.08 + 0.078 * lengths[edge], 0.18) for edge in longest_first}
    scene.place_labels(sizes, by_tail=len(sizes) > _ALL_LABELS)
    number = {node: at for at, node in enumerate(scene.names)}
    formula = page.formula
    meanings = {node: formula.meaning(lanes) for node, lanes in layout.lanes.items()} if formula else {}
    views = [_view_data(view, texts, number) for view, texts in zip(page.views, labels)]
    if page.outcome and page.outcome.blamed:
        view, node = page.outcome.blamed
        views[page.views.index(view)]["blamed"] = number[node]
    return {
        "beta": fraction_text(graph.beta),
        "reward": None if graph.reward is None else fraction_text(graph.reward),
        "source": number[graph.source],
        "target": number[graph.target],
        "extent": _box(scene.extent()),
        "allLabels": len(sizes) <= _ALL_LABELS,
        "clauses": formula.clauses() if formula else [],
        "splitNote": formula.split_note() if formula else "",
        "frames": [{"box": _box(one.box), "caption": one.caption, "at": _box(one.caption_box)} for one in scene.frames],
        "nodes": [
            {"name": name, "box": _box(scene.boxes[node]), "meaning": meanings.get(node)}
            for node, name in scene.names.items()
        ],
        "edges": [_edge_data(scene, edge, number) for edge in scene.costs],
        "views": views,
        "first": page.views.index(page.first),
        "outcome": page.outcome and _outcome_data(page.outcome, page.views),
    }


def _edge_data(scene: Scene, edge: Edge, number: Mapping[Node, int]) -> dict[str, Any]:
    start, *controls = map(_point, scene.curves[edge].controls)
    return {
        "from": number[edge[0]],
        "to": number[edge[1]],
        "cost": fraction_text(scene.costs[edge]),
        "path": f"M{start} C{' '.join(controls)}",
        "shortcut": edge in scene.layout.dashed,
        "label": _box(scene.labels[edge][1]) if edge in scene.labels else None,
    }


def _view_data(view: View, labels: Mapping[Edge, str], number: Mapping[Node, int]) -> dict[str, Any]:
    """Return a view for the script: its penalties, her options at each node, and her plans."""
    edge_number = {edge: at for at, edge in enumerate(labels)}

    def option(node: Node, choice: ShownOption) -> dict[str, Any]:
        return {
            "edge": edge_number[node, choice.target],
            "looks": fraction_text(choice.looks),
            "rest": fraction_text(choice.rest),
            "best": choice.is_best,
        }

    return {
        "name": view.name,
        "help": view.help,
        "needed": fraction_text(view.needed),
        "cheapest": fraction_text(view.cheapest),
        "labels": list(labels.values()),
        "penalties": {edge_number[edge]: fraction_text(extra) for edge, extra in view.overlay.penalties.items()},
        "tieBreaking": sorted(edge_number[edge] for edge in _tie_breaking(view)),
        "removed": sorted(edge_number[edge] for edge in view.overlay.removed),
        "options": {number[node]: [option(node, choice) for choice in row] for node, row in view.choices.items()},
        "plans": {number[tail]: edge_number[tail, head] for tail, head in view.plans.items()},
    }


def _outcome_data(outcome: Outcome, views: Sequence[View]) -> dict[str, Any]:
    buttons = [
        {"text": button.text, "view": views.index(button.view), "reward": fraction_text(button.reward)}
        for button in outcome.buttons
    ]
    return {
        "headline": outcome.headline,
        "isFailure": outcome.is_failure,
        "sentences": outcome.sentences,
        "buttons": buttons,
        "about": buttons[0] if outcome.sentences else None,
    }


def _tie_breaking(view: View) -> set[Edge]:
    """Return the edges whose penalty is next to nothing, and without which they would look as cheap as her step."""
    slight = _SLIGHT * min(view.needed, Fraction(100))
    return {
        (node, choice.target)
        for node, row in view.choices.items()
        for choice in row
        if 0 < choice.looks - row[0].looks <= view.overlay.penalties.get((node, choice.target), 0) <= slight
    }


def _labels(scene: Scene, view: View) -> dict[Edge, str]:
    """Write each edge's cost and penalty, with enough digits to tell those out of one node apart."""
    overlay = view.overlay
    tie_breaking = _tie_breaking(view)
    numbers: dict[Node, list[Fraction | None]] = defaultdict(list)
    for edge, cost in scene.costs.items():
        numbers[edge[0]] += cost, overlay.penalties.get(edge)
    digits = {node: digits_to_tell_apart(shown, _LABEL_DIGITS) for node, shown in numbers.items()}
    labels = {}
    for edge, cost in scene.costs.items():
        cross = "✕ " if edge in overlay.removed else ""
        extra = overlay.penalties.get(edge)
        penalty = f" +{short_number(extra, digits[edge[0]])}" if extra else ""
        if edge in tie_breaking:
            penalty = " +0⁺"
        labels[edge] = cross + short_number(cost, digits[edge[0]]) + penalty
    return labels


def _point(point: complex) -> str:
    return f"{point.real * _PIXELS:.0f},{-point.imag * _PIXELS:.0f}"


def _box(box: Box) -> list[int]:
    """Return the box's middle, width and height in pixels, with y running down."""
    return [round(value * _PIXELS) for value in (box.centre.real, -box.centre.imag, box.width, box.height)]
