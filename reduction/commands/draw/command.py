"""`draw`: a formula's graph, or any graph, as a picture or as a page to step through."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from cnf.cross_check import find_model
from cnf.formula import Formula
from cnf.input_files import FilePath, InputFile, is_file, name_of
from cnf.split import split
from reduction.commands.draw import views
from reduction.commands.draw.outcome import Reduced, outcome_of
from reduction.commands.draw.views import BestPenalties
from reduction.formats.evidence_files import read_penalties
from reduction.formats.file_access import display_name, ending
from reduction.formats.graphs.reading import GraphInput, as_task_graph, read_formula_or_graph
from reduction.formats.graphs.rules import GraphOptions
from reduction.formats.outputs import write_output
from reduction.gadgets.base import Gadget
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import GadgetChoice, code_files, naming_the_gadget
from reduction.gadgets.paper import PaperGadget
from reduction.gadgets.parameters import configure
from reduction.model.numbers import Number, brief
from reduction.model.task_graph import Edge, TaskGraph
from reduction.pictures import dot, tikz, walk_page
from reduction.pictures.formula_text import ShownFormula
from reduction.pictures.graphviz_layout import any_graph_layout
from reduction.pictures.layout import Layout, Width, figure_2, name_width
from reduction.pictures.plots import DRAWINGS, PLOTS, check_picture
from reduction.pictures.route_layout import RouteSketch, route_layout
from reduction.pictures.scene import Overlay
from reduction.routes.edges import route_edges
from reduction.runtime.deadline import gc_paused, grace_period, seconds_left, time_limit
from reduction.runtime.errors import InputError, Undecided, check_choice, option, printable, quoted
from reduction.solver.goal import METHODS, SEARCHES
from reduction.terminal.console import Console

MAX_NAME = 100
_NOTEBOOK_NODES = 40
_NOTEBOOK_SECONDS = 10
_FIGURE_2_NODES = 120  # the paper's two rows are a strip beyond this
_PAGE_SECONDS = 60  # for the best penalties, where nobody asked for them and there is no time limit


@dataclass(frozen=True)
class _Limit:
    nodes: int
    edges: int
    what: str

    def check(self, nodes: int, edges: int) -> None:
        """Refuse a graph with more nodes or edges than this kind of picture takes, and say what takes more."""
        if nodes > self.nodes or edges > self.edges:
            advice = "" if self is _FORCED else f"; {option('force', True)} draws it anyway"
            advice += ", and .html takes more" if self is _STILL else ""
            raise InputError(
                f"a graph of {nodes:,} nodes and {edges:,} edges is too large to read; the limit for {self.what} is "
                f"{self.nodes:,} nodes and {self.edges:,} edges{advice}"
            )


_STILL = _Limit(120, 400, "a drawing")
_PAGE = _Limit(10_000, 20_000, "a page")
_FORCED = _Limit(20_000, 80_000, "any picture")


@dataclass(frozen=True)
class _Drawn:
    """A graph to draw, with the `facts` for its title. A formula's graph comes with `built` and the `formula`."""

    graph: TaskGraph
    facts: str
    warnings: list[str]
    built: GadgetGraph | None = None
    sketch: RouteSketch | None = None
    formula: Formula | None = None


@dataclass
class _Shown:
    """The `views` of a picture, and the one that was `asked` for. A page also has the `best` penalties, if found.

    `satisfiable` is PySAT's answer for the formula behind them.
    """

    views: list[walk_page.View]
    asked: walk_page.View | None = None
    best: BestPenalties | None = None
    satisfiable: bool | None = None


def draw(
    subject: Formula | GraphInput | None,
    path: FilePath,
    *,
    solve: bool = False,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    reward: Number | None = None,
    timeout: float | None = None,
    walk: bool = False,
    penalties: Mapping[Edge, Number] | None = None,
    method: str | None = None,
    force: bool = False,
    name: str | None = None,
    overwrite: bool = False,
) -> list[str]:
    """Draw a graph, a formula's graph, or a gadget's route.

    Args:
        subject: A `Formula`, a graph, or the file of either. With None, the gadget's route is drawn.
        path: The file to write: a .html page to step through, or .tex, .dot, .svg, .png or .pdf.
        solve: Add penalties that suffice for the reward, or if there are none, the best; and her path.
        gadget: "paper", "ladder", "tower", "tower:N", "file.py:NAME", "module:NAME", or a `Gadget` class or instance.
        beta: The present bias β, in place of the graph's or the gadget's own.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.
        reward: The reward, in place of the graph's own.
        timeout: The time limit in seconds.
        walk: Add her walk, and where she gives up.
        penalties: Add her walk under these: a mapping from edges (source, target) to their extra costs.
        method: Add what this method of `solve_files` finds, in place of the best penalties.
        force: Accept an ε outside the gadget's range, and a graph too large to read.
        name: What a page's title calls the subject. By default it is the file's name.
        overwrite: Replace an existing file even if it is not an earlier output of this kind.

    Returns:
        A list of warnings.

    Raises:
        InputError: An argument is bad, the graph is too large to read, or the format needs the extra `plot`.
        Undecided: Time ran out.

    Example:
        >>> import pathfence
        >>> pathfence.draw(pathfence.alice(), "alice.html")
        []
    """
    check_picture(
        path, chain([name_of(subject)] if is_file(subject) else [], code_files(gadget)), DRAWINGS, overwrite=overwrite
    )
    if not isinstance(subject, Formula | TaskGraph | None) and not hasattr(subject, "edges") and not is_file(subject):
        raise InputError("give a Formula, a graph, or the file of either; Formula.of makes a Formula of clauses")
    if method is not None:
        check_choice("method", method, METHODS)
    solve = solve or method is not None
    walk = walk or penalties is not None
    is_page = ending(path) == "html"
    if solve and walk and not is_page:
        raise InputError("a still picture shows either her walk or the best help; an .html page shows both")
    limit = _FORCED if force else _PAGE if is_page else _STILL
    with time_limit(timeout), gc_paused():
        if is_file(subject):
            name = name or _short_name(subject)
            with grace_period():
                subject = _read_subject(subject, GraphOptions(beta), needs_beta=solve or walk or is_page)
        if subject is None:
            if walk or solve or reward is not None:
                raise InputError("a route by itself has no walk and no reward; give a formula too")
            drawn = _of_route(configure(gadget, beta, epsilon, force), limit, tags=ending(path) in (*PLOTS, "tex"))
        elif isinstance(subject, Formula):
            drawn = _of_formula(subject, configure(gadget, beta, epsilon, force), reward, limit)
        else:
            graph = as_task_graph(subject, beta).with_values(reward=reward)
            drawn = _Drawn(graph, f"β = {brief(graph.beta)}" if solve or walk or is_page else "", [*graph.warnings])
            if gadget != "paper" or epsilon is not None:
                drawn.warnings.append(
                    f"this is a graph already, so {option('gadget')} and {option('epsilon')} do not apply"
                )
        _check_legible(drawn.graph, _FORCED if drawn.sketch else limit)
        shown = _choose_views(drawn, is_page, walk, penalties, (method or "learn") if solve else None)
        with grace_period():
            return drawn.warnings + _write(path, drawn, shown, name)


def run(
    console: Console,
    file: str | None,
    output: str,
    penalties: str | None,
    walk: bool,
    solve: bool,
    method: str | None,
    force: bool,
    gadget: str,
    epsilon: Fraction | None,
    timeout: float | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Run `pathfence draw`: write a picture or a page of a graph, a formula's gadget or a route."""
    check_picture(output, chain(filter(None, [file, penalties]), code_files(gadget)), DRAWINGS, overwrite=overwrite)
    asked = GraphOptions(**options)
    needs_beta = bool(penalties or walk or solve or method or ending(output) == "html")
    with time_limit(timeout):
        with grace_period():
            subject = None if file is None else _read_subject(file, asked, needs_beta)
            given = read_penalties(penalties) if penalties else None
        drawing = partial(draw, gadget=gadget, beta=asked.beta, epsilon=epsilon, reward=asked.reward, force=force)
        name = file and _short_name(file)
        console.warn(
            drawing(
                subject, output, walk=walk, penalties=given, solve=solve, method=method, name=name, overwrite=overwrite
            ),
            file,
        )


def notebook_picture(subject: TaskGraph | Gadget) -> str | None:
    """Return a small graph, or a gadget's route, as SVG. Return None if it is large, or matplotlib is missing."""
    if isinstance(subject, TaskGraph) and len(subject.names) > _NOTEBOOK_NODES:
        return None
    with tempfile.TemporaryDirectory() as folder, suppress(InputError, Undecided):
        path = Path(folder, "picture.svg")
        if isinstance(subject, TaskGraph):
            draw(subject, path, timeout=_NOTEBOOK_SECONDS)
        else:
            draw(None, path, gadget=subject, timeout=_NOTEBOOK_SECONDS)
        return "<svg" + path.read_text(encoding="utf-8").partition("<svg")[2]
    return None


def _short_name(file: InputFile) -> str:
    """Return the file's name without its folder, or "" for a stream with no name."""
    return os.path.basename(display_name(file)) if name_of(file) else ""


def _read_subject(file: InputFile, options: GraphOptions, needs_beta: bool) -> Formula | TaskGraph:
    """Read a formula or a graph. A picture of the bare graph can do without a present bias."""
    return read_formula_or_graph(file, replace(options, spare_beta=None if needs_beta else 1))


def _of_formula(formula: Formula, configured: ConfiguredGadget, reward: Number | None, limit: _Limit) -> _Drawn:
    """Build the formula's graph for drawing, with its caption. Refuse one that is over the limit."""
    pieces = split(formula)
    if configured.outline:  # refuse a large graph before it is built
        edges = route_edges(configured.outline, pieces)
        limit.check(edges.copies.total, edges.count)
    limit.check(len(pieces.clauses), 0)
    built = GadgetGraph(configured, pieces)
    graph = built.graph.with_values(reward=reward)
    facts = f"{printable(configured.name)} gadget, β = {brief(graph.beta)}, ε = {brief(configured.epsilon)}"
    return _Drawn(graph, facts, [*formula.warnings, *graph.warnings], built, formula=formula)


def _of_route(configured: ConfiguredGadget, limit: _Limit, tags: bool) -> _Drawn:
    """Sketch a gadget's route with no formula, so that each loop is drawn once."""
    if configured.outline is None:
        raise InputError(f"gadget {configured.name} is not a route; give a formula, and its graph will be drawn")
    limit.check(len(configured.outline.stops), 0)
    sketch = RouteSketch(configured.outline, configured.beta, tags)
    facts = f"the route of {printable(configured.name)}, β = {brief(configured.beta)}\n"
    facts += "A frame repeats: she passes it for one literal of each clause, or for one value of each variable."
    if sketch.tags:
        facts += "\nA dashed shortcut ends in a tag, with its remaining costs and the stop that it leads to."
    return _Drawn(sketch.graph, facts, [], sketch=sketch)


def _check_legible(graph: TaskGraph, limit: _Limit) -> None:
    """Refuse a graph that is too large to draw, or that has too long a name."""
    limit.check(len(graph.names), graph.dag.count_edges())
    if len(longest := max((printable(graph.label(node)) for node in graph.names), key=len)) > MAX_NAME:
        raise InputError(f"the name {quoted(longest)} is longer than the limit of {MAX_NAME} characters for a drawing")


def _choose_views(
    drawn: _Drawn, is_page: bool, walk: bool, penalties: Mapping[Edge, Number] | None, method: str | None
) -> _Shown:
    """Work out the views. A page always has her unaided walk, and the best penalties if they are found in time."""
    graph = drawn.graph
    shown = _Shown([])
    if is_page or (walk and penalties is None):
        shown.views.append(views.unaided(graph))
    if penalties is not None:
        shown.views.append(views.with_penalties(graph, penalties))
    if method in SEARCHES:
        _add_best_penalties(shown, drawn, method)
    elif method:
        shown.views.append(views.with_other_help(graph, method))
    shown.asked = shown.views[-1] if shown.views else None
    if is_page and shown.best is None:
        try:
            with time_limit(_PAGE_SECONDS if seconds_left() is None else None):
                best = _add_best_penalties(shown, drawn, "learn")
            if not walk and not method and graph.reward is not None and shown.views[0].needed > graph.reward:
                shown.asked = best.view  # the outcome with which the page opens speaks of it
        except Undecided:
            lack = "the best penalties were not found in time, so the page lacks them"
            drawn.warnings.append(f"{lack}; raise {option('timeout')}")
    return shown


def _add_best_penalties(shown: _Shown, drawn: _Drawn, method: str) -> BestPenalties:
    """Find the best penalties and add their view to `shown`. For a formula, add PySAT's answer too."""
    best = views.best_penalties(drawn.graph, method)
    if drawn.formula:
        shown.satisfiable = find_model(drawn.formula) is not None
    shown.best = best
    shown.views.append(best.view)
    return best


def _page(drawn: _Drawn, shown: _Shown, layout: Layout, name: str | None) -> walk_page.Page:
    """Gather what the HTML page shows: its title, the views, the outcome and the formula."""
    assert shown.asked is not None
    formula = reduced = None
    if drawn.formula and drawn.built:
        formula = ShownFormula(drawn.formula, drawn.built.formula)
        reduced = Reduced(drawn.built, formula, bool(shown.satisfiable), layout.lanes)
    outcome = outcome_of(drawn.graph, shown.views[0], shown.best, reduced) if shown.best else None
    title = f"{printable(name) if name else 'Her walk'}: {drawn.facts}"
    return walk_page.Page(title, shown.views, shown.asked, outcome, formula)


def _gadget_layout(built: GadgetGraph, width: Width) -> Layout | None:
    """Lay the graph out by its route, if it has the route's nodes. The paper's gadget looks like its Figure 2."""
    configured = built.configured
    gadget = configured.gadget
    graph = built.graph
    if built.route is None or set(built.route.names) != set(graph.names):
        return None
    layout = route_layout(built.route, width)
    if isinstance(gadget, PaperGadget) and len(graph.names) <= _FIGURE_2_NODES:
        with naming_the_gadget(configured.name):
            if figure := figure_2(graph, built.formula, gadget.prices(configured.beta, configured.epsilon)):
                return replace(figure, lanes=layout.lanes)
    return layout


def _write(path: FilePath, drawn: _Drawn, shown: _Shown, name: str | None) -> list[str]:
    """Lay the graph out and write it in the format that the path's ending names. Return any warnings."""
    graph = drawn.graph
    write = partial(write_output, path, "picture", overwrite=True)  # `check_picture` has allowed it
    width: Width = tikz.box_width if ending(path) == "tex" else name_width
    if ending(path) in PLOTS:
        from reduction.pictures.painter import box_width_for, paint  # needs matplotlib

        width = box_width_for(graph)
    layout = _gadget_layout(drawn.built, width) if drawn.built else None
    if drawn.sketch:
        layout = drawn.sketch.layout(width)
    elif layout is None:  # DOT holds no places, so it needs none worked out
        layout = Layout({}, {}) if ending(path) == "dot" else any_graph_layout(graph, width)
    if ending(path) == "html":
        write(walk_page.render(graph, layout, _page(drawn, shown, layout, name)))
        return []
    overlay = shown.asked.overlay if shown.asked else Overlay("")
    overlay = replace(overlay, title=drawn.facts + (": " if overlay.title.partition("\n")[0] else "") + overlay.title)
    if ending(path) == "dot":
        write(dot.render(graph, layout, overlay))
        return []
    if ending(path) == "tex":
        write(tikz.render(graph, layout, overlay))
        lacks_some = any(tikz.shows_codes(printable(graph.label(node))) for node in graph.names)
        return ["pdfLaTeX lacks some characters of the names, and shows their codes"] if lacks_some else []
    return paint(path, graph, layout, overlay)
