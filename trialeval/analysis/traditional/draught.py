"""Conversion to the contract draught. It rests on the user's model tests, and never leaves their range."""

from typing import Any, NamedTuple

import numpy as np
from scipy import interpolate, optimize

from trialeval.core.uncertain import Uncertain
from trialeval.model.particulars import Tabulated


class Conversion(NamedTuple):
    ratio: Uncertain | None  # of the trial's power to the model test's
    speed: Uncertain | None  # at the contract draught
    left_out: int  # points beyond the speeds of the model test


def model_power(test: Tabulated, speed: Any) -> Any:
    """The model test's power, interpolated in logarithms; NaN outside the tested speeds."""
    return np.exp(interpolate.PchipInterpolator(*np.log(test), extrapolate=False)(np.log(speed)))


def convert(
    speed: np.ndarray, power: Uncertain, at_trial: Tabulated, at_contract: Tabulated, wanted: float
) -> Conversion:
    """Scale the contract draught's curve by the mean ratio at the trial draught, and read it at the wanted power."""
    tested = model_power(at_trial, speed)
    within = np.isfinite(tested)
    left_out = int((~within).sum())
    if not within.any():
        return Conversion(None, None, left_out)
    ratio = (power[within] / tested[within]).mean()
    target, curve = np.log(wanted / ratio.value), interpolate.PchipInterpolator(*np.log(at_contract))
    if not curve(curve.x[0]) <= target <= curve(curve.x[-1]):
        return Conversion(ratio, None, left_out)
    found = optimize.brentq(lambda x: curve(x) - target, curve.x[0], curve.x[-1])
    return Conversion(ratio, ratio.through(np.exp(found), -np.exp(found) / ratio.value / curve(found, 1)), left_out)
