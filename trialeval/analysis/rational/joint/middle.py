"""The point in the middle of the runs, about which the laws are written."""

from typing import NamedTuple

import numpy as np

from trialeval.model.trial import Trial


class Middle(NamedTuple):
    """P_0, V_0 and N_0. Two trials' parameters mean the same only if these are the same."""

    power: float
    speed: float
    shaft_speed: float


def middle_of(trial: Trial, over_ground: np.ndarray) -> Middle:
    def mean(values: np.ndarray, limit: float) -> float:
        """Rules that resist slips leave out what is more than `limit` times off the median."""
        values = values[trial.used]
        is_near = np.abs(np.log(values / np.median(values))) < np.log(limit)
        return float(values[is_near].mean() if trial.rules.resists_slips and is_near.any() else values.mean())

    power = mean(trial.runs.shaft_power, 4.0)
    share = trial.runs.shaft_power / power
    return Middle(power, mean(over_ground * share**-0.3, 1.5), mean(trial.runs.shaft_speed * share**-0.33, 1.3))
