"""The paper's search, `enumerate`: on SATLIB's unsatisfiable files, on a hopeless one, and on a whole folder."""

import json
from functools import partial
from pathlib import Path
from timeit import repeat

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, compare, heading, measure, medians, pathfence, row
from benchmarks.shapes import diamonds, fan
from pathfence import reduce, solve, write_graph

_ENUMERATE = ("--method", "enumerate")
_SECONDS = 30  # for each file of the folder


def enumeration(inputs: Inputs) -> None:
    """Time `verify` on each file, and `solve` on its scrambled graph. Of three files, show the slowest."""
    heading("Files", "Endings", "`verify`", "Against `learn`", "`solve`, scrambled")
    for variables, repeats in ((50, 3), (75, 3), (100, 1)):
        files = [inputs.hard(f"uuf{variables}-0{number}", variables, False, number) for number in (1, 2, 3)]
        verifying, learning, solving, endings = zip(*(_measure(file, inputs.scratch, repeats) for file in files))
        ratio = max(verifying) / max(learning)
        label = f"uuf{variables}-01 to -03"
        row(label, f"{max(endings):,}", f"{max(verifying):.1f} s", f"{ratio:.0f}", f"{max(solving):.1f} s")
    hopeless = measure(BIN / "pathfence", "verify", inputs.hard("uuf250-01", 250, False), *_ENUMERATE, "--json")
    endings = hopeless.json()["search"]["fenced"]
    row(f"uuf250-01, {hopeless.json()['verdict']}", f"{endings:,}", f"{hopeless.seconds:.0f} s", "", "")


def _measure(file: Path, scratch: Path, repeats: int) -> tuple[float, float, float, int]:
    """Return the seconds of `verify` by `enumerate` and by `learn`, those of `solve`, and the endings fenced."""
    write_graph(reduce(file, scramble=0), graph := scratch / "graph.json")
    verifying, learning, solving = medians(
        repeats,
        partial(pathfence, "verify", file, *_ENUMERATE, "--timeout", 300),
        partial(pathfence, "verify", file),
        partial(pathfence, "solve", graph, *_ENUMERATE, "--timeout", 300),
    )
    return verifying.seconds, learning.seconds, solving.seconds, verifying.json()["search"]["fenced"]


def gap_points(inputs: Inputs) -> None:
    """Time one point of `gap` beside `verify`, and the whole sweep over ε on three files of each answer."""
    files = {kind: [inputs.hard(f"{kind}50-0{n}", 50, kind == "uf", n) for n in (1, 2, 3)] for kind in ("uuf", "uf")}
    heading("Work", "Measured", "Against", "Ratio")
    for file in files["uuf"]:
        point, verifying = medians(
            3,
            partial(pathfence, "gap", file, "--beta", "1/5", *_ENUMERATE),
            partial(pathfence, "verify", file, *_ENUMERATE),
        )
        compare(f"A point of `gap` on {file.stem}, against `verify`", point.seconds, verifying.seconds)
    sweep = pathfence("gap", *files["uuf"], *files["uf"], "--over", "epsilon", *_ENUMERATE)
    row("`gap --over epsilon` on all six", f"{sweep.seconds:.0f} s", "", "")


def wide_and_deep(inputs: Inputs) -> None:
    """Time the search alone on graphs of two sizes. A ratio near 10 is linear, and one near 100 quadratic."""
    heading("Graph", "Size 20,000", "Size 2,000", "Ratio")
    for family in (fan, diamonds):
        searches = (partial(solve, family(size), method="enumerate") for size in (20_000, 2_000))
        large, small = (min(repeat(search, number=1, repeat=3)) for search in searches)
        compare(family.__name__, large, small)


def whole_folder(inputs: Inputs) -> None:
    """Count the files of the user's folder that `verify` confirms in 30 s each. With no folder, do nothing."""
    if inputs.folder is None:
        return
    run = measure(BIN / "pathfence", "verify", inputs.folder, *_ENUMERATE, "--timeout", _SECONDS, "--json", limit=10**6)
    readable = [result for result in map(json.loads, run.output.splitlines()) if result["verdict"] != "error"]
    confirmed = [result for result in readable if result["verdict"] == "confirmed"]
    heading("Readable files", f"Confirmed in {_SECONDS} s each", "Of those, unsatisfiable")
    row(len(readable), len(confirmed), sum(not result["satisfiable"] for result in confirmed))
