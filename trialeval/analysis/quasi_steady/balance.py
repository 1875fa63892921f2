"""The balance of power, with its storage term: P = water(V) + wind + m' V dV/dt + κ (P − P̄)²/P̄.

The last term allows for a propeller's efficiency falling with its load, which would raise the mean power above
the steady one. Momentum theory has P ∝ Tⁿ with n from 1 to 1.5, so κ = (n − 1)/2n lies between 0 and 1/6.
"""

from typing import NamedTuple

import numpy as np

from trialeval.core.least_squares import Fit
from trialeval.core.uncertain import Source, Uncertain

from .signal import Signal

MOST_BEND = 1 / 6


class Balance(NamedTuple):
    fit: Fit
    storage: float  # m'
    bend: float  # κ
    wind: float  # the parameter of the wind's load; 0 where the power is not reduced for wind
    water: tuple[float, float]  # of V² and V³, in still air if there is a wind parameter
    mean_power: float
    residuals: np.ndarray

    def steady_power(self, speed: float, extra_load: float) -> float:
        """The power at dV/dt = 0, in a wind with so much more load than still air."""
        linear = (self.water[0] * speed + self.water[1] * speed**2 + self.wind * extra_load) * speed
        return linear + self.bend * (linear - self.mean_power) ** 2 / self.mean_power


def solve_balance(
    signal: Signal,
    power: np.ndarray,
    speed: np.ndarray,
    extra_load: np.ndarray,
    wind: float | None,
    bend: float | None = None,
) -> Balance:
    """Fits the balance, and with it the wind parameter and κ where they are None.

    The acceleration is by far the least sure series, so it is the target: as a column, its noise would shrink m'.
    """
    mean = signal.mean(power)
    stored = speed * signal.rate(speed)
    squares = (power - mean) ** 2 / mean
    in_wind = extra_load * speed
    supplied = power - (wind or 0.0) * in_wind - (bend or 0.0) * squares
    columns = [
        supplied,
        -(speed**2),
        -(speed**3),
        *([-in_wind] if wind is None else []),
        *([-squares] if bend is None else []),
    ]
    solution = signal.fit(columns, stored, is_rate=True)
    storage = 1 / solution.parameters.value[0]
    _, square, cube, *rest = parameters = solution.parameters.value * storage
    residuals = signal.smoothed(np.column_stack(columns) @ parameters - storage * stored)
    bend = rest[-1] if bend is None else bend
    wind = rest[0] if wind is None else wind
    return Balance(solution, storage, bend, wind, (square, cube), mean, residuals)


def bounded_bend(fitted: Uncertain | None) -> Uncertain:
    """A noisy record says little of κ. This is its mean between the bounds, weighted by the fit's t distribution."""
    grid = np.linspace(0, MOST_BEND, 2001)
    weights = np.ones_like(grid)
    if fitted is not None and np.isfinite(fitted.radius):
        ((source, errors),) = fitted.errors.items()
        squares = (grid - fitted.value) ** 2 / (errors @ errors + grid[1] ** 2)
        weights = (1 + squares / source.dof) ** (-(source.dof + 1) / 2)
    mean = float(np.average(grid, weights=weights))
    deviation = np.sqrt(np.average((grid - mean) ** 2, weights=weights))
    return Uncertain(mean, {Source(("bend", mean), np.inf): np.array([deviation])})
