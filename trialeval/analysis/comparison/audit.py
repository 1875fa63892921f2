"""Someone else's results for the same runs, held against ours. Every difference is theirs minus ours."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.current import Current
from trialeval.analysis.rational.result import Result
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import Finding, listing, warning, warnings_first
from trialeval.core.least_squares import Fit, RankDeficientError, fit
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, knots
from trialeval.model.currents import TIDE
from trialeval.model.trial import Trial


class ReportedDifference(NamedTuple):
    """A value a run, with our uncertainty; NaN where nothing was reported."""

    topic: str
    at_runs: Uncertain
    judged: np.ndarray  # reported, and in use

    @property
    def mean(self) -> Uncertain | None:
        return self.at_runs[self.judged].mean() if self.judged.any() else None

    @property
    def exceeds(self) -> np.ndarray:
        return self.judged & (np.abs(self.at_runs.value) > self.at_runs.radius)


class Audit(NamedTuple):
    """Vectors have a value for every run, and NaN where nothing was reported."""

    evaluation: Result
    speed: np.ndarray
    power: np.ndarray
    shaft_speed: np.ndarray
    current: np.ndarray
    is_current_implied: bool
    tide: Current | None
    tide_fit: Fit | None
    advance_ratio: np.ndarray
    power_ratio: np.ndarray
    efficiency: float | None
    resistance: Uncertain | None
    differences: dict[str, ReportedDifference]

    @property
    def claim(self) -> Uncertain | None:
        """The one speed that they claim, less ours."""
        theirs, ours = self.evaluation.trial.reported_speed, self.evaluation.answer.deciding.speed
        return theirs - ours if theirs and ours else None

    @property
    def is_claim_within(self) -> bool | None:
        claim = self.claim
        return bool(abs(claim.value) <= claim.radius) if claim and np.isfinite(claim.radius) else None

    @property
    def findings(self) -> tuple[Finding, ...]:
        return warnings_first([*_verdict(self), *self.evaluation.findings])


def require_reported(trial: Trial) -> None:
    if trial.reported_speed and trial.contract.power is None:
        cause = "reported.speed holds at the contract's power, and there is none"
        raise InputError.at(Place(trial.origin.file), cause, "Add contract.power.")
    if not (trial.reported_speed or any(np.isfinite(values).any() for values in (trial.reported or {}).values())):
        remedy = (
            "Add `reported: {speed: 14.6 kn}`, or a table with run and any of speed_through_water, current, "
            "shaft_power, shaft_speed."
        )
        raise InputError.at(Place(trial.origin.file), "there are no reported results to audit", remedy)


def audit_reported(evaluation: Result) -> Audit:
    trial = evaluation.trial
    solution = evaluation.solution
    runs = trial.runs
    scale = trial.scale
    curve = solution.curve
    names = ("speed_through_water", "shaft_power", "shaft_speed", "current", "propulsive_efficiency")
    speed, power, shaft_speed, current, efficiencies = (
        (trial.reported or {}).get(n, runs.time * np.nan) for n in names
    )
    is_implied = not np.isfinite(current).any()
    if is_implied:
        current = (runs.speed_over_ground - speed) * trial.direction
    tide_fit = _tide(trial, current)
    tide = tide_fit and Current(TIDE, trial.mean_time, tide_fit.parameters)
    advance_ratio = scale.advance_ratio(speed, shaft_speed)
    power_ratio = scale.power_ratio(power, shaft_speed)
    nominal = solution.points(speed)
    speed_at_power = [(curve.speed(one) if one > 0 else None) or Uncertain(np.nan) for one in power.tolist()]
    differences = {
        "current": ("the current", current - solution.current_at_runs),
        "power_ratio": ("the propeller line", power_ratio - solution.propeller.power_ratio(advance_ratio, shaft_speed)),
        "speed": ("the speed", speed - Uncertain.stack(speed_at_power)),
        "power": ("the power", power - nominal.power),
        "shaft_speed": ("the shaft speed", shaft_speed - nominal.shaft_speed),
    }
    efficiency = float(np.nanmean(efficiencies)) if np.isfinite(efficiencies).any() else None
    at = np.where(np.isfinite(speed) | np.isnan(efficiencies), speed, solution.speed_through_water.value)
    return Audit(
        evaluation,
        speed,
        power,
        shaft_speed,
        current,
        is_implied,
        tide,
        tide_fit,
        advance_ratio,
        power_ratio,
        efficiency,
        None if efficiency is None else curve.power(at) * (efficiency / at),
        {
            name: ReportedDifference(topic, d, trial.used & np.isfinite(d.value))
            for name, (topic, d) in differences.items()
        },
    )


def _tide(trial: Trial, current: np.ndarray) -> Fit | None:
    known = np.isfinite(current) & np.isfinite(trial.runs.time)
    try:
        return fit(TIDE.basis(trial.runs.time[known], trial.mean_time), current[known])
    except RankDeficientError:
        return None


def _verdict(found: Audit) -> Iterator[Finding]:
    if found.claim and found.is_claim_within is False:
        difference, radius = found.claim.value, found.claim.radius
        yield warning(
            "reported-differs",
            f"The reported speed is {knots(abs(difference))} {'above' if difference > 0 else 'below'} ours, and "
            f"outside our interval of ± {knots(radius)}.",
            "Ask the other party for each step from the speed over ground, and hold those against ours.",
            figure=(abs(difference) / KNOT, radius / KNOT, "kn"),
        )
    if beyond := [difference for difference in found.differences.values() if difference.exceeds.any()]:
        numbers = found.evaluation.trial.runs.number[np.any([difference.exceeds for difference in beyond], axis=0)]
        yield warning(
            "reported-differs",
            f"The reported results lie outside our intervals in {listing(d.topic for d in beyond)}.",
            "Ask the other party how they found the current, and which corrections they applied.",
            runs=numbers,
            figure=(max((np.abs(d.at_runs.value) / d.at_runs.radius)[d.exceeds].max() for d in beyond), 1, ""),
        )
