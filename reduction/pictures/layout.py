"""Where the nodes go: a gadget as in the paper's Figure 2, and any other graph in layers. Lengths are in inches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean
from unicodedata import east_asian_width

from cnf.formula import literal_text
from cnf.split import ThreeCnf
from reduction.gadgets.paper_gadget import Prices, dead_end_node, literal_node, rung_node, variable_node
from reduction.model.task_graph import Edge, Node, TaskGraph


@dataclass(frozen=True)
class Group:
    """Nodes that are framed together under a caption. `nesting` counts the levels of frames inside this one."""

    caption: str
    nodes: list[Node]
    nesting: int = 0


@dataclass(frozen=True)
class Layout:
    """Costs in `cost_names` go in the legend, others on their edges. `meanings` say what a node's lane stands for."""

    places: Mapping[Node, complex]
    bends: Mapping[Edge, float]
    groups: list[Group] = field(default_factory=list)
    dashed: frozenset[Edge] = frozenset()
    cost_names: Mapping[Fraction, str] = field(default_factory=dict)
    meanings: Mapping[Node, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Overlay:
    """What is said about the graph: a title, and perhaps her path and the fences."""

    title: str
    path: Sequence[Node] = ()
    penalties: Mapping[Edge, Fraction] = field(default_factory=dict)


def name_width(name: str) -> float:
    """Room enough for a node's box, in any of the fonts that the pictures use."""
    return max(0.3, 0.16 + sum(0.14 if east_asian_width(c) in "WF" or c in "@%mwMW" else 0.085 for c in name))


def layered(graph: TaskGraph, column_width: float) -> Layout:
    """Each node in the layer of its longest distance from the source, near the mean height of its predecessors."""
    out = graph.dag.out
    depth = [0] * len(out)
    before: list[list[int]] = [[] for _ in out]
    for node, row in enumerate(out):
        for head, _ in row:
            depth[head] = max(depth[head], depth[node] + 1)
            before[head].append(node)
    places = {0: 0j}
    x = 0.0
    for level in range(1, depth[-1] + 1):
        layer = [node for node in graph.listing if depth[node] == level]
        layer.sort(key=lambda node: -fmean(places[earlier].imag for earlier in before[node]))
        x += column_width * (1 + min(sum(len(before[node]) for node in layer), 24) / 16)  # room for the costs
        places |= {node: complex(x, 0.9 * ((len(layer) - 1) / 2 - rank)) for rank, node in enumerate(layer)}
    # Edges that skip a layer all bend alike, away from the middle, so that they nest instead of crossing.
    bends = {
        (graph.names[node], graph.names[head]): 0.3 if (places[node] + places[head]).imag >= 0 else -0.3
        for node, row in enumerate(out)
        for head, _ in row
        if depth[head] > depth[node] + 1
    }
    return Layout({graph.names[node]: place for node, place in places.items()}, bends)


def figure_2(graph: TaskGraph, formula: ThreeCnf, prices: Prices) -> Layout | None:
    """Clauses in a row below, variables in a row above, dead ends on top. None if the graph has other nodes."""
    places: dict[Node, complex] = {"s": 0j}
    groups: list[Group] = []
    x = 0.0
    for gap, clause in enumerate([*formula.clauses, ()]):
        for rung in range(1, len(prices.rungs) + 1):
            x += 1.15 if rung == 1 else 0.85
            places[rung_node(gap, rung)] = complex(x, 0)
        x += 2.1 if gap and not prices.rungs else 1.7
        nodes: list[Node] = [literal_node(gap + 1, j) for j in range(1, len(clause) + 1)]
        # Staggered, so that a lower literal's shortcut can pass the ones above it.
        places |= {node: x + (j - (len(nodes) - 1) / 2) * (0.3 - 0.65j) for j, node in enumerate(nodes)}
        if clause:
            groups.append(Group(" ∨ ".join(map(literal_text, clause)), nodes))
    count = len(formula.variables)
    right = max(x, 1.9 * (count + 1))
    middle = max(1.9, right / 12)  # a wide picture needs height, or its shortcuts would run almost level
    values = 2 * middle - 0.3
    places |= {"u1": complex(right, middle), "u2": complex(0, middle)}
    for column, k in enumerate(formula.variables, 1):
        x = column * right / (count + 1)
        for value, side in ((True, -1), (False, 1)):
            places[variable_node(k, value)] = complex(x + 0.25 * side, values - 0.4 * side)
            places[dead_end_node(k, value)] = complex(x + 0.4 * side, values + 1.4)
    places |= {name: complex(right, values + 0.85 * step) for step, name in enumerate(("u3", "u4", "u5"))}
    places["t"] = complex(right, values + 1 + middle)
    if places.keys() != set(graph.names):
        return None

    edges = list(graph.edges())
    kinds = {"vw", "wz", "zt"}
    dashed = frozenset(
        (tail, head) for tail, head, _ in edges if f"{tail!s:.1}{head!s:.1}" in kinds or (tail, head) == ("u2", "t")
    )
    names = {
        prices.forward: "forward edge",
        prices.shortcut: "literal's shortcut, u1-u2, u3-u4",
        prices.dead_end: "dead end",
    }
    names |= {Fraction(0): "into a dead end"} | dict.fromkeys(prices.rungs, "rung")
    used = {cost for _, _, cost in edges}
    return Layout(
        places, {("u2", "t"): 0.42}, groups, dashed, {cost: name for cost, name in names.items() if cost in used}
    )
