"""The figures of `trialeval reduce`."""

import numpy as np
from matplotlib.axes import Axes

from trialeval.commands.record_figures import (
    AXES,
    approaches_plot,
    draw_series,
    hours_or_seconds,
    label_time,
    record_plot,
)
from trialeval.model.quantities import MOTION
from trialeval.prepare.reduction.pipeline import Reduction
from trialeval.render.report.canvas import Plot
from trialeval.render.report.labels import INK
from trialeval.render.report.marks import SKY


def reduce_figures(found: Reduction) -> list[Plot]:
    record = found.record
    unit = hours_or_seconds(found.record)

    def within(*panels: Axes) -> None:
        rows = np.concatenate([np.arange(start, end) for start, end in found.windows.pairs()])
        for panel, name in zip(panels, MOTION):
            label, size = AXES[name]
            means = found.means[name]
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

    plots = [
        record_plot(found.runs, found.set_aside),
        Plot("runs", "Within the runs", "Spikes are left out.", within, 4.6, 3),
    ]
    if traces := found.traces:
        slopes, radii = np.array([(trace.slope, trace.radius) for trace in traces.values()]).T
        plots.append(approaches_plot(traces, float(np.average(slopes, weights=radii**-2)), None))
    return plots
