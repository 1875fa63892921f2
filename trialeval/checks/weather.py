"""Checks of the wind and the waves in the second solve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import EvaluationError
from ..findings import Finding, listing, note, warning
from ..rational.least_squares import RankDeficientError, fit
from ..rational.required import Required
from ..rational.sensitivity import reference_power
from ..rational.solution import Known, Solution, complete
from ..trial import WAVE_SYSTEMS, Trial
from ..uncertain import Uncertain
from ..units import HOUR, KNOT, MEGAWATT, kilowatts

MOST_WIND_JUMP = 2.0
LEAST_CROSS_WIND = 2.0  # m/s; less changes the wind's load by too little to be worth a refit
LEAST_CROSS_WIND_EFFECT = 0.02 * KNOT


def check_weather(trial: Trial, known: Known, solution: Solution) -> Iterator[Finding]:
    yield from _wind(trial, solution.required)
    yield from _cross_wind(trial, known, solution)
    yield from _waves(trial, solution.required)


def _cross_wind(trial: Trial, known: Known, solution: Solution) -> Iterator[Finding]:
    """A wind from the side slows both runs of a pair alike. The axial convention takes that for water."""
    wind, parameter = solution.required.wind, solution.required.parameters.get("wind")
    if wind is None or parameter is None or not parameter.is_surely_positive or trial.conventions.wind != "axial":
        return
    across = float(np.abs(wind.across[trial.used]).mean())
    if across < LEAST_CROSS_WIND:
        return
    power, resultant = reference_power(trial), replace(trial, conventions=trial.conventions._replace(wind="resultant"))
    try:
        agreed, other = solution.curve.speed(power), complete(resultant, solution.supplied, known).curve.speed(power)
    except EvaluationError:
        return
    if agreed is None or other is None:
        return
    change, limit = other.value - agreed.value, np.fmax(agreed.radius / 2, LEAST_CROSS_WIND_EFFECT)
    if abs(change) > limit:
        yield warning(
            "cross-wind",
            f"The wind has {across:.1f} m/s from the side, which the axial convention ignores. The resultant one "
            f"changes the speed at {kilowatts(power)} by {change / KNOT:+.2f} kn (limit {limit / KNOT:.2f} kn).",
            "Agree on conventions.wind: resultant.",
            value=abs(change) / KNOT,
            limit=limit / KNOT,
            unit="kn",
        )


def _wind(trial: Trial, required: Required) -> Iterator[Finding]:
    if required.wind is None:
        message = "The runs have no wind data. The water alone is fitted, and the result is not reduced for wind."
        if trial.at_wind is not None:
            message += " Nor can it be given for another wind."
        yield warning("no-wind-data", message, "Add wind_speed and wind_angle to the runs.")
        return
    remedy = "Fix a known value of wind under conventions.fixed, for example a sister ship's."
    if "wind" in required.dropped:
        message = (
            "There was no wind, so water and wind cannot be told apart. Their sum, the nominal curve, can."
            if required.is_calm
            else "The relative wind from ahead is zero on every run, so the result is not reduced for wind."
        )
        yield warning("wind-not-identified", message, remedy, value=0, limit=0)
    else:
        effect = "The nominal curve holds only if the wind was light, and cannot be carried to another wind."
        yield from _not_identified("wind-not-identified", "wind", required.parameters["wind"], effect, remedy)
    yield from _wind_jump(trial, required.wind.over_ground[trial.used])


def _wind_jump(trial: Trial, over_ground: np.ndarray) -> Iterator[Finding]:
    hours = (trial.runs.time[trial.used] - trial.mean_time) / HOUR
    try:
        solution = fit(np.array([trial.direction[trial.used], np.ones_like(hours), hours]).T, over_ground)
    except RankDeficientError:
        return
    jump = solution.parameters[0] * 2
    if abs(jump.value) > MOST_WIND_JUMP and abs(jump.value) > jump.radius:
        yield warning(
            "wind-jumps",
            f"The true wind along the course jumps by {abs(jump.value):.1f} m/s with the run's direction "
            f"(limit {MOST_WIND_JUMP:.0f} m/s). Real wind does not.",
            "Check the wind's unit and that it is relative. For a disturbed anemometer, set "
            "conventions.wind_smoothing.",
            value=abs(jump.value),
            limit=MOST_WIND_JUMP,
            unit="m/s",
        )


def _waves(trial: Trial, required: Required) -> Iterator[Finding]:
    fitted = [name for name in WAVE_SYSTEMS if name in required.parameters]
    for name in fitted:
        if name not in trial.conventions.fixed:
            remedy = f"Set conventions.waves to none, or fix {name} under conventions.fixed."
            effect = "The reduction for it is doubtful."
            yield from _not_identified("waves-not-identified", name, required.parameters[name], effect, remedy)
    if recorded := [name for name in trial.runs.waves if name not in fitted]:
        make = note if trial.conventions.waves == "none" else warning
        yield make(
            "waves-not-fitted",
            f"The {listing(recorded)} {'is' if len(recorded) == 1 else 'are'} recorded and not fitted: the result "
            "holds for the trial's sea state, less what goes with the wind.",
            "To fit waves, give their height, period and angle, and set conventions.waves.",
        )


def _not_identified(code: str, name: str, parameter: Uncertain, effect: str, remedy: str) -> Iterator[Finding]:
    value, radius = parameter.value / MEGAWATT, parameter.radius / MEGAWATT
    if not parameter.is_surely_positive:
        known = np.isfinite(radius)
        figure = f"{value:.2g} ± {radius:.2g}" if known else f"{value:.2g}"
        fault = "is negative" if value < 0 else "cannot be told from zero"
        message = f"The {name} parameter, {figure}, {fault}. {effect}"
        yield warning(code, message, remedy, value=value, limit=radius if known else 0)
