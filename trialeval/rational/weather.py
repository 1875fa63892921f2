"""Wind and waves as the ship meets them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..errors import EvaluationError
from ..trial import Trial, Waves
from ..units import GRAVITY, HOUR
from .least_squares import RankDeficientError, fit, powers

# The load of a flow with these components, from ahead and from the side, up to a factor.
LOADS: dict[str, Callable[[Any, Any], Any]] = {
    "axial": lambda ahead, across: ahead * np.abs(ahead),
    "resultant": lambda ahead, across: ahead * np.hypot(ahead, across),
}


class RelativeWind(NamedTuple):
    """A value a run. The wind over ground is positive against the reference course."""

    ahead: np.ndarray  # smoothed, where that is agreed
    across: np.ndarray
    over_ground: np.ndarray
    smoothed_over_ground: np.ndarray | None


def relative_wind(trial: Trial) -> RelativeWind | None:
    """W_x = W cos α. Smoothing fits a polynomial in time to (W_x − V_G)·d, and puts it back."""
    runs, order = trial.runs, trial.conventions.wind_smoothing
    if runs.wind_speed is None or runs.wind_angle is None:
        return None
    ahead, across = runs.wind_speed * np.cos(runs.wind_angle), runs.wind_speed * np.sin(runs.wind_angle)
    over_ground = (ahead - runs.speed_over_ground) * trial.direction
    if order is None:
        return RelativeWind(ahead, across, over_ground, None)
    basis = powers((runs.time - trial.mean_time) / HOUR, order)
    try:
        smoothed = basis @ fit(basis[trial.used], over_ground[trial.used]).parameters.value
    except RankDeficientError:
        raise EvaluationError(
            f"Too few runs at different times to smooth the wind with order {order}",
            "Lower conventions.wind_smoothing.",
        ) from None
    return RelativeWind(runs.speed_over_ground + trial.direction * smoothed, across, over_ground, smoothed)


def wave_load(waves: Waves, speed_over_ground: np.ndarray, convention: str) -> np.ndarray | None:
    """H² times the load of the waves' relative speed, with c = gT/2π. None for a height alone."""
    if waves.period is None or waves.angle is None:
        return None
    celerity = GRAVITY * waves.period / (2 * np.pi)
    ahead, across = speed_over_ground + celerity * np.cos(waves.angle), celerity * np.sin(waves.angle)
    return waves.height**2 * LOADS[convention](ahead, across)
