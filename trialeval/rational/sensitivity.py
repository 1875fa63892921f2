"""How much the answer hangs on the conventions, and on any one double run."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..errors import EvaluationError
from ..trial import WATER_PARAMETERS, Conventions, CurrentConvention, Trial
from ..uncertain import Uncertain
from .current import BASES, describe
from .solution import Known, Solution, solve
from .weather import LOADS

OTHER_CURRENTS = (*(CurrentConvention("polynomial", order) for order in range(3)), CurrentConvention("tide"))


class Alternative(NamedTuple):
    topic: str
    choice: str
    speed: Uncertain | None  # None where it cannot be evaluated


class Omission(NamedTuple):
    runs: tuple[int, ...]
    speed: Uncertain | None


class Sensitivity(NamedTuple):
    power: float
    speed: Uncertain | None  # by the agreed conventions
    alternatives: list[Alternative]
    omissions: list[Omission]


def reference_power(trial: Trial) -> float:
    """The power at which answers are compared: the contract's, or else the runs' mean, rounded."""
    return trial.contract.power or float(f"{trial.runs.shaft_power[trial.used].mean():.2g}")


def speed_at(power: float, trial: Trial, known: Known) -> Uncertain | None:
    try:
        return solve(trial, known).curve.speed(power)
    except EvaluationError:
        return None


def sensitivity(trial: Trial, known: Known, solution: Solution, pairs: list[tuple[int, int]]) -> Sensitivity:
    power = reference_power(trial)
    alternatives = []
    for topic, choice, conventions in _other_conventions(trial, solution):
        still_known = known._replace(current=None) if topic == "current" else known
        speed = speed_at(power, replace(trial, conventions=conventions), still_known)
        alternatives.append(Alternative(topic, choice, speed))
    omissions = []
    for pair in pairs:
        numbers = tuple(sorted(trial.runs.number[list(pair)].tolist()))
        omissions.append(Omission(numbers, speed_at(power, trial.without(numbers, ""), known)))
    return Sensitivity(power, solution.curve.speed(power), alternatives, omissions)


def _other_conventions(trial: Trial, solution: Solution) -> Iterator[tuple[str, str, Conventions]]:
    """One change at a time. A convention is reasonable if it leaves a degree of freedom."""
    agreed, time = trial.conventions, trial.runs.time[trial.used]
    for current in OTHER_CURRENTS:
        unknowns = 2 + BASES[current.model](current, time, 0.0).shape[1]
        if describe(current) != describe(solution.supplied.convention) and unknowns < len(time):
            yield "current", describe(current), agreed._replace(current=current)
    for water, names in WATER_PARAMETERS.items():
        added = len(names) - len(WATER_PARAMETERS[agreed.water].keys() - agreed.fixed.keys())
        if water != agreed.water and added < solution.required.fit.dof:
            yield "water", water, agreed._replace(water=water)
    if solution.required.wind is not None:
        for wind in LOADS:
            if wind != agreed.wind:
                yield "wind", wind, agreed._replace(wind=wind)
        smoothing = 1 if agreed.wind_smoothing is None else None
        choice = "not smoothed" if smoothing is None else f"smoothed, order {smoothing}"
        yield "wind", choice, agreed._replace(wind_smoothing=smoothing)
    if agreed.waves != "none":
        yield "waves", "none", agreed._replace(waves="none")
    if agreed.fairing is not None:
        yield "fairing", "none", agreed._replace(fairing=None)
