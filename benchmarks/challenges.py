"""Challenges: how `generate` scales with the user's files, and what heuristics score."""

import io
import json
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from random import Random
from statistics import mean

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, Run, compare, heading, measure, row
from cnf.generators import random_formula
from pathfence import TaskGraph, approximate, generate, read_graph, score

_TRIES = 10


def own_formulas(inputs: Inputs) -> None:
    """Make instances from 100 and from 1,000 files of the size of SATLIB's uf50."""
    few, many = (_generate_from(inputs.scratch / f"own-{count}", count) for count in (100, 1000))
    heading("`generate`", "1,000 files", "100 files", "Ratio")
    compare("Time", many.seconds, few.seconds)
    compare("Memory", many.together, few.together, "MB")


def _generate_from(folder: Path, count: int) -> Run:
    (folder / "cnf").mkdir(parents=True)
    for number in range(count):
        (folder / "cnf" / f"{number}.cnf").write_text(random_formula(50, 218, 0, number).to_dimacs())
    run = measure(BIN / "pathfence", "generate", folder / "cnf", "-o", folder / "graphs", "--answers", folder / "key")
    if not run.finished:
        raise SystemExit(f"generate failed on {count} files")
    return run


def heuristics(inputs: Inputs) -> None:
    """Score two approximations, and the best of ten random paths, on ten satisfiable instances."""
    heading("`--gadget`", "`lenient`", "`approx`", "Best of ten random paths")
    for gadget in ("paper", "tower"):
        folder = inputs.scratch / f"heuristics-{gadget}"
        instances = generate(folder, variables=20, status="sat", count=10, seed=1, gadget=gadget)
        graphs = {instance.graph: read_graph(folder / instance.graph) for instance in instances}
        columns = [
            [approximate(graph, method=method).reward * graph.beta for graph in graphs.values()]
            for method in ("lenient", "approx")
        ]
        tries = [_score_random_paths(folder, graphs, Random(seed)) for seed in range(_TRIES)]
        columns.append(list(map(min, zip(*tries))))
        row(gadget, *(f"mean {float(mean(ratios)):.4f}, worst {float(max(ratios)):.4f}" for ratios in columns))


def _score_random_paths(folder: Path, graphs: dict[str, TaskGraph], rng: Random) -> list[Fraction]:
    answers = (json.dumps({"file": name, "path": list(_random_path(graph, rng))}) for name, graph in graphs.items())
    return [mark.ratio for mark in score(f"{folder}-key/manifest.jsonl", io.StringIO("\n".join(answers))) if mark.ratio]


def _random_path(graph: TaskGraph, rng: Random) -> Iterator[object]:
    """Yield the nodes of a path. Each path from the source to the target is as likely as any other."""
    dag = graph.dag
    paths_from = [1] * dag.count_nodes()
    for node in dag.backward():
        paths_from[node] = sum(paths_from[head] for head, _ in dag.row(node))
    node = 0
    yield graph.names[node]
    while node != dag.target:
        heads = [head for head, _ in dag.row(node)]
        (node,) = rng.choices(heads, [paths_from[head] / paths_from[node] for head in heads])
        yield graph.names[node]
