"""Checks of the current and the residuals that a fit gives."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.propeller import Propeller
from trialeval.core.findings import Finding, note
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT
from trialeval.model.trial import Trial

from .measured import outside

MOST_CURRENT = 6.0  # kn


def check_current_size(trial: Trial, current: Uncertain) -> Iterator[Finding]:
    remedy = "Check the speeds and headings, or choose another conventions.current."
    return outside(trial, "The current", current.value / KNOT, (-MOST_CURRENT, MOST_CURRENT), "kn", remedy)


def residual_allowance(trial: Trial, propeller: Propeller, speed: Uncertain) -> np.ndarray | None:
    """The radius that the confidence of a run's means gives its residual of the power supplied."""
    runs = trial.runs
    if not runs.radii:
        return None
    by_shaft_speed, by_speed = propeller.slopes(runs.shaft_speed, speed.value)
    slopes = {"shaft_power": 1.0, "shaft_speed": by_shaft_speed, "speed_over_ground": by_speed}
    variance = np.nansum([(slopes[name] * radius) ** 2 for name, radius in runs.radii.items()], axis=0)
    return np.sqrt(np.where(variance > 0, variance, np.nan))


def check_means(trial: Trial, propeller: Propeller, speed: Uncertain, residuals: np.ndarray) -> Iterator[Finding]:
    if (allowance := residual_allowance(trial, propeller, speed)) is None:
        return
    ratio = np.abs(residuals) / allowance
    judged = trial.used & np.isfinite(ratio)
    if not judged.any():
        return
    beyond = trial.runs.number[judged & (ratio > 1)]
    worst = ratio[judged].max()
    largest = f"the largest is {worst:.2f} times what they allow."
    if len(beyond):
        message = f"The supplied residual exceeds the confidence of the means on {trial.name_runs(beyond)}: {largest}"
        remedy = "Longer runs would not help: try another conventions.current."
        yield note("beyond-means", message, remedy, runs=beyond, figure=(worst, 1, ""), is_technical=True)
    else:
        message = f"Every supplied residual lies within the confidence of its run's means: {largest}"
        yield note("within-means", message, "None is needed.", figure=(worst, 1, ""), is_technical=True)
