"""Conversion to the contract draught. It rests on the user's model tests, and never leaves their range."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import interpolate, optimize

from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import Finding, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts
from trialeval.physics.tables import Tabulated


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


def convert_solution(solution: Solution, at_trial: Tabulated, at_contract: Tabulated, wanted: float) -> Conversion:
    speed = solution.speed_through_water.value[solution.trial.used]
    return convert(speed, solution.curve.power(speed), at_trial, at_contract, wanted)


def check_conversion(conversion: Conversion, name: str, power: float) -> Iterator[Finding]:
    remedy = "Extend the curves under traditional.model_tests."
    if conversion.speed is None:
        message = f"The model tests do not reach far enough to convert the {name} curve at {kilowatts(power)}."
        yield warning("beyond-model-tests", message, remedy)
    elif conversion.left_out:
        message = f"{conversion.left_out} of the {name} points lie beyond the model test, and are not in its ratio."
        yield note("beyond-model-tests", message, remedy, figure=(conversion.left_out, 0, ""))
