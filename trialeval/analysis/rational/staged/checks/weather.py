"""Checks of the wind and the waves in the second solve."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.checks.wind import check_wind_jump, no_wind_data
from trialeval.analysis.rational.staged.required import Required
from trialeval.analysis.rational.staged.solution import StagedSolution
from trialeval.core.findings import Finding, listing, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, MEGAWATT, kilowatts
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Trial

LEAST_CROSS_WIND = 2.0  # m/s; less changes the wind's load by too little to be worth a refit
LEAST_CROSS_WIND_EFFECT = 0.02 * KNOT


def check_weather(solution: StagedSolution) -> Iterator[Finding]:
    yield from _wind(solution.trial, solution.solves.required)
    yield from _cross_wind(solution)
    yield from _waves(solution.trial, solution.solves.required)


def _cross_wind(solution: StagedSolution) -> Iterator[Finding]:
    """A wind from the side slows both runs of a pair alike. The axial convention takes that for water."""
    trial = solution.trial
    wind = solution.wind
    if wind is None or solution.wind_law is None or trial.conventions.wind != "axial":
        return
    across = float(np.abs(wind.across[trial.used]).mean())
    if across < LEAST_CROSS_WIND:
        return
    power = trial.reference_power
    agreed = solution.reference_speed
    other = solution.other_conventions.speed("wind", "resultant")
    if agreed is None or other is None:
        return
    change = other.value - agreed.value
    limit = np.fmax(agreed.radius / 2, LEAST_CROSS_WIND_EFFECT)
    if abs(change) > limit:
        yield warning(
            "cross-wind",
            f"The wind has {across:.1f} m/s from the side, which the axial convention ignores. The resultant one "
            f"changes the speed at {kilowatts(power)} by {change / KNOT:+.2f} kn (limit {limit / KNOT:.2f} kn).",
            "Agree on conventions.wind: resultant.",
            figure=(abs(change) / KNOT, limit / KNOT, "kn"),
        )


def _wind(trial: Trial, required: Required) -> Iterator[Finding]:
    if required.wind is None:
        yield no_wind_data(trial)
        return
    remedy = "Fix a known value of wind under conventions.fixed, for example a sister ship's."
    if "wind" in required.dropped:
        message = (
            "There was no wind, so water and wind cannot be told apart. Their sum, the nominal curve, can."
            if required.is_calm
            else "The relative wind from ahead is zero on every run, so the result is not reduced for wind."
        )
        yield warning("wind-not-identified", message, remedy, figure=(0, 0, ""))
    else:
        effect = "The nominal curve holds only if the wind was light, and cannot be carried to another wind."
        yield from _not_identified("wind-not-identified", "wind", required.parameters["wind"], effect, remedy)
    yield from check_wind_jump(trial, required.wind.over_ground[trial.used])


def _waves(trial: Trial, required: Required) -> Iterator[Finding]:
    fitted = [name for name in WAVE_SYSTEMS if name in required.parameters]
    for name in fitted:
        if name not in trial.conventions.fixed:
            remedy = f"Set conventions.waves to none, or fix {name} under conventions.fixed."
            effect = "The reduction for it is doubtful."
            yield from _not_identified("waves-not-identified", name, required.parameters[name], effect, remedy)
    if recorded := [name for name, waves in trial.runs.waves.items() if name not in fitted and waves.height.any()]:
        make = note if trial.conventions.waves == "none" else warning
        yield make(
            "waves-not-fitted",
            f"The {listing(recorded)} {'is' if len(recorded) == 1 else 'are'} recorded and not fitted: the result "
            "holds for the trial's sea state, less what goes with the wind.",
            "To fit waves, give their height, period and angle, and set conventions.waves.",
        )


def _not_identified(code: str, name: str, parameter: Uncertain, effect: str, remedy: str) -> Iterator[Finding]:
    value = parameter.value / MEGAWATT
    radius = parameter.radius / MEGAWATT
    if not parameter.is_surely_positive:
        known = np.isfinite(radius)
        figure = f"{value:.2g} ± {radius:.2g}" if known else f"{value:.2g}"
        fault = "is negative" if value < 0 else "cannot be told from zero"
        message = f"The {name} parameter, {figure}, {fault}. {effect}"
        yield warning(code, message, remedy, figure=(value, radius if known else 0, ""))
