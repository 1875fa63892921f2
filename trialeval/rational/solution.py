"""Both solves and the nominal curve, for one choice of runs and conventions."""

from collections.abc import Mapping
from typing import NamedTuple

from ..trial import Trial
from ..uncertain import Uncertain
from .current import Current
from .least_squares import Fit
from .nominal import Curve, nominal_curve
from .required import Required, fair, reduced_power, solve_required
from .supplied import Supplied, identify, solve_system


class Known(NamedTuple):
    """What a trial takes from elsewhere instead of fitting it."""

    current: Current | None
    fixed: Mapping[str, Uncertain]


class Solution(NamedTuple):
    supplied: Supplied
    required: Required
    faired: Fit | None
    curve: Curve


def solve(trial: Trial, known: Known) -> Solution:
    return complete(trial, identify(trial, solve_system(trial, known.current)), known)


def complete(trial: Trial, supplied: Supplied, known: Known) -> Solution:
    speed = supplied.speed_through_water
    required = solve_required(trial, supplied, known.fixed)
    faired = None if trial.conventions.fairing is None else fair(trial, speed, reduced_power(required, speed))
    return Solution(supplied, required, faired, nominal_curve(trial, speed.value, required, faired))
