"""The tower's proofs, how far the search reaches on its graphs, and how hard the parity family is."""

from itertools import count

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, cadical, heading, measure, pathfence, row
from cnf.generators import all_signs, parity_system

_MINUTE = 60


def tower(inputs: Inputs) -> None:
    heading("`prove`", "β", "Stops", "Ratio", "Time")
    for gadget, beta in (("paper", "1/5"), ("ladder", "2/5"), ("tower:3", "1/5"), ("tower:12", "1/20")):
        run = pathfence("prove", "--gadget", gadget, "--beta", beta)
        row(gadget, beta, f"{run.json()['stops']:,}", run.json()["ratio"], f"{run.seconds:.1f} s")
    row("paper, all parameters", "", 9, "", f"{pathfence('prove', '--all-parameters').seconds:.1f} s")

    heading("`verify`", "Formula", "Nodes", "Time")
    cubes = [all_signs(size) for size in (1, 2, 3)]
    small = [inputs.store(f"all-clauses-of-{cube.variables}", cube) for cube in cubes]
    hard = [inputs.hard(f"{kind}{size}-01", size, kind == "uf") for size in (50, 100) for kind in ("uf", "uuf")]
    for gadget, files in (
        ("tower", hard),
        ("tower:2", [*small, inputs.hard("uf20-01", 20, True)]),
        ("tower:3", small[:2]),
    ):
        for file in files:
            run = measure(BIN / "pathfence", "verify", file, "--gadget", gadget, "--timeout", _MINUTE // 2, "--json")
            row(
                gadget,
                file.stem,
                f"{run.json()['nodes'] or 0:,}",
                f"{run.seconds:.1f} s" if run.finished else "undecided",
            )


def parity(inputs: Inputs) -> None:
    """The first three unsatisfiable systems of seed 0 at each size, until CaDiCaL misses most of them."""
    heading("Parity variables", "CaDiCaL on three unsatisfiable formulas")
    for variables in range(100, 1001, 50):
        systems = (parity_system(variables, 0, number) for number in count())
        unsatisfiable = (system.formula for system in systems if system.model is None)
        runs = [cadical(inputs.store("parity", next(unsatisfiable)), limit=_MINUTE) for _ in range(3)]
        row(variables, ", ".join(f"{run.seconds:.1f} s" if run.finished else "over a minute" for run in runs))
        if sum(run.finished for run in runs) < 2:
            break
