"""What all figures share: colours, the marks of runs, bands and residuals."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from ...clock import Clock
from ...rational.least_squares import Fit
from ...rational.normal_paper import normal_paper
from ...rational.propeller import Propeller
from ...trial import Trial
from ...uncertain import Uncertain
from ...units import HOUR, KILOWATT
from .labels import INK, label_points

# Okabe and Ito's colours, which stay apart for the colour-blind.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
GREY = "#999999"
SPEED_AXIS, POWER_AXIS, SHAFT_SPEED_AXIS = "speed through water [kn]", "shaft power [kW]", "shaft speed [rpm]"
POWER_RATIO_AXIS, ADVANCE_RATIO_AXIS = "power ratio K_P [-]", "advance ratio J through water [-]"
_DIRECTIONS = {1: ("^", BLUE, "on the reference course"), -1: ("v", RED, "on the reciprocal")}


def mark_runs(panel: Axes, trial: Trial, x: Any, y: Any, faint: str = "", numbered: bool = True) -> None:
    """Direction by marker and colour, excluded runs hollow. A `faint` series has that name, and no numbers."""
    shown = np.isfinite(x) & np.isfinite(y)
    for is_used, (direction, (marker, colour, name)) in product((True, False), _DIRECTIONS.items()):
        colour, name = (GREY, faint) if faint else (colour, name)
        if (rows := shown & (trial.direction == direction) & (trial.used == is_used)).any():
            label = name if is_used else None if faint else "excluded (hollow)"
            face = colour if is_used else "white"
            panel.plot(
                x[rows],
                y[rows],
                marker,
                color=colour,
                mfc=face,
                label=label,
                ms=4 if faint else 6,
                zorder=3 - bool(faint),
            )
            if numbered and not faint:
                label_points(panel, x[rows], y[rows], trial.runs.number[rows], colour)


def band(panel: Axes, x: Any, y: Uncertain, size: float, label: str | None, colour: str = INK) -> None:
    """A line with its 95 % band, in a unit of this size."""
    value, radius = y.value / size, y.radius / size
    panel.plot(x, value, color=colour, label=label)
    if np.isfinite(radius).any():
        name = "95 % band" if colour == INK else None
        panel.fill_between(x, value - radius, value + radius, color=colour, alpha=0.14, linewidth=0, label=name)


def draw_propeller_line(panel: Axes, propeller: Propeller, ratios: Any, label: str | None, colour: str = INK) -> None:
    advance = span(ratios, 0.1)
    band(panel, advance, propeller.power_ratio(advance), 1.0, label, colour)
    panel.set(xlabel=ADVANCE_RATIO_AXIS, ylabel=POWER_RATIO_AXIS)


def span(values: Any, margin: float = 0.0, count: int = 80) -> np.ndarray:
    low, high = np.nanmin(values), np.nanmax(values)
    extra = max(margin * (high - low), 0.002 * abs(high) * (high == low))
    return np.linspace(low - extra, high + extra, count)


def time_axis(panel: Axes, clock: Clock) -> None:
    """For values in hours on that clock."""
    if not clock.is_time_of_day:
        panel.set_xlabel("time [h]")
        return
    low, high = panel.get_xlim()
    steps = [minutes / 60 for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)] + [
        24 * days for days in (1, 2, 5, 10, 20, 50)
    ]
    step = next((step for step in steps if (high - low) / step <= 9), None)
    panel.xaxis.set_major_locator(MultipleLocator(step) if step else MaxNLocator(7))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda hours, _: clock.label(hours * HOUR) or ""))
    panel.set_xlabel("time [hh:mm]")


def zero_line(panel: Axes) -> None:
    panel.axhline(0, color=GREY, linewidth=0.8)


def draw_normal_paper(panels: Sequence[Axes], solves: Sequence[tuple[str, Fit]], trial: Trial | None) -> None:
    """Without a trial, the residuals are not those of runs."""
    for panel, (name, solution) in zip(panels, solves):
        residuals = solution.residuals * (solution.dof > 0) / KILOWATT
        paper = normal_paper(residuals)
        ends = paper.quantiles[[0, -1]]
        panel.plot(ends, paper.mean + paper.deviation * ends, color=INK, label="normal distribution")
        if trial is None:
            panel.plot(paper.quantiles, paper.values, "o", color=BLUE, markersize=3)
        else:
            rows = np.flatnonzero(trial.used)[np.argsort(residuals, kind="stable")]
            x, y = np.full((2, len(trial.used)), np.nan)
            x[rows], y[rows] = paper.quantiles, paper.values
            mark_runs(panel, trial, x, y)
        panel.set(xlabel="normal quantile [-]", ylabel=f"{name} residual [kW]")
