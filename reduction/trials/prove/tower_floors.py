"""`gap --floors`: how the tower's proved ratio grows with its floors."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from reduction.gadgets.tower_gadget import TowerGadget
from reduction.runtime.progress import Progress
from reduction.trials.prove.run import prove


@dataclass(frozen=True)
class FloorPoint:
    beta: Fraction
    floors: int
    verdict: str
    ratio: Fraction | None
    stops: int | None


def climb(
    floors: int,
    betas: Sequence[Fraction],
    epsilon: Fraction | None,
    timeout: float | None,
    on_progress: Progress,
) -> list[FloorPoint]:
    """Prove the towers of 1 to `floors` floors at each β."""
    towers = [
        (beta, TowerGadget(count)) for beta in betas or [TowerGadget.default_beta] for count in range(1, floors + 1)
    ]
    points = []
    for done, (beta, tower) in enumerate(towers):
        on_progress(done, len(towers))
        proof = prove(tower, beta=beta, epsilon=epsilon, timeout=timeout)
        points.append(FloorPoint(beta, tower.floors, proof.verdict, proof.ratio, proof.stops))
    return points
