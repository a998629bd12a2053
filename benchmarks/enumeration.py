"""The paper's search, `enumerate`, on files of 20 variables and on a hopeless one."""

from functools import partial
from itertools import count, islice
from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, heading, measure, medians, pathfence, row
from cnf.cross_check import find_model
from cnf.generators import random_formula
from pathfence import reduce, write_graph

_PIGEONS = Path(__file__).parents[1] / "examples" / "pigeons.cnf"
_ENUMERATE = ("--method", "enumerate")
_UNSATISFIABLE = 10  # how many such formulas to draw


def enumeration(inputs: Inputs) -> None:
    """Time `verify` on each file, and `solve` on its scrambled graph. Of a group of files, show the slowest."""
    drawn = (random_formula(20, 95, 0, draw) for draw in count())
    unsatisfiable = islice((formula for formula in drawn if find_model(formula) is None), _UNSATISFIABLE)
    groups = {
        "`pigeons.cnf`": [_PIGEONS],
        "uf20-01 to -03": [inputs.hard(f"uf20-0{number}", 20, True, number) for number in (1, 2, 3)],
        f"{_UNSATISFIABLE} unsatisfiable, of 20 variables and 95 clauses": [
            inputs.store(f"unsatisfiable-{number}", formula) for number, formula in enumerate(unsatisfiable)
        ],
    }
    heading("Files", "Endings", "`verify`", "Against `learn`", "`solve`, scrambled")
    for label, files in groups.items():
        verifying, learning, solving, endings = zip(*(_measure(file, inputs.scratch / "graph.json") for file in files))
        ratio = max(verifying) / max(learning)
        row(label, f"{max(endings):,}", f"{max(verifying):.2f} s", f"{ratio:.1f}", f"{max(solving):.2f} s")
    hopeless = measure(BIN / "pathfence", "verify", inputs.hard("uuf100-01", 100, False), *_ENUMERATE, "--json")
    endings = hopeless.json()["search"]["fenced"]
    row(f"uuf100-01, {hopeless.json()['verdict']}", f"{endings:,}", f"{hopeless.seconds:.0f} s", "", "")


def _measure(file: Path, graph: Path) -> tuple[float, float, float, int]:
    """Return the seconds of `verify` by `enumerate` and by `learn`, those of `solve`, and the endings tried."""
    write_graph(reduce(file, scramble=0), graph)
    verifying, learning, solving = medians(
        3,
        partial(pathfence, "verify", file, *_ENUMERATE),
        partial(pathfence, "verify", file),
        partial(pathfence, "solve", graph, *_ENUMERATE),
    )
    return verifying.seconds, learning.seconds, solving.seconds, verifying.json()["search"]["fenced"]
