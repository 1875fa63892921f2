"""The figures of `trialeval monitor`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.monitoring.readings import Readings
from trialeval.commands.record_figures import AXES, draw_channels, hours_or_seconds, label_time, shade
from trialeval.core.units import KILOWATT, KNOT
from trialeval.model.record import Record
from trialeval.render.report.canvas import Plot
from trialeval.render.report.marks import BLUE, GREEN, GREY, SKY


def monitor_figures(windows: Readings, record: Record) -> list[Plot]:
    time = windows.time / hours_or_seconds(record)
    in_range = windows.in_range
    half = np.median(np.diff(windows.time)) / 2 if len(time) > 1 else np.ptp(record.time) / 2
    edges = np.flatnonzero(np.diff(np.concatenate([[True], in_range, [True]]))).reshape(-1, 2)
    results = [("speed_through_water", "through water [kn]", KNOT), ("current", "current [kn]", KNOT)]
    results += (
        [("power_excess", "less model [kW]", KILOWATT)]
        if np.isfinite(windows.values["power_excess"][in_range]).any()
        else []
    )
    results *= bool(in_range.any())

    def shade_outside(panels: Sequence[Axes]) -> None:
        starts = windows.time[edges[:, 0]] - half
        ends = windows.time[edges[:, 1] - 1] + half
        shade(panels, record, starts, ends, GREY, "outside the calibrated range")

    def readings(*panels: Axes) -> None:
        panels[0].plot(time, windows.advance_ratio, ".", color=BLUE, markersize=2.5)
        panels[0].axhspan(
            *windows.calibration.advance_ratios, color=GREEN, alpha=0.2, linewidth=0, label="calibrated J"
        )
        panels[0].set_ylabel("advance ratio J [-]")
        for panel, (name, label, size) in zip(panels[1:], results):
            value, radius = (np.where(in_range, part[name], np.nan) / size for part in (windows.values, windows.radii))
            panel.vlines(time, value - radius, value + radius, color=SKY, linewidth=0.8, label="95 % interval")
            panel.plot(time, value, ".", color=BLUE, markersize=2.5, label="mean of a window")
            panel.set_ylabel(label)
        shade_outside(panels)
        panels[-1].margins(x=0.01)
        label_time(panels[-1], record)

    names = [name for name in AXES if name in record.channels]

    def logged(*panels: Axes) -> None:
        draw_channels(panels, record, names)
        shade_outside(panels)

    caption = "The current is along the heading, and the power is the measured less the model's in the prevailing wind."
    return [
        Plot(
            "monitoring", "The propeller as a speed log", caption, readings, 2.4 + 1.3 * len(results), 1 + len(results)
        ),
        Plot("record", "The record", "As logged.", logged, 1.2 + 1.25 * len(names), len(names)),
    ]
