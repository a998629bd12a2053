"""Paths, processes, formulas and graphs that several test files use."""

import os
import random
import re
import signal
import subprocess
import sys
import textwrap
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations
from math import floor
from pathlib import Path

from pathfence import Formula, TaskGraph, generate, reduce

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
FAULTS = DATA / "faults"
BIN = Path(sys.executable).parent
CONTRADICTION = EXAMPLES / "contradiction.cnf"
FIGURE_2 = EXAMPLES / "figure2.cnf"
PATIENCE = 120  # seconds, against a hang; no test measures speed
ODD_NAME = '</script><b>x_1 & 50% \\ "q"'
BETAS = [F(1, 2), F(1, 3), F(1, 5), F(2, 5), F(3, 4)]


@contextmanager
def started(program, *arguments, **options):
    """A process in a group of its own, as in a terminal. The group is ended afterwards, whatever happened."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([BIN / program, *map(str, arguments)], start_new_session=True, **streams) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def python(script, folder, **options):
    """Run a script as a user would, from a file in `folder`. Returns its exit code and all that it printed."""
    (folder / "script.py").write_text(textwrap.dedent(script))
    with started("python", "script.py", cwd=folder, stderr=subprocess.STDOUT, **options) as process:
        output, _ = process.communicate(timeout=PATIENCE)
        return process.returncode, output


def generate_as_0_6(folder, *, answers=None, decide=False, **options):
    """Write a challenge as releases up to 0.6 did, whose stored challenges must still be scored.

    Its names have no tag, its answers lie beside the graphs by default, and its MILP models minimise.
    """
    key = Path(f"{folder}-key" if answers is None else answers)
    instances = generate(folder, answers=key, decide=decide, **options)
    manifest = key / "manifest.jsonl"
    manifest.write_text(re.sub(r', "folder": "[^"]*"', "", untagged(manifest.read_text())))
    for file in (*Path(folder).iterdir(), *key.iterdir()):
        file.rename(Path(folder if answers is None else file.parent, untagged(file.name)))
    if answers is None:
        key.rmdir()
    return [replace(one, graph=untagged(one.graph), formula=untagged(one.formula)) for one in instances]


def untagged(text):
    return re.sub(r"(instance-[0-9]{4})-[0-9a-f]{6}", r"\1", text)


def pigeons(holes):
    """Unsatisfiable, and from 12 holes on out of any solver's reach."""
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return Formula.of(places + [[-a, -b] for one, other in combinations(places, 2) for a, b in zip(one, other)])


def lured_graph(seed, size=7, reach=3, beta=None):
    """A graph on which fences have a price: each edge looks like about 1, and cheap edges lead into dead ends.

    On uniformly random graphs fences are free, and a solver that ignored them would pass.
    """
    rng = random.Random(seed)
    beta = beta or rng.choice(BETAS)
    names = ["s", *(f"n{i}" for i in range(1, size - 1)), "t"]
    distance, edges = {"t": F(0)}, []
    for at in reversed(range(size - 1)):
        later = names[at + 1 : at + 1 + reach]
        row = {}
        for head in dict.fromkeys([later[0], *rng.sample(later, rng.randint(0, len(later) - 1))]):
            row[head] = max(F(0), 1 - beta * distance[head] + F(rng.choice([0, 0, 0, 0, 0, 0, 1, -1]), 8))
        if rng.random() < 0.6:
            lure = f"lure{at}"
            distance[lure] = 1 + F(rng.randint(1, 6), 8)
            edges.append((lure, "t", distance[lure]))
            row[lure] = max(F(0), 1 - beta * distance[lure] - F(rng.randint(0, 3), 8))
        distance[names[at]] = min(cost + distance[head] for head, cost in row.items())
        edges += [(names[at], head, cost) for head, cost in row.items()]
    return TaskGraph.from_edges(edges, beta)


def jittered_gadget(seed):
    """A small gadget with its costs disturbed. Fences far apart then bear on each other, so paths fail in many ways."""
    rng = random.Random(seed)
    clauses = [[rng.choice([1, -1]) * rng.randint(1, 2) for _ in range(rng.randint(1, 2))] for _ in range(4)]
    graph = reduce(clauses, beta=rng.choice(BETAS[:4]))
    edges = [(a, b, cost + F(rng.choice([0, 0, 0, 1, 2, 5]), 100)) for a, b, cost in graph.edges()]
    return TaskGraph.from_edges(edges, graph.beta)


def disturbed_gadget(seed, variables=4, clauses=7):
    """A gadget with a few costs changed by up to a tenth, and a few more edges. The look-ahead has much to do on it."""
    rng = random.Random(seed)
    widths = rng.choices([1, 2, 3], [1, 12, 2], k=clauses)
    formula = [[k * rng.choice([1, -1]) for k in rng.sample(range(1, variables + 1), width)] for width in widths]
    graph = reduce(formula, beta=rng.choice(BETAS[:4]))
    costs = {(a, b): cost for a, b, cost in graph.edges()}
    for edge in rng.sample(list(costs), rng.randint(0, 4)):
        costs[edge] *= 1 + F(rng.randint(-10, 10), 100)
    for _ in range(rng.randint(0, 3)):
        a, b = sorted(rng.sample(range(len(graph.names)), 2))
        costs.setdefault((graph.names[a], graph.names[b]), rng.choice(list(costs.values())))
    edges = [(a, b, cost) for (a, b), cost in costs.items()]
    return TaskGraph.from_edges(rng.sample(edges, len(edges)), graph.beta)


def tied_graph(seed, size=9):
    """A graph with small whole costs, so that bounds often meet their limits exactly."""
    rng = random.Random(seed)
    costs = {}
    for node in range(size - 1):
        for head in (node + 1, *rng.sample(range(node + 1, node + 5), 2)):
            costs[node, min(head, size - 1)] = rng.choice([0, 0, 1, 1, 2, 3])
    beta = rng.choice([F(1, 2), F(1, 3), F(2, 3)])
    return TaskGraph.from_edges([(a, b, cost) for (a, b), cost in costs.items()], beta)


def as_bound(number, grid):
    """A number that lies a margin above a step of the grid is "more than" that step."""
    steps = number * grid.steps
    return 2 * floor(steps) + (steps.denominator > 1)
