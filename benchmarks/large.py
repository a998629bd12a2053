"""Large files, against CaDiCaL alone."""

from functools import partial
from statistics import geometric_mean

from benchmarks.inputs import Inputs
from benchmarks.processes import cadical, heading, medians, pathfence, row
from cnf.formula import MAX_SIZE

_LARGE = 20_000  # clauses


def large_files(inputs: Inputs) -> None:
    """Verify each large file of the folder, or else a generated circuit."""
    heading("File", "Clauses", "Edges", "`verify`", "CaDiCaL", "Ratio", "Memory")
    ratios = []
    for file in inputs.public_above(_LARGE) or [inputs.circuit(140_000)]:
        ours, alone = medians(3, partial(pathfence, "verify", file), partial(cadical, file))
        ratios.append(ours.seconds / alone.seconds)
        sizes = (f"{ours.json()[key]:,}" for key in ("clauses", "edges"))
        times = f"{ours.seconds:.1f} s", f"{alone.seconds:.1f} s"
        row(file.stem, *sizes, *times, f"{ratios[-1]:.1f}", f"{ours.together:,.0f} MB")
    row("Geometric mean", "", "", "", "", f"{geometric_mean(ratios):.1f}", "")


def million(inputs: Inputs) -> None:
    _easy_formulas(inputs, 10**4, 10**5, 10**6)


def limit(inputs: Inputs) -> None:
    _easy_formulas(inputs, MAX_SIZE)


def _easy_formulas(inputs: Inputs, *sizes: int) -> None:
    heading("Clauses", "Edges", "`verify`", "CaDiCaL", "Memory")
    for size in sizes:
        file = inputs.random(size // 2, size)
        ours, alone = medians(3, partial(pathfence, "verify", file), partial(cadical, file))
        times = f"{ours.seconds:.1f} s", f"{alone.seconds:.1f} s"
        row(f"{size:,}", f"{ours.json()['edges']:,}", *times, f"{ours.together:,.0f} MB")
