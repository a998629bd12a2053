"""Has a notebook show a small graph, and a gadget's route, as a picture. Without the extra `plot` they stay text."""

import tempfile
from pathlib import Path

from reduction.analysis.draw import draw
from reduction.gadgets.route_gadget import RouteGadget
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, Undecided

_SMALL = 40  # nodes
_SECONDS = 10


def _picture(subject: TaskGraph | RouteGadget) -> str | None:
    if isinstance(subject, TaskGraph) and len(subject.names) > _SMALL:
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.svg")
        try:
            if isinstance(subject, TaskGraph):
                draw(subject, path, timeout=_SECONDS)
            else:
                draw(None, path, gadget=subject, timeout=_SECONDS)
        except (InputError, Undecided):
            return None
        return "<svg" + path.read_text(encoding="utf-8").partition("<svg")[2]


def show_pictures() -> None:
    """Add the methods that notebooks look for. Those classes cannot have them, since drawing depends on them."""
    table = TaskGraph._repr_html_

    def with_picture(graph: TaskGraph) -> str:  # a notebook prefers HTML to SVG
        picture = _picture(graph)
        return (f'<div class="tex2jax_ignore mathjax_ignore">{picture}</div>' if picture else "") + table(graph)

    for kind, name, method in (
        (TaskGraph, "_repr_svg_", _picture),
        (RouteGadget, "_repr_svg_", _picture),
        (TaskGraph, "_repr_html_", with_picture),
    ):
        setattr(kind, name, method)
