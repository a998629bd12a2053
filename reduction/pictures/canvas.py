"""What drawings and plots share: matplotlib, which is optional, and how a picture is saved."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from cnf.input_bytes import FilePath
from reduction.formats.file_access import check_ending, check_output, ending, write_bytes
from reduction.runtime.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_FONT = "DejaVu Sans"
PLOTS = ("svg", "png", "pdf")
DRAWINGS = ("html", "tex", "dot", *PLOTS)

# No dates and no random ids, so that the same input gives the same bytes. Users' text is never read as TeX.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "png": {}, "pdf": {"CreationDate": None}}
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "pathfence", "text.parse_math": False, "font.size": 9}
_MAX_PIXELS = 12_000


def check_picture(path: FilePath, *inputs: FilePath, endings: tuple[str, ...] = PLOTS) -> None:
    """Fail early if the picture could not be made."""
    check_ending(path, endings)
    check_output(path, *inputs)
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
    write_bytes(path, [data.getvalue()])


@contextmanager
def missing_glyphs_ignored() -> Iterator[None]:
    """Silence matplotlib's warning about them, since `draw` says so in its own words."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def find_fonts(text: str) -> tuple[tuple[str, ...], str]:
    """Return installed fonts that have the letters which the default font lacks, and the letters that none has."""
    from matplotlib import font_manager

    missing, chosen = {character for character in text if not character.isascii()}, []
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
