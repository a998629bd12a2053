"""Figures in matplotlib, which is optional: how one is opened and saved, and the plots of `gap` and `prove`."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from cnf.input_files import FilePath
from reduction.formats.file_access import check_ending, ending, write_bytes
from reduction.formats.marks import sealed
from reduction.formats.outputs import Output, check_outputs
from reduction.model.numbers import brief, short_number
from reduction.runtime.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure

from collections.abc import Sequence
from fractions import Fraction

from reduction.runtime.errors import printable

DEFAULT_FONT = "DejaVu Sans"
PLOTS = ("svg", "png", "pdf")
DRAWINGS = ("html", "tex", "dot", *PLOTS)

# No dates and no random ids, so that the same input gives the same bytes. Users' text is never read as TeX.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "png": {}, "pdf": {"CreationDate": None}}
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "pathfence", "text.parse_math": False, "font.size": 9}
_MAX_PIXELS = 12_000

PUBLISHED = 1.08192
_SLIDE = 1.6
_LABELLED_POINTS = 6
_OVER_BETA = {"xlim": (0, 1), "xlabel": "present bias β"}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#8e5ea2")

Points = Sequence[tuple[Fraction, Fraction]]
"""Pairs of a parameter, β or ε, and a ratio."""


def check_picture(
    path: FilePath, reads: Iterable[FilePath], endings: tuple[str, ...] = PLOTS, *, overwrite: bool
) -> None:
    """Fail early if the picture could not be made."""
    check_ending(path, endings)
    check_outputs([Output(path, "picture")], reads, overwrite=overwrite)
    if ending(path) in PLOTS and find_spec("matplotlib") is None:
        raise missing_extra("pictures need matplotlib", "plot")


@contextmanager
def picture(path: FilePath, fonts: tuple[str, ...] = ()) -> Iterator["Figure"]:
    """Yield a figure, and save it to `path` at the end. `fonts` supply letters that the default font lacks."""
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", {**_STYLE, "font.family": [DEFAULT_FONT, *fonts]}]), missing_glyphs_ignored():
        figure = Figure()
        yield figure
        data = io.BytesIO()
        dpi = min(130, _MAX_PIXELS / max(figure.get_size_inches()))
        figure.savefig(data, format=ending(path), dpi=dpi, metadata=_METADATA[ending(path)], bbox_inches="tight")
    write_bytes(path, sealed("picture", path, [data.getvalue()]))


@contextmanager
def missing_glyphs_ignored() -> Iterator[None]:
    """Silence matplotlib's warning about them, since `draw` says so in its own words."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def find_fonts(text: str) -> tuple[tuple[str, ...], str]:
    """Return installed fonts that have the letters which the default font lacks, and the letters that none has."""
    from matplotlib import font_manager

    missing = {character for character in text if not character.isascii()}
    chosen = []
    regular = (entry for entry in font_manager.fontManager.ttflist if (entry.weight, entry.style) == (400, "normal"))
    files = {entry.name: entry.fname for entry in regular if "Last Resort" not in entry.name}
    for name in sorted(files, key=lambda name: (name != DEFAULT_FONT, name)):
        if not missing:
            break
        font = font_manager.get_font(files[name])
        if covered := {character for character in missing if font.get_char_index(ord(character))}:
            chosen.append(name)
            missing -= covered
    return tuple(chosen), "".join(sorted(missing))


@contextmanager
def plot(path: FilePath, scale: float = 1, /, **settings: object) -> Iterator[Any]:
    """Yield the axes of a plot in the usual style, and save it at the end. `scale` enlarges it with its text."""
    from matplotlib import rc_context

    with picture(path) as figure, rc_context({"font.size": _STYLE["font.size"] * scale}):
        figure.set_size_inches(7 * scale, 4.2 * scale)
        axes = figure.subplots()
        yield axes
        axes.set(**settings)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")


def _coordinates(points: Points) -> tuple[list[float], list[float]]:
    return [float(beta) for beta, _ in points], [float(ratio) for _, ratio in points]


def plot_gap(gadget: str, points: Points, curve: Points, path: FilePath) -> None:
    """Plot the claim as a curve and the measurements as points, and mark the paper's ratio."""
    title = f"Claimed and measured gap, gadget “{printable(gadget)}”"
    with plot(path, **_OVER_BETA, ylabel="optimum / (1/β) on unsatisfiable formulas", title=title) as axes:
        axes.plot(*_coordinates(curve), color=_COLOURS[0], label="claimed")
        axes.plot(*_coordinates(points), "o", color=_COLOURS[1], label="measured (least exact ratio)")
        axes.axhline(PUBLISHED, color="0.35", linestyle="--", linewidth=1, label=f"{PUBLISHED} (Albers and Kraft)")
        axes.legend(loc="upper right")


def plot_over_epsilon(
    gadget: str,
    beta: Fraction,
    *,
    measured: Points,
    claimed: Points,
    satisfiable: Points,
    bound: Fraction | None,
    path: FilePath,
) -> None:
    """Plot the measured ratios over ε, the claim below them, the satisfiable formulas at 1, and the gap between."""
    title = f"Measured and claimed ratio: gadget “{printable(gadget)}”, β = {brief(beta)}"
    with plot(path, _SLIDE, xlabel="margin ε", ylabel="ratio of the least reward to 1/β", title=title) as axes:
        epsilons, claims = _coordinates(claimed)
        constant = f": {short_number(claimed[0][1], 6)}" if len(set(claims)) == 1 else ""
        axes.plot(*_coordinates(measured), "o-", color=_COLOURS[1], label="unsatisfiable formulas, measured")
        axes.plot(epsilons, claims, "--", color=_COLOURS[0], label=f"claimed{constant}")
        axes.plot(epsilons, [1] * len(epsilons), color=_COLOURS[2])
        if satisfiable:
            axes.plot(*_coordinates(satisfiable), "s", color=_COLOURS[2], label="satisfiable formulas, measured")
        axes.fill_between(epsilons, 1, claims, color=_COLOURS[0], alpha=0.1, linewidth=0)
        middle = (epsilons[0] + epsilons[-1]) / 2, (1 + sum(claims) / len(claims)) / 2
        axes.annotate("the gap", middle, color=_COLOURS[0], ha="center", va="center", fontsize="x-large")
        for epsilon, ratio in measured if len(measured) <= _LABELLED_POINTS else (measured[0], measured[-1]):
            place = float(epsilon), float(ratio)
            axes.annotate(short_number(ratio, 6), place, (0, 9), textcoords="offset points", ha="center")
        if bound is not None:
            axes.vlines(float(bound), 1, claims[-1], color="0.35", linestyle=":")
            label = f"bound on ε: {brief(bound)}"
            axes.annotate(label, (float(bound), 1), (-8, 14), textcoords="offset points", ha="right", color="0.25")
        axes.margins(x=0.1, y=0.14)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False, fontsize="small")


def plot_both_ends(gadget: str, proved: Points, guaranteed: Points, path: FilePath) -> None:
    """Plot a gadget's proved ratios and the lenient path's guarantee over β, between the paper's two lines."""
    with plot(path, **_OVER_BETA, ylabel="factor", title="How closely the least reward can be found") as axes:
        axes.plot(*_coordinates(guaranteed), color=_COLOURS[1], label="can be reached: the lenient path's guarantee")
        label = f"NP-hard to beat: proved for “{printable(gadget)}”"
        axes.plot(*_coordinates(sorted(proved)), marker="o", markersize=4, color=_COLOURS[0], label=label)
        mark_the_papers_ends(axes)
        axes.legend(loc="upper right", bbox_to_anchor=(1, 0.9))


def mark_the_papers_ends(axes: Any) -> None:
    ends = {2: "2: Albers and Kraft's algorithm", PUBLISHED: f"{PUBLISHED}: their hardness, at β = 1/5"}
    for level, text in ends.items():
        axes.axhline(level, color="0.35", linestyle="--", linewidth=1)
        axes.text(0.6, level + 0.012, text, ha="center", transform=axes.get_yaxis_transform())
    axes.set(ylim=(1, 2.08))
