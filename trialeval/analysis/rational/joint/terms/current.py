"""The current along the reference course: a mean and three tides. V = V_G − d V_C."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from trialeval.core.least_squares import root_mean_square
from trialeval.core.units import HOUR, TIDAL_PERIOD
from trialeval.model.currents import CurrentConvention
from trialeval.model.trial import Trial

from .term import SPEED, Context, Equation, Prior, Term

TIDES = {"tide": (TIDAL_PERIOD, 0.3), "overtide": (6.21 * HOUR, 0.03), "daily_tide": (23.93 * HOUR, 0.08)}  # s, m/s
ALL_TIDES: CurrentConvention = CurrentConvention("tide", periods=tuple(period for period, _ in TIDES.values()))
USUAL_CURRENT = 0.6  # m/s; where the runs show more, the priors of the current widen with it

# A speed log's errors.
LOG_GAIN = 0.04
LOG_OFFSET = 0.1  # m/s
LOG_BY_DIRECTION = 0.04  # m/s; a log reads differently in head and in following seas
LOG_NOISES = {0.02: 0.3, 0.04: 0.4, 0.08: 0.2, 0.25: 0.1}  # of a run's reading in m/s, with their prior weights
MOST_LOG_MISS = 4.0  # deviations; a run beyond that has a wrong log or a wrong speed over ground, and is left out


class CurrentTerm(Term):
    PRIORS: ClassVar = {
        "current_mean": Prior(0, 0.4, "current", "the mean current", "kn", trims=1.0),
        **{
            f"{name}_{part}": Prior(
                0, size, "current", f"the {part} part of the {period / HOUR:.1f} h tide", "kn", trims=1.0
            )
            for name, (period, size) in TIDES.items()
            for part in ("cos", "sin")
        },
    }

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        trial = context.trial
        self.convention = trial.conventions.current
        self.origin = context.current_origin
        if self.origin is None:
            self.priors = {}
            return
        self.along = self.along_at(trial, trial.runs.time)
        self.linear = {name: {SPEED: along} for name, along in zip(self.PRIORS, self.along)}
        self._widen(context)
        if "speed_log" in trial.runs.optional:
            self._learn_from_speed_log(trial)

    def along_at(self, trial: Trial, time: np.ndarray) -> np.ndarray:
        """For each parameter: the current that one unit of it gives along each run, if they were at these times."""
        assert self.origin is not None
        return ALL_TIDES.basis(time, self.origin).T * trial.direction

    def _widen(self, context: Context) -> None:
        trial = context.trial
        sizes = np.abs(context.likely_current[trial.used])
        if trial.rules.resists_slips:  # a mistyped speed is no strong current
            sizes = np.minimum(sizes, 2.5 * np.median(sizes))
        widening = max(1.0, root_mean_square(sizes) / USUAL_CURRENT)
        for name in self.priors.keys() - trial.conventions.priors.stated.keys():
            prior = self.priors[name]
            self.priors[name] = prior.like(prior.mean, prior.deviation * widening)

    def _learn_from_speed_log(self, trial: Trial) -> None:
        """A speed log tells only the current, so it narrows the current's priors before the laws are fitted."""
        mean = np.array([prior.mean for prior in self.priors.values()])
        deviation = np.array([prior.deviation for prior in self.priors.values()])
        shift, covariance = _current_by_speed_log(trial, self.along, mean, deviation)
        self.covariance = (list(self.priors), covariance)
        for name, own, variance in zip(self.PRIORS, mean + shift, covariance.diagonal()):
            self.priors[name] = self.priors[name].like(own, math.sqrt(variance))

    def equations(self) -> Iterator[Equation]:
        if self.origin is None:
            yield "current", str(self.convention), "V = V_G − d V_C"
        else:
            yield "current", "three tides", "V_C = a mean, and a cosine and a sine at 12.4, 6.2 and 23.9 h"


TERM = CurrentTerm


def _current_by_speed_log(
    trial: Trial, along: np.ndarray, mean: np.ndarray, deviation: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The shift of the current's parameters from their prior, and their covariance.

    The log reads L = g (V_G − d V_C) + o + δ d, with its own gain g, offset o and error by direction δ. So it says
    nothing of the ship's speed, but reciprocal runs show how the current changes.
    """
    speed = trial.runs.speed_over_ground
    readings = trial.runs.optional["speed_log"] - speed + mean @ along
    own_errors = [LOG_GAIN * speed, np.full(len(speed), LOG_OFFSET), LOG_BY_DIRECTION * trial.direction]
    design = np.vstack([-along * deviation[:, None], *own_errors])
    rows = trial.used & np.isfinite(readings)
    for _ in range(int(rows.sum()) // 4):
        inverse = np.linalg.inv(design[:, rows].T @ design[:, rows] + 0.05**2 * np.eye(rows.sum()))
        misses = np.abs(inverse @ readings[rows]) / np.sqrt(inverse.diagonal())
        if misses.max() < MOST_LOG_MISS:
            break
        rows[np.flatnonzero(rows)[misses.argmax()]] = False
    design = design[:, rows]
    readings = readings[rows]
    log_weights = []
    for noise, weight in LOG_NOISES.items():
        spread = design.T @ design + noise**2 * np.eye(len(readings))
        misfit = readings @ np.linalg.solve(spread, readings)
        log_weights.append(np.log(weight) - (np.linalg.slogdet(spread)[1] + misfit) / 2)
    variance = np.average(np.square(list(LOG_NOISES)), weights=np.exp(np.array(log_weights) - max(log_weights)))
    covariance = np.linalg.inv(np.eye(len(design)) + design @ design.T / variance)
    found = covariance @ design @ readings / variance
    count = len(mean)
    return found[:count] * deviation, covariance[:count, :count] * np.outer(deviation, deviation)
