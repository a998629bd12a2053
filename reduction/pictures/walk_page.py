"""One HTML file in which to step through her walk. Every number is written here; the page's script only shows them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from importlib.resources import files
from typing import Any

from cnf.formula import Clause, literal_text
from reduction.model.numbers import decimal_text, fraction_text, short_number
from reduction.model.task_graph import Node, TaskGraph
from reduction.pictures.geometry import Box
from reduction.pictures.layout import Layout, name_width
from reduction.pictures.scene import Overlay, Scene

_PIXELS = 96  # to an inch
_ALL_LABELS = 80  # with more edges, only those out of her present node show their cost


@dataclass(frozen=True)
class ShownOption:
    """An edge out of a node. It `looks` like its price plus β times the `rest` of her plan."""

    target: Node
    looks: Fraction
    rest: Fraction
    is_best: bool


@dataclass(frozen=True)
class View:
    """Her walk with one kind of help. `choices` is for each node that she may reach, and `plans` its next node."""

    name: str
    summary: str
    overlay: Overlay
    reward: Fraction | None
    choices: Mapping[Node, Sequence[ShownOption]]
    plans: Mapping[Node, Node]


def render(
    graph: TaskGraph, layout: Layout, title: str, views: Sequence[View], first: int, clauses: Sequence[Clause]
) -> Iterator[str]:
    data = json.dumps(_data(graph, layout, views, first, clauses), separators=(",", ":"))
    folder = files("reduction.pictures") / "page"
    parts = {name: (folder / f"walk.{name}").read_text(encoding="utf-8") for name in ("css", "js")}
    parts |= {"title": escape(title), "data": data.replace("<", "\\u003c")}  # so that no name can end the script
    pieces = (folder / "walk.html").read_text(encoding="utf-8").split("@@")
    return (parts[piece] if at % 2 else piece for at, piece in enumerate(pieces))


def _data(
    graph: TaskGraph, layout: Layout, views: Sequence[View], first: int, clauses: Sequence[Clause]
) -> dict[str, Any]:
    scene = Scene(graph, layout, name_width)
    labels = [{edge: _label(scene, view.overlay, edge) for edge in scene.costs} for view in views]
    widths = {edge: max(len(texts[edge]) for texts in labels) for edge in scene.costs}
    sizes = {
        edge: complex(0.08 + 0.068 * widths[edge], 0.17) for edge in sorted(widths, key=lambda edge: -widths[edge])
    }
    scene.place_labels(sizes, by_tail=len(sizes) > _ALL_LABELS)
    number = {node: at for at, node in enumerate(scene.names)}
    edge_number = {edge: at for at, edge in enumerate(scene.costs)}

    def view_data(view: View, texts: Mapping[Any, str]) -> dict[str, Any]:
        def option(node: Node, choice: ShownOption) -> dict[str, Any]:
            edge = node, choice.target
            extra = view.overlay.penalties.get(edge)
            price = short_number(scene.costs[edge]) + (f" + penalty {short_number(extra)}" if extra else "")
            looks = f"{price} + {short_number(graph.beta)} × {short_number(choice.rest)}"
            return {"edge": edge_number[edge], "looks": _number(choice.looks), "sum": looks, "best": choice.is_best}

        return {
            "name": view.name,
            "summary": view.summary,
            "accepts": None if view.reward is None else _number(graph.beta * view.reward),
            "labels": list(texts.values()),
            "fenced": [edge_number[edge] for edge, extra in view.overlay.penalties.items() if extra],
            "removed": sorted(edge_number[edge] for edge in view.overlay.removed),
            "givesUp": sorted(number[node] for node in view.overlay.gives_up),
            "options": {number[node]: [option(node, choice) for choice in row] for node, row in view.choices.items()},
            "plans": {number[tail]: edge_number[tail, head] for tail, head in view.plans.items()},
        }

    return {
        "source": number[graph.source],
        "target": number[graph.target],
        "extent": _box(scene.extent()),
        "allLabels": len(sizes) <= _ALL_LABELS,
        "clauses": [" ∨ ".join(map(literal_text, clause)) for clause in clauses],
        "frames": [{"box": _box(one.box), "caption": one.caption, "at": _box(one.caption_box)} for one in scene.frames],
        "nodes": [
            {"name": name, "box": _box(scene.boxes[node]), "meaning": layout.meanings.get(node)}
            for node, name in scene.names.items()
        ],
        "edges": [
            {
                "from": number[edge[0]],
                "to": number[edge[1]],
                "path": "M{} C{}".format(*" ".join(map(_point, curve.controls)).split(" ", 1)),
                "shortcut": edge in layout.dashed,
                "label": _box(scene.labels[edge][1]) if edge in scene.labels else None,
            }
            for edge, curve in scene.curves.items()
        ],
        "views": [view_data(view, texts) for view, texts in zip(views, labels)],
        "first": first,
    }


def _label(scene: Scene, overlay: Overlay, edge: Any) -> str:
    extra = overlay.penalties.get(edge)
    return (
        ("✕ " if edge in overlay.removed else "")
        + short_number(scene.costs[edge], 4)
        + (f" +{short_number(extra, 4)}" if extra else "")
    )


def _number(value: Fraction) -> dict[str, str]:
    return {"exact": fraction_text(value), "decimal": decimal_text(value, 6)}


def _point(point: complex) -> str:
    return f"{point.real * _PIXELS:.0f},{-point.imag * _PIXELS:.0f}"


def _box(box: Box) -> list[int]:
    """Return the box's middle, width and height in pixels, with y running down."""
    return [round(value * _PIXELS) for value in (box.centre.real, -box.centre.imag, box.width, box.height)]
