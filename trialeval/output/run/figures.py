"""The figures of a rational evaluation."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ...rational.nominal import points
from ...rational.weather import smoothed_wind
from ...trial import WAVE_SYSTEMS, Contract
from ...units import HOUR, KILOWATT, KNOT, RPM
from ..report import marks
from ..report.canvas import Plot
from ..report.labels import INK
from ..report.marks import GREEN, band, mark_runs, span, time_axis, zero_line
from .view import RunView

MOST_BAR_LABELS = 30


def run_figures(view: RunView) -> list[Plot]:
    plots = [
        Plot(
            "propeller",
            "The propeller line",
            "Over ground, the current shifts the two directions apart. Through water, sound runs lie on one line.",
            partial(_propeller, view),
            columns=2,
        ),
        Plot(
            "current",
            "The current",
            "Along the reference course. Each point is the current that would put that run on the propeller line.",
            partial(_current, view),
        ),
        Plot(
            "residuals",
            "The residuals over time",
            "Measured less fitted power. A pattern by direction or by time shows what the conventions miss.",
            partial(_residuals, view),
            rows=2,
            height=3.8,
        ),
        Plot(
            "normal_paper",
            "The residuals on normal paper",
            "Random errors lie near the line. A point far from it is a suspect run.",
            lambda *panels: marks.draw_normal_paper(panels, view.solves, view.trial),
            columns=2,
            height=3.0,
        ),
        Plot(
            "wind",
            "The wind over ground",
            "Its part against the reference course. It should not depend on the direction of the run.",
            partial(_wind, view),
            height=3.0,
        ),
        Plot(
            "power_split",
            "The power of each run",
            "The fitted parts, and the power as measured. The wind's part includes that of still air.",
            partial(_split, view),
        ),
        Plot(
            "speed_power",
            "Power against speed",
            "The numbered runs are reduced to no wind and no waves. The curve is the result.",
            partial(_speed_power, view),
            height=4.2,
        ),
        Plot(
            "shaft_speed",
            "Shaft speed against speed",
            "The runs as measured, and the nominal curve in no wind and no waves.",
            partial(_shaft_speed, view),
        ),
    ]
    return [plot for plot in plots if plot.name != "wind" or view.required.wind is not None]


def draw_nominal_curve(panel: Axes, view: RunView, label: str | None = "nominal curve", colour: str = INK) -> None:
    speed = span(view.curve.speed_range)
    band(panel, speed / KNOT, view.curve.power(speed), KILOWATT, label, colour)
    answer = view.contract.speed
    if answer is not None and not view.curve.covers(answer.value):
        speed = span([answer.value, np.clip(answer.value, *view.curve.speed_range)])
        panel.plot(speed / KNOT, view.curve.power_value(speed) / KILOWATT, ":", color=colour)
    panel.set(xlabel=marks.SPEED_AXIS, ylabel=marks.POWER_AXIS)


def draw_nominal_shaft_speed(
    panel: Axes, view: RunView, label: str | None = "nominal curve", colour: str = INK
) -> None:
    curve = points(view.curve, view.propeller, span(view.curve.speed_range))
    band(panel, curve.speed / KNOT, curve.shaft_speed, RPM, label, colour)
    panel.set(xlabel=marks.SPEED_AXIS, ylabel=marks.SHAFT_SPEED_AXIS)


def draw_current(panel: Axes, view: RunView, label: str | None, colour: str = INK, shift: float = 0.0) -> None:
    current, used = view.supplied.current, view.trial.used
    if current is None:
        order = np.flatnonzero(used)[np.argsort(view.runs.time[used])]
        time, values = view.runs.time[order], view.supplied.current_at_runs[order]
    else:
        time = span(view.runs.time[used], 0.02)
        values = current.at(time)
    band(panel, (time + shift) / HOUR, values, KNOT, label, colour)
    panel.set_ylabel("current [kn]")


def draw_contract(panel: Axes, agreed: Contract) -> None:
    if agreed.power is not None and agreed.speed is not None:
        panel.plot(agreed.speed / KNOT, agreed.power / KILOWATT, "*", color=GREEN, ms=11, label="contract", zorder=4)
    elif agreed.power is not None:
        panel.axhline(agreed.power / KILOWATT, color=GREEN, linestyle="--", linewidth=1, label="contract power")
    elif agreed.speed is not None:
        panel.axvline(agreed.speed / KNOT, color=GREEN, linestyle="--", linewidth=1, label="contract speed")


def _propeller(view: RunView, over_ground: Axes, through_water: Axes) -> None:
    mark_runs(over_ground, view.trial, view.advance_ratio_over_ground, view.power_ratio)
    over_ground.set(xlabel="advance ratio J over ground [-]", ylabel=marks.POWER_RATIO_AXIS)
    through_water.sharey(over_ground)
    mark_runs(through_water, view.trial, view.advance_ratio, view.power_ratio)
    advance, ratio = view.working_point
    name = "working point"
    if advance is None or ratio is None:  # it moves with the speed, unless the curve is a cubic
        speed = view.reference_speed
        if speed is not None:
            turning = view.propeller.shaft_speed(view.curve.power(speed.value), speed)
            advance, name = view.scale.advance_ratio(speed, turning), f"working point at {speed.value / KNOT:.1f} kn"
            ratio = view.propeller.power_ratio(advance.value)
    ratios = np.append(view.advance_ratio[view.trial.used], [] if advance is None else advance.value)
    marks.draw_propeller_line(through_water, view.propeller, ratios, "propeller line")
    if advance is not None and ratio is not None:
        through_water.plot(advance.value, ratio.value, "*", color=GREEN, markersize=11, label=name, zorder=2.5)
    for panel in (over_ground, through_water):
        panel.locator_params(axis="x", nbins=5)


def _current(view: RunView, panel: Axes) -> None:
    mark_runs(panel, view.trial, view.runs.time / HOUR, view.current_by_propeller / KNOT)
    draw_current(panel, view, "given" if view.supplied.convention.model in ("given", "none") else "fitted")
    time_axis(panel, view.trial.clock)


def _residuals(view: RunView, *panels: Axes) -> None:
    for panel, name, residuals in zip(
        panels, ("supplied", "required"), (view.supplied.residuals, view.required.residuals)
    ):
        zero_line(panel)
        mark_runs(panel, view.trial, view.runs.time / HOUR, np.round(residuals / KILOWATT, 8))
        panel.set_ylabel(f"{name} [kW]")
        panel.margins(y=0.2)
    time_axis(panels[1], view.trial.clock)


def _wind(view: RunView, panel: Axes) -> None:
    wind, hours = view.required.wind, view.runs.time / HOUR
    assert wind is not None
    zero_line(panel)
    mark_runs(panel, view.trial, hours, wind.over_ground)
    time, order = span(view.runs.time[view.trial.used]), view.trial.conventions.wind_smoothing
    smoothed = smoothed_wind(view.trial, wind.over_ground, 1 if order is None else order, time)
    label = "smoothed to order 1 (not applied)" if order is None else f"smoothed to order {order}"
    if smoothed is not None:
        panel.plot(time / HOUR, smoothed, "--" if order is None else "-", color=INK, label=label)
    panel.set_ylabel("wind over ground [m/s]")
    time_axis(panel, view.trial.clock)


def _split(view: RunView, panel: Axes) -> None:
    used, place = view.trial.used, np.arange(len(view.trial.used))
    above, below = np.zeros((2, len(used)))
    for name, colour in zip(("water", "wind", *WAVE_SYSTEMS), ("#cfd8dc", marks.ORANGE, GREEN, marks.PURPLE)):
        if (part := view.part(name)) is not None:
            part = np.nan_to_num(part / KILOWATT)
            base = np.where(part < 0, below, above)
            panel.bar(place[used], part[used], 0.7, base[used], color=colour, label=name)
            panel.bar(place[~used], part[~used], 0.7, base[~used], color="white", edgecolor=colour)
            above, below = above + np.maximum(part, 0), below + np.minimum(part, 0)
    mark_runs(panel, view.trial, place, view.runs.shaft_power / KILOWATT, numbered=False)
    step = -(-len(used) // MOST_BAR_LABELS)
    panel.set_xticks(place[::step], view.runs.number[::step])
    panel.set(xlabel="run", ylabel=marks.POWER_AXIS)
    panel.use_sticky_edges = bool(not below.any())
    panel.margins(0.02, 0.06)
    panel.grid(visible=False, axis="x")


def _speed_power(view: RunView, panel: Axes) -> None:
    speed = view.speed.value / KNOT
    mark_runs(panel, view.trial, speed, view.reduced_power / KILOWATT)
    mark_runs(panel, view.trial, speed, view.runs.shaft_power / KILOWATT, faint="as measured")
    draw_nominal_curve(panel, view)
    if view.wind_curve is not None:
        speeds = span(view.curve.speed_range)
        in_wind = view.wind_curve.power_value(speeds) / KILOWATT
        panel.plot(speeds / KNOT, in_wind, "--", color=marks.ORANGE, label="in the named wind")
    draw_contract(panel, view.contract.agreed)
    panel.margins(y=0.06)


def _shaft_speed(view: RunView, panel: Axes) -> None:
    mark_runs(panel, view.trial, view.speed.value / KNOT, view.runs.shaft_speed / RPM)
    draw_nominal_shaft_speed(panel, view)
    speed, turning = view.contract.speed, view.contract.shaft_speed
    if speed is not None and turning is not None:
        panel.plot(speed.value / KNOT, turning.value / RPM, "*", color=GREEN, ms=11, label="at the contract power")
