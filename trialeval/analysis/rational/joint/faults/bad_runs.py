"""Weighs, for each run, the hypothesis that one of its values is off.

An error of size s along the direction u of the residuals has the Bayes factor exp(s² a²/2(1 + s² b))/√(1 + s² b),
with a = uᵀ S⁻¹ y and b = uᵀ S⁻¹ u, where S is the covariance of the residuals at one point of the grid.
"""

from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.solver.solving import Mixture

from .causes import RESISTANCE

# For each cause, the sizes of its error as shares of the value, and their prior odds on one run.
SUSPECT_CAUSES = {
    "shaft_power": {0.05: 0.01, 0.5: 0.001},
    "speed_over_ground": {0.05: 0.01, 0.5: 0.001},
    "shaft_speed": {0.03: 0.003, 0.5: 0.001},
    RESISTANCE: {0.15: 0.001, 0.5: 0.0003},
}
_SIZES, _ODDS = np.array([list(sizes.items()) for sizes in SUSPECT_CAUSES.values()]).T[..., None]
LEAST_CHANCE = 0.8  # that some run is bad, before one is named
LEAST_RIVAL = 0.1
_WORTH_A_LOOK = -3.0  # the log odds under a usual scatter, from which the whole grid is weighed
_CHUNK = 24  # grid points at a time, which bounds the memory


class BadRun(NamedTuple):
    row: int
    chance: float  # that this run or a rival is bad
    rivals: tuple[int, ...]


def worst_run(mixture: Mixture) -> BadRun | None:
    usual = mixture.weights.shape[1] * mixture.linear.noises.log_weights.argmax()
    if _log_odds(mixture, np.array([usual])).max() < _WORTH_A_LOOK:
        return None
    total = np.logaddexp.reduce(mixture.log_weights, axis=None)
    parts = [
        np.logaddexp.reduce(_log_odds(mixture, chunk) + mixture.log_weights.ravel()[chunk, None, None] - total)
        for chunk in np.arange(mixture.weights.size).reshape(-1, _CHUNK)
    ]
    log_odds = np.logaddexp.reduce(parts)
    chances = np.exp(log_odds - np.logaddexp(0, np.logaddexp.reduce(log_odds, axis=None)))
    by_run = chances.sum(axis=0)
    rows = np.flatnonzero(mixture.linear.laws.trial.used).tolist()
    if not by_run.sum() > LEAST_CHANCE:
        return None
    first, *rest = (-by_run).argsort(kind="stable").tolist()
    rivals = [index for index in rest if by_run[index] > LEAST_RIVAL]
    return BadRun(rows[first], float(by_run[[first, *rivals]].sum()), tuple(rows[index] for index in rivals))


def _log_odds(mixture: Mixture, indices: np.ndarray) -> np.ndarray:
    """(grid point, cause, run)."""
    points = mixture.points(indices)
    noises = points.noises
    means = points.means
    covariances = points.covariances
    count = len(mixture.linear.power_noise)
    rows = mixture.rows[noises]
    misses = (rows[:, -1] - (means[:, None] @ rows[:, :-1])[:, 0]).reshape(-1, 1, 2, count)
    moves = mixture.noise.whitened(mixture.linear.state.directions())[noises].reshape(-1, len(SUSPECT_CAUSES), 2, count)
    design = rows[:, None, :-1].reshape(len(rows), 1, -1, 2, count)
    followed = design[..., 0, :] * moves[:, :, None, 0] + design[..., 1, :] * moves[:, :, None, 1]
    a = (moves * misses).sum(axis=2)
    b = (moves * moves).sum(axis=2) - (followed * (covariances[:, None] @ followed)).sum(axis=2)
    spread = 1 + _SIZES[:, None] ** 2 * np.maximum(b, 0)
    return np.logaddexp(*(np.log(_ODDS[:, None]) + ((_SIZES[:, None] * a) ** 2 / spread - np.log(spread)) / 2))
