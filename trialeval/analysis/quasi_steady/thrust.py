"""The conventions for wake and thrust deduction: w = w_TJ η_TJ and t = t_TJ η_TJ.

η_TJ = 2/(1 + √(1 + 2T/(ρ A V_P²))) is the jet efficiency at V_P = V (1 − w). With the loading c = 2T/(ρ A V²), this is

    1 − w = η_TJ √(c / (4 (1 − η_TJ)))
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def jet_efficiency(loading: Any, wake_factor: float) -> Any:
    """η_TJ, for this w_TJ. NaN for a thrust that is not positive."""
    return _falling_root(lambda eta: 1 - wake_factor * eta - eta * np.sqrt(loading / (4 * (1 - eta))))


def wake_factor(loading: float, thrust_slope: float, power_slope: float) -> float:
    """The w_TJ at which the hydraulic efficiency η_JP = T V_P/(P η_TJ) is stationary in J; NaN if none is positive.

    The slopes are τ = d ln T/d ln J and π = d ln P/d ln J. As η_JP ∝ T^1.5/(P √(1 − η_TJ)), that is where

        8 (1 − η_TJ)^1.5/(η_TJ² √c) = (2 − τ)/(π − 1.5 τ) − 2

    The left side falls with η_TJ, and so does w_TJ. So there is at most one root with V_P > 0, and it is the smallest.
    """
    right = (2 - thrust_slope) / np.float64(power_slope - 1.5 * thrust_slope) - 2
    if not (right > 0 and loading > 0):
        return np.nan
    eta = _falling_root(lambda eta: 8 * (1 - eta) ** 1.5 - right * eta**2 * np.sqrt(loading))
    factor = float(1 / eta - np.sqrt(loading / (4 * (1 - eta))))
    return factor if factor > 0 else np.nan


def _falling_root(function: Callable[[Any], Any]) -> Any:
    """The root of a falling function between 0 and 1, by bisection, for a whole array at once."""
    root = 0.5
    step = 0.25
    for _ in range(44):
        root = root + step * np.sign(function(root))
        step = step / 2
    return root
