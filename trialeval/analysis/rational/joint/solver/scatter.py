"""How much runs scatter. That is unknown, so the fit averages over a grid of sizes, each with a prior weight."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.laws import State
from trialeval.model.rules import Rules

# The two one-sided effects, as shares of their widest priors.
_SIDE_AXES = ({0.05: 0.95, 1.0: 0.05}, {0.05: 0.9, 1.0: 0.1})
_SIDE_AXES_WITHOUT_WIND = (_SIDE_AXES[0], {1.0: 0.5, 2.5: 0.5})


class ScatterGrid(NamedTuple):
    variances: np.ndarray  # a row a point, and a column an axis
    log_weights: np.ndarray

    @classmethod
    def of(cls, axes: Sequence[Mapping[float, float]]) -> "ScatterGrid":
        points = np.array(list(product(*(axis.items() for axis in axes))))
        return cls(points[..., 0] ** 2, np.log(points[..., 1]).sum(axis=1))

    @property
    def usual(self) -> np.ndarray:
        """The geometric mean of the variances, before any run is seen."""
        return np.exp(np.exp(self.log_weights) @ np.log(self.variances))


@cache
def noises_of(rules: Rules) -> ScatterGrid:
    return ScatterGrid.of(rules.scatter)


SIDES = ScatterGrid.of(_SIDE_AXES)
SIDES_WITHOUT_WIND = ScatterGrid.of(_SIDE_AXES_WITHOUT_WIND)


def mean_scatter(weights: np.ndarray, noises: ScatterGrid, sides: ScatterGrid) -> tuple[np.ndarray, np.ndarray]:
    """The variances of the noise and of the one-sided effects that stand best for a grid with these weights."""
    return weights.sum(axis=1) @ noises.variances, weights.sum(axis=0) @ sides.variances


class Noise(NamedTuple):
    """The covariance of a run's two residuals, as its Cholesky factor. The axes are grid point, one, and run."""

    first: np.ndarray
    coupling: np.ndarray  # the second residual's regression on the first
    second: np.ndarray

    @classmethod
    def of(cls, variances: np.ndarray, state: State, power_noise: np.ndarray) -> "Noise":
        """An error of the power enters both laws, one of the speed both with their slopes, and helm the second.

        `variances` has a row for each grid point. A third axis gives each run variances of its own.
        """
        power, resistance, speed, absorbed = np.atleast_3d(variances).transpose(1, 0, 2)[:, :, None]
        shared = power * power_noise**2
        slope_1, slope_2 = state.by_speed
        first = shared + speed * slope_1**2 + absorbed
        both = shared + speed * (slope_1 * slope_2)
        second = shared + speed * slope_2**2 + resistance + state.weather_noise
        return cls(np.sqrt(first), both / first, np.sqrt(second - both * both / first))

    def whitened(self, pairs: np.ndarray) -> np.ndarray:
        """From (row, law, run) to (grid point, row, equation), with errors that are independent and of size one."""
        first = pairs[:, 0]
        return np.concatenate([first / self.first, (pairs[:, 1] - self.coupling * first) / self.second], axis=-1)

    @property
    def log_size(self) -> np.ndarray:
        return np.log(self.first * self.second).sum(axis=(1, 2))

    @property
    def deviations(self) -> np.ndarray:
        """The deviation of each residual by itself: (grid point, law, run)."""
        return np.concatenate([self.first, np.hypot(self.second, self.coupling * self.first)], axis=1)
