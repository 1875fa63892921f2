"""The nominal condition, in no wind and no waves: its curve, working point and contract figures."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import EvaluationError
from ..trial import WATER_PARAMETERS, Contract, Trial, Wind
from ..uncertain import Uncertain
from ..units import KNOT
from .least_squares import Fit
from .propeller import Propeller
from .required import Required
from .weather import extra_load

# A speed is looked for between these multiples of the lowest and the highest one measured.
SEARCH_RANGE = (0.25, 2.0)
RANGE_ALLOWANCE = 0.01  # so little beyond the runs is no extrapolation
_SEARCH_GRID = np.linspace(0, 1, 200)
_EXPONENTS = np.arange(4)
_STEP = 1e-6


def is_covered(value: Any, lowest: float, highest: float) -> Any:
    """Whether a value, or each of an array's, lies within what was measured."""
    return (value >= lowest * (1 - RANGE_ALLOWANCE)) & (value <= highest * (1 + RANGE_ALLOWANCE))


class Curve(NamedTuple):
    """Power against speed through water: a cubic, and what a true wind adds to it."""

    coefficients: Uncertain  # of 1, V, V² and V³
    speed_range: tuple[float, float]  # as measured
    wind: Wind | None = None
    wind_parameter: Uncertain = Uncertain(0.0)
    wind_convention: str = "axial"

    def power(self, speed: Any) -> Uncertain:
        power = (np.asarray(speed)[..., None] ** _EXPONENTS) @ self.coefficients
        return power if self.wind is None else power + self.wind_parameter * self._wind_column(speed)

    def power_value(self, speed: Any) -> Any:
        c0, c1, c2, c3 = self.coefficients.value.tolist()
        power = c0 + speed * (c1 + speed * (c2 + speed * c3))
        return power if self.wind is None else power + self.wind_parameter.value * self._wind_column(speed)

    def covers(self, speed: float) -> bool:
        return is_covered(speed, *self.speed_range)

    def slope(self, speed: Any) -> Any:
        return (self.power_value(speed + _STEP) - self.power_value(speed - _STEP)) / (2 * _STEP)

    def speed(self, power: float) -> Uncertain | None:
        """Where the curve rises through this power, nearest to the measured speeds; None if it never does."""
        slowest, fastest = self.speed_range
        start, end = SEARCH_RANGE[0] * slowest, SEARCH_RANGE[1] * fastest
        grid = start + (end - start) * _SEARCH_GRID
        above = self.power_value(grid) >= power
        crossings = np.flatnonzero(above[1:] > above[:-1]).tolist()
        if not crossings:
            return None
        index = min(crossings, key=lambda index: abs(grid[index] - (slowest + fastest) / 2))
        low, high = grid[index : index + 2].tolist()
        for _ in range(36):  # bisection: importing scipy.optimize would double the time of a run
            speed = (low + high) / 2
            low, high = (low, speed) if self.power_value(speed) >= power else (speed, high)
        slope = self.slope(speed)
        return self.power(speed).through(speed, -1 / slope) if slope > 0 else None

    def _wind_column(self, speed: Any) -> Any:
        assert self.wind is not None
        ahead = speed + self.wind.speed * np.cos(self.wind.angle)
        return extra_load(self.wind_convention, ahead, self.wind.speed * np.sin(self.wind.angle), speed) * speed


class CurvePoints(NamedTuple):
    speed: np.ndarray
    power: Uncertain
    shaft_speed: Uncertain


class ContractFigures(NamedTuple):
    agreed: Contract
    speed: Uncertain | None  # at the contract power
    shaft_speed: Uncertain | None  # at the contract power
    power: Uncertain | None  # at the contract speed
    margin: Uncertain | None
    verdict: str | None

    @property
    def shaft_speed_margin(self) -> Uncertain | None:
        """Positive where the propeller runs light."""
        agreed = self.agreed.shaft_speed
        return None if agreed is None or self.shaft_speed is None else self.shaft_speed - agreed


def nominal_curve(trial: Trial, speed: np.ndarray, required: Required, faired: Fit | None) -> Curve:
    """P_0(V) = water(V) + q_wind V³, or the faired cubic."""
    if faired is not None:
        coefficients = faired.parameters
    else:
        terms = [Uncertain(0.0)] * 4
        for name, exponent in WATER_PARAMETERS[trial.conventions.water].items():
            terms[exponent] = required.parameters[name]
        terms[3] = terms[3] + required.parameters.get("wind", 0.0)
        coefficients = Uncertain.stack(terms)
    measured = speed[trial.used]
    curve = Curve(coefficients, (float(measured.min()), float(measured.max())))
    if not (curve.power_value(measured) > 0).all():
        raise EvaluationError(
            "The nominal curve gives no positive power at the measured speeds",
            "Check the wind data and conventions.fixed, or choose simpler conventions.",
        )
    return curve


def in_wind(curve: Curve, trial: Trial, required: Required) -> Curve | None:
    """The curve in the wind that the user names; None unless the wind parameter is surely positive."""
    parameter = required.parameters.get("wind")
    if trial.at_wind is None or parameter is None or not parameter.is_surely_positive:
        return None
    return curve._replace(wind=trial.at_wind, wind_parameter=parameter, wind_convention=trial.conventions.wind)


def round_speeds(slowest: float, fastest: float) -> np.ndarray:
    """Round speeds in knots within this range, for a table."""
    low, high = slowest / KNOT, fastest / KNOT
    size = 10.0 ** np.floor(np.log10(max(high - low, 0.01 * high) / 12))
    step = next(size * factor for factor in (1, 2, 5, 10) if (high - low) / (size * factor) <= 14)
    speeds = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step * KNOT
    return speeds if len(speeds) else np.array([slowest])


def points(curve: Curve, propeller: Propeller, speed: np.ndarray) -> CurvePoints:
    power = curve.power(speed)
    return CurvePoints(speed, power, propeller.shaft_speed(power, Uncertain(speed)))


def working_point(propeller: Propeller, c_pv: Uncertain) -> tuple[Uncertain, Uncertain]:
    """J and K_P where pn0 + pn1 J = C_PV J³/(ρ D²). With the cubic they hold at every speed, so take V = 1."""
    advance_ratio = propeller.shaft_speed(c_pv, Uncertain(1.0)) ** -1 / propeller.scale.ship.propeller_diameter
    return advance_ratio, propeller.power_ratio(advance_ratio)


def contract_figures(curve: Curve, propeller: Propeller, agreed: Contract) -> ContractFigures:
    speed = shaft_speed = power = margin = verdict = None
    if agreed.power is not None and (speed := curve.speed(agreed.power)) is not None:
        shaft_speed = propeller.shaft_speed(Uncertain(agreed.power), speed)
    if agreed.speed is not None and curve.power_value(agreed.speed) > 0:
        power = curve.power(agreed.speed)
    if agreed.power is not None and agreed.speed is not None:
        verdict = "undecided"
        if speed is not None:
            margin = speed - agreed.speed
            if abs(margin.value) > margin.radius:  # false without a radius
                verdict = "met" if margin.value > 0 else "not-met"
    return ContractFigures(agreed, speed, shaft_speed, power, margin, verdict)
