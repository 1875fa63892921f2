"""What the figures of several commands share: runs, the propeller line, and residuals on normal paper."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.rational.propeller import Propeller
from trialeval.core.least_squares import Scatter
from trialeval.core.normal_paper import normal_paper
from trialeval.core.units import KILOWATT
from trialeval.model.trial import Trial
from trialeval.render.report.labels import INK, label_points
from trialeval.render.report.marks import BLUE, GREY, RED, band, span

SPEED_AXIS = "speed through water [kn]"
POWER_AXIS = "shaft power [kW]"
SHAFT_SPEED_AXIS = "shaft speed [rpm]"
POWER_RATIO_AXIS = "power ratio K_P [-]"
ADVANCE_RATIO_AXIS = "advance ratio J through water [-]"
_DIRECTIONS = {1: ("^", BLUE, "reference course"), -1: ("v", RED, "reciprocal")}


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
                label_points(panel, x[rows], y[rows], trial.run_names[rows], colour)


def draw_propeller_line(panel: Axes, propeller: Propeller, ratios: Any, label: str | None, colour: str = INK) -> None:
    advance = span(ratios, 0.1)
    band(panel, advance, propeller.power_ratio(advance), 1.0, label, colour)
    panel.set(xlabel=ADVANCE_RATIO_AXIS, ylabel=POWER_RATIO_AXIS)


def draw_normal_paper(panels: Sequence[Axes], solves: Mapping[str, Scatter], trial: Trial | None) -> None:
    """A panel for each law. With a trial, the points are marked as its runs."""
    for panel, (name, solution) in zip(panels, solves.items()):
        residuals = solution.residuals * (solution.dof > 0) / KILOWATT
        paper = normal_paper(residuals)
        ends = paper.quantiles[[0, -1]]
        panel.plot(ends, paper.mean + paper.deviation * ends, color=INK, label="normal distribution")
        if trial is None:
            panel.plot(paper.quantiles, paper.values, "o", color=BLUE, markersize=3)
        else:
            rows = np.flatnonzero(trial.used)[np.argsort(residuals, kind="stable")]
            x, y = np.full((2, len(trial.used)), np.nan)
            x[rows] = paper.quantiles
            y[rows] = paper.values
            mark_runs(panel, trial, x, y)
        panel.set(xlabel="normal quantile [-]", ylabel=f"{name} residual [kW]")
