"""The plots of `gap` and `prove`: the ratio against β, and against the tower's floors."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle, groupby
from typing import Any

from cnf.input_bytes import FilePath
from reduction.model.names import printable
from reduction.pictures.canvas import picture

PUBLISHED = 1.08192
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#8e5ea2")

Points = Sequence[tuple[Fraction, Fraction]]
"""Pairs of β and a ratio."""


def plot_gap(gadget: str, points: Points, curve: Points, path: FilePath) -> None:
    """Plot the claim as a curve and the measurements as points, and mark the paper's ratio."""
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


def plot_floors(proved: Sequence[tuple[Fraction, int, Fraction]], path: FilePath) -> None:
    """Plot triples of β, floors and the proved ratio, between the paper's ratio and its limit of 2."""
    with picture(path) as figure:
        figure.set_size_inches(7, 4.2)
        axes = figure.subplots()
        for (beta, points), marker, colour in zip(
            groupby(proved, key=lambda point: point[0]), cycle("os^Dv"), cycle(_COLOURS)
        ):
            _, floors, ratios = zip(*points)
            axes.plot(floors, [*map(float, ratios)], marker=marker, color=colour, label=f"tower at β = {beta}")
        _mark_the_papers_ends(axes)
        axes.set(xlabel="floors", ylabel="proved ratio", title="Hardness of approximation, by floors")
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        axes.legend(loc="center right", bbox_to_anchor=(1, 0.3))


def plot_both_ends(gadget: str, proved: Points, guaranteed: Points, path: FilePath) -> None:
    """Plot a gadget's proved ratios and the lenient path's guarantee over β, between the paper's two lines."""
    with picture(path) as figure:
        figure.set_size_inches(7, 4.2)
        axes = figure.subplots()
        for points, marker, colour, label in (
            (guaranteed, "", _COLOURS[1], "can be reached: the lenient path's guarantee"),
            (sorted(proved), "o", _COLOURS[0], f"NP-hard to beat: proved for “{printable(gadget)}”"),
        ):
            xs, ys = [float(beta) for beta, _ in points], [float(ratio) for _, ratio in points]
            axes.plot(xs, ys, marker=marker, markersize=4, color=colour, label=label)
        _mark_the_papers_ends(axes)
        axes.set(
            xlim=(0, 1), xlabel="present bias β", ylabel="factor", title="How closely the least reward can be found"
        )
        axes.legend(loc="upper right", bbox_to_anchor=(1, 0.9))


def _mark_the_papers_ends(axes: Any) -> None:
    for level, text in (
        (2, "2: Albers and Kraft's algorithm"),
        (PUBLISHED, f"{PUBLISHED}: their hardness, at β = 1/5"),
    ):
        axes.axhline(level, color="0.35", linestyle="--", linewidth=1)
        axes.text(0.6, level + 0.012, text, ha="center", transform=axes.get_yaxis_transform())
    axes.set(ylim=(1, 2.08))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
