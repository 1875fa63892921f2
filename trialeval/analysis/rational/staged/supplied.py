"""The first solve: the power supplied by the propeller, and the current.

P = p0 N³ + p1 N² (V_G − d Σ v_j b_j(t)) is linear in p0, p1 and the products p1 v_j.
"""

from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.approaches import telling_slope
from trialeval.analysis.rational.current import Current
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted
from trialeval.core.least_squares import Fit, RankDeficientError, fit, fit_carrying
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import MEGAWATT
from trialeval.model.currents import CurrentConvention
from trialeval.model.double_runs import refuse_one_direction
from trialeval.model.trial import Trial

# The default convention for the current, by the fewest runs in use that support it.
DEFAULTS = {8: ("tide", None), 6: ("polynomial", 1), 4: ("polynomial", 0)}
LEAST_SLOPE = 1e-6  # p1 V over p0 N; a real propeller has about 0.4


class SuppliedSystem(NamedTuple):
    """The linear problem and its solution, before anyone asks whether they are physical."""

    convention: CurrentConvention
    design: np.ndarray  # a row for every run; the fit takes those in use
    fit: Fit
    carried: Current | None
    given: Uncertain  # the current at each run, so far as it is not fitted
    parameters: Uncertain  # those of the fit, or with the slope from the approaches too

    @property
    def has_slope(self) -> bool:
        """Whether the power falls as the propeller advances, by more than rounding."""
        by_rotation, by_advance = np.fmax.reduce(self.design[:, :2]) * self.parameters.value[:2]
        return bool(by_advance < -LEAST_SLOPE * abs(by_rotation))


class Supplied(NamedTuple):
    """Vectors have a value for every run, in use or not."""

    convention: CurrentConvention
    fit: Fit
    propeller: PropellerLine
    current: Current | None  # None where it is no function of time
    current_at_runs: Uncertain
    speed_through_water: Uncertain
    power: Uncertain
    residuals: np.ndarray


def solve_system(trial: Trial, carried: Current | None = None) -> SuppliedSystem:
    if trial.ship.has_controllable_pitch:
        raise EvaluationError("The staged fit needs a propeller of fixed pitch", "Use the joint fit.")
    runs = trial.runs
    used = trial.used
    direction = trial.direction
    convention = _chosen_convention(trial)
    if carried is not None:
        given = carried.at(runs.time)
    else:
        given = Uncertain(np.zeros(len(used)) if convention.values is None else convention.values)
    speed = runs.speed_over_ground - given * direction
    square = runs.shaft_speed**2
    design = np.array([square * runs.shaft_speed, square * speed.value]).T
    if convention.is_fitted and used.any():
        basis = convention.basis(runs.time, trial.mean_time)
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
            f"The system for the propeller and the current ({convention}) is rank-deficient: "
            "the runs do not tell its parameters apart",
            "Check for repeated runs and times, or choose a simpler conventions.current.",
        ) from None
    return SuppliedSystem(convention, design, solution, carried, given, _with_slope(solution, telling_slope(trial)))


def _with_slope(solution: Fit, measured: Uncertain | None) -> Uncertain:
    """p1 becomes the weighted mean of the fitted and the measured one. The others follow, as least squares has them."""
    parameters = solution.parameters
    if measured is None:
        return parameters
    own = parameters[1]
    weight = own.radius**2 / (own.radius**2 + measured.radius**2) if solution.dof else 1.0
    follows = solution.pseudo_inverse @ solution.pseudo_inverse[1]
    return parameters + (measured - own) * (weight * follows / follows[1])


def identify(trial: Trial, system: SuppliedSystem) -> Supplied:
    """The propeller, the current and the speeds through water. Refuses a solution that no propeller has."""
    parameters = system.parameters
    runs = trial.runs
    p0 = parameters[0]
    p1 = parameters[1]
    if not system.has_slope or p0.value <= 0:
        raise EvaluationError(
            f"The propeller line is not physical: p0 = {p0.value / MEGAWATT:.4g} and p1 = "
            f"{p1.value / MEGAWATT:.4g}, where a real propeller has p0 > 0 and p1 clearly below 0",
            "Look for a misprinted or ventilating run and exclude it, choose a simpler conventions.current, "
            "or take the current from another trial.",
        )
    current = system.carried
    at_runs = system.given
    power = system.design @ parameters
    if system.convention.is_fitted:
        current = Current(system.convention, trial.mean_time, parameters[2:] / p1)
        at_runs = current.at(runs.time)
    elif current is not None:
        power = power + at_runs.through(0.0, -p1.value * trial.direction * runs.shaft_speed**2)
    speed = runs.speed_over_ground - at_runs * trial.direction
    if (astern := trial.used & (speed.value <= 0)).any():
        raise EvaluationError(
            f"The current is not identified: it leaves {trial.name_runs(runs.number[astern])} no speed through water",
            "Check the speeds and headings, or choose another conventions.current.",
        )
    return Supplied(
        convention=system.convention,
        fit=system.fit,
        propeller=PropellerLine(p0, p1, trial.scale),
        current=current,
        current_at_runs=at_runs,
        speed_through_water=speed,
        power=power,
        residuals=runs.shaft_power - power.value,
    )


def _refuse_too_few(trial: Trial, convention: CurrentConvention, unknowns: int) -> None:
    directions = trial.direction[trial.used]
    if len(directions) < unknowns:
        raise EvaluationError(
            f"Too few runs: {counted(len(directions), 'run')} in use, and the propeller with the current "
            f"({convention}) needs at least {unknowns}",
            "Exclude fewer runs, or choose a simpler conventions.current.",
        )
    if convention.is_fitted:
        refuse_one_direction(trial)


def _chosen_convention(trial: Trial) -> CurrentConvention:
    agreed = trial.conventions.current
    count = int(trial.used.sum())
    if agreed.model is not None:
        return agreed
    for fewest, (model, order) in DEFAULTS.items():
        if count >= fewest:
            return CurrentConvention(model, order)
    raise EvaluationError(
        f"Too few runs: {counted(count, 'run')} in use, and fitting a current needs at least {min(DEFAULTS)}",
        "Exclude fewer runs, or set conventions.current to none or to a given current.",
    )
