"""The first solve: the power supplied by the propeller, and the current.

P = p0 N³ + p1 N² (V_G − d Σ v_j b_j(t)) is linear in p0, p1 and the products p1 v_j.
"""

from typing import NamedTuple

import numpy as np

from ..errors import EvaluationError
from ..findings import counted, name_runs
from ..trial import CurrentConvention, Trial
from ..uncertain import Uncertain
from ..units import MEGAWATT
from .current import BASES, Current, chosen_convention, describe
from .least_squares import Fit, RankDeficientError, fit, fit_carrying
from .propeller import Propeller, Scale


class SuppliedSystem(NamedTuple):
    """The linear problem and its solution, before anyone asks whether they are physical."""

    convention: CurrentConvention
    design: np.ndarray  # a row for every run; the fit takes those in use
    fit: Fit
    carried: Current | None
    given: Uncertain  # the current at each run, so far as it is not fitted


class Supplied(NamedTuple):
    """Vectors have a value for every run, in use or not."""

    convention: CurrentConvention
    fit: Fit
    propeller: Propeller
    current: Current | None  # None where it is no function of time
    current_at_runs: Uncertain
    mean_current: Uncertain
    speed_through_water: Uncertain
    power: Uncertain
    residuals: np.ndarray


def solve_system(trial: Trial, carried: Current | None = None) -> SuppliedSystem:
    runs, used, direction = trial.runs, trial.used, trial.direction
    convention = chosen_convention(trial)
    if carried is not None:
        given = carried.at(runs.time)
    else:
        given = Uncertain(np.zeros(len(used)) if convention.values is None else convention.values)
    speed, square = runs.speed_over_ground - given * direction, runs.shaft_speed**2
    design = np.array([square * runs.shaft_speed, square * speed.value]).T
    if convention.model in BASES and used.any():
        basis = BASES[convention.model](convention, runs.time, trial.mean_time)
        design = np.concatenate([design, -(direction * square)[:, None] * basis], axis=1)
    _refuse_too_few(trial, convention, design.shape[1])
    try:
        if speed.errors:
            slopes = np.outer(square[used], [0, 1])
            solution = fit_carrying(design[used], slopes, speed[used], Uncertain(runs.shaft_power[used]))
        else:
            solution = fit(design[used], runs.shaft_power[used])
    except RankDeficientError:
        raise EvaluationError(
            f"The system for the propeller and the current ({describe(convention)}) is rank-deficient: "
            "the runs do not tell its parameters apart",
            "Check for repeated runs and times, or choose a simpler conventions.current.",
        ) from None
    return SuppliedSystem(convention, design, solution, carried, given)


def identify(trial: Trial, system: SuppliedSystem) -> Supplied:
    """The propeller, the current and the speeds through water. Refuses a solution that no propeller has."""
    parameters, runs = system.fit.parameters, trial.runs
    p0, p1 = parameters[0], parameters[1]
    if p1.value >= 0 or p0.value <= 0:
        raise EvaluationError(
            f"The propeller line is not physical: p0 = {p0.value / MEGAWATT:.4g} and p1 = "
            f"{p1.value / MEGAWATT:.4g}, where a real propeller has p0 > 0 and p1 < 0",
            "Look for a misprinted or ventilating run and exclude it, choose a simpler conventions.current, "
            "or take the current from another trial.",
        )
    current, at_runs = system.carried, system.given
    power = system.design @ parameters
    if system.convention.model in BASES:
        current = Current(system.convention, trial.mean_time, parameters[2:] / p1)
        at_runs = current.at(runs.time)
    elif current is not None:
        power = power + at_runs.through(0.0, -p1.value * trial.direction * runs.shaft_speed**2)
    speed = runs.speed_over_ground - at_runs * trial.direction
    if (astern := trial.used & (speed.value <= 0)).any():
        raise EvaluationError(
            f"The current is not identified: it leaves {name_runs(runs.number[astern])} no speed through water",
            "Check the speeds and headings, or choose another conventions.current.",
        )
    return Supplied(
        convention=system.convention,
        fit=system.fit,
        propeller=Propeller(p0, p1, Scale(trial.ship, trial.conditions.water_density)),
        current=current,
        current_at_runs=at_runs,
        mean_current=at_runs[trial.used].mean() if current is None else current.coefficients[0],
        speed_through_water=speed,
        power=power,
        residuals=runs.shaft_power - power.value,
    )


def _refuse_too_few(trial: Trial, convention: CurrentConvention, unknowns: int) -> None:
    directions = trial.direction[trial.used]
    if len(directions) < unknowns:
        raise EvaluationError(
            f"Too few runs: {counted(len(directions), 'run')} in use, and the propeller with the current "
            f"({describe(convention)}) needs at least {unknowns}",
            "Exclude fewer runs, or choose a simpler conventions.current.",
        )
    if convention.model in BASES and abs(directions.sum()) == len(directions):
        raise EvaluationError(
            "All runs in use go in one direction, so the current cannot be told from the ship's speed",
            "Check the headings and their unit, add reciprocal runs, or set conventions.current to a given current.",
        )
