"""Prints the tables of docs/performance.md."""

import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

import click

from benchmarks.inputs import Inputs
from benchmarks.large import large_files, million
from benchmarks.reach import reach
from benchmarks.release import against_release
from benchmarks.targets import certificates, limit, targets
from benchmarks.tower import parity, tower

PARTS = {
    "targets": targets,
    "certificates": certificates,
    "release": against_release,
    "large": large_files,
    "million": million,
    "reach": reach,
    "tower": tower,
    "parity": parity,
    "limit": limit,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--cnf", type=click.Path(exists=True, file_okay=False, path_type=Path), help="A folder of CNF files.")
def main(parts: tuple[str, ...], cnf: Path | None) -> None:
    """Run the given parts, by default all but `limit`, which needs about 4 GB of memory."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}", end="")
    print(f", python-sat {version('python-sat')}, numba {version('numba')}, z3 {version('z3-solver')}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts or ("targets", "release", "large", "million", "certificates", "reach", "tower", "parity"):
            PARTS[part](Inputs(Path(scratch), cnf))


if __name__ == "__main__":
    main()
