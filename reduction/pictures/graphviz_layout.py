"""The layout of a graph that is no route, by Graphviz where the extra `layout` is installed."""

from importlib.util import find_spec

from reduction.model.task_graph import TaskGraph
from reduction.pictures.geometry import Curve, bounding
from reduction.pictures.layout import Layout, Width, layered
from reduction.pictures.scene import NODE_HEIGHT
from reduction.runtime.errors import printable

_ROOM_FOR_A_COST = '<<TABLE BORDER="0" FIXEDSIZE="TRUE" WIDTH="50" HEIGHT="12"><TR><TD></TD></TR></TABLE>>'
_SLIDE_WIDTH = 12  # inches
_SLIDE_HEIGHT = 7  # inches
_MAX_SPAN = 800  # Graphviz cannot be interrupted, and beyond this it can take minutes


def any_graph_layout(graph: TaskGraph, width: Width) -> Layout:
    """Lay the graph out from left to right, unless it is much more legible on a slide from top to bottom, or folded."""
    layouts = [layered(graph, width)]
    if find_spec("pygraphviz") and _span(graph) <= _MAX_SPAN:
        layouts[:0] = [_by_graphviz(graph, width, direction) for direction in ("LR", "TB")]

    def zoom(layout: Layout) -> float:
        """Return the factor, at most 1, by which the picture must shrink to fit a slide."""
        reach = {place: width(printable(graph.label(node))) / 2 for node, place in layout.places.items()}
        size = bounding([place + side * half for place, half in reach.items() for side in (-1, 1)])
        return min(1, _SLIDE_WIDTH / size.width, _SLIDE_HEIGHT / (size.height + NODE_HEIGHT))

    best = max(map(zoom, layouts))
    return next(layout for layout in layouts if zoom(layout) > 0.85 * best)


def _span(graph: TaskGraph) -> int:
    """Count the layers that the edges cross, all together. Graphviz makes a node of each crossing."""
    level = graph.dag.levels()
    return sum(level[head] - level[node] for node, row in enumerate(graph.dag.out) for head, _ in row)


def _by_graphviz(graph: TaskGraph, width: Width, direction: str) -> Layout:
    """Have Graphviz place the nodes and edges. It gets only numbers and sizes, and never a user's text."""
    import pygraphviz

    drawing = pygraphviz.AGraph(directed=True, rankdir=direction, nodesep=0.35, ranksep=0.3)
    for number, node in enumerate(graph.names):
        size = {"width": width(printable(graph.label(node))), "height": NODE_HEIGHT}
        drawing.add_node(number, label="", shape="box", fixedsize=True, **size)
    arcs = [(graph.position(tail), graph.position(head)) for tail, head, _ in graph.edges()]
    drawing.add_edges_from(arcs, label=_ROOM_FOR_A_COST, arrowhead="none")
    drawing.layout("dot")
    places = {node: _point(drawing.get_node(number).attr["pos"]) for number, node in enumerate(graph.names)}
    curves = {}
    for tail, head in arcs:
        points = drawing.get_edge(tail, head).attr["pos"].split()
        curves[graph.names[tail], graph.names[head]] = Curve(tuple(map(_point, points)))
    return Layout(places, {}, curves=curves)


def _point(text: str) -> complex:
    return complex(*map(float, text.replace("\\", "").split(",")[-2:])) / 72
