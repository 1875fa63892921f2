"""Figures of a record."""

from collections.abc import Collection, Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from trialeval.commands.marks import POWER_RATIO_AXIS
from trialeval.core.units import HOUR, UNITS
from trialeval.model.approaches import Trace
from trialeval.model.quantities import MOTION, QUANTITIES
from trialeval.model.record import GAP, Record, RunsOfLog
from trialeval.model.trial import Scale
from trialeval.render.report.canvas import Plot
from trialeval.render.report.labels import MOST_LABELS
from trialeval.render.report.marks import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, time_axis

MOST_POINTS = 700  # across a panel; each stands for the lowest and the highest of its samples
AXES = {
    name: (f"{QUANTITIES[name].label} [{QUANTITIES[name].unit}]", UNITS[QUANTITIES[name].unit].size)
    for name in ("heading", *MOTION)
} | {"wind_ahead": ("head wind [m/s]", 1.0)}


def hours_or_seconds(record: Record) -> float:
    """The unit of the time axis."""
    return HOUR if record.clock.is_time_of_day or np.ptp(record.time) > 2 * HOUR else 1.0


def label_time(panel: Axes, record: Record) -> None:
    if hours_or_seconds(record) == HOUR:
        time_axis(panel, record.clock)
    else:
        panel.set_xlabel("time [s]")


def draw_series(
    panel: Axes, record: Record, values: np.ndarray, colour: str, label: str | None, width: float = 0.6
) -> None:
    """A line that is broken at gaps. A long record is drawn as its envelope, so that no spike is hidden."""
    known = np.isfinite(values)
    time = record.time[known]
    values = values[known]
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
        draw_series(panel, record, values / size, BLUE, "as logged")
        panel.set_ylabel(label.replace(" [", "\n["))
        for is_left_out, colour, words in ((True, RED, "left out"), (False, PURPLE, "the shafts differ")):
            faults = [one for one in record.faults if (one.channel, one.is_left_out) == (name, is_left_out)]
            starts, ends = np.array([(one.start, one.end + record.step) for one in faults]).reshape(-1, 2).T
            shade([panel], record, starts, ends, colour, words, 0.45)
    label_time(panels[-1], record)


def shade(
    panels: Sequence[Axes],
    record: Record,
    starts: np.ndarray,
    ends: np.ndarray,
    colour: str,
    label: str,
    alpha: float = 0.2,
) -> None:
    unit = hours_or_seconds(record)
    for panel in panels if len(starts) else ():
        spans = np.column_stack([starts, ends - starts]) / unit
        limits = panel.get_ylim()
        bars = panel.broken_barh(spans.tolist(), (0, 1), color=colour, alpha=alpha, linewidth=0, label=label)
        bars.set_transform(panel.get_xaxis_transform())
        panel.set_ylim(limits)  # the bars were taken for data from 0 to 1


def record_plot(runs: RunsOfLog, excluded: Collection[int]) -> Plot:
    """Each channel over the day, with the runs and what was left out."""
    record = runs.record
    unit = hours_or_seconds(runs.record)
    names = [name for name in AXES if name in record.channels]
    starts = record.time[runs.windows.starts]
    ends = record.time[runs.windows.ends - 1]
    is_out = np.isin(np.arange(len(starts)) + 1, list(excluded))

    def draw(*panels: Axes) -> None:
        draw_channels(panels, record, names)
        shade(panels, record, starts[~is_out], ends[~is_out], GREEN, "runs")
        shade(panels, record, starts[is_out], ends[is_out], GREY, "runs not in use", 0.35)
        first, last = runs.unsettled
        shade(panels, record, record.time[first], record.time[last - 1], ORANGE, "speed not settled")
        latest = -np.inf
        above = panels[0].get_xaxis_transform()
        for number, time in enumerate(((starts + ends) / 2).tolist(), 1):
            if time - latest > np.ptp(record.time) / MOST_LABELS * len(str(number)):
                panels[0].text(time / unit, 1.02, str(number), ha="center", size=7, transform=above)
                latest = time

    return Plot(
        "record", "The record", "The runs are shaded, and numbered above.", draw, 1.2 + 1.25 * len(names), len(names)
    )


def approaches_plot(traces: Mapping[int, Trace], slope: float, scale: Scale | None) -> Plot:
    """K_P against J over ground, by the runs' numbers. `slope` is the p1 of all lines.

    Without the ship's `scale`, both are shown as shares of their means.
    """
    if scale:
        units = scale.ship.propeller_diameter, scale.of_power(5)
        labels = "advance ratio J over ground [-]", POWER_RATIO_AXIS
    else:
        ends = np.array([(trace.advance[-1], trace.absorbed[-1]) for trace in traces.values()])
        units = tuple(ends.mean(axis=0) / 100)
        labels = "J over ground [% of the runs' mean]", "K_P [% of the runs' mean]"

    def draw(panel: Axes) -> None:
        for (number, trace), colour in zip(traces.items(), cycle((BLUE, ORANGE, GREEN, PURPLE, RED, GREY))):
            ends = np.array([trace.advance.min(), trace.advance.max()])
            line = trace.absorbed.mean() + slope * (ends - trace.advance.mean())
            panel.plot(trace.advance / units[0], trace.absorbed / units[1], ".", color=colour, markersize=3, alpha=0.5)
            panel.plot(ends / units[0], line / units[1], color=colour)
            if len(traces) <= MOST_LABELS:
                start = ends[0] / units[0], line[0] / units[1]
                panel.annotate(str(number), start, (-3, 2), textcoords="offset points", ha="right", color=colour)
        panel.set(xlabel=labels[0], ylabel=labels[1])

    caption = (
        "After each turn the ship regains her speed, and the propeller traces a piece of its line. The lines have one "
        "slope, and the number of their run. The current shifts them."
    )
    return Plot("approaches", "The propeller in the approaches", caption, draw)
