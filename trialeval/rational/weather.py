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


def extra_load(convention: str, ahead: Any, across: Any, speed: Any) -> Any:
    """A relative wind's load, beyond that of the still air which the nominal curve has at this speed."""
    return LOADS[convention](ahead, across) - speed**2


class RelativeWind(NamedTuple):
    """A value a run. The wind over ground is positive against the reference course."""

    ahead: np.ndarray  # smoothed, where that is agreed
    across: np.ndarray
    over_ground: np.ndarray


def relative_wind(trial: Trial) -> RelativeWind | None:
    """W_x = W cos α. Smoothing fits a polynomial in time to (W_x − V_G)·d, and puts it back."""
    runs, order = trial.runs, trial.conventions.wind_smoothing
    if runs.wind_speed is None or runs.wind_angle is None:
        return None
    ahead, across = runs.wind_speed * np.cos(runs.wind_angle), runs.wind_speed * np.sin(runs.wind_angle)
    over_ground = (ahead - runs.speed_over_ground) * trial.direction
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


def wave_load(waves: Waves, speed_over_ground: np.ndarray, convention: str) -> np.ndarray | None:
    """H² times the load of the waves' relative speed, with c = gT/2π. None for a height alone."""
    if waves.period is None or waves.angle is None:
        return None
    celerity = GRAVITY * waves.period / (2 * np.pi)
    ahead, across = speed_over_ground + celerity * np.cos(waves.angle), celerity * np.sin(waves.angle)
    return waves.height**2 * LOADS[convention](ahead, across)
