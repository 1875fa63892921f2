"""The steps from the speed over ground to the speed on trial. Each but the last can be redone with a calculator.

A step takes the mean speed and the mean power of each power setting. It interpolates on a straight line between the
two settings that enclose the reference power, or else the nearest two.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.model.double_runs import power_settings
from trialeval.model.trial import Trial

from .steps import Step


class Stage(NamedTuple):
    """The runs, with one more thing taken out of them. A value a run."""

    name: str
    label: str
    speed: np.ndarray
    power: np.ndarray
    is_applied: bool = True  # else there was nothing to take out, or no way to
    rests_on_priors: bool = False  # more than on the runs


def setting_means(trial: Trial, values: np.ndarray) -> np.ndarray:
    """Over the runs of each power setting that have a value."""
    own = [values[rows][np.isfinite(values[rows])] for rows in power_settings(trial)]
    return np.array([some.mean() if len(some) else np.nan for some in own])


def speed_between_settings(speeds: np.ndarray, powers: np.ndarray, power: float) -> float | None:
    """A single setting gives no line, so it is carried to the power by P ∝ V³."""
    known = np.isfinite(speeds) & (powers > 0)
    order = powers[known].argsort()
    speeds, powers = speeds[known][order], powers[known][order]
    if not len(powers):
        return None
    if powers[0] == powers[-1]:
        return float(speeds.mean() * (power / powers[0]) ** (1 / 3))
    upper = min(max(int(powers.searchsorted(power)), 1), len(powers) - 1)
    share = (power - powers[upper - 1]) / (powers[upper] - powers[upper - 1])
    speed = float(speeds[upper - 1] + share * (speeds[upper] - speeds[upper - 1]))
    return speed if math.isfinite(speed) else None


def steps_on_trial(trial: Trial, stages: Sequence[Stage], on_curve: Step, power: float) -> list[Step]:
    """A step for each stage, and last that to the fitted curve, all at this shaft power."""

    def speed_of(stage: Stage) -> Uncertain | None:
        speeds, powers = setting_means(trial, stage.speed), setting_means(trial, stage.power)
        speed = speed_between_settings(speeds, powers, power)
        return None if speed is None else Uncertain(speed)

    steps = []
    before = None
    for stage in stages:
        before = Step(
            stage.name, stage.label, partial(speed_of, stage), before, None, stage.is_applied, stage.rests_on_priors
        )
        steps.append(before)
    return [*steps, replace(on_curve, before=before)]
