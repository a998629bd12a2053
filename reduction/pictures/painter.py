"""Paints a laid-out graph with matplotlib. No label overlaps another: one that finds no room goes below the picture."""

from fractions import Fraction
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.textpath import TextPath, text_to_path

from cnf.input_files import FilePath
from reduction.formats.file_access import ending
from reduction.model.numbers import short_number
from reduction.model.task_graph import Edge, TaskGraph
from reduction.pictures.geometry import Box
from reduction.pictures.layout import Layout, Width
from reduction.pictures.plots import DEFAULT_FONT, find_fonts, missing_glyphs_ignored, picture
from reduction.pictures.scene import Overlay, Scene
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import printable, quoted

_COST_COLOURS = ("#0072b2", "#009e73", "#8e5ea2")
_PLAIN = "#444444"
_PATH = "#ffd84d"
_FENCE = "#d62728"
_GIVES_UP = "#ffd0cc"
_NODE_POINTS = 9
_LABEL_POINTS = 8


def paint(path: FilePath, graph: TaskGraph, layout: Layout, overlay: Overlay) -> list[str]:
    """Write the picture, and return any warnings."""
    fonts, missing = _fonts(graph)
    with picture(path, fonts) as figure:
        _Painter(figure, Scene(graph, layout, box_width_for(graph)), overlay).paint()
    if missing and ending(path) != "svg":
        return [f"no installed font has {quoted(missing)}; an .svg leaves that to the viewer"]
    return []


def box_width_for(graph: TaskGraph) -> Width:
    """Return the function that measures a node's box, in the fonts that this graph's names need."""
    family = [DEFAULT_FONT, *_fonts(graph)[0]]
    return lambda name: max(0.3, _width(name, _NODE_POINTS, family) + 0.16)


def _fonts(graph: TaskGraph) -> tuple[tuple[str, ...], str]:
    return find_fonts("".join(printable(graph.label(node)) for node in graph.names))


def _width(text: str, points: float, family: list[str] | None = None) -> float:
    with missing_glyphs_ignored():
        return (
            text_to_path.get_text_width_height_descent(text, FontProperties(family=family, size=points), False)[0] / 72
        )


def _number(value: Fraction) -> str:
    return short_number(value, 5)


class _Painter:
    def __init__(self, figure: Figure, scene: Scene, overlay: Overlay) -> None:
        self.figure = figure
        self.scene = scene
        self.layout = scene.layout
        self.overlay = overlay
        self.axes = figure.add_axes((0, 0, 1, 1))
        self.colours = dict(zip(self.layout.cost_names, cycle(_COST_COLOURS)))

    def paint(self) -> None:
        scene = self.scene
        overlay = self.overlay
        visited = self.overlay.visited
        for frame in scene.frames:
            self._frame(frame.box, "#0000000e", "none", zorder=0)
            self._text(frame.caption_box.centre, frame.caption, _NODE_POINTS)
        for edge in scene.curves:
            checkpoint("painting")
            self._edge(edge)
        for node, box in scene.boxes.items():
            if node in overlay.gives_up:
                self._frame(Box(box.centre, box.width + 0.07, box.height + 0.07), "white", "black", zorder=5)
            fill = _GIVES_UP if node in overlay.gives_up else _PATH if node in visited else "white"
            self._frame(box, fill, "black", zorder=5)
            self._text(box.centre, scene.names[node], _NODE_POINTS)
        # The designer's work first, since it matters most.
        labels = {edge: self._label(edge) for edge in sorted(scene.curves, key=lambda edge: not self._is_marked(edge))}
        scene.place_labels({edge: complex(_width(text, _LABEL_POINTS) + 0.07, 0.16) for edge, text in labels.items()})
        for edge, (_, box) in scene.labels.items():
            self._frame(box, _FENCE if self._is_marked(edge) else "white", "none", zorder=5)
            self._text(box.centre, labels[edge], _LABEL_POINTS, "white" if self._is_marked(edge) else _PLAIN)
        notes = [
            f"{scene.names[a]} → {scene.names[b]}: {text}"
            for (a, b), text in labels.items()
            if (a, b) not in scene.labels
        ]

        extent = scene.extent()
        low, high = extent.corners()
        self.figure.set_size_inches(extent.width, extent.height)
        self.axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag))
        self.axes.set_axis_off()
        self.axes.set_title(overlay.title, fontsize=10, loc="left")
        self._legend(notes, columns=max(2, min(4, int(extent.width / 2.3))))

    def _is_marked(self, edge: Edge) -> bool:
        return bool(self.overlay.penalties.get(edge)) or edge in self.overlay.removed

    def _edge(self, edge: Edge) -> None:
        curve = self.scene.curves[edge]
        taken = edge in self.overlay.steps
        colour = self.colours.get(self.scene.costs[edge], _PLAIN)
        xs = [point.real for point in curve.points]
        ys = [point.imag for point in curve.points]
        if taken:
            self.axes.plot(xs, ys, color=_PATH, linewidth=7, solid_capstyle="butt", zorder=1)
        elif self._is_marked(edge):
            self.axes.plot(xs, ys, color=_FENCE, alpha=0.3, linewidth=4, solid_capstyle="butt", zorder=1)
        style = ":" if edge in self.overlay.removed else "--" if edge in self.layout.dashed else "-"
        self.axes.plot(xs, ys, color=colour, linewidth=1.8 if taken else 0.9, linestyle=style, zorder=2)
        end = curve.at(1)
        heading = curve.heading(1)
        tip = [end, end - heading * (0.1 + 0.035j), end - heading * (0.1 - 0.035j)]
        self.axes.add_patch(Polygon([(point.real, point.imag) for point in tip], color=colour, linewidth=0, zorder=3))

    def _label(self, edge: Edge) -> str:
        cost = self.scene.costs[edge]
        extra = self.overlay.penalties.get(edge)
        text = self.layout.cost_names[cost].letter if cost in self.layout.cost_names else _number(cost)
        return ("× " if edge in self.overlay.removed else "") + text + (f" +{_number(extra)}" if extra else "")

    def _legend(self, notes: list[str], columns: int) -> None:
        keys = [
            Line2D(
                [],
                [],
                color=self.colours[cost],
                linestyle="none",
                marker=TextPath((-2.5, -3), name.letter, size=10),
                markersize=12,
                label=f"cost {_number(cost)}: {name.meaning}",
            )
            for cost, name in self.layout.cost_names.items()
        ]
        if self.layout.dashed:
            keys.append(Line2D([], [], color=_PLAIN, linestyle="--", label="dashed: shortcut"))
        if self.overlay.steps:
            keys.append(Line2D([], [], color=_PATH, linewidth=7, label="her path"))
        if self.overlay.penalties:
            keys.append(Line2D([], [], color=_FENCE, linewidth=7, label="fence: + penalty"))
        if self.overlay.removed:
            keys.append(Line2D([], [], color=_FENCE, linestyle=":", label="×: removed"))
        if self.overlay.gives_up:
            keys.append(Line2D([], [], linestyle="none", label="double border: she gives up"))
        keys += [Line2D([], [], linestyle="none", label=f"edge {note}") for note in notes]
        if keys:
            self.axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(0, 0), ncols=columns, frameon=False)

    def _frame(self, box: Box, fill: str, border: str, zorder: int) -> None:
        corner = box.centre - complex(box.width, box.height) / 2
        shape = f"round,pad=0,rounding_size={min(0.1, box.height / 3)}"
        self.axes.add_patch(
            FancyBboxPatch(
                (corner.real, corner.imag), box.width, box.height, shape, fc=fill, ec=border, lw=0.8, zorder=zorder
            )
        )

    def _text(self, centre: complex, text: str, points: float, colour: str = "black") -> None:
        self.axes.text(
            centre.real, centre.imag, text, size=points, color=colour, ha="center", va="center_baseline", zorder=6
        )
