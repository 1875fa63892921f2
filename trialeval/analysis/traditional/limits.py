"""Findings where the trial's conditions exceed the limits of the traditional method."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trialeval.core.findings import Finding, name_runs, warning
from trialeval.core.units import GRAVITY, HOUR, KNOT
from trialeval.model.particulars import WAVE_HEIGHT_LIMITS
from trialeval.model.trial import Trial

from .corrections import Corrections
from .current import FEWEST_SETTINGS, Setting

BEAUFORT_5, BEAUFORT_6 = 10.7, 13.8  # their upper ends, in m/s
MOST_CURRENT_CHANGE = 0.5  # kn an hour
SHORTEST_RUN = 10  # minutes
MOST_DISPLACEMENT_CHANGE = 2  # %
_REMEDY = "The corrections are less sure there. Both parties should agree to accept this."


def check_limits(
    corrections: Corrections, settings: list[Setting], speed: np.ndarray, has_current: bool
) -> Iterator[Finding]:
    trial, given = corrections.trial, corrections.given
    runs, length, conditions = trial.runs, trial.ship.length, trial.conditions
    if length and runs.waves:
        height = np.sqrt(sum(waves.height**2 for waves in runs.waves.values()))
        limit = WAVE_HEIGHT_LIMITS[given.wave_height_by] * np.sqrt(length / 100)
        yield from _beyond(trial, "The wave height", height, limit, "m")
    if corrections.true_wind is not None:
        limit = BEAUFORT_5 if length and length <= 100 else BEAUFORT_6
        yield from _beyond(trial, "The true wind", np.abs(corrections.true_wind), limit, "m/s")
    if conditions.water_depth:
        least = np.maximum(2.5 * (given.draught or 0), 2.4 * speed**2 / GRAVITY)
        yield from _beyond(trial, "The water depth", conditions.water_depth, least, "m", is_least=True)
    if runs.duration is not None:
        yield from _beyond(trial, "The duration", runs.duration / 60, SHORTEST_RUN, "min", is_least=True)
    if has_current:
        yield from _beyond(trial, "The current's change", _current_change(trial, speed), MOST_CURRENT_CHANGE, "kn/h")
    if corrections.applies("displacement"):
        change = 100 * abs(conditions.displacement / given.reference_displacement - 1)
        yield from _beyond(trial, "The displacement's departure", change, MOST_DISPLACEMENT_CHANGE, "%")
    if (count := sum(setting.weights is not None for setting in settings)) < FEWEST_SETTINGS:
        message = f"The power settings are {count} (limit {FEWEST_SETTINGS}), so the curve is taken as P = b V³."
        yield warning("outside-limits", message, _REMEDY, figure=(count, FEWEST_SETTINGS, ""))


def _current_change(trial: Trial, speed: np.ndarray) -> np.ndarray:
    """How fast the current has changed since the run before, in kn/h."""
    order = np.flatnonzero(trial.used)[np.argsort(trial.runs.time[trial.used])]
    current, change = (trial.runs.speed_over_ground - speed) * trial.direction, np.zeros(len(speed))
    change[order[1:]] = (
        np.abs(np.diff(current[order])) / KNOT / np.maximum(np.diff(trial.runs.time[order]) / HOUR, 1e-3)
    )
    return change


def _beyond(trial: Trial, name: str, value: Any, limit: Any, unit: str, is_least: bool = False) -> Iterator[Finding]:
    value, limit = np.broadcast_arrays(value, limit, trial.used)[:2]
    excess = np.where(trial.used, np.nan_to_num(limit - value if is_least else value - limit), 0)
    if (faulty := excess > 1e-9).any():
        worst, numbers = excess.argmax(), trial.runs.number[faulty]
        which = "every run" if faulty.sum() == trial.used.sum() else name_runs(numbers)
        yield warning(
            "outside-limits",
            f"{name} is too {'small' if is_least else 'large'} on {which}: {value[worst]:.3g} {unit} "
            f"(limit {limit[worst]:.3g} {unit}).",
            _REMEDY,
            runs=numbers,
            figure=(value[worst], limit[worst], unit),
        )
