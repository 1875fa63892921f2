"""What an uncalibrated speed log says of the current.

It reads L = g (V_G − d V_C) + o + δ d, with its own gain g, offset o and error by direction δ. So it says nothing of
the ship's speed, but reciprocal runs show how the current changes.
"""

import numpy as np

from trialeval.model.trial import Trial

GAIN = 0.04
OFFSET = 0.1  # m/s
BY_DIRECTION = 0.04  # m/s; a log reads differently in head and in following seas
LOG_NOISES = {0.02: 0.3, 0.04: 0.4, 0.08: 0.2, 0.25: 0.1}  # of a run's reading in m/s, with their prior weights
MOST_MISS = 4.0  # deviations; a run beyond that has a wrong log or a wrong speed over ground, and is left out here


def current_by_speed_log(
    trial: Trial, along: np.ndarray, mean: np.ndarray, deviation: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The shift of the current's parameters from their prior, and their covariance. `along` is d times their basis."""
    speed = trial.runs.speed_over_ground
    readings = trial.runs.optional["speed_log"] - speed + mean @ along
    design = np.vstack(
        [-along * deviation[:, None], GAIN * speed, np.full(len(speed), OFFSET), BY_DIRECTION * trial.direction]
    )
    rows = trial.used & np.isfinite(readings)
    for _ in range(int(rows.sum()) // 4):
        inverse = np.linalg.inv(design[:, rows].T @ design[:, rows] + 0.05**2 * np.eye(rows.sum()))
        misses = np.abs(inverse @ readings[rows]) / np.sqrt(inverse.diagonal())
        if misses.max() < MOST_MISS:
            break
        rows[np.flatnonzero(rows)[misses.argmax()]] = False
    design = design[:, rows]
    readings = readings[rows]
    log_weights = []
    for noise, weight in LOG_NOISES.items():
        spread = design.T @ design + noise**2 * np.eye(len(readings))
        log_weights.append(
            np.log(weight) - (np.linalg.slogdet(spread)[1] + readings @ np.linalg.solve(spread, readings)) / 2
        )
    variance = np.average(np.square(list(LOG_NOISES)), weights=np.exp(np.array(log_weights) - max(log_weights)))
    covariance = np.linalg.inv(np.eye(len(design)) + design @ design.T / variance)
    found = covariance @ design @ readings / variance
    count = len(mean)
    return found[:count] * deviation, covariance[:count, :count] * np.outer(deviation, deviation)
