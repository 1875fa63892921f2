"""Correlation with the test signal: of any series, only its slow trend and the signal's harmonics are kept.

The governor answers noise in the measured shaft speed with real changes of power, which bias a plain fit. That
noise does not repeat with the signal, so hardly any of it is kept.
"""

import numpy as np
from numpy.polynomial import legendre

from trialeval.core.least_squares import Fit, fit

MOST_HARMONICS = 5  # in higher ones the ship's acceleration is lost in the noise of her speed
MOST_TREND_ORDER = 3


class Signal:
    """Raises RankDeficientError where the samples do not cover the period."""

    def __init__(self, time: np.ndarray, period: float, periods: int, per_period: float) -> None:
        half = (time[-1] - time[0]) / 2
        order = min(MOST_TREND_ORDER, periods - 1)
        share = (time - time[0]) / half - 1
        degrees = np.arange(order + 1)
        numbers = np.arange(1, min(MOST_HARMONICS, int(per_period / 4)) + 1)
        frequencies = 2 * np.pi * numbers / period
        phase = np.outer(time - time[0], frequencies)
        self.trend_terms = order + 1
        self.basis = np.column_stack([legendre.legvander(share, order), np.cos(phase), np.sin(phase)])
        trend_rates = legendre.legvander(share, order - 1) @ legendre.legder(np.eye(order + 1)) / half
        self._rates = np.column_stack([trend_rates, -frequencies * np.sin(phase), frequencies * np.cos(phase)])
        self._inverse = fit(self.basis, share).pseudo_inverse
        self._sizes = np.concatenate([(2 * degrees + 1) ** -0.5, np.full(2 * len(numbers), 0.5**0.5)])
        self._numbers = np.concatenate([np.ones(order + 1), numbers, numbers])

    def mean(self, values: np.ndarray) -> float:
        """The mean of a series, corrected for a last period that is not whole."""
        return float(self._inverse[0] @ values)

    def smoothed(self, values: np.ndarray) -> np.ndarray:
        return self.basis @ (self._inverse @ values)

    def trend(self, values: np.ndarray) -> np.ndarray:
        return self.basis[:, : self.trend_terms] @ (self._inverse[: self.trend_terms] @ values)

    def rate(self, values: np.ndarray) -> np.ndarray:
        """The derivative of the smoothed series."""
        return self._rates @ (self._inverse @ values)

    def fit(self, columns: list[np.ndarray], target: np.ndarray, is_rate: bool = False) -> Fit:
        """Least squares in the correlated parts. The noise of a rate rises with the harmonic, so those count less.

        Whole columns are correlated, and not the channels that they are made of. An equation that holds for the
        samples then holds exactly, whatever the harmonics miss of the signal's corners.
        """
        weights = (self._sizes / self._numbers if is_rate else self._sizes)[:, None] * self._inverse
        return fit(weights @ np.column_stack(columns), weights @ target)
