"""The figures of `trialeval reduce`."""

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.reduction.pipeline import Reduction
from trialeval.commands.record_figures import AXES, draw_channels, draw_series, hours_or_seconds, label_time, shade
from trialeval.render.report.canvas import Plot
from trialeval.render.report.labels import INK, MOST_LABELS
from trialeval.render.report.marks import GREEN, ORANGE, SKY


def reduce_figures(found: Reduction) -> list[Plot]:
    record, unit = found.record, hours_or_seconds(found.record)
    names = [name for name in AXES if name in record.channels]

    def whole(*panels: Axes) -> None:
        draw_channels(panels, record, names)
        shade(panels, record, found.start, found.end, GREEN, "runs")
        starts, ends = found.unsettled
        shade(panels, record, record.time[starts], record.time[ends - 1], ORANGE, "speed not settled")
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
            draw_series(panel, record, off / size, SKY, "samples less their run's mean")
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
