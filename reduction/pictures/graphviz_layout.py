"""The layout of a graph that is no route, by Graphviz where the extra `layout` is installed."""

from importlib.util import find_spec

from reduction.model.names import printable
from reduction.model.task_graph import TaskGraph
from reduction.pictures.geometry import Curve, bounding
from reduction.pictures.layout import Layout, layered, name_width

_ROOM_FOR_A_COST = '<<TABLE BORDER="0" FIXEDSIZE="TRUE" WIDTH="50" HEIGHT="12"><TR><TD></TD></TR></TABLE>>'
_MAX_SPAN = 800  # Graphviz cannot be interrupted, and beyond this it can take minutes


def any_graph_layout(graph: TaskGraph) -> Layout:
    """Graphviz cannot fold a long graph into rows, so the plain layout is also used for one that would be a strip."""
    plain = layered(graph)
    if find_spec("pygraphviz") and _span(graph) <= _MAX_SPAN:
        layout = _by_graphviz(graph)
        width, folded_width = (bounding([*one.places.values()]).width for one in (layout, plain))
        if width <= 2 * folded_width:
            return layout
    return plain


def _span(graph: TaskGraph) -> int:
    """How many layers the edges cross, all together. Graphviz makes a node of each crossing."""
    level = graph.dag.levels()
    return sum(level[head] - level[node] for node, row in enumerate(graph.dag.out) for head, _ in row)


def _by_graphviz(graph: TaskGraph) -> Layout:
    """It gets numbers and sizes only, never a user's text."""
    import pygraphviz

    drawing = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.35, ranksep=0.3)
    for number, node in enumerate(graph.names):
        width = name_width(printable(graph.label(node)))
        drawing.add_node(number, label="", shape="box", fixedsize=True, width=width, height=0.3)
    arcs = [(graph.position(tail), graph.position(head)) for tail, head, _ in graph.edges()]
    drawing.add_edges_from(arcs, label=_ROOM_FOR_A_COST, arrowhead="none")
    drawing.layout("dot")
    places = {node: _point(drawing.get_node(number).attr["pos"]) for number, node in enumerate(graph.names)}
    curves = {
        (graph.names[tail], graph.names[head]): Curve(
            tuple(map(_point, drawing.get_edge(tail, head).attr["pos"].split()))
        )
        for tail, head in arcs
    }
    return Layout(places, {}, curves=curves)


def _point(text: str) -> complex:
    return complex(*map(float, text.replace("\\", "").split(",")[-2:])) / 72
