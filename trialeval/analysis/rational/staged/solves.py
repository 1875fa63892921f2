"""From the first solve to the nominal curve."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.analysis.rational.result import Borrowed
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import EvaluationError
from trialeval.core.least_squares import Fit
from trialeval.core.uncertain import Uncertain
from trialeval.model.conventions import WATER_PARAMETERS, Fixed
from trialeval.model.trial import INSTRUMENTS, Trial

from .required import Required, fair, reduced_power, solve_required
from .supplied import Supplied, identify, solve_system

_EXPONENTS = np.arange(4)


class PolynomialCurve(Curve):
    def __init__(self, coefficients: Uncertain, speed_range: tuple[float, float]) -> None:
        """The coefficients are those of 1, V, V² and V³."""
        self.coefficients = coefficients
        self.speed_range = speed_range

    def power(self, speed: Any) -> Uncertain:
        return (np.asarray(speed)[..., None] ** _EXPONENTS) @ self.coefficients

    def power_value(self, speed: Any) -> Any:
        c0, c1, c2, c3 = self.coefficients.value.tolist()
        return c0 + speed * (c1 + speed * (c2 + speed * c3))


class Solves(NamedTuple):
    supplied: Supplied
    required: Required
    faired: Fit | None
    curve: PolynomialCurve


def solve_both(trial: Trial, borrowed: Borrowed) -> Solves:
    return after_first_solve(trial, identify(trial, solve_system(trial, borrowed.current)), borrowed)


def after_first_solve(trial: Trial, supplied: Supplied, borrowed: Borrowed) -> Solves:
    """The second solve, and its nominal curve P_0(V) = water(V) + q_wind V³, or else the faired cubic."""
    speed = supplied.speed_through_water
    conventions = trial.conventions
    fixed = {
        name: fixed_value(name, entry, lambda source: borrowed.lender(source).attempts["staged"].solution)
        for name, entry in conventions.fixed.items()
    }
    required = solve_required(trial, supplied, fixed)
    faired = None if conventions.fairing is None else fair(trial, speed, reduced_power(required, speed))
    terms = [Uncertain(0.0)] * 4
    for name, exponent in WATER_PARAMETERS[conventions.water].items():
        terms[exponent] = required.parameters[name]
    terms[3] = terms[3] + required.parameters.get("wind", 0.0)
    measured = speed.value[trial.used]
    coefficients = faired.parameters if faired else Uncertain.stack(terms)
    if trial.meter_errors:
        power, turning, over_ground = (_instrument_error(trial, name) for name in INSTRUMENTS)
        coefficients = coefficients + (over_ground * _EXPONENTS - power) * coefficients.value
        p0, p1, scale = supplied.propeller
        p0 = p0 + (3 * turning - power) * p0.value
        p1 = p1 + (2 * turning + over_ground - power) * p1.value
        supplied = supplied._replace(propeller=PropellerLine(p0, p1, scale))
    curve = PolynomialCurve(coefficients, (float(measured.min()), float(measured.max())))
    if not (curve.power_value(measured) > 0).all():
        raise EvaluationError(
            "The nominal curve gives no positive power at the measured speeds",
            "Check the wind data and conventions.fixed, or choose simpler conventions.",
        )
    return Solves(supplied, required, faired, curve)


def _instrument_error(trial: Trial, name: str) -> Uncertain:
    """The share by which all readings of one instrument may be too high."""
    return Uncertain.stated(0.0, trial.meter_errors.get(name, 0.0), (name, trial.origin.sha256))


def fixed_value(name: str, entry: Fixed, evaluated: Callable[[Trial], Solution | None]) -> Uncertain:
    """A parameter as it is stated, or as another trial has it."""
    if entry.source is None:
        return Uncertain.stated(entry.value, entry.radius, (name, entry.value, entry.radius))
    if (lent := evaluated(entry.source)) and (value := lent.required_parameter(name)):
        return value
    raise EvaluationError(
        f"{entry.source.origin.file} does not determine the parameter {name}",
        "Evaluate that trial with the same conventions, or state the value under conventions.fixed.",
    )
