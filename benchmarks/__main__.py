"""Prints the tables of docs/reference/performance.md."""

import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

import click

from benchmarks.challenges import heuristics, own_formulas
from benchmarks.commit import against
from benchmarks.enumeration import enumeration, gap_points, whole_folder, wide_and_deep
from benchmarks.inputs import Inputs
from benchmarks.large import first_run, large_files, limit, million
from benchmarks.lenient import lenient, models
from benchmarks.page import page
from benchmarks.reach import reach
from benchmarks.small import certificates, small
from benchmarks.tower import floors, tower

PARTS = {
    "small": small,
    "enumerate": enumeration,
    "enumerate-folder": whole_folder,
    "gap": gap_points,
    "shapes": wide_and_deep,
    "certificates": certificates,
    "large": large_files,
    "first-run": first_run,
    "million": million,
    "lenient": lenient,
    "reach": reach,
    "own-formulas": own_formulas,
    "heuristics": heuristics,
    "tower": tower,
    "floors": floors,
    "models": models,
    "page": page,
    "limit": limit,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--cnf", type=click.Path(exists=True, file_okay=False, path_type=Path), help="A folder of CNF files.")
@click.option("--against", "commit", metavar="COMMIT", help="Compare with this commit of the clone.")
def main(parts: tuple[str, ...], cnf: Path | None, commit: str | None) -> None:
    """Run the given parts. By default run all but `floors`, which writes a file, and `limit`, which needs 4 GB."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}", end="")
    print(f", python-sat {version('python-sat')}, numba {version('numba')}, z3 {version('z3-solver')}")
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Inputs(Path(scratch), cnf)
        if commit:
            against(inputs, commit)
        for part in parts if parts or commit else [part for part in PARTS if part not in ("floors", "limit")]:
            PARTS[part](inputs)


if __name__ == "__main__":
    main()
