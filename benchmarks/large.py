"""Large files, against CaDiCaL alone."""

import os
from functools import partial
from itertools import count
from pathlib import Path
from statistics import geometric_mean

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, Run, cadical, compare, heading, measure, median, medians, pathfence, row
from cnf.formula import MAX_SIZE

_LARGE = 20_000  # clauses


def large_files(inputs: Inputs) -> None:
    """Verify each large file of the folder, or else a generated circuit. A time is the median of three shuffles.

    With compiling off, Pathfence runs the same code as an install without the extra `fast`.
    """
    _fill_the_cache()
    heading("File", "Clauses", "Edges", "CaDiCaL", "With `fast`", "Ratio", "Memory", "Without", "Ratio", "Memory")
    fast_ratios = []
    plain_ratios = []
    for file in _large_files(inputs):
        shuffles = [inputs.shuffled(file, seed) for seed in range(3)]
        rounds = [
            (cadical(one), pathfence("verify", one), pathfence("verify", one, PATHFENCE_COMPILE="never"))
            for one in shuffles
        ]
        alone, fast, plain = map(median, zip(*rounds))
        fast_ratios.append(fast.seconds / alone.seconds)
        plain_ratios.append(plain.seconds / alone.seconds)
        sizes = (f"{fast.json()[key]:,}" for key in ("clauses", "edges"))
        row(file.stem, *sizes, f"{alone.seconds:.1f} s", *_cells(fast, alone), *_cells(plain, alone))
    fast_mean = geometric_mean(fast_ratios)
    plain_mean = geometric_mean(plain_ratios)
    row("Geometric mean", "", "", "", "", f"{fast_mean:.1f}", "", "", f"{plain_mean:.1f}", "")


def _cells(ours: Run, alone: Run) -> list[str]:
    """Return a run's time, its ratio to CaDiCaL's, and its memory."""
    return [f"{ours.seconds:.1f} s", f"{ours.seconds / alone.seconds:.1f}", f"{ours.together:,.0f} MB"]


def first_run(inputs: Inputs) -> None:
    """Verify the smallest of the large files with an empty cache, and then again."""
    file = min(_large_files(inputs), key=os.path.getsize)
    folders = (inputs.scratch / f"cache-{n}" for n in count())
    run = partial(pathfence, "verify", file, NUMBA_CACHE_DIR=str(next(folders)))
    first = run()
    later, plain = medians(5, run, partial(pathfence, "verify", file, PATHFENCE_COMPILE="never"))
    heading("Work", "Measured", "Against", "Ratio")
    compare(f"The first `verify` on {file.stem}, against compiling off", first.seconds, plain.seconds)
    compare("Later ones", later.seconds, plain.seconds)
    filling = measure(BIN / "pathfence", "compile", NUMBA_CACHE_DIR=str(next(folders)))
    row("`compile`", f"{filling.seconds:.0f} s", "", "")


def _large_files(inputs: Inputs) -> list[Path]:
    return inputs.public_above(_LARGE) or [inputs.circuit(140_000)]


def _fill_the_cache() -> None:
    if not measure(BIN / "pathfence", "compile").finished:
        raise SystemExit("pathfence compile failed")


def million(inputs: Inputs) -> None:
    _easy_formulas(inputs, 10**4, 10**5, 10**6)


def limit(inputs: Inputs) -> None:
    _easy_formulas(inputs, MAX_SIZE)


def _easy_formulas(inputs: Inputs, *sizes: int) -> None:
    _fill_the_cache()
    heading("Clauses", "Edges", "`verify`", "CaDiCaL", "Memory")
    for size in sizes:
        file = inputs.random(size // 2, size)
        ours, alone = medians(3, partial(pathfence, "verify", file), partial(cadical, file))
        times = f"{ours.seconds:.1f} s", f"{alone.seconds:.1f} s"
        row(f"{size:,}", f"{ours.json()['edges']:,}", *times, f"{ours.together:,.0f} MB")
