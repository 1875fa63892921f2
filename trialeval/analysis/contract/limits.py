"""The limits that ISO 15016 and the ITTC set on a trial's waves, wind, depth and runs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from trialeval.core.findings import Finding, name_runs, warning
from trialeval.core.units import GRAVITY, NAUTICAL_MILE
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.double_runs import double_runs
from trialeval.model.hull import with_derived_values
from trialeval.model.particulars import WAVE_HEIGHT_LIMITS
from trialeval.model.trial import Trial
from trialeval.physics.wind import at_reference_height

BEAUFORT_5 = 10.7
BEAUFORT_6 = 13.8  # their upper ends, in m/s
SHORTEST_RUN = 10  # minutes
MOST_DISPLACEMENT_CHANGE = 2  # %
# Wind and waves are read no better than this, as a share: on most of the runs, and on a single one.
USUAL_READING = 0.05
SINGLE_READING = 0.2
OUTSIDE_REMEDY = "The result is less sure beyond the limit. Both parties should agree to accept this."


def check_conditions(trial: Trial, speed: np.ndarray) -> Iterator[Finding]:
    """`speed` is that through water, of every run. For the traditional method, every excess is a warning."""
    is_strict = trial.conventions.fit == "traditional"
    given = with_derived_values(trial)
    runs = trial.runs
    length = trial.ship.length
    height = total_wave_height(trial)
    wind = wind_of_double_runs(trial)
    yield from check_trial_weather(trial)
    if length and height is not None:
        limit = WAVE_HEIGHT_LIMITS[given.wave_height_by] * np.sqrt(length / 100)
        yield from _weather_beyond(trial, "The wave height", height, limit, "m", is_strict)
    if wind is not None:
        limit = BEAUFORT_5 if length and length <= 100 else BEAUFORT_6
        yield from _weather_beyond(trial, "The true wind", np.abs(wind), limit, "m/s", is_strict)
    if trial.water_depths is not None:
        draught = given.draught or trial.conditions.draught_aft or trial.conditions.draught_fore or 0
        least = least_depth(draught, speed)
        yield from beyond(trial, "The water depth", trial.water_depths, least, "m", is_least=True)
    if runs.duration is not None:
        minutes = np.round(runs.duration / 60 * 2) / 2  # a logger's ten minutes may lack a sample
        # A measured mile is the older standard, and a log's runs are cut to their steady part.
        is_usual = runs.radii or (runs.duration * runs.speed_over_ground)[trial.used].min() > 0.95 * NAUTICAL_MILE
        for finding in beyond(trial, "The duration", minutes, SHORTEST_RUN, "min", is_least=True):
            yield replace(finding, severity="note") if is_usual and not is_strict else finding
    yield from check_displacement(trial, trial.contract.target.get(DISPLACEMENT_KEY))


def least_depth(draught: float, speed: Any) -> Any:
    """In which a trial may be sailed, by ISO 15016:2025."""
    return np.fmax(2.5 * draught, 2.4 * speed**2 / GRAVITY)


def total_wave_height(trial: Trial) -> np.ndarray | None:
    """√(H_sea² + H_swell²) on each run; None if neither was recorded."""
    systems = trial.runs.waves.values()
    return np.sqrt(sum(waves.height**2 for waves in systems)) if systems else None


def check_trial_weather(trial: Trial) -> Iterator[Finding]:
    """Holds the weather against the worst in which the contract lets the trial count."""
    limits = trial.contract.trial_weather
    wind = None if limits.wind is None else wind_of_double_runs(trial)
    yield from _beyond_contract(trial, "true wind", None if wind is None else np.abs(wind), limits.wind, "m/s")
    yield from _beyond_contract(trial, "wave height", total_wave_height(trial), limits.wave_height, "m")


def _beyond_contract(
    trial: Trial, name: str, values: np.ndarray | None, limit: float | None, unit: str
) -> Iterator[Finding]:
    if limit is None:
        return
    if values is None:
        message = f"The contract's trial_weather limits the {name} to {limit:g} {unit}, and that was not recorded."
        yield warning("outside-limits", message, "Add it to the runs.")
        return
    remedy = "By the contract, the trial does not count in this weather. Sail it again, or let both parties accept it."
    for finding in beyond(trial, f"For the contract's trial_weather, the {name}", values, limit, unit):
        yield replace(finding, remedy=remedy)


def _weather_beyond(
    trial: Trial, name: str, values: np.ndarray, limit: float, unit: str, is_strict: bool
) -> Iterator[Finding]:
    """An excess within the error of the reading is a note."""
    excess = values[trial.used] / limit - 1
    is_sure = is_strict or np.median(excess) > USUAL_READING or excess.max() > SINGLE_READING
    for finding in beyond(trial, name, values, limit, unit):
        yield finding if is_sure else replace(finding, severity="note")


def check_displacement(trial: Trial, intended: float | None) -> Iterator[Finding]:
    if intended and trial.conditions.displacement:
        change = 100 * abs(trial.conditions.displacement / intended - 1)
        yield from beyond(trial, "The displacement's departure", change, MOST_DISPLACEMENT_CHANGE, "%")


def wind_of_double_runs(trial: Trial) -> np.ndarray | None:
    """The true wind, averaged over each double run, and at 10 m where the anemometer's height is known."""
    if trial.relative_wind is None:
        return None
    wind = trial.true_wind()
    for pair in double_runs(trial):
        wind[list(pair)] = wind[list(pair)].mean()
    given = trial.particulars
    if given and given.anemometer_height:
        return at_reference_height(wind, given.anemometer_height, given.wind_exponent)
    return wind


def beyond(trial: Trial, name: str, value: Any, limit: Any, unit: str, is_least: bool = False) -> Iterator[Finding]:
    value, limit = np.broadcast_arrays(value, limit, trial.used)[:2]
    excess = np.where(trial.used, np.nan_to_num(limit - value if is_least else value - limit), 0)
    if (faulty := excess > 1e-9).any():
        worst = excess.argmax()
        numbers = trial.runs.number[faulty]
        which = "every run" if faulty.sum() == trial.used.sum() else name_runs(numbers)
        yield warning(
            "outside-limits",
            f"{name} is too {'small' if is_least else 'large'} on {which}: {value[worst]:.3g} {unit} "
            f"(limit {limit[worst]:.3g} {unit}).",
            OUTSIDE_REMEDY,
            runs=numbers,
            figure=(value[worst], limit[worst], unit),
        )
