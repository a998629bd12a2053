"""Today's code against the first release, whole processes taking turns."""

import compileall
import io
import subprocess
import sys
import tarfile
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from benchmarks.inputs import Inputs
from benchmarks.processes import Run, heading, measure, medians, pathfence
from benchmarks.targets import compare

RELEASE = "a0b435d"
_ROOT = Path(__file__).parents[1]


def against_release(inputs: Inputs) -> None:
    heading("Work", "Today", "First release", "Ratio", "Target", "Met")
    tiny, medium = inputs.hard("uf20-01", 20, True), inputs.hard("uuf100-01", 100, False)
    for work, repeats, arguments in (
        (f"`verify` on {tiny.stem}", 31, ("verify", tiny)),
        (f"`verify --optimum` on {medium.stem}", 31, ("verify", medium, "--optimum")),
        ("A campaign of 2,951 formulas", 9, ("campaign", "--exhaustive", 3, 3)),
    ):
        runs = medians(repeats, partial(today, *arguments), partial(first_release, inputs, *arguments))
        compare(work, runs[0].seconds, runs[1].seconds, 1.2)
    hard = [inputs.hard(f"uuf250-0{number}", 250, False, number) for number in (1, 2, 3)]
    pairs = [medians(3, partial(today, "verify", f), partial(first_release, inputs, "verify", f)) for f in hard]
    now, before = (fmean(run.seconds for run in side) for side in zip(*pairs))
    compare(f"`verify` on {hard[0].stem} to -03 (means)", now, before, 1.2)


def today(*arguments: object, **environment: str) -> Run:
    _keep_bytecode(_ROOT)
    return pathfence(*arguments, **environment)


def first_release(inputs: Inputs, *arguments: object) -> Run:
    run = measure(sys.executable, _unpacked(inputs.scratch) / "cli.py", *arguments, "--json")
    if not run.finished:
        raise SystemExit(f"{RELEASE} failed on {' '.join(map(str, arguments))}")
    return run


@cache
def _unpacked(scratch: Path) -> Path:
    """The release's source, from this checkout's history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / RELEASE, filter="data")
    _keep_bytecode(scratch / RELEASE)
    return scratch / RELEASE


@cache
def _keep_bytecode(root: Path) -> None:
    """As an install has it."""
    compileall.compile_file(root / "cli.py", quiet=1)
    for package in ("cnf", "pathfence", "reduction"):
        compileall.compile_dir(root / package, quiet=1)
