"""The wind and the waves that the joint fit takes a trial to have met, and how their drag depends on direction."""

from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.wind import RelativeWind
from trialeval.core.units import HOUR
from trialeval.model.priors import Prior
from trialeval.model.trial import Trial
from trialeval.physics.waves import FULL_SEA

WIND_UNEVENNESS = 0.7  # m/s: how far the mean wind of a run usually is from the day's trend
_TREND = np.array([30.0, 1.5])  # the deviations of the true wind, in m/s, and of its change in an hour


class WaveSystem(NamedTuple):
    """A value a run."""

    height: np.ndarray
    from_ahead: np.ndarray  # u = (1 + cos β)/2: 1 for waves from ahead, and 0 from astern
    is_recorded: bool = True  # else it is the full sea that the wind could raise


def anemometer_gain(trial: Trial, wind: RelativeWind, prior: Prior) -> Prior:
    """The prior, narrowed by a fit of W_x = gain V_G + d (w_0 + w_1 t): the true wind does not turn with the ship."""
    used = trial.used
    speed = trial.runs.speed_over_ground[used]
    direction = trial.direction[used]
    hours = (trial.runs.time[used] - trial.mean_time) / HOUR
    design = np.array([speed * prior.deviation, direction * _TREND[0], direction * hours * _TREND[1]])
    target = wind.ahead[used] - prior.mean * speed
    variance = WIND_UNEVENNESS**2
    for _ in range(2):
        covariance = np.linalg.inv(np.eye(3) + design @ design.T / variance)
        found = covariance @ (design @ target) / variance
        misses = target - found @ design
        # The usual unevenness counts as much as four runs.
        variance = (4 * WIND_UNEVENNESS**2 + misses @ misses) / (4 + len(speed) - 3 + covariance.trace())
    return prior._replace(
        mean=prior.mean + found[0] * prior.deviation, deviation=covariance[0, 0] ** 0.5 * prior.deviation
    )


def wave_systems(trial: Trial, wind: RelativeWind | None, gain: float) -> dict[str, WaveSystem]:
    """Those that can be removed. A sea that was not recorded, and a direction that was not, follow the mean wind."""
    runs = trial.runs
    systems = {}
    with_wind = None
    if wind is not None:
        true = trial.true_wind(gain)[trial.used].mean()
        with_wind = (1 + np.cos(np.angle(true) - runs.heading)) / 2
        systems["sea"] = WaveSystem(np.full(len(trial.used), FULL_SEA * abs(true) ** 2), with_wind, False)
    for name, waves in runs.waves.items():
        if (from_ahead := with_wind if waves.angle is None else (1 + np.cos(waves.angle)) / 2) is not None:
            systems[name] = WaveSystem(waves.height, from_ahead)
    return {name: system for name, system in systems.items() if system.height[trial.used].any()}
