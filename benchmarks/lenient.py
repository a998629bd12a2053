"""On layered graphs: how close the approximations come and how long they take, and how long a model takes to write."""

import time
from fractions import Fraction
from random import Random
from statistics import fmean, median

from benchmarks.inputs import Inputs
from benchmarks.processes import compare, heading, row
from pathfence import TaskGraph, approximate, compile_passes, optimize, write_graph
from reduction.runtime.jit.engine import compiling

_METHODS = ("lenient", "approx")


def lenient(_: Inputs) -> None:
    """The times are those of the Python functions, on a graph that has been read."""
    heading("Above the optimum, on ten graphs", *(f"`{method}`: mean, worst" for method in _METHODS))
    for beta in (Fraction(1, 2), Fraction(1, 5)):
        graphs = [_layered(layers, beta) for layers in range(20, 220, 20)]
        optima = [optimize(graph).reward or 0 for graph in graphs]
        above = [
            [float(approximate(g, method=m).reward / best - 1) for g, best in zip(graphs, optima)] for m in _METHODS
        ]
        row(f"β = {beta}", *(f"{fmean(shares):.1%}, {max(shares):.1%}" for shares in above))

    compile_passes()
    heading("Work", "Measured", "Against", "Ratio")
    with compiling("always"):  # or the smaller graph would run uncompiled, and flatter the larger one
        small, large = (_layered(layers, Fraction(1, 5), width=50) for layers in (500, 5000))
        _seconds(large, "lenient")  # this loads the compiled code
        jobs = (large, "lenient"), (large, "approx"), (small, "lenient")
        ours, theirs, tenth = map(median, zip(*([_seconds(*job) for job in jobs] for _ in range(3))))
    compare(f"`lenient` on {large.dag.count_edges():,} edges, against `approx`", ours, theirs)
    compare(f"The same, against `lenient` on {small.dag.count_edges():,} edges", ours, tenth)


def _seconds(graph: TaskGraph, method: str) -> float:
    start = time.perf_counter()
    approximate(graph, method=method)
    return time.perf_counter() - start


def _layered(layers: int, beta: Fraction, width: int = 4) -> TaskGraph:
    """A graph on which fences have a price: steps look like about 100, and most nodes have a lure into a dead end."""
    rng = Random(layers)
    edges = list[tuple[str, str, int]]()
    following = {"t": 0}  # each node of the next layer, with its distance
    for layer in range(layers):
        nodes = {}
        heads = list(following)
        for at, node in enumerate([f"{layer}.{at}" for at in range(width)] if layer < layers - 1 else ["s"]):
            chosen = heads if node == "s" else [heads[at % len(heads)], *rng.choices(heads, k=2)]
            ways = {
                head: (max(0, rng.randint(90, 110) - int(beta * following[head])), following[head]) for head in chosen
            }
            if rng.random() < 0.6:
                edges.append((lure := f"lure {node}", "t", rest := rng.randint(110, 220)))
                ways[lure] = max(0, rng.randint(60, 100) - int(beta * rest)), rest
            edges += [(node, head, cost) for head, (cost, _) in ways.items()]
            nodes[node] = min(map(sum, ways.values()))
        following = nodes
    return TaskGraph.from_edges(edges, beta)


def models(inputs: Inputs) -> None:
    """Write the MILP model of about 100,000 edges, and that of a tenth as many."""
    heading("Work", "Measured", "Against", "Ratio")
    graphs = [_layered(layers, Fraction(1, 5), width=50) for layers in (500, 50)]
    for ending in ("mps", "lp"):
        times: list[list[float]] = [[], []]
        for _ in range(5):
            for graph, seconds in zip(graphs, times):
                start = time.perf_counter()
                write_graph(graph, inputs.scratch / f"model.{ending}")
                seconds.append(time.perf_counter() - start)
        large, small = (graph.dag.count_edges() for graph in graphs)
        compare(f".{ending} of {large:,} edges, against {small:,}", median(times[0]), median(times[1]))
