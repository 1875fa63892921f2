"""A smooth rising curve through rising points. scipy has it as PCHIP, but importing that doubles the time of a run."""

from typing import Any

import numpy as np


class RisingCubic:
    """Fritsch and Carlson's monotone cubic, with the slopes of Fritsch and Butland (1984). NaN outside the points."""

    def __init__(self, x: np.ndarray, y: np.ndarray) -> None:
        """Needs three or more points, with both x and y rising."""
        self.x = x
        self.y = y
        widths = np.diff(x)
        chords = np.diff(y) / widths
        before = 2 * widths[1:] + widths[:-1]
        after = widths[1:] + 2 * widths[:-1]
        inner = (before + after) / (before / chords[:-1] + after / chords[1:])
        slopes = np.concatenate([[_end_slope(widths, chords)], inner, [_end_slope(widths[::-1], chords[::-1])]])
        second = (3 * chords - 2 * slopes[:-1] - slopes[1:]) / widths
        third = (slopes[:-1] + slopes[1:] - 2 * chords) / widths**2
        self._pieces = np.array([y[:-1], slopes[:-1], second, third])

    def _piece(self, x: Any) -> tuple[Any, np.ndarray]:
        """How far x lies into its piece, and that piece's coefficients."""
        index = self.x[1:-1].searchsorted(x)
        is_within = (x >= self.x[0]) & (x <= self.x[-1])
        return np.where(is_within, x - self.x[index], np.nan), self._pieces[:, index]

    def __call__(self, x: Any) -> Any:
        t, (a, b, c, d) = self._piece(x)
        return a + t * (b + t * (c + t * d))

    def slope(self, x: Any) -> Any:
        t, (_, b, c, d) = self._piece(x)
        return b + t * (2 * c + 3 * t * d)

    def inverse(self, y: float) -> float | None:
        """The x at which the curve has this value; None beyond its ends."""
        if not self.y[0] <= y <= self.y[-1]:
            return None
        index = self.y[1:-1].searchsorted(y)
        a, b, c, d = self._pieces[:, index].tolist()
        low, high = 0.0, float(self.x[index + 1] - self.x[index])
        for _ in range(48):
            t = (low + high) / 2
            if a + t * (b + t * (c + t * d)) < y:
                low = t
            else:
                high = t
        return float(self.x[index]) + t


def _end_slope(widths: np.ndarray, chords: np.ndarray) -> float:
    """The slope of the parabola through the first three points, but never a falling one."""
    return max(((2 * widths[0] + widths[1]) * chords[0] - widths[0] * chords[1]) / (widths[0] + widths[1]), 0.0)
