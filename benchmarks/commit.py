"""Today's code against that of an older commit."""

import compileall
import io
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import Run, compare, heading, measure, medians

_ROOT = Path(__file__).parents[1]


def against(inputs: Inputs, commit: str) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=_ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(older := inputs.scratch / "older", filter="data")
    for root in (_ROOT, older):  # as an install has it
        compileall.compile_file(root / "cli.py", quiet=1)
        for package in ("cnf", "pathfence", "reduction"):
            compileall.compile_dir(root / package, quiet=1)
        measure(sys.executable, "-P", "-m", "pathfence", "compile", PYTHONPATH=str(root))  # not every commit has it
    heading("Work", "Today", commit, "Ratio")
    for repeats, arguments in (
        (31, ("verify", inputs.hard("uf20-01", 20, True))),
        (15, ("verify", inputs.hard("uuf100-01", 100, False), "--optimum")),
        (3, ("verify", inputs.hard("uuf250-01", 250, False))),
        (9, ("verify", inputs.public("bmc-ibm-1") or inputs.circuit(100_000))),
        (7, ("campaign", "--exhaustive", 3, 3)),
        (15, ("campaign", "--method", "enumerate")),
        (3, ("prove", "--gadget", "tower:12", "--beta", "1/20")),
    ):
        today, before = medians(repeats, partial(_run, _ROOT, *arguments), partial(_run, older, *arguments))
        compare(" ".join(str(getattr(word, "name", word)) for word in arguments), today.seconds, before.seconds)


def _run(root: Path, *arguments: object) -> Run:
    entry = ["-m", "pathfence"] if (root / "pathfence" / "__main__.py").exists() else [root / "cli.py"]
    run = measure(sys.executable, "-P", *entry, *arguments, "--json", PYTHONPATH=str(root))
    if not run.finished:
        raise SystemExit(f"the code in {root} failed on {' '.join(map(str, arguments))}")
    return run
