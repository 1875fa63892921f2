"""Run numbers beside their points, each where it covers no point and no other number."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

INK = "#222222"  # of the curves
MOST_LABELS = 60  # in one panel; more cannot be read
SIZE = 7.0  # points
_MARKER = 3.5
_DIRECTIONS = [(0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, -0.8), (-0.8, 0.8), (0.8, -0.8)]
_DISTANCES = (0.0, 6.0, 12.0, 19.0, 27.0)
_waiting: WeakKeyDictionary[Axes, list[tuple[float, float, str, str]]] = WeakKeyDictionary()


def label_points(panel: Axes, x: Iterable[float], y: Iterable[float], texts: Iterable[object], colour: str) -> None:
    """Notes labels for these points. They are placed later, once the panel has its final size."""
    labels = [(*point, str(text), colour) for *point, text in zip(x, y, texts) if np.isfinite(point).all()]
    _waiting.setdefault(panel, []).extend(labels)  # type: ignore[arg-type]


def _along(line: Line2D, panel: Axes, scale: float) -> np.ndarray:
    """Points all along a curve, which the numbers keep clear of too."""
    corners = panel.transData.transform(line.get_xydata()) * scale
    corners = corners[np.isfinite(corners).all(axis=1)]
    steps = np.linspace(0, len(corners) - 1, 250)
    return np.array([np.interp(steps, range(len(corners)), part) for part in corners.T]).T if len(corners) else corners


def place_labels(panel: Axes) -> None:
    labels = _waiting.pop(panel, [])
    if not 0 < len(labels) <= MOST_LABELS:
        return
    scale = 72 / panel.figure.dpi
    frame = panel.get_window_extent().get_points() * scale
    markers = [line.get_xydata() for line in panel.lines if line.get_linestyle() == "None"]
    anchors = panel.transData.transform([label[:2] for label in labels]) * scale
    centres = np.vstack([anchors, *(panel.transData.transform(points) * scale for points in markers)])
    centres = centres[np.isfinite(centres).all(axis=1)]
    halves = np.full(centres.shape, _MARKER)
    curves = [_along(line, panel, scale) for line in panel.lines if line.get_color() == INK]
    centres = np.vstack([centres, *curves])
    halves = np.vstack([halves, *(np.full(c.shape, 0.4) for c in curves)])
    for (x, y, text, colour), anchor in zip(labels, anchors):
        if (anchor < frame[0]).any() or (anchor > frame[1]).any():
            continue
        half = np.array([0.33 * SIZE * len(text) + 0.8, 0.5 * SIZE + 0.3])
        offsets = np.array([np.multiply(way, half + _MARKER + 0.5 + far) for far in _DISTANCES for way in _DIRECTIONS])
        spots = anchor + offsets
        overlap = np.maximum(half + halves - np.abs(spots[:, None] - centres), 0).prod(axis=2).sum(axis=1)
        outside = ((spots - half < frame[0]) | (spots + half > frame[1])).any(axis=1)
        # A number that is nearer to another point than to its own would be read as that one's.
        nearest = np.linalg.norm(spots[:, None] - anchors, axis=2).min(axis=1)
        misleading = nearest < np.linalg.norm(offsets, axis=1) - 0.5
        best = int(np.argmin(overlap + 100 * outside + 0.6 * misleading + 0.01 * np.arange(len(spots))))
        leader = {"arrowstyle": "-", "color": colour, "linewidth": 0.4, "shrinkA": 0, "shrinkB": 2}
        panel.annotate(
            text,
            (x, y),
            tuple(offsets[best]),
            textcoords="offset points",
            fontsize=SIZE,
            color=colour,
            ha="center",
            va="center",
            arrowprops=leader if best >= len(_DIRECTIONS) or misleading[best] else None,
            bbox={"pad": 0, "color": "none"},
        )
        centres = np.vstack([centres, spots[best]])
        halves = np.vstack([halves, half])
