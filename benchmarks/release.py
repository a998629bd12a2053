"""Today's code against the first release, whole processes taking turns."""

import compileall
import io
import subprocess
import sys
import tarfile
from functools import cache, partial
from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import Run, heading, measure, medians
from benchmarks.targets import compare

RELEASE = "a0b435d"
_ROOT = Path(__file__).parents[1]


def against_release(inputs: Inputs) -> None:
    heading("Work", "Today", "First release", "Ratio", "Target", "Met")
    tiny = inputs.hard("uf20-01", 20, True)
    today, before = both(inputs, 31, "verify", tiny)
    compare(f"`verify` on {tiny.stem}", today.seconds, before.seconds, 1.2)
    large = inputs.public("bmc-ibm-2") or inputs.random(8000, 16_000)
    for work, arguments in (
        (f"`verify` on {large.stem}", ("verify", large)),
        ("A campaign of 2,951 formulas", ("campaign", "--exhaustive", 3, 3)),
    ):
        today, before = both(inputs, 3, *arguments)
        compare(work, today.seconds, before.seconds, 1)


def both(inputs: Inputs, repeats: int, *arguments: object) -> list[Run]:
    today = (sys.executable, "-m", "pathfence", *arguments, "--json")
    before = (sys.executable, _unpacked(inputs.scratch) / "cli.py", *arguments, "--json")
    runs = medians(repeats, partial(measure, *today), partial(measure, *before))
    if not all(run.finished for run in runs):
        raise SystemExit(f"pathfence {' '.join(map(str, arguments))} failed")
    return runs


@cache
def _unpacked(scratch: Path) -> Path:
    """The release's source, from this checkout's history. Both sides get cached bytecode, as an install has."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / RELEASE, filter="data")
    for root in (_ROOT, scratch / RELEASE):
        compileall.compile_file(root / "cli.py", quiet=1)
        for package in ("cnf", "pathfence", "reduction"):
            compileall.compile_dir(root / package, quiet=1)
    return scratch / RELEASE
