"""What all figures share: colours, bands and the axis of time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from trialeval.core.clock import Clock
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import HOUR

from .labels import INK

# Okabe and Ito's colours, which stay apart for the colour-blind.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
GREY = "#999999"


def band(panel: Axes, x: Any, y: Uncertain, size: float, label: str | None, colour: str = INK) -> None:
    """A line with its 95 % band, in a unit of this size."""
    value = y.value / size
    radius = y.radius / size
    panel.plot(x, value, color=colour, label=label)
    if np.isfinite(radius).any():
        name = "95 % band" if colour == INK else None
        panel.fill_between(x, value - radius, value + radius, color=colour, alpha=0.14, linewidth=0, label=name)


def span(values: Any, margin: float = 0.0, count: int = 80) -> np.ndarray:
    low, high = np.nanmin(values), np.nanmax(values)
    extra = max(margin * (high - low), 0.002 * abs(high) * (high == low))
    return np.linspace(low - extra, high + extra, count)


def time_axis(panel: Axes, clock: Clock) -> None:
    """Labels an axis whose values are hours on this clock."""
    if not clock.is_time_of_day:
        panel.set_xlabel("time [h]")
        return
    low, high = panel.get_xlim()
    steps = [minutes / 60 for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)]

    if high - low > 4 * 24:
        panel.xaxis.set_major_locator(MultipleLocator(24 * np.ceil((high - low) / 24 / 6)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda hours, _: clock.dated(hours * HOUR).rpartition(" ")[0]))
        panel.set_xlabel("date")
    else:
        panel.xaxis.set_major_locator(MultipleLocator(next(step for step in steps if (high - low) / step <= 9)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda hours, _: clock.label(hours * HOUR) or ""))
        panel.set_xlabel("time [hh:mm]")


def zero_line(panel: Axes) -> None:
    panel.axhline(0, color=GREY, linewidth=0.8)
