"""Conversion to another draught. It rests on the user's model tests, and never leaves their range."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve
from trialeval.core.findings import Finding, note, warning
from trialeval.core.interpolation import RisingCubic
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts
from trialeval.physics.tables import Tabulated


class ModelCurve(Curve):
    """A model test's curve times a ratio. It is interpolated in logarithms, and NaN outside the tested speeds."""

    def __init__(self, test: Tabulated, ratio: Uncertain) -> None:
        self.ratio = ratio
        self.speed_range = (float(test.x[0]), float(test.x[-1]))
        self._logarithm = RisingCubic(*np.log(test))

    def power(self, speed: Any) -> Uncertain:
        return self.ratio * np.exp(self._logarithm(np.log(speed)))

    def power_value(self, speed: Any) -> Any:
        return self.ratio.value * np.exp(self._logarithm(np.log(speed)))

    def speed(self, power: float) -> Uncertain | None:
        root = self._logarithm.inverse(np.log(power / self.ratio.value))
        if root is None:
            return None
        speed = math.exp(root)
        return self.ratio.through(speed, -speed / self.ratio.value / float(self._logarithm.slope(root)))


class Conversion(NamedTuple):
    curve: ModelCurve | None  # None where no point lies within the model test
    left_out: int  # points beyond the speeds of the model test
    speeds: np.ndarray  # of the points
    powers: np.ndarray
    tested: np.ndarray  # the model test's power at the trial draught, at each of those


def convert(speed: np.ndarray, power: Uncertain, at_trial: Tabulated, at_other: Tabulated) -> Conversion:
    """Scales the other draught's model test by the mean ratio of these powers to the test at the trial draught."""
    tested = ModelCurve(at_trial, Uncertain(1.0)).power_value(speed)
    within = np.isfinite(tested)
    curve = ModelCurve(at_other, (power[within] / tested[within]).mean()) if within.any() else None
    return Conversion(curve, int((~within).sum()), speed, power.value, tested)


def check_conversion(conversion: Conversion, name: str, power: float) -> Iterator[Finding]:
    remedy = "Extend the curves under model_tests."
    if conversion.curve is None or conversion.curve.speed(power) is None:
        message = f"The model tests do not reach far enough to convert the {name} curve at {kilowatts(power)}."
        yield warning("beyond-model-tests", message, remedy)
    elif conversion.left_out:
        message = f"{conversion.left_out} of the {name} points lie beyond the model test, and are not in its ratio."
        yield note("beyond-model-tests", message, remedy, figure=(conversion.left_out, 0, ""))
