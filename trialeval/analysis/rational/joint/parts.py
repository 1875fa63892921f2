"""The joint fit's curve, propeller and wind law, each as a function that carries its errors."""

import math
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve, WindLaw
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.core.uncertain import Uncertain

from .weather import WindShapes

_POWERS = np.arange(5)


class LogCurve(Curve):
    """ln P = c_0 + c_1 x + … + c_4 x⁴ with x = ln(V/V_0), in W and m/s."""

    def __init__(self, coefficients: Uncertain, middle_speed: float, speed_range: tuple[float, float]) -> None:
        self.coefficients = coefficients
        self.middle_speed = middle_speed
        self.speed_range = speed_range
        self._values = coefficients.value.tolist()

    def power(self, speed: Any) -> Uncertain:
        logarithm = (np.log(np.asarray(speed) / self.middle_speed)[..., None] ** _POWERS) @ self.coefficients
        return logarithm.exp()

    def power_value(self, speed: Any) -> Any:
        functions = math if type(speed) is float and speed > 0 else np  # a search calls this forty times
        c0, c1, c2, c3, c4 = self._values
        x = functions.log(speed / self.middle_speed)
        logarithm = c0 + x * (c1 + x * (c2 + x * (c3 + x * c4)))
        return math.exp(min(logarithm, 700)) if functions is math else np.exp(logarithm)


class WakePropeller(NamedTuple):
    """The propeller line, times exp(b_1 y + b_2 y²) with y = ln(N/N_0): the wake changes with the speed."""

    line: PropellerLine
    slope: Uncertain
    bend: Uncertain
    middle_shaft_speed: float

    def _factor_value(self, shaft_speed: Any) -> Any:
        y = np.log(shaft_speed / self.middle_shaft_speed)
        return np.exp(self.slope.value * y + self.bend.value * y * y)

    def _factor(self, shaft_speed: Any) -> Uncertain:
        y = np.log(shaft_speed / self.middle_shaft_speed)
        value = self._factor_value(shaft_speed)
        return (self.slope * y + self.bend * (y * y)).through(value, value)

    def power_ratio(self, advance_ratio: Any, shaft_speed: Any = None) -> Uncertain:
        ratio = self.line.power_ratio(advance_ratio)
        return ratio if shaft_speed is None else ratio * self._factor(shaft_speed)

    def _power_on_line(self, shaft_speed: Any, speed: Any) -> Any:
        return (self.line.p0.value * shaft_speed + self.line.p1.value * speed) * shaft_speed**2

    def slopes(self, shaft_speed: Any, speed: Any) -> tuple[Any, Any]:
        by_shaft_speed, by_speed = self.line.slopes(shaft_speed, speed)
        factor = self._factor_value(shaft_speed)
        growth = (self.slope.value + 2 * self.bend.value * np.log(shaft_speed / self.middle_shaft_speed)) / shaft_speed
        return factor * (by_shaft_speed + growth * self._power_on_line(shaft_speed, speed)), factor * by_speed

    def speed(self, power: Uncertain, shaft_speed: np.ndarray) -> Uncertain:
        return self.line.speed(power / self._factor(shaft_speed), shaft_speed)

    def speed_value(self, power: np.ndarray, shaft_speed: np.ndarray) -> np.ndarray:
        return self.line.speed_value(power / self._factor_value(shaft_speed), shaft_speed)

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        n = self.middle_shaft_speed
        for _ in range(4):  # each round gains two digits
            n = self.line.shaft_speed_value(power.value / self._factor_value(n), speed.value)
        imbalance = power - (self.line.p0 * n**3 + self.line.p1 * speed * n**2) * self._factor(n)
        return imbalance.through(n, 1 / self.slopes(n, speed.value)[0])


class JointWindLaw(WindLaw):
    """q (C(α) W²/gain² − V²) V in W, with C = cos α (1 + s sin² 2α), times k_aft from abaft the beam."""

    def __init__(self, drag: Uncertain, hump: Uncertain, aft: Uncertain, gain: Uncertain, shapes: WindShapes) -> None:
        self.parameter = drag / gain**2
        self._terms = (drag, hump, aft, gain)
        self._shapes = shapes

    def power(self, ahead: Any, across: Any, speed: Any) -> Uncertain:
        return _wind_power(self._shapes.at(ahead, across, speed), speed, *self._terms)

    def power_value(self, ahead: Any, across: Any, speed: Any) -> Any:
        return _wind_power(self._shapes.at(ahead, across, speed), speed, *(term.value for term in self._terms))


def _wind_power(shapes: tuple, speed: Any, drag: Any, hump: Any, aft: Any, gain: Any) -> Any:
    load, oblique, from_aft = shapes
    return drag * speed * ((hump * oblique + 1) * ((aft - 1) * (1.0 * from_aft) + 1) * load / gain**2 - speed**2)
