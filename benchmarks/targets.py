"""The speed and memory targets, each beside what was measured."""

from functools import partial
from statistics import fmean

from benchmarks.inputs import Inputs
from benchmarks.processes import cadical, heading, medians, pathfence, row
from cnf.formula import MAX_SIZE


def targets(inputs: Inputs) -> None:
    heading("Work", "Measured", "Against", "Ratio", "Target", "Met")
    hard = [inputs.hard(f"uuf250-0{number}", 250, False, number) for number in (1, 2, 3)]
    runs = [
        medians(3, partial(pathfence, "verify", file), partial(cadical, file), partial(cadical, file, "stabilizeonly"))
        for file in hard
    ]
    whole, yardstick, stable = (fmean(run.seconds for run in column) for column in zip(*runs))
    search = fmean(verified.json()["seconds"]["search"] for verified, *_ in runs)
    compare(f"{hard[0].stem} to -03, search alone, against CaDiCaL (means)", search, yardstick, 1.3)
    compare("The same, against CaDiCaL in stable mode", search, stable, None)
    compare("The same, all of `verify`, against CaDiCaL", whole, yardstick, 2.5)

    small = inputs.hard("uf20-01", 20, True)
    ours, theirs = medians(21, partial(pathfence, "verify", small), partial(cadical, small))
    compare(f"`verify` on {small.stem}, against CaDiCaL", ours.seconds, theirs.seconds, 5)

    medium = inputs.hard("uuf100-01", 100, False)
    exact, plain = medians(31, partial(pathfence, "verify", medium, "--optimum"), partial(pathfence, "verify", medium))
    compare(f"`verify --optimum` on {medium.stem}, against `verify`", exact.seconds, plain.seconds, 10)

    one, two = medians(3, *(partial(pathfence, "campaign", "--exhaustive", 3, 4, "--jobs", jobs) for jobs in (1, 2)))
    compare("The 17,901-formula campaign, one job against two", one.seconds, two.seconds, 1.7, at_least=True)


def certificates(inputs: Inputs) -> None:
    heading("Formula", "Search, with proof", "`check`", "Certificate")
    for variables in (50, 100, 150, 200, 250):
        file = inputs.hard(f"uuf{variables}-01", variables, False, 1)
        search = pathfence("verify", file, "--certificates", inputs.scratch).json()["seconds"]["search"]
        certificate = file.with_suffix(".certificate.json")
        checked = pathfence("check", file.with_suffix(".graph.json"), certificate)
        row(file.stem, f"{search:.2f} s", f"{checked.seconds:.2f} s", f"{certificate.stat().st_size / 10**6:.2f} MB")


def limit(inputs: Inputs) -> None:
    heading("Easy random formula", "Nodes", "Edges", "`verify`", "Memory")
    run = pathfence("verify", inputs.random(MAX_SIZE // 2, MAX_SIZE))
    sizes = (f"{run.json()[key]:,}" for key in ("nodes", "edges"))
    row(f"{MAX_SIZE:,} clauses", *sizes, f"{run.seconds:.0f} s", f"{run.megabytes / 1000:.1f} GB")


def compare(work: str, ours: float, base: float, target: float | None, unit: str = "s", at_least: bool = False) -> None:
    ratio, digits = ours / base, 2 if unit == "s" else 0
    goal = "" if target is None else f"at {'least' if at_least else 'most'} {target}"
    met = "" if target is None else "yes" if (ratio >= target if at_least else ratio <= target) else "NO"
    row(work, f"{ours:.{digits}f} {unit}", f"{base:.{digits}f} {unit}", f"{ratio:.2f}", goal, met)
