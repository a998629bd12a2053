"""The tower's proofs, and how far the search reaches on its graphs."""

from pathlib import Path

from benchmarks.inputs import Inputs
from benchmarks.processes import BIN, heading, measure, pathfence, row
from cnf.generators import all_signs
from pathfence import prove
from reduction.pictures.plots import mark_the_papers_ends, plot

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


def floors(inputs: Inputs) -> None:
    """Prove the towers of 1 to 12 floors at three values of β, and draw their ratios into floors.png."""
    with plot(Path("floors.png"), xlabel="floors", ylabel="proved ratio", title="Hardness, by floors") as axes:
        for beta in ("1/20", "1/5", "1/2"):
            proofs = {count: prove(f"tower:{count}", beta=beta) for count in range(1, 13)}
            ratios = {count: float(proof.ratio) for count, proof in proofs.items() if proof and proof.ratio}
            axes.plot(list(ratios), list(ratios.values()), marker="o", label=f"tower at β = {beta}")
        mark_the_papers_ends(axes)
        axes.legend(loc="center right", bbox_to_anchor=(1, 0.3))
