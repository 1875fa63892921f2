"""Checks of the wind as measured."""

from collections.abc import Iterator

import numpy as np

from trialeval.core.findings import Finding, warning
from trialeval.core.least_squares import RankDeficientError, fit
from trialeval.core.units import HOUR
from trialeval.model.trial import Trial

MOST_WIND_JUMP = 2.0


def no_wind_data(trial: Trial) -> Finding:
    message = "The runs have no wind data. The result is not reduced for wind."
    message += " Nor can it be given for another wind." if trial.at_wind is not None else ""
    return warning("no-wind-data", message, "Add wind_speed and wind_angle to the runs.")


def check_wind_jump(trial: Trial, over_ground: np.ndarray) -> Iterator[Finding]:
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
            figure=(abs(jump.value), MOST_WIND_JUMP, "m/s"),
        )


def check_stuck_anemometer(trial: Trial) -> Iterator[Finding]:
    """The relative wind changes with the ship's course and speed. Three runs in a row cannot have the same."""
    if trial.relative_wind is None:
        return
    rows = np.flatnonzero(trial.used)[trial.runs.time[trial.used].argsort()]
    wind = trial.relative_wind[rows]
    changes = np.flatnonzero(np.abs(np.diff(wind)) > 0.1 + 0.02 * np.abs(wind[1:])) + 1
    for same in np.split(rows, changes):
        spread = np.ptp(np.abs(trial.relative_wind[same]))
        if len(same) > 2 and np.ptp(trial.direction[same]) and spread < np.ptp(trial.runs.speed_over_ground[same]) / 4:
            runs = trial.runs.number[same]
            yield warning(
                "anemometer-stuck",
                f"{trial.name_runs(runs, 'Run')} have the same relative wind, on both courses and at different "
                "speeds. The anemometer was stuck, or a row was copied. The answer rests on that wind.",
                "Correct the wind of these runs from another record, or evaluate without the wind's columns.",
                runs=runs,
            )
