"""Small files, hard ones, and their certificates."""

from functools import partial
from statistics import fmean

from benchmarks.inputs import Inputs
from benchmarks.processes import cadical, compare, heading, medians, pathfence, row


def small(inputs: Inputs) -> None:
    heading("Work", "Measured", "Against", "Ratio")
    hard = [inputs.hard(f"uuf250-0{number}", 250, False, number) for number in (1, 2, 3)]
    runs = [
        medians(3, partial(pathfence, "verify", file), partial(cadical, file), partial(cadical, file, "stabilizeonly"))
        for file in hard
    ]
    whole, yardstick, stable = (fmean(run.seconds for run in column) for column in zip(*runs))
    search = fmean(verified.json()["seconds"]["search"] for verified, *_ in runs)
    compare(f"{hard[0].stem} to -03, search alone, against CaDiCaL (means)", search, yardstick)
    compare("The same, against CaDiCaL in stable mode", search, stable)
    compare("The same, all of `verify`, against CaDiCaL", whole, yardstick)

    tiny = inputs.hard("uf20-01", 20, True)
    ours, theirs = medians(21, partial(pathfence, "verify", tiny), partial(cadical, tiny))
    compare(f"`verify` on {tiny.stem}, against CaDiCaL", ours.seconds, theirs.seconds)

    medium = inputs.hard("uuf100-01", 100, False)
    exact, plain = medians(31, partial(pathfence, "verify", medium, "--optimum"), partial(pathfence, "verify", medium))
    compare(f"`verify --optimum` on {medium.stem}, against `verify`", exact.seconds, plain.seconds)

    one, two = medians(3, *(partial(pathfence, "campaign", "--exhaustive", 3, 4, "--jobs", jobs) for jobs in (1, 2)))
    compare("The 17,901-formula campaign, one job against two", one.seconds, two.seconds)


def certificates(inputs: Inputs) -> None:
    heading("Formula", "Search, with proof", "`check`", "Certificate")
    for variables in (50, 100, 150, 200, 250):
        file = inputs.hard(f"uuf{variables}-01", variables, False, 1)
        search = pathfence("verify", file, "--certificates", inputs.scratch).json()["seconds"]["search"]
        certificate = file.with_suffix(".certificate.json")
        checked = pathfence("check", file.with_suffix(".graph.json"), certificate)
        row(file.stem, f"{search:.2f} s", f"{checked.seconds:.2f} s", f"{certificate.stat().st_size / 10**6:.2f} MB")
