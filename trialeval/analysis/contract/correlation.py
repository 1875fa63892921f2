"""C_P and C_N: the ship's power and shaft speed over those of her model test. A design office keeps them."""

from typing import Any, NamedTuple

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.model.model_tests import ModelTest

from .curves import Curve
from .draught import ModelCurve
from .figures import ShaftSpeedLaw

WAKE_ERROR = 0.005  # of the shaft speed, at 95 %: waves and shallow water change the wake, and no correction has that


class Correlation(NamedTuple):
    power: Uncertain
    shaft_speed: Uncertain | None  # None where the test has none, or the pitch is controllable


def correlation_of(
    test: ModelTest, curve: Curve, speeds: np.ndarray, factors: Any, shaft_speed: ShaftSpeedLaw | None
) -> Correlation | None:
    """Means over the speeds of the runs that lie within the test. None if no run does.

    `curve` and `shaft_speed` hold for deep and calm standard water, and the test's displacement. `factors` are each
    point's power over the curve's.
    """
    tested = ModelCurve(test.curve, Uncertain(test.to_shaft)).power_value(speeds)
    within = np.isfinite(tested)
    if not within.any():
        return None
    powers = (curve.power(speeds) * factors)[within]
    of_power = (powers / tested[within]).mean()
    if shaft_speed is None or test.shaft_speed is None:
        return Correlation(of_power, None)
    speeds = speeds[within]
    tested_turning = ModelCurve(test.shaft_speed, Uncertain(1.0)).power_value(speeds)
    known = np.isfinite(tested_turning)
    if not known.any():
        return Correlation(of_power, None)
    ratios = shaft_speed(powers, Uncertain(speeds))[known] / tested_turning[known]
    if not ratios.errors:  # a law without errors of its own: the shaft speed goes with the cube root of the power
        ratios = ratios + (of_power / of_power.value - 1) / 3
    return Correlation(of_power, ratios.mean() * Uncertain.stated(1.0, WAKE_ERROR, "wake after the corrections"))
