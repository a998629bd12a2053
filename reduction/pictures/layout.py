"""Where the nodes go: a gadget as in the paper's Figure 2, and any other graph in layers. Lengths are in inches."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean
from typing import NamedTuple
from unicodedata import east_asian_width

from cnf.formula import literal_text
from cnf.split import ThreeCnf
from reduction.gadgets.paper import Prices
from reduction.model.task_graph import Edge, Node, TaskGraph
from reduction.pictures.geometry import Curve
from reduction.runtime.errors import printable


@dataclass(frozen=True)
class Group:
    """Nodes that are framed together under a caption. `nesting` counts the levels of frames inside this one."""

    caption: str
    nodes: list[Node]
    nesting: int = 0


class CostName(NamedTuple):
    letter: str
    meaning: str


class Lane(NamedTuple):
    """The lane of a `literal` in the `clause` with that number, from 0.

    With no clause, it is the lane of the value that makes the literal true.
    """

    literal: int
    clause: int | None = None


@dataclass(frozen=True)
class Layout:
    """An edge with a cost in `cost_names` shows its letter. One that is not in `curves` has yet to find its way."""

    places: Mapping[Node, complex]
    bends: Mapping[Edge, float]
    groups: list[Group] = field(default_factory=list)
    dashed: frozenset[Edge] = frozenset()
    cost_names: Mapping[Fraction, CostName] = field(default_factory=dict)
    lanes: Mapping[Node, tuple[Lane, ...]] = field(default_factory=dict)
    """The lanes that a node lies in, the outermost first."""
    curves: Mapping[Edge, Curve] = field(default_factory=dict)
    tags: Mapping[Node, str] = field(default_factory=dict)
    """Nodes that show this text in place of their names and of the edges out of them."""


Width = Callable[[str], float]
"""Gives the width of a node's box for its name. A picture's layout and its drawing must use the same one."""


def name_width(name: str) -> float:
    """Estimate the width of a node's box, for a page, whose font is not known."""
    return max(0.3, 0.16 + sum(map(_letter_width, name)))


def _letter_width(letter: str) -> float:
    if east_asian_width(letter) in "WF" or letter in "@%mwMWЖШЩЮжшщю":
        return 0.14
    return 0.1 if letter.isupper() else 0.085


def layered(graph: TaskGraph, width: Width) -> Layout:
    """Put each node in the layer of the longest path to it, near the mean height of its predecessors.

    A long graph is folded into rows, which run to and fro.
    """
    out = graph.dag.out
    depth = graph.dag.levels()
    before: list[list[int]] = [[] for _ in out]
    for node, edges in enumerate(out):
        for head, _ in edges:
            before[head].append(node)
    layers: list[list[int]] = [[] for _ in range(depth[-1] + 1)]
    for node in graph.listing:
        layers[depth[node]].append(node)
    column = 1 + max(width(printable(graph.label(node))) for node in graph.names)
    height = 0.9 * max(map(len, layers)) + 0.9
    row_width = max(10, 3 * column, (2.5 * column * len(layers) * height) ** 0.5)
    rank = {0: 0.0}
    places = {0: 0j}
    x = 0.0
    row = 0
    direction = 1
    for layer in layers[1:]:
        layer.sort(key=lambda node: -fmean(rank[earlier] for earlier in before[node]))
        rank |= {node: (len(layer) - 1) / 2 - at for at, node in enumerate(layer)}
        step = column * (1 + min(sum(len(before[node]) for node in layer), 24) / 16)  # room for the costs
        if 0 <= x + direction * step <= row_width:
            x += direction * step
        else:
            row += 1
            direction = -direction
        places |= {node: complex(x, 0.9 * rank[node] - height * row) for node in layer}
    # Edges that skip a layer all bend alike, away from the middle, so that they nest instead of crossing.
    bends = {
        (graph.names[node], graph.names[head]): 0.2 if rank[node] + rank[head] >= 0 else -0.2
        for node, edges in enumerate(out)
        for head, _ in edges
        if depth[head] > depth[node] + 1 and not row
    }
    return Layout({graph.names[node]: place for node, place in places.items()}, bends)


def figure_2(graph: TaskGraph, formula: ThreeCnf, prices: Prices) -> Layout | None:
    """Lay the graph out as in the paper's Figure 2. Return None if it has other nodes than that gadget's."""
    places: dict[Node, complex] = {"s": 0j}
    groups: list[Group] = []
    x = 0.0
    for gap, clause in enumerate([*formula.clauses, ()]):
        for rung in range(1, len(prices.rungs) + 1):
            x += 1.15 if rung == 1 else 0.85
            places[f"r{gap}_{rung}"] = complex(x, 0)
        x += 2.1 if gap and not prices.rungs else 1.7
        nodes: list[Node] = [f"v{gap + 1}_{j}" for j in range(1, len(clause) + 1)]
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
        for value, side in (("T", -1), ("F", 1)):
            places[f"w{k}_{value}"] = complex(x + 0.25 * side, values - 0.4 * side)
            places[f"z{k}_{value}"] = complex(x + 0.4 * side, values + 1.5)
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
        prices.forward: CostName("k", "forward edge"),
        prices.shortcut: CostName("p", "literal's shortcut, u1-u2, u3-u4"),
        prices.dead_end: CostName("z", "dead end"),
    }
    used = {cost for _, _, cost in edges}
    return Layout(
        places, {("u2", "t"): 0.28}, groups, dashed, {cost: name for cost, name in names.items() if cost in used}
    )
