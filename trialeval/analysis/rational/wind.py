"""The relative wind on each run, as measured or smoothed."""

from typing import NamedTuple

import numpy as np

from trialeval.core.errors import EvaluationError
from trialeval.core.least_squares import RankDeficientError, fit, powers
from trialeval.core.units import HOUR
from trialeval.model.trial import Trial


class RelativeWind(NamedTuple):
    """A value a run. The wind over ground is positive against the reference course."""

    ahead: np.ndarray  # smoothed, where that is agreed
    across: np.ndarray
    over_ground: np.ndarray


def applied_wind(trial: Trial, order: int | None = None) -> RelativeWind | None:
    """W_x = W cos α. With an order, the wind over ground (W_x − V_G) d is replaced by a polynomial in time."""
    runs = trial.runs
    if trial.relative_wind is None:
        return None
    ahead = trial.relative_wind.real
    across = trial.relative_wind.imag
    over_ground = trial.true_head_wind() * trial.direction
    if order is None:
        return RelativeWind(ahead, across, over_ground)
    smoothed = smoothed_wind(trial, over_ground, order, runs.time)
    if smoothed is None:
        raise EvaluationError(
            f"Too few runs at different times to smooth the wind with order {order}",
            "Lower conventions.wind_smoothing.",
        )
    return RelativeWind(runs.speed_over_ground + trial.direction * smoothed, across, over_ground)


def smoothed_wind(trial: Trial, over_ground: np.ndarray, order: int, at: np.ndarray) -> np.ndarray | None:
    def basis(time: np.ndarray) -> np.ndarray:
        return powers((time - trial.mean_time) / HOUR, order)

    try:
        return basis(at) @ fit(basis(trial.runs.time[trial.used]), over_ground[trial.used]).parameters.value
    except RankDeficientError:
        return None
