"""The plot of `gap`: ratio against β."""

from collections.abc import Sequence
from fractions import Fraction

from cnf.input_bytes import FilePath
from reduction.model.names import printable
from reduction.pictures.canvas import picture

PUBLISHED = 1.08192

Points = Sequence[tuple[Fraction, Fraction]]
"""Pairs of β and a ratio."""


def plot_gap(gadget: str, points: Points, curve: Points, path: FilePath) -> None:
    """The claim as a curve and the measurements as points, with the published ratio marked."""
    with picture(path) as figure:
        figure.set_size_inches(7, 4.2)
        axes = figure.subplots()
        axes.plot(
            [float(beta) for beta, _ in curve], [float(ratio) for _, ratio in curve], color="#0072b2", label="claimed"
        )
        measured = [(float(beta), float(ratio)) for beta, ratio in points]
        axes.plot(
            [x for x, _ in measured],
            [y for _, y in measured],
            "o",
            color="#d55e00",
            label="measured (least exact ratio)",
        )
        axes.axhline(PUBLISHED, color="0.35", linestyle="--", linewidth=1, label=f"{PUBLISHED} (Albers and Kraft)")
        axes.set(xlim=(0, 1), xlabel="present bias β", ylabel="optimum / (1/β) on unsatisfiable formulas")
        axes.set_title(f"Claimed and measured gap, gadget “{printable(gadget)}”")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
        axes.legend(loc="upper right")
