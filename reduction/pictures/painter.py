"""Paints a laid-out graph with matplotlib. No label overlaps another: one that finds no room goes below the picture."""

from fractions import Fraction
from itertools import cycle, pairwise

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.textpath import text_to_path

from reduction.model.names import printable
from reduction.model.numbers import decimal_text, fraction_text
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.geometry import Box, Curve, along, bounding, place_label, route
from reduction.pictures.layout import Layout, Overlay

_COST_COLOURS = ("#0072b2", "#009e73", "#8e5ea2", "#7f7f7f", "#8c6d31", "#56b4e9", "#e377c2")
_PLAIN, _PATH, _FENCE = "#444444", "#ffd84d", "#d62728"
_NODE_POINTS, _LABEL_POINTS = 9, 8


def text_width(text: str, points: float = _NODE_POINTS) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=points), False)[0] / 72


def _number(value: Fraction) -> str:
    """As a short decimal or a short fraction if one is exact, else rounded."""
    decimal, fraction = decimal_text(value, 5), fraction_text(value)
    return decimal if Fraction(decimal) == value else fraction if len(fraction) <= 7 else f"≈{decimal_text(value, 3)}"


def paint(figure: Figure, graph: TaskGraph, layout: Layout, overlay: Overlay) -> None:
    _Painter(figure, graph, layout, overlay).paint()


class _Painter:
    def __init__(self, figure: Figure, graph: TaskGraph, layout: Layout, overlay: Overlay) -> None:
        self.figure, self.layout, self.overlay = figure, layout, overlay
        self.axes = figure.add_axes((0, 0, 1, 1))
        self.costs = {(tail, head): cost for tail, head, cost in graph.edges()}
        self.colours = dict(zip(layout.cost_names, cycle(_COST_COLOURS)))
        self.names = {node: printable(graph.label(node)) for node in graph.names}
        self.boxes = {
            node: Box(at, max(0.3, text_width(self.names[node]) + 0.16), 0.28) for node, at in layout.places.items()
        }
        self.curves = {
            edge: route(self.boxes[edge[0]], self.boxes[edge[1]], self.boxes.values(), layout.bends.get(edge, 0))
            for edge in self.costs
        }
        self.taken = list(self.boxes.values())

    def paint(self) -> None:
        for group in self.layout.groups:
            self._group(group.caption, group.nodes)
        steps = set(pairwise(self.overlay.path))
        for edge, curve in self.curves.items():
            self._edge(edge, curve, edge in steps)
        for node, box in self.boxes.items():
            self._frame(box, _PATH if node in self.overlay.path else "white", "black", zorder=5)
            self._text(box.centre, self.names[node], _NODE_POINTS)
        # Fences first, since they matter most.
        edges = sorted(self.curves, key=lambda edge: edge not in self.overlay.penalties)
        left_over = [note for edge in edges if (note := self._label(edge))]

        corners = [box.centre + sign * complex(box.width, box.height) / 2 for box in self.taken for sign in (1, -1)]
        extent = bounding([*corners, *(point for curve in self.curves.values() for point in curve)])
        size = complex(extent.width + 0.3, extent.height + 0.3)
        low, high = extent.centre - size / 2, extent.centre + size / 2
        self.figure.set_size_inches(size.real, size.imag)
        self.axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag))
        self.axes.set_axis_off()
        self.axes.set_title(self.overlay.title, fontsize=10, loc="left")
        self._legend(left_over, columns=max(2, min(4, int(size.real / 2.3))))

    def _group(self, caption: str, nodes: list[Node]) -> None:
        inner = bounding([self.boxes[node].centre for node in nodes])
        frame = Box(inner.centre, inner.width + self.boxes[nodes[0]].width + 0.2, inner.height + 0.48)
        self._frame(frame, "#f1f1f1", "none", zorder=0)
        self.taken.append(Box(frame.centre - 1j * (frame.height / 2 + 0.14), text_width(caption), 0.18))
        self._text(self.taken[-1].centre, caption, _NODE_POINTS)

    def _edge(self, edge: Edge, curve: Curve, taken: bool) -> None:
        colour = self.colours.get(self.costs[edge], _PLAIN)
        xs, ys = [point.real for point in curve], [point.imag for point in curve]
        if taken:
            self.axes.plot(xs, ys, color=_PATH, linewidth=7, solid_capstyle="butt", zorder=1)
        elif self.overlay.penalties.get(edge):
            self.axes.plot(xs, ys, color=_FENCE, alpha=0.3, linewidth=4, solid_capstyle="butt", zorder=1)
        style = "--" if edge in self.layout.dashed else "-"
        self.axes.plot(xs, ys, color=colour, linewidth=1.6 if taken else 0.9, linestyle=style, zorder=2)
        heading = along(curve, 1)[1]
        tip = [curve[-1], curve[-1] - heading * (0.1 + 0.035j), curve[-1] - heading * (0.1 - 0.035j)]
        self.axes.add_patch(Polygon([(point.real, point.imag) for point in tip], color=colour, linewidth=0, zorder=3))

    def _label(self, edge: Edge) -> str | None:
        """Write the edge's cost and penalty on it, or return them as a note if there is no room."""
        cost, extra, curve = self.costs[edge], self.overlay.penalties.get(edge), self.curves[edge]
        parts = [] if cost in self.colours else [_number(cost)]
        text = " ".join([*parts, f"+{_number(extra)}"] if extra else parts)
        if not text:
            return None
        box = place_label(curve, text_width(text, _LABEL_POINTS) + 0.08, 0.17, self.taken, list(self.curves.values()))
        if box is None:
            if extra:
                point, heading = along(curve, 0.5)
                ends = point + 0.07j * heading, point - 0.07j * heading
                self.axes.plot(
                    [end.real for end in ends], [end.imag for end in ends], color=_FENCE, linewidth=2.5, zorder=4
                )
            return f"{self.names[edge[0]]} → {self.names[edge[1]]}: {text}"
        self.taken.append(box)
        self._frame(box, _FENCE if extra else "white", "none", zorder=5)
        self._text(box.centre, text, _LABEL_POINTS, "white" if extra else _PLAIN)
        return None

    def _legend(self, notes: list[str], columns: int) -> None:
        keys = [
            Line2D([], [], color=self.colours[cost], label=f"cost {_number(cost)}: {name}")
            for cost, name in self.layout.cost_names.items()
        ]
        if self.layout.dashed:
            keys.append(Line2D([], [], color=_PLAIN, linestyle="--", label="dashed: shortcut"))
        if self.overlay.path:
            keys.append(Line2D([], [], color=_PATH, linewidth=7, label="her path"))
        if self.overlay.penalties:
            keys.append(Line2D([], [], color=_FENCE, linewidth=7, label="fence: + penalty"))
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
