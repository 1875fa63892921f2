"""The wind and the waves that the joint fit takes a trial to have met, and how their drag depends on direction."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.rational.wind import RelativeWind
from trialeval.core.units import GRAVITY, HOUR
from trialeval.model.hull import wave_hull
from trialeval.model.priors import Prior
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated
from trialeval.physics.waves import FULL_SEA, PEAK_OVER_MEAN_PERIOD, mean_period, quick_snnm
from trialeval.physics.wind import wind_shapes

WIND_UNEVENNESS = 0.7  # m/s: how far the mean wind of a run usually is from the day's trend
USUAL_SWELL_PERIOD = 9.0  # s
_TREND = np.array([30.0, 1.5])  # the deviations of the true wind, in m/s, and of its change in an hour


class WaveSystem(NamedTuple):
    """A value a run."""

    height: np.ndarray
    angle: np.ndarray  # where the waves come from, off the bow
    period: np.ndarray | None = None
    is_recorded: bool = True  # else it is the full sea that the wind could raise


class WindShapes(NamedTuple):
    """How the anemometer's reading becomes a load on the ship."""

    gain: float = 1.0
    profile: float = 1.0  # the true wind at the anemometer over that at 10 m
    curve: Tabulated | None = None  # the ship's own C(α)

    @classmethod
    def of(cls, trial: Trial, priors: Mapping[str, Prior], gain: float) -> "WindShapes":
        if not trial.rules.uses_particulars:
            return cls()
        return cls(
            gain, priors["wind_profile"].mean, trial.particulars.wind_coefficients if trial.particulars else None
        )

    def at(self, ahead: Any, across: Any, speed: Any) -> tuple[Any, Any, Any]:
        """W² C(α)/C(0), sin² 2α, and whether the wind is from abaft the beam. Only the true wind grows with height."""
        ahead = ahead - (ahead - self.gain * speed) * (1 - 1 / self.profile)
        across = across / self.profile
        load, oblique, from_aft = wind_shapes(ahead, across)
        if self.curve:
            coefficient = np.interp(np.arctan2(across, ahead), *self.curve, period=2 * np.pi)
            load = (ahead**2 + across**2) * coefficient / self.curve.y[0]
        return load, oblique, from_aft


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


def wave_systems(trial: Trial, wind: RelativeWind | None, gain: float, profile: float) -> dict[str, WaveSystem]:
    """The waves that can be removed. A sea or a direction that was not recorded follows the mean wind."""
    runs = trial.runs
    systems = {}
    with_wind = None
    if wind is not None:
        true = trial.true_wind(gain)[trial.used].mean() / profile
        with_wind = np.angle(true) - runs.heading
        systems["sea"] = WaveSystem(np.full(len(trial.used), FULL_SEA * abs(true) ** 2), with_wind, None, False)
    for name, waves in runs.waves.items():
        if (angle := with_wind if waves.angle is None else waves.angle) is not None:
            systems[name] = WaveSystem(waves.height, angle, waves.period)
    return {name: system for name, system in systems.items() if system.height[trial.used].any()}


def generic_drag(trial: Trial, system: WaveSystem) -> np.ndarray:
    """The three terms of R/(ρ H²), for waves from ahead, abeam and astern, where only the propeller gives a size."""
    u = (1 + np.cos(system.angle)) / 2
    return GRAVITY * trial.ship.equivalent_diameter * np.array([u * u, 4 * u * (1 - u), (1 - u) ** 2])


def drag_by_size(trial: Trial, name: str, system: WaveSystem, speed: np.ndarray) -> np.ndarray:
    """The same by SNNM, for this ship in waves of this period. The last two terms allow for its error off the bow."""
    usual = USUAL_SWELL_PERIOD if name == "swell" else mean_period(system.height * (1 if system.is_recorded else 0.7))
    period = np.broadcast_to(usual, speed.shape)
    if system.period is not None:
        is_peak = trial.particulars and trial.particulars.peak_periods
        period = np.where(system.period > 0, system.period / (PEAK_OVER_MEAN_PERIOD if is_peak else 1), usual)
    period = np.maximum(period, 1.0)
    middle = float(speed[trial.used].mean())
    drags = quick_snnm(
        wave_hull(trial, middle),
        name,
        np.append(speed, middle),
        np.append(period, np.median(period[trial.used & (system.height > 0)])),
        np.append(system.angle, 0.0),
    )
    u = (1 + np.cos(system.angle)) / 2
    return np.array([drags[:-1], drags[-1] * 4 * u * (1 - u), drags[-1] * (1 - u) ** 2])
