"""Figures of a record over time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...records.monitoring import Readings
from ...records.record import GAP, Record
from ...records.reduction import Reduction
from ...units import DEGREE, HOUR, KILOWATT, KNOT, RPM
from ..report import marks
from ..report.canvas import Plot
from ..report.labels import INK, MOST_LABELS

MOST_POINTS = 700  # across a panel; each stands for the lowest and the highest of its samples
AXES = {
    "heading": ("heading [deg]", DEGREE),
    "speed_over_ground": ("over ground [kn]", KNOT),
    "shaft_speed": ("shaft speed [rpm]", RPM),
    "shaft_power": ("power [kW]", KILOWATT),
    "wind_ahead": ("head wind [m/s]", 1.0),
}


def hours_or_seconds(record: Record) -> float:
    """The unit of the time axis."""
    return HOUR if record.clock.is_time_of_day or np.ptp(record.time) > 2 * HOUR else 1.0


def label_time(panel: Axes, record: Record) -> None:
    if hours_or_seconds(record) == HOUR:
        marks.time_axis(panel, record.clock)
    else:
        panel.set_xlabel("time [s]")


def draw_series(
    panel: Axes, record: Record, values: np.ndarray, colour: str, label: str | None, width: float = 0.6
) -> None:
    """A line that is broken at gaps. A long record is drawn as its envelope, so that no spike is hidden."""
    known = np.isfinite(values)
    time, values = record.time[known], values[known]
    if len(time) > 2 * MOST_POINTS:
        starts = np.arange(0, len(time), -(-len(time) // MOST_POINTS))
        values = np.column_stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)]).ravel()
        time = np.repeat(time[starts], 2)
    steps = np.diff(time)
    gaps = np.flatnonzero(steps > GAP * (np.median(steps[steps > 0]) if steps.any() else 0)) + 1
    time, values = (np.insert(series, gaps, np.nan) for series in (time / hours_or_seconds(record), values))
    panel.plot(time, values, color=colour, linewidth=width, label=label)
    panel.margins(x=0.01)


def draw_channels(panels: Sequence[Axes], record: Record, names: Sequence[str]) -> None:
    for panel, name in zip(panels, names):
        label, size = AXES[name]
        values = record.channels[name]
        if name == "heading":  # cut where the ship does not sail, so that 359° and 1° lie together
            counts, edges = np.histogram(values[np.isfinite(values)] % (2 * np.pi), 12, (0, 2 * np.pi))
            around = counts + np.roll(counts, 1)
            cut = edges[np.roll(around[::-1], 1).argmin()] if around[0] > 2 * around.min() + len(values) / 50 else 0
            values = (values + cut) % (2 * np.pi) - cut
        draw_series(panel, record, values / size, marks.BLUE, "as logged")
        panel.set_ylabel(label)
    label_time(panels[-1], record)


def shade(
    panels: Sequence[Axes], record: Record, starts: np.ndarray, ends: np.ndarray, colour: str, label: str
) -> None:
    unit = hours_or_seconds(record)
    for panel in panels if len(starts) else ():
        spans, limits = np.column_stack([starts, ends - starts]) / unit, panel.get_ylim()
        bars = panel.broken_barh(spans.tolist(), (0, 1), color=colour, alpha=0.2, linewidth=0, label=label)
        bars.set_transform(panel.get_xaxis_transform())
        panel.set_ylim(limits)  # the bars were taken for data from 0 to 1


def reduce_figures(found: Reduction) -> list[Plot]:
    record, unit = found.record, hours_or_seconds(found.record)
    names = [name for name in AXES if name in record.channels]

    def whole(*panels: Axes) -> None:
        draw_channels(panels, record, names)
        shade(panels, record, found.start, found.end, marks.GREEN, "runs")
        starts, ends = found.unsettled
        shade(panels, record, record.time[starts], record.time[ends - 1], marks.ORANGE, "speed not settled")
        last = -np.inf
        for number, time in zip(found.numbers.tolist(), found.time.tolist()):
            if time - last > np.ptp(record.time) / MOST_LABELS * len(str(number)):
                panels[0].text(
                    time / unit, 1.02, str(number), ha="center", size=7, transform=panels[0].get_xaxis_transform()
                )
                last = time

    def within(*panels: Axes) -> None:
        rows = np.concatenate([np.arange(start, end) for start, end in found.windows.pairs()])
        for panel, name in zip(panels, ("speed_over_ground", "shaft_speed", "shaft_power")):
            (label, size), means = AXES[name], found.means[name]
            drifts = means.drift / found.duration
            off = np.full(len(record.time), np.nan)
            lengths = found.windows.lengths
            off[rows] = means.residuals + np.repeat(drifts, lengths) * (
                record.time[rows] - np.repeat(found.time, lengths)
            )
            draw_series(panel, record, off / size, marks.SKY, "samples less their run's mean")
            half = np.nan_to_num(drifts * found.duration / 2 / size)
            ends = np.array([found.start, found.end, np.full(len(half), np.nan)]).T.ravel() / unit
            panel.plot(ends, np.array([-half, half, half]).T.ravel(), color=INK, label="drift")
            panel.set_ylabel(label)
        label_time(panels[-1], record)

    return [
        Plot(
            "record",
            "The record",
            "The runs are shaded, and numbered above.",
            whole,
            1.2 + 1.25 * len(names),
            len(names),
        ),
        Plot("runs", "Within the runs", "Spikes are left out.", within, 4.6, 3),
    ]


def monitor_figures(windows: Readings, record: Record) -> list[Plot]:
    time, in_range = windows.time / hours_or_seconds(record), windows.in_range
    half = np.median(np.diff(windows.time)) / 2 if len(time) > 1 else np.ptp(record.time) / 2
    edges = np.flatnonzero(np.diff(np.concatenate([[True], in_range, [True]]))).reshape(-1, 2)
    results = [("speed_through_water", "through water [kn]", KNOT), ("current", "current [kn]", KNOT)]
    results += [("power_excess", "less model [kW]", KILOWATT)] * bool(
        np.isfinite(windows.values["power_excess"][in_range]).any()
    )
    results *= bool(in_range.any())

    def shade_outside(panels: Sequence[Axes]) -> None:
        starts, ends = windows.time[edges[:, 0]] - half, windows.time[edges[:, 1] - 1] + half
        shade(panels, record, starts, ends, marks.GREY, "outside the calibrated range")

    def readings(*panels: Axes) -> None:
        panels[0].plot(time, windows.advance_ratio, ".", color=marks.BLUE, markersize=2.5)
        panels[0].axhspan(
            *windows.calibration.advance_ratios, color=marks.GREEN, alpha=0.2, linewidth=0, label="calibrated J"
        )
        panels[0].set_ylabel("advance ratio J [-]")
        for panel, (name, label, size) in zip(panels[1:], results):
            value, radius = (np.where(in_range, part[name], np.nan) / size for part in (windows.values, windows.radii))
            panel.vlines(time, value - radius, value + radius, color=marks.SKY, linewidth=0.8, label="95 % interval")
            panel.plot(time, value, ".", color=marks.BLUE, markersize=2.5, label="mean of a window")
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
