"""Which settings can be believed, so that no order to the bridge repeats a slip of the pen."""

import math
from typing import Any

import numpy as np

from trialeval.model.trial import Trial

LEAST_LOAD = 0.2  # of the contract power
MOST_LOAD = 2.0
OVERLOAD = 1.1  # of the MCR, at which an engine is tried
# From run to run, weather and current change P/N³ by less than the first factor, and V/N by less than the second.
SAME_PROPELLER = 1.15
SAME_ADVANCE = 1.35


def rating(trial: Trial) -> float:
    """The MCR at the shaft; infinite where it is not known."""
    engine = trial.engine
    if engine.mcr is None or "ship.mcr" in trial.doubted:
        return math.inf
    return engine.mcr * engine.shaft_share


def is_within_engine(trial: Trial, power: Any) -> Any:
    usual = trial.contract.power or float(np.median(trial.runs.shaft_power[trial.used]))
    return (power > LEAST_LOAD * usual) & (power < min(MOST_LOAD * usual, OVERLOAD * rating(trial)))


def _is_near(values: np.ndarray, among: np.ndarray, factor: float) -> np.ndarray:
    """To the median of those that count. Of two that differ, neither is."""
    middle = np.median(np.log(values[among]))
    return np.abs(np.log(values) - middle) < math.log(factor) / (2 if among.sum() == 2 else 1)


def credible_runs(trial: Trial) -> np.ndarray:
    """The runs whose power the engine can give, and whose shaft speed goes with it as on the others."""
    runs = trial.runs
    if not trial.used.any():
        return trial.used
    credible = trial.used & is_within_engine(trial, runs.shaft_power)
    if not credible.any():
        return credible
    if trial.ship.has_controllable_pitch:
        return credible & _is_near(runs.shaft_speed, credible, SAME_ADVANCE)
    return credible & _is_near(trial.power_ratio, credible, SAME_PROPELLER)
