"""A quick estimate of what a small change to a trial's file does to the answer.

An archive's trials are evaluated again without their choices, only to see whether that is worth a warning. Most of
the time for that goes to the search for faults. Where the runs are sound, the search hardly changes the difference.
"""

import math
from functools import cache

import numpy as np

from trialeval.analysis.contract.choices import Estimator, SpeedRange
from trialeval.analysis.rational.result import Result
from trialeval.core.distributions import log_sum
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT
from trialeval.model.trial import Trial

from .fit import fit_near
from .solution import JointSolution

# The estimate's error is at most this much, and this share of the change and of what the search did to the answer.
_LEAST_ERROR = 0.005 * KNOT
_ERROR_SHARE = 0.5
_MOST_LOSS = 6.0  # in the logarithm of how well the laws fit the runs


def estimator_of(result: Result) -> Estimator | None:
    """None unless the joint fit decides, and finds the runs sound."""
    solution = result.solution
    own = result.answer.deciding.speed
    if not isinstance(solution, JointSolution) or solution.laws.faults or result.answer.is_withheld or own is None:
        return None

    @cache
    def unweighted() -> Uncertain | None:
        return fit_near(solution.trial, result.borrowed, solution).answer.deciding.speed

    def estimate(trial: Trial) -> SpeedRange | None:
        if trial.conventions != solution.trial.conventions or not np.array_equal(trial.used, solution.trial.used):
            return None
        near = fit_near(trial, result.borrowed, solution)
        if _evidence(near) < _evidence(solution) - _MOST_LOSS:  # a search might now find a fault
            return None
        answer = near.answer
        before, after = unweighted(), answer.deciding.speed
        if before is None or after is None or answer.is_withheld:
            return None
        change = after.value - before.value
        radius = math.sqrt(max(own.radius**2 + after.radius**2 - before.radius**2, 0))
        by_search = abs(own.value - before.value) + abs(own.radius - before.radius)
        return SpeedRange(own.value + change, radius, _LEAST_ERROR + _ERROR_SHARE * (abs(change) + by_search))

    return estimate


def _evidence(solution: JointSolution) -> float:
    return float(log_sum(solution.posterior.mixture.log_weights))
