"""The propeller's slope that the approaches of all legs give together, and its checks. Both rational fits use it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trialeval.core.distributions import DEVIATIONS, f_tail
from trialeval.core.findings import Finding, counted, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT
from trialeval.model.approaches import unused_approaches
from trialeval.model.trial import Trial

from .solution import Solution

# Of the slope, and the same on all legs: a lag that is left, the wake after a turn, and the bend of the line.
SHARED_RADIUS = 0.12
MOST_RADIUS = 0.6  # of the slope; a less certain one says nothing
SIGNIFICANCE = 0.001
MOST_DEVIATIONS = 3.0
_MANY = 1000  # degrees of freedom, with which F becomes χ²


class ApproachSlope(NamedTuple):
    is_traced: np.ndarray  # a mask of the runs whose approach counts
    p1: Uncertain  # of P = p0 N³ + p1 N² V
    elasticity: Uncertain  # at the mean of the runs
    misses: np.ndarray  # of each traced leg from the others, in its own deviations
    excess: float  # how many times the legs' variance is what their own intervals lead to expect

    @property
    def is_telling(self) -> bool:
        return bool(self.p1.radius < -MOST_RADIUS * self.p1.value)


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def approach_slope(trial: Trial) -> ApproachSlope | None:
    """None where the trial has no approaches, or does not use them."""
    runs = trial.runs
    if runs.approaches is None or trial.conventions.approaches != "used" or trial.ship.has_controllable_pitch:
        return None
    per_elasticity = runs.shaft_power / (runs.speed_over_ground * runs.shaft_speed**2)
    slopes, radii = runs.approaches * per_elasticity
    is_traced = trial.used & np.isfinite(slopes) & (radii > 0)
    if not is_traced.any():
        return None
    slopes, radii = slopes[is_traced], radii[is_traced]
    weights = radii**-2
    mean = float(weights @ slopes / weights.sum())
    misses = (slopes - mean) / radii * DEVIATIONS
    excess = float(misses @ misses) / max(len(misses) - 1, 1)
    radius = math.hypot(math.sqrt(max(excess, 1) / weights.sum()), SHARED_RADIUS * mean)
    p1 = Uncertain.stated(-mean, radius, ("approaches", trial.origin.sha256))
    elasticity = -p1 * float(np.mean(1 / per_elasticity[trial.used]))
    return ApproachSlope(is_traced, p1, elasticity, misses, excess)


def telling_slope(trial: Trial) -> Uncertain | None:
    """The p1 that a fit takes as a further measurement."""
    found = approach_slope(trial)
    return found.p1 if found and found.is_telling else None


def check_approaches(found: ApproachSlope, solution: Solution, without: Solution | None) -> Iterator[Finding]:
    """`without` is the same fit from the runs' means alone, if they give one."""
    numbers = solution.trial.runs.number[found.is_traced]
    own = f"{found.elasticity.value:.2f} ± {found.elasticity.radius:.2f}"
    remedy = "Look at the approaches in the report. If they are not sound, agree on `conventions.approaches: unused`."
    if len(numbers) > 1 and f_tail(len(numbers) - 1, _MANY, found.excess) < SIGNIFICANCE:
        worst = numbers[[np.abs(found.misses).argmax()]]
        message = (
            "The approaches disagree with each other on the propeller's slope, most of all on "
            f"{solution.trial.name_runs(worst)}. "
            f"They scatter {found.excess**0.5:.1f} times as much as expected, and their interval was widened to match."
        )
        yield warning("approaches-differ", message, remedy, runs=worst)
    if not found.is_telling:
        yield unused_approaches(f"they give an elasticity of {own}")
        return
    message = f"The approaches of {counted(len(numbers), 'leg')} give the propeller an elasticity of {own}."
    speeds = solution.reference_speed, without and without.reference_speed
    change = (speeds[0].value - speeds[1].value) / KNOT if speeds[0] and speeds[1] else None
    effect = "Without them there is no answer." if change is None else f"That moves the speed by {change:+z.2f} kn."
    yield note("approaches", f"{message} {effect}", "None is needed.", figure=(change, 0, "kn"), is_signed=True)
    if without and (distance := _distance(found.p1, without.propeller.line.p1)) > MOST_DEVIATIONS:
        by_means = without.propeller.line.p1 * (found.elasticity.value / found.p1.value)
        message = (
            f"The approaches give the propeller an elasticity of {own}, but the runs' means give "
            f"{by_means.value:.2f} ± {by_means.radius:.2f}."
        )
        yield warning("approaches-differ", message, remedy, figure=(distance, MOST_DEVIATIONS, ""))


def _distance(one: Uncertain, other: Uncertain) -> float:
    """In deviations. A slope may be known within a sum or within a factor, so the lesser of both counts."""
    distance = abs(one.value - other.value) / math.hypot(one.radius, other.radius)
    if other.value < 0:
        spread = math.hypot(one.radius / one.value, other.radius / other.value)
        distance = min(distance, abs(math.log(one.value / other.value)) / spread)
    return distance * DEVIATIONS
