"""`draw`: a formula's gadget, or any graph, as a picture."""

from cnf.formula import Formula
from cnf.input_bytes import FilePath
from cnf.split import split
from reduction.analysis.solve import optimize, solve
from reduction.formats.file_access import ending
from reduction.formats.networkx_digraph import GraphInput, as_task_graph
from reduction.gadgets.configured import configure
from reduction.gadgets.loading import GadgetChoice, naming_the_gadget
from reduction.gadgets.paper_gadget import PaperGadget
from reduction.gadgets.route_gadget import builds_its_route
from reduction.gadgets.route_graph import RouteGraph
from reduction.model.names import printable
from reduction.model.numbers import Number, brief, readable
from reduction.model.task_graph import TaskGraph
from reduction.pictures.canvas import check_picture, find_fonts, picture
from reduction.pictures.layout import Overlay, figure_2, layered
from reduction.pictures.route_layout import route_layout
from reduction.runtime.errors import InputError, Undecided, quoted

MAX_NODES, MAX_EDGES, MAX_NAME = 120, 400, 100


def draw(
    subject: "Formula | GraphInput",
    path: FilePath,
    *,
    solve: bool = False,
    gadget: GadgetChoice = "paper",
    beta: Number | None = None,
    epsilon: Number | None = None,
    reward: Number | None = None,
    timeout: float | None = None,
) -> list[str]:
    """Write a .svg, .png or .pdf, and return any warnings. `solve` adds her path and the fences.

    Those are for the reward if some penalties motivate her for it, and for the optimum otherwise.
    """
    check_picture(path)
    if not isinstance(subject, Formula | TaskGraph) and not hasattr(subject, "edges"):
        raise InputError("give a Formula or a graph to draw; read_formula, Formula.of and read_graph make those")
    layout, facts, warnings = None, [], []
    if isinstance(subject, Formula):
        reduction = configure(gadget, beta, epsilon)
        if len(subject.clauses) > MAX_NODES:
            raise _too_large(f"the gadget of {len(subject.clauses):,} clauses")
        pieces = split(subject)
        graph = reduction.graph(pieces).with_values(reward=reward)
        facts = [f"{printable(reduction.name)} gadget", f"β = {brief(graph.beta)}", f"ε = {brief(reduction.epsilon)}"]
        if isinstance(reduction.gadget, PaperGadget):
            with naming_the_gadget(reduction.name):
                layout = figure_2(graph, pieces, reduction.gadget.prices(reduction.beta, reduction.epsilon))
        if layout is None and builds_its_route(reduction.gadget) and (outline := reduction.outline()):
            layout = route_layout(RouteGraph(outline, pieces))
    else:
        graph = as_task_graph(subject).with_values(beta=beta, reward=reward)
        facts = [f"β = {brief(graph.beta)}"] if solve else []
        if gadget != "paper" or epsilon is not None:
            warnings.append("this is a graph already, so --gadget and --epsilon do not apply")
    if len(graph.names) > MAX_NODES or graph.dag.count_edges() > MAX_EDGES:
        raise _too_large(f"a graph of {len(graph.names):,} nodes and {graph.dag.count_edges():,} edges")
    names = [printable(graph.label(name)) for name in graph.names]
    if len(longest := max(names, key=len)) > MAX_NAME:
        raise InputError(f"the name {quoted(longest)} is longer than the limit of {MAX_NAME} characters for a drawing")
    overlay = _solved(graph, ", ".join(facts), timeout) if solve else Overlay(", ".join(facts))

    from reduction.pictures.painter import paint, text_width  # needs matplotlib

    fonts, missing = find_fonts("".join(names))
    with picture(path, fonts) as figure:
        paint(figure, graph, layout or layered(graph, 1 + max(map(text_width, names))), overlay)
    if missing and ending(path) != "svg":
        warnings.append(f"no installed font has {quoted(missing)}; an .svg leaves that to the viewer")
    return [*(subject.warnings if isinstance(subject, Formula) else ()), *graph.warnings, *warnings]


def _too_large(what: str) -> InputError:
    return InputError(
        f"{what} is too large to read; the limit for a drawing is {MAX_NODES} nodes and {MAX_EDGES} edges"
    )


def _solved(graph: TaskGraph, title: str, timeout: float | None) -> Overlay:
    if graph.reward is not None:
        decision = solve(graph, timeout=timeout)
        if decision.stopped:
            raise Undecided(decision.stopped)
        title += f": {'' if decision.motivating else 'not '}motivating for the reward {readable(graph.reward)}"
        if decision.path and decision.penalties is not None:
            return Overlay(title, decision.path, decision.penalties)
    best = optimize(graph, timeout=timeout)
    if best.optimum is None or best.path is None or best.penalties is None:
        raise Undecided(best.stopped)
    shown = "at the optimum" if best.attained else "just above the unattained optimum"
    return Overlay(f"{title}\nshown {shown} {readable(best.optimum)}", best.path, best.penalties)
