"""The nominal curve: power against speed through water, in no wind and no waves."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT
from trialeval.physics.wind import Load, Wind

# A speed is looked for between these multiples of the lowest and the highest one measured.
SEARCH_RANGE = (0.25, 2.0)
RANGE_ALLOWANCE = 0.01  # so little beyond the runs is no extrapolation
USUAL_EXPONENT = 3.5  # of the speed, in the power
MOST_POWER = 1e15  # W; far outside the measured speeds, a curve may give any number
_SEARCH_GRID = np.linspace(0, 1, 200)
_REFINEMENTS = 2  # after which a straight line is exact to 1e-12
_STEP = 1e-6


def is_covered(value: Any, lowest: float, highest: float) -> Any:
    """Whether a value, or each of an array's, lies within what was measured."""
    return (value >= lowest * (1 - RANGE_ALLOWANCE)) & (value <= highest * (1 + RANGE_ALLOWANCE))


class Curve(ABC):
    """Shaft power in W against speed through water in m/s."""

    speed_range: tuple[float, float]  # as measured

    @abstractmethod
    def power(self, speed: Any) -> Uncertain: ...

    @abstractmethod
    def power_value(self, speed: Any) -> Any:
        """The same without its errors, which is far quicker."""

    def covers(self, speed: float) -> bool:
        return is_covered(speed, *self.speed_range)

    def slope(self, speed: Any) -> Any:
        return (self.power_value(speed + _STEP) - self.power_value(speed - _STEP)) / (2 * _STEP)

    def speed(self, power: float) -> Uncertain | None:
        """Where the curve rises through this power, nearest to the measured speeds; None if it never does."""
        slowest, fastest = self.speed_range
        start, end = SEARCH_RANGE[0] * slowest, SEARCH_RANGE[1] * fastest
        grid = start + (end - start) * _SEARCH_GRID
        powers = self.power_value(grid)
        above = powers >= power
        crossings = np.flatnonzero(above[1:] > above[:-1]).tolist()
        if not crossings:
            return None
        index = min(crossings, key=lambda index: abs(grid[index] - (slowest + fastest) / 2))
        for _ in range(_REFINEMENTS):  # a whole grid costs hardly more than one value
            grid = grid[index] + (grid[index + 1] - grid[index]) * _SEARCH_GRID
            powers = self.power_value(grid)
            index = max(int(np.append(powers[:-1] >= power, True).argmax()) - 1, 0)
        slope = float((powers[index + 1] - powers[index]) / (grid[index + 1] - grid[index]))
        if not slope > 0:
            return None
        speed = float(grid[index] + (power - powers[index]) / slope)
        return self.power(speed).through(speed, -1 / slope)


class WindLaw(ABC):
    """The power in W that a relative wind, with its parts from ahead and across in m/s, costs beyond still air."""

    parameter: Uncertain  # q, where a head wind W costs about q W² V

    @abstractmethod
    def power(self, ahead: Any, across: Any, speed: Any) -> Uncertain: ...

    @abstractmethod
    def power_value(self, ahead: Any, across: Any, speed: Any) -> Any: ...

    @abstractmethod
    def formula(self) -> str:
        """With its values, for someone who redoes it by hand. W is the relative wind, and α its angle off the bow."""


class LoadLaw(WindLaw):
    """q (load(W_x, W_y) − V²) V."""

    def __init__(self, parameter: Uncertain, load: Load) -> None:
        self.parameter = parameter
        self.load = load

    def power(self, ahead: Any, across: Any, speed: Any) -> Uncertain:
        return self.parameter * (self.load.beyond_still_air(ahead, across, speed) * speed)

    def power_value(self, ahead: Any, across: Any, speed: Any) -> Any:
        return self.parameter.value * (self.load.beyond_still_air(ahead, across, speed) * speed)

    def formula(self) -> str:
        return load_formula(self.parameter.value, self.load)


def load_formula(parameter: float, load: Load) -> str:
    return f"P = q ({load.equation.format('W')} − V³), with W_x = W cos α and q = {parameter:.4g} W/(m/s)³."


class CurveInWind(Curve):
    def __init__(self, nominal: Curve, law: WindLaw, wind: Wind) -> None:
        self.nominal = nominal
        self.law = law
        self.wind = wind
        self.speed_range = nominal.speed_range

    def power(self, speed: Any) -> Uncertain:
        return self.nominal.power(speed) + self.law.power(*self.wind.relative(speed), speed)

    def power_value(self, speed: Any) -> Any:
        return self.nominal.power_value(speed) + self.law.power_value(*self.wind.relative(speed), speed)


def round_speeds(slowest: float, fastest: float) -> np.ndarray:
    """Round speeds in knots within this range, for a table."""
    low, high = slowest / KNOT, fastest / KNOT
    size = 10.0 ** np.floor(np.log10(max(high - low, 0.01 * high) / 12))
    step = next(size * factor for factor in (1, 2, 5, 10) if (high - low) / (size * factor) <= 14)
    speeds = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step * KNOT
    return speeds if len(speeds) else np.array([slowest])
