"""The figures of a rational evaluation."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from trialeval.analysis.contract.answer import Answer, engine_shaft_speed
from trialeval.analysis.contract.draught import ModelCurve
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.analysis.rational.wind import smoothed_wind
from trialeval.commands.marks import (
    ADVANCE_RATIO_AXIS,
    POWER_AXIS,
    POWER_RATIO_AXIS,
    SHAFT_SPEED_AXIS,
    SPEED_AXIS,
    draw_normal_paper,
    draw_propeller_line,
    mark_runs,
)
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import HOUR, KILOWATT, KNOT, RPM, kilowatts, knots
from trialeval.model.contract import Contract
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.render.report.canvas import Plot, shortened
from trialeval.render.report.labels import INK
from trialeval.render.report.marks import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, band, span, time_axis, zero_line
from trialeval.render.table import with_radius

MOST_BAR_LABELS = 30
LEAST_SEEN = 0.01  # of the power
_CAPTIONS = {
    "steps": "Each bar is one correction, from the speed before it to the speed after it, at the same shaft power.",
    "propeller": "Over ground, the current shifts the two directions apart. Through water, sound runs lie on one line.",
    "current": "Along the reference course. Each point is the current that would put that run on the propeller line.",
    "residuals": "Measured less fitted power. A pattern by direction or by time shows what the conventions miss.",
    "normal_paper": "Random errors lie near the line. A point far from it is a suspect run.",
    "wind": "Its part against the reference course. It should not depend on the direction of the run.",
    "power_split": "The fitted parts, and the power as measured. The wind's part includes that of still air.",
    "light_running": "At the trial draught. A propeller runs light where its curve lies to the right of the engine's.",
    "shaft_speed": "The runs as measured, and the shaft speed that belongs to the curve of power.",
}


def run_figures(solution: Solution) -> list[Plot]:
    def plot(draw: Callable[..., None], title: str, **layout: Any) -> Plot:
        name = draw.__name__.lstrip("_")
        return Plot(
            name, title, _CAPTIONS[name], partial(draw, solution), texts=" ".join(solution.trial.run_names), **layout
        )

    return [
        plot(_steps, "From the GPS to the answer", height=0.9 + 0.24 * len(solution.path)),
        plot(_propeller, "The propeller line", columns=2),
        plot(_current, "The current"),
        plot(_residuals, "The residuals over time", rows=2, height=3.8),
        plot(_normal_paper, "The residuals on normal paper", columns=2, height=3.0),
        *([plot(_wind, "The wind over ground", height=3.0)] if solution.wind is not None else []),
        plot(_power_split, "The power of each run"),
        plot(_shaft_speed, "Shaft speed against speed"),
        *([plot(_light_running, "Power against shaft speed")] if solution.answer.light_running else []),
    ]


def speed_power_figure(result: Result) -> Plot:
    title = f"Power against speed, with {result.solution.condition}"
    caption = "The labelled points are the runs, reduced to that condition."
    if result.answer.steps:
        title = "Power against speed, at the contract's conditions"
        caption = (
            f"The bold curve decides. The labelled points are the runs on trial, with {result.solution.condition}."
        )
    if _one_sided_share(result.solution):
        caption += " The dotted curves are the fit on each course."
    return Plot(
        "speed_power", title, caption, partial(_speed_power, result), height=4.2, texts=" ".join(result.trial.run_names)
    )


def _one_sided_share(solution: Solution) -> float:
    """The one-sided term as a share of the power; zero where it is too small to be seen."""
    power = solution.one_sided_power()
    if power is None:
        return 0.0
    share = float(np.abs(power / solution.reduced_power())[solution.trial.used].mean())
    return share if share > LEAST_SEEN else 0.0


def draw_nominal_curve(panel: Axes, solution: Solution, label: str | None, colour: str = INK) -> None:
    speed = span(solution.curve.speed_range)
    band(panel, speed / KNOT, solution.curve.power(speed), KILOWATT, label, colour)
    answer = solution.at_trial.speed
    if answer is not None and not solution.curve.covers(answer.value):
        speed = span([answer.value, np.clip(answer.value, *solution.curve.speed_range)])
        panel.plot(speed / KNOT, solution.curve.power_value(speed) / KILOWATT, ":", color=colour)
    panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)


def draw_nominal_shaft_speed(
    panel: Axes, solution: Solution, label: str | None = "nominal curve", colour: str = INK
) -> None:
    curve = solution.points(span(solution.curve.speed_range))
    band(panel, curve.speed / KNOT, curve.shaft_speed, RPM, label, colour)
    panel.set(xlabel=SPEED_AXIS, ylabel=SHAFT_SPEED_AXIS)


def draw_current(panel: Axes, solution: Solution, label: str | None, colour: str = INK, shift: float = 0.0) -> None:
    current = solution.current
    used = solution.trial.used
    if current is None:
        order = np.flatnonzero(used)[np.argsort(solution.trial.runs.time[used])]
        time = solution.trial.runs.time[order]
        values = solution.current_at_runs[order]
    else:
        time = span(solution.trial.runs.time[used], 0.02)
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


def _steps(solution: Solution, panel: Axes) -> None:
    rows = [row for row in solution.path if row.speed]
    speeds = [row.speed.value / KNOT for row in rows if row.speed]
    if not rows:
        return
    panel.plot(speeds[0], 0, "o", color=GREY)
    for place, (before, after) in enumerate(pairwise(speeds), 1):
        colour, name = (BLUE, "adds speed") if after >= before else (RED, "takes speed off")
        panel.barh(place, after - before, 0.6, before, color=colour, label=name)
        panel.plot([before, before], [place - 1, place], color=GREY, linewidth=0.6)
        blank = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}  # hides the contract's line behind the text
        end = (max(before, after), place)
        panel.annotate(f"{after - before:+z.2f}", end, (4, 0), textcoords="offset points", va="center", bbox=blank)
    last = rows[-1].speed
    assert last is not None
    radius = np.nan_to_num(last.radius) / KNOT
    panel.plot([speeds[-1]] * 2, [len(rows) - 1, len(rows)], color=GREY, linewidth=0.6)
    panel.errorbar(speeds[-1], len(rows), xerr=radius, fmt="o", color=INK, capsize=3, label="with its 95 % interval")
    contract = solution.trial.contract
    if contract.speed and contract.power:
        panel.axvline(contract.speed / KNOT, color=GREEN, linestyle="--", linewidth=1, label="contract speed")
    labels = [*(row.label for row in rows), f"Result: {with_radius(last, 'kn', 2)}"]
    panel.set_yticks(range(len(labels)), [shortened(label, 52) for label in labels])
    panel.use_sticky_edges = False
    panel.margins(0.12, 0.06)
    panel.invert_yaxis()
    panel.grid(visible=False, axis="y")
    panel.set_xlabel(f"speed at {kilowatts(solution.trial.reference_power)} [kn]")


def _propeller(solution: Solution, over_ground: Axes, through_water: Axes) -> None:
    mark_runs(over_ground, solution.trial, solution.trial.advance_ratio_over_ground, solution.trial.power_ratio)
    over_ground.set(xlabel="advance ratio J over ground [-]", ylabel=POWER_RATIO_AXIS)
    through_water.sharey(over_ground)
    mark_runs(through_water, solution.trial, solution.advance_ratio, solution.trial.power_ratio)
    if solution.trial.ship.has_controllable_pitch:  # each setting has a line of its own
        through_water.set_xlabel(ADVANCE_RATIO_AXIS)
        return
    advance, ratio = solution.working_point or (None, None)
    name = "working point"
    if advance is None or ratio is None:  # it moves with the speed, unless the curve is a cubic
        speed = solution.reference_speed
        if speed is not None:
            turning = solution.propeller.shaft_speed(solution.curve.power(speed.value), speed)
            advance = solution.trial.scale.advance_ratio(speed, turning)
            name = f"working point at {speed.value / KNOT:.1f} kn"
            ratio = solution.propeller.power_ratio(advance.value, turning.value)
    ratios = np.append(solution.advance_ratio[solution.trial.used], [] if advance is None else advance.value)
    draw_propeller_line(through_water, solution.propeller, ratios, "propeller line")
    if advance is not None and ratio is not None:
        through_water.plot(advance.value, ratio.value, "*", color=GREEN, markersize=11, label=name, zorder=2.5)
    for panel in (over_ground, through_water):
        panel.locator_params(axis="x", nbins=5)


def _current(solution: Solution, panel: Axes) -> None:
    mark_runs(panel, solution.trial, solution.trial.runs.time / HOUR, solution.current_by_propeller / KNOT)
    draw_current(panel, solution, "given" if not solution.current_convention.is_fitted else "fitted")
    time_axis(panel, solution.trial.clock)


def _residuals(solution: Solution, *panels: Axes) -> None:
    for panel, name, residuals in zip(
        panels, ("supplied", "required"), (solution.supplied_residuals, solution.required_residuals)
    ):
        zero_line(panel)
        mark_runs(panel, solution.trial, solution.trial.runs.time / HOUR, np.round(residuals / KILOWATT, 8))
        panel.set_ylabel(f"{name} [kW]")
        panel.margins(y=0.2)
    time_axis(panels[1], solution.trial.clock)


def _wind(solution: Solution, panel: Axes) -> None:
    wind = solution.wind
    hours = solution.trial.runs.time / HOUR
    assert wind is not None
    zero_line(panel)
    mark_runs(panel, solution.trial, hours, wind.over_ground)
    time = span(solution.trial.runs.time[solution.trial.used])
    order = solution.trial.conventions.wind_smoothing
    smoothed = smoothed_wind(solution.trial, wind.over_ground, 1 if order is None else order, time)
    label = "smoothed to order 1 (not applied)" if order is None else f"smoothed to order {order}"
    if smoothed is not None:
        panel.plot(time / HOUR, smoothed, "--" if order is None else "-", color=INK, label=label)
    panel.set_ylabel("wind over ground [m/s]")
    time_axis(panel, solution.trial.clock)


def _normal_paper(solution: Solution, *panels: Axes) -> None:
    draw_normal_paper(panels, solution.scatters(), solution.trial)


def _power_split(solution: Solution, panel: Axes) -> None:
    used = solution.trial.used
    place = np.arange(len(solution.trial.used))
    above, below = np.zeros((2, len(used)))
    colours = {"water": "#cfd8dc", "wind": ORANGE, "sea": GREEN, "swell": PURPLE}
    for name, power in solution.power_parts().items():
        colour = colours.get(name, SKY)
        part = np.nan_to_num(power / KILOWATT)
        base = np.where(part < 0, below, above)
        panel.bar(place[used], part[used], 0.7, base[used], color=colour, label=name)
        panel.bar(place[~used], part[~used], 0.7, base[~used], color="white", edgecolor=colour)
        above = above + np.maximum(part, 0)
        below = below + np.minimum(part, 0)
    mark_runs(panel, solution.trial, place, solution.trial.runs.shaft_power / KILOWATT, numbered=False)
    step = -(-len(used) // MOST_BAR_LABELS)
    panel.set_xticks(place[::step], solution.trial.run_names[::step])
    panel.set(xlabel="run", ylabel=POWER_AXIS)
    panel.use_sticky_edges = bool(not below.any())
    panel.margins(0.02, 0.06)
    panel.grid(visible=False, axis="x")


def _speed_power(result: Result, panel: Axes) -> None:
    solution = result.solution
    answer = result.answer
    speed = solution.speed_through_water.value / KNOT
    mark_runs(panel, solution.trial, speed, solution.reduced_power() / KILOWATT)
    if answer.steps:
        _draw_both_curves(panel, answer)
    else:
        mark_runs(panel, solution.trial, speed, solution.trial.runs.shaft_power / KILOWATT, faint="as measured")
        draw_nominal_curve(panel, solution, "at the trial draught")
    if share := _one_sided_share(solution):
        speeds = span(solution.curve.speed_range)
        for factor, label in ((1 + share, "on each course"), (1 - share, None)):
            powers = solution.curve.power_value(speeds) * factor
            panel.plot(speeds / KNOT, powers / KILOWATT, ":", color=GREY, label=label)
    if solution.wind_curve is not None:
        speeds = span(solution.curve.speed_range)
        in_wind = solution.wind_curve.power_value(speeds) / KILOWATT
        panel.plot(speeds / KNOT, in_wind, "--", color=ORANGE, label="in the named wind")
    draw_contract(panel, solution.trial.contract)
    _label_points(panel, answer)
    panel.margins(y=0.06)
    draw_model_tests(panel, solution.trial, ("trial", "contract") if answer.conversion else ("trial",))


def _draw_both_curves(panel: Axes, answer: Answer) -> None:
    on_trial = answer.fitted.curve
    speeds = span(on_trial.speed_range)
    panel.plot(speeds / KNOT, on_trial.power_value(speeds) / KILOWATT, color=GREY, linewidth=1, label="on trial")
    panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)
    if curve := answer.deciding.curve:
        speeds = span(answer.speed_range)
        band(panel, speeds / KNOT, curve.power(speeds), KILOWATT, "deciding")
        panel.lines[-1].set_linewidth(2.2)


def draw_model_tests(panel: Axes, trial: Trial, names: Iterable[str]) -> None:
    """As shaft powers in calm water, within what the panel shows already."""
    limits = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
    tests = (trial.particulars or Particulars()).tests
    for name, colour in zip((name for name in names if name in tests), (SKY, PURPLE)):
        curve = ModelCurve(tests[name].curve, Uncertain(tests[name].to_shaft))
        speeds = span(curve.speed_range)
        label = f"model test, {name.replace('eedi', 'EEDI')} draught"
        panel.plot(speeds / KNOT, curve.power_value(speeds) / KILOWATT, "--", color=colour, linewidth=1, label=label)
    panel.set(**limits)


def _label_points(panel: Axes, answer: Answer) -> None:
    """The labels stand in the two corners that a rising curve leaves empty."""
    speed = answer.deciding.reference_speed
    power = answer.trial.reference_power
    guaranteed = answer.trial.contract.speed if answer.trial.contract.power else None
    is_faster = bool(speed and guaranteed and speed.value > guaranteed)
    labels = [(guaranteed, f"Contract: {knots(guaranteed)}", GREEN, is_faster)] if guaranteed else []
    if speed:
        radius = np.nan_to_num(speed.radius) / KNOT
        panel.errorbar(speed.value / KNOT, power / KILOWATT, xerr=radius, fmt="o", color=INK, capsize=3, zorder=5)
        labels.append((speed.value, f"Result: {with_radius(speed, 'kn', 2)}", INK, not is_faster))
    for x, text, colour, is_left in labels:
        panel.annotate(
            text,
            (x / KNOT, power / KILOWATT),
            (0.03, 0.9) if is_left else (0.97, 0.1),
            textcoords="axes fraction",
            ha="left" if is_left else "right",
            color=colour,
            weight="bold",
            arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.6, "shrinkB": 5},
        )


def _shaft_speed(solution: Solution, panel: Axes) -> None:
    mark_runs(panel, solution.trial, solution.speed_through_water.value / KNOT, solution.trial.runs.shaft_speed / RPM)
    draw_nominal_shaft_speed(panel, solution)
    speed = solution.at_trial.speed
    turning = solution.at_trial.shaft_speed
    if speed is not None and turning is not None:
        panel.plot(speed.value / KNOT, turning.value / RPM, "*", color=GREEN, ms=11, label="at the contract power")


def _light_running(solution: Solution, panel: Axes) -> None:
    trial = solution.trial
    calm = solution.answer.in_calm_water
    assert calm.curve and calm.shaft_speed_law and calm.shaft_speed and solution.answer.light_running
    mark_runs(panel, trial, trial.runs.shaft_speed / RPM, trial.runs.shaft_power / KILOWATT)
    speeds = span(calm.curve.speed_range)
    powers = calm.curve.power(speeds)
    turning = calm.shaft_speed_law(powers, Uncertain(speeds)).value
    panel.plot(turning / RPM, powers.value / KILOWATT, color=INK, label="propeller, in calm water")
    rated = (trial.engine.mcr or 0) * trial.engine.shaft_share
    loads = span([*powers.value, max(rated, powers.value[0])])
    panel.plot(engine_shaft_speed(trial, loads) / RPM, loads / KILOWATT, "--", color=ORANGE, label="engine's curve")
    if rated and trial.engine.mcr_shaft_speed:
        panel.plot(trial.engine.mcr_shaft_speed / RPM, rated / KILOWATT, "s", color=ORANGE, label="MCR")
    ends = np.array([engine_shaft_speed(trial, trial.reference_power), calm.shaft_speed.value]) / RPM
    margin = f"light running, {with_radius(solution.answer.light_running, '%', 1, '+')}"
    panel.plot(ends, [trial.reference_power / KILOWATT] * 2, "|-", color=GREEN, linewidth=2, label=margin)
    panel.set(xlabel=SHAFT_SPEED_AXIS, ylabel=POWER_AXIS)
