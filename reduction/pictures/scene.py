"""A laid-out graph with a place for every box, curve and label. Each kind of picture renders one of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.geometry import Box, Curve, Occupied, bounding, connect, place_label
from reduction.pictures.layout import Group, Layout, Width
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import printable

NODE_HEIGHT = 0.28
CROWDED = 400
"""With more edges than this, long ones no longer bend around what is in their way."""


@dataclass(frozen=True)
class Overlay:
    """What is said about the graph: a title, her possible steps, where she gives up, and the designer's work."""

    title: str
    steps: frozenset[Edge] = frozenset()
    gives_up: frozenset[Node] = frozenset()
    penalties: Mapping[Edge, Fraction] = field(default_factory=dict)
    removed: frozenset[Edge] = frozenset()

    @property
    def visited(self) -> set[Node]:
        return {node for edge in self.steps for node in edge} | self.gives_up


@dataclass(frozen=True)
class Frame:
    caption: str
    box: Box
    caption_box: Box
    nesting: int


class Scene:
    """The boxes and curves of a picture. A label that finds no room clear of all others is missing from `labels`."""

    def __init__(self, graph: TaskGraph, layout: Layout, width: Width) -> None:
        self.layout = layout
        self.costs = {(tail, head): cost for tail, head, cost in graph.edges() if tail not in layout.tags}
        self.names = {node: printable(graph.label(node)) for node in graph.nodes()} | dict(layout.tags)
        self.boxes = {node: Box(layout.places[node], width(name), NODE_HEIGHT) for node, name in self.names.items()}
        self.frames = [self._frame(group, width) for group in sorted(layout.groups, key=lambda group: -group.nesting)]
        self._fixed = Occupied([*self.boxes.values(), *(frame.caption_box for frame in self.frames)])
        self.curves = {edge: layout.curves.get(edge) or self._connect(edge) for edge in self.costs}
        self.labels: dict[Edge, tuple[float, Box]] = {}
        """How far along its curve each label is, and its box."""

    def place_labels(self, sizes: Mapping[Edge, complex], by_tail: bool = False) -> None:
        """Place labels of these sizes, the first ones best. With `by_tail`, only one node's edges avoid each other."""
        curves = self.curves.values()
        lines = (
            None if len(curves) > CROWDED else Occupied(Box(point, 0, 0) for curve in curves for point in curve.points)
        )
        placed: dict[Node, Occupied] = {}
        for edge, size in sizes.items():
            checkpoint()
            others = placed.setdefault(edge[0] if by_tail else None, Occupied())
            if (share := place_label(self.curves[edge], size, [self._fixed, others], lines)) is not None:
                self.labels[edge] = share, Box(self.curves[edge].at(share), size.real, size.imag)
                others.add(self.labels[edge][1])

    def extent(self) -> Box:
        boxes = [*self.boxes.values(), *(box for _, box in self.labels.values())]
        boxes += [box for frame in self.frames for box in (frame.box, frame.caption_box)]
        middles = (curve.at(share / 8) for curve in self.curves.values() for share in range(1, 8))
        tight = bounding([*(corner for box in boxes for corner in box.corners()), *middles])
        return Box(tight.centre, tight.width + 0.3, tight.height + 0.3)

    def _frame(self, group: Group, width: Width) -> Frame:
        inner = bounding([corner for node in group.nodes for corner in self.boxes[node].corners()])
        room = 0.1 + 0.3 * group.nesting
        box = Box(inner.centre - 0.1j * group.nesting, inner.width + 2 * room, inner.height + 0.2 + 0.4 * group.nesting)
        caption = Box(box.centre - 1j * (box.height / 2 + 0.12), width(group.caption) - 0.1, 0.18)
        return Frame(group.caption, box, caption, group.nesting)

    def _connect(self, edge: Edge) -> Curve:
        checkpoint("laying out the picture")
        tail = self.boxes[edge[0]]
        head = self.boxes[edge[1]]
        careless = len(self.costs) > CROWDED and abs(tail.centre - head.centre) > 3.5
        return connect(
            tail, head, None if careless else self._fixed, self.layout.bends.get(edge, 0.06 if careless else 0)
        )
