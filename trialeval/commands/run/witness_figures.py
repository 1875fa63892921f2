"""The figures of the witnesses: the track with the runs on it, and both records over time."""

from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.witnesses import protocol_values
from trialeval.core.units import HOUR, KILOWATT, KNOT, NAUTICAL_MILE, RPM
from trialeval.model.record import GAP, Windows, usual_step
from trialeval.model.trial import Trial
from trialeval.model.witnesses import Witness
from trialeval.prepare.at_runs import RunWindows
from trialeval.prepare.reduction.means import Averager
from trialeval.prepare.series import Series
from trialeval.prepare.witnesses.track import by_minutes
from trialeval.render.report.canvas import Plot, shortened
from trialeval.render.report.labels import INK, label_points
from trialeval.render.report.marks import BLUE, COLOURS, GREY, ORANGE, time_axis

_PANELS = {
    "speed_over_ground": ("speed [kn]", KNOT),
    "shaft_power": ("power [kW]", KILOWATT),
    "shaft_speed": ("shaft speed [rpm]", RPM),
    "wind_speed": ("relative wind [m/s]", 1.0),
    "water_depth": ("depth [m]", 1.0),
    "sea_height": ("sea [m]", 1.0),
    "swell_height": ("swell [m]", 1.0),
}
_MARGIN = 1.5 * HOUR  # that is shown before the first run and after the last


def witness_figures(trial: Trial) -> list[Plot]:
    """None without a witness."""
    plots = []
    names = " ".join(witness.name for witness in trial.witnesses)
    tracks = [one for one in trial.witnesses if {"speed_over_ground", "course"} <= one.series.keys()]
    if tracks:
        caption = "From the witness's speed and course. After a gap in the record, it goes on from its last point."
        title = f"The track of {shortened(tracks[0].name, 50)}, with the protocol's runs"
        plots.append(Plot("witness_track", title, caption, partial(_track, trial, tracks[0]), height=4.2))
    shown = [name for name in _PANELS if any(name in one.means for one in trial.witnesses)]
    if shown:
        caption = "On the protocol's clock. Where the two records agree, each ring surrounds its point."
        draw = partial(_records, trial, shown)
        height = 1.0 + 1.15 * len(shown)
        title = "The protocol and the witnesses over time"
        plots.append(Plot("witness_records", title, caption, draw, height, len(shown), texts=names))
    return plots


def _is_near_runs(time: np.ndarray, trial: Trial) -> np.ndarray:
    return (time > np.nanmin(trial.runs.time) - _MARGIN) & (time < np.nanmax(trial.runs.time) + _MARGIN)


def _is_after_gap(time: np.ndarray) -> np.ndarray:
    return np.diff(time, prepend=time[:1]) > GAP * usual_step(time)


def _track(trial: Trial, witness: Witness, panel: Axes) -> None:
    track = by_minutes(*(Series(*witness.series[name]) for name in ("speed_over_ground", "course")))
    is_shown = _is_near_runs(track.time, trial)
    time = track.time[is_shown]
    if len(time) < 2:
        return
    velocity = (track.channels["speed_over_ground"] * np.exp(1j * track.channels["heading"]))[is_shown]
    is_after_gap = _is_after_gap(time)
    steps = np.diff(time, prepend=time[0]) * ~is_after_gap * (velocity + np.roll(velocity, 1)) / 2
    place = np.where(is_after_gap, np.nan, np.cumsum(steps) / NAUTICAL_MILE)
    panel.plot(place.imag, place.real, color=GREY, linewidth=0.7, label="track")

    def mark(start: float, end: float, colour: str, label: str) -> np.ndarray:
        own = place[(time >= start) & (time <= end)]
        panel.plot(own.imag, own.real, color=colour, linewidth=2.5, label=label)
        return own[len(own) // 2 :][:1]

    for number, start, end in zip(trial.run_names, *RunWindows.of(trial.runs)):
        middle = mark(start, end, BLUE, "run of the protocol")
        label_points(panel, middle.imag, middle.real, [number], INK)
    for leg in witness.unlisted:
        mark(leg.start, leg.end, ORANGE, "steady leg that the protocol lacks")
    panel.set(xlabel="east [nmi]", ylabel="north [nmi]")
    panel.set_aspect("equal", "datalim")


def _records(trial: Trial, names: list[str], *panels: Axes) -> None:
    hours = trial.runs.time / HOUR
    for name, panel in zip(names, panels):
        label, size = _PANELS[name]
        for witness, colour in zip(trial.witnesses, cycle(COLOURS)):
            if name in witness.series and name != "wind_speed":
                _draw_minutes(panel, Series(*witness.series[name]), trial, size, colour)
            if name in witness.means:
                own = f"{shortened(witness.name, 30)}, run means"
                panel.plot(hours, witness.means[name] / size, "o", color=colour, mfc="none", ms=8, label=own)
        values = protocol_values(trial, name)
        if values is not None:
            panel.plot(hours, values / size, "o", color=INK, ms=3, label="protocol")
        panel.set_ylabel(label)
    time_axis(panels[-1], trial.clock)


def _draw_minutes(panel: Axes, series: Series, trial: Trial, size: float, colour: str) -> None:
    is_shown = _is_near_runs(series.time, trial)
    if is_shown.sum() < 2:
        return
    averager = Averager(series.time[is_shown], Windows.every(60.0, series.time[is_shown]))
    time, values = (averager.plain_means(part[is_shown]) for part in series)
    panel.plot(time / HOUR, np.where(_is_after_gap(time), np.nan, values / size), color=colour, linewidth=0.6)
