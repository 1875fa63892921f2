"""Figures as SVG or PNG. The same figure gives the same bytes, whatever the user's matplotlib settings."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from matplotlib import font_manager, style
from matplotlib.figure import Figure

from trialeval.core.text import printable
from trialeval.render.files import FIGURE_DPI, FIGURE_WIDTH

from .labels import place_labels

FONT = "DejaVu Sans"  # comes with matplotlib
_STYLE = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0.06,
    "axes.ymargin": 0.12,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 5.5,
    "text.parse_math": False,  # `$` in a ship's name
    "svg.fonttype": "none",  # text stays text, so that the browser finds a font for any script
}
_TIGHT_LEGEND: dict[str, Any] = {
    "fontsize": 8,
    "columnspacing": 0.8,
    "handlelength": 1.4,
    "handletextpad": 0.4,
    "labelspacing": 0.25,
    "borderpad": 0,
}
_NO_METADATA: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "png": {"Software": None},
}


class Plot(NamedTuple):
    name: str  # of its file
    title: str
    caption: str
    draw: Callable[..., None]  # takes an Axes for each panel
    height: float = 3.3
    rows: int = 1
    columns: int = 1
    texts: str = ""  # users' text that it shows, for the choice of fonts
    legend_columns: int = 4
    width: float = FIGURE_WIDTH


@contextmanager
def _own_style(plot: Plot, fonts: list[str]) -> Iterator[None]:
    with (
        style.context(["default", {**_STYLE, "svg.hashsalt": plot.name, "font.family": fonts}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _drawn(plot: Plot, subject: str) -> Figure:
    figure = Figure((plot.width, plot.height + 0.4 * bool(subject)), layout="constrained")
    panels = figure.subplots(plot.rows, plot.columns, sharex="col", squeeze=False).ravel()
    plot.draw(*panels)
    _add_legend(figure, plot.legend_columns)
    if subject:
        figure.suptitle(f"{shortened(subject)}\n{plot.title}", fontsize=9.5)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for panel in panels:
        place_labels(panel)
    return figure


def figure_of(plot: Plot, subject: str) -> Figure:
    with _own_style(plot, fonts_for(subject + plot.texts)[0]):
        return _drawn(plot, subject)


def rendered(plot: Plot, kind: str, subject: str = "") -> bytes:
    """With a subject, the figure is headed, to stand alone as a file."""
    stream = io.BytesIO()
    with _own_style(plot, fonts_for(subject + plot.texts)[0] if kind == "png" else [FONT, "sans-serif"]):
        _drawn(plot, subject).savefig(stream, format=kind, dpi=FIGURE_DPI, metadata=_NO_METADATA[kind])
    return stream.getvalue()


def shortened(text: str, width: int = 88) -> str:
    """A user's text for one line of a figure, on which a Chinese character takes the room of two."""
    from rich.cells import cell_len, set_cell_size

    text = " ".join(printable(text).split())
    return text if cell_len(text) <= width else set_cell_size(text, width - 1) + "…"


@cache
def fonts_for(text: str) -> tuple[list[str], bool]:
    """The font, and installed ones for the characters that it lacks; and whether that covers them all."""
    fonts: list[str] = []
    missing = {ord(character) for character in printable(text) if not character.isspace()}
    upright = [entry for entry in font_manager.fontManager.ttflist if entry.style == "normal"]
    for entry in sorted(
        upright, key=lambda e: (e.name != FONT, "Sans" not in e.name, e.weight != 400, e.name, e.fname)
    ):
        if fonts and not missing:
            break
        if entry.name in fonts or "Last Resort" in entry.name or "Emoji" in entry.name:
            continue
        try:
            covered = missing & font_manager.get_font(entry.fname).get_charmap().keys()
        except (OSError, RuntimeError):  # a font that has been removed, or cannot be read
            continue
        if covered or not fonts:
            fonts.append(entry.name)
            missing -= covered
    return fonts, not missing


def _add_legend(figure: Figure, columns: int) -> None:
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles))
    spacing = _TIGHT_LEGEND if figure.get_figwidth() < FIGURE_WIDTH else {"columnspacing": 1.4}
    below: Any = "outside lower center"  # newer than matplotlib's own annotations
    for count in range(columns, 0, -1) if entries else ():
        legend = figure.legend(list(entries.values()), list(entries), loc=below, ncols=count, **spacing)
        if count == 1 or legend.get_window_extent().width < 0.97 * figure.bbox.width:
            return
        legend.remove()
