"""The current during a test, from the propeller that a trial has calibrated.

The test drives the propeller far beyond its calibrated range, where the line errs. So the propeller gives only the
level and the drift of the speed through water, and the speed over ground gives its changes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.analysis.monitoring.readings import Calibration
from trialeval.core.uncertain import Uncertain

from .signal import Signal


class MeasuredCurrent(NamedTuple):
    series: np.ndarray  # along the heading, a value a sample
    error: Uncertain  # of its level; the value is zero
    advance_ratio: float | None  # at which the propeller was read; None for a stated current


def measured_current(
    calibration: Calibration, density: float, signal: Signal, time: np.ndarray, channels: Mapping[str, np.ndarray]
) -> MeasuredCurrent:
    """Fits a line in time to V_G − V, with the line's error as a parabola in J about the middle of its range."""
    shaft_speed = channels["shaft_speed"]
    scale = calibration.scale
    power = channels["shaft_power"] * scale.water_density / density
    readings = channels["speed_over_ground"] - calibration.propeller.speed_value(power, shaft_speed)
    # J from the speed over ground, since the propeller's own would share the noise of the readings.
    ratio = signal.smoothed(scale.advance_ratio(channels["speed_over_ground"] - signal.mean(readings), shaft_speed))
    trusted = float(np.clip(np.mean(calibration.advance_ratios), ratio.min(), ratio.max()))
    elapsed = time - time.mean()
    off = ratio - trusted
    solution = signal.fit([np.ones_like(time), elapsed, off, off**2], readings)
    level, drift = solution.parameters.value[:2]
    nearest = np.abs(off).argmin()
    reading = calibration.speed(signal.smoothed(power)[nearest], signal.smoothed(shaft_speed)[nearest])
    return MeasuredCurrent(level + drift * elapsed, reading.through(0.0, -1.0), trusted)
