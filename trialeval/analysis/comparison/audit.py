"""Someone else's results for the same runs, held against ours. Every difference is theirs minus ours."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.settlement import Settlement, settle
from trialeval.analysis.evaluation import with_traditional
from trialeval.analysis.rational.current import Current
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import Finding, listing, warning, warnings_first
from trialeval.core.least_squares import Fit, RankDeficientError, fit
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, knots, money
from trialeval.model.conventions import WAVE_SYSTEMS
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


class ReportedStep(NamedTuple):
    """One correction, as what it adds to the speed. None where a party has none of that name."""

    name: str
    theirs: float | None
    ours: Mapping[str, float | None]  # by each of our methods; the first is the agreed one

    @property
    def difference(self) -> float | None:
        agreed = next(iter(self.ours.values()))
        return None if self.theirs is None else self.theirs - (agreed or 0.0)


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
    def claimed_verdict(self) -> str | None:
        trial = self.evaluation.trial
        if not (trial.reported_speed and trial.contract.speed):
            return None
        return "met" if trial.reported_speed >= trial.contract.speed - 1e-9 else "not-met"

    @property
    def claimed_settlement(self) -> Settlement | None:
        """What the contract's terms make of their speed, as it stands."""
        trial = self.evaluation.trial
        if not (trial.reported_speed and trial.contract.speed):
            return None
        return settle(Uncertain(trial.reported_speed), trial.contract.speed, trial.contract.terms)

    @property
    def solutions(self) -> dict[str, Solution]:
        """Ours, by the agreed method and by the other kind of method, if that has an answer."""
        agreed = self.evaluation.trial.conventions.fit
        other = "joint" if agreed == "traditional" else "traditional"
        attempt = self.evaluation.attempts.get(other)
        return {agreed: self.evaluation.solution} | ({other: attempt.solution} if attempt and attempt.solution else {})

    @property
    def steps(self) -> list[ReportedStep]:
        theirs = self.evaluation.trial.reported_steps
        ours = {name: solution.changes for name, solution in self.solutions.items()}
        if "waves" in theirs:
            ours = {name: _with_waves_together(changes) for name, changes in ours.items()}
        names = dict.fromkeys(name for changes in (*ours.values(), theirs) for name in changes) if theirs else {}
        return [
            ReportedStep(name, theirs.get(name), {key: own.get(name) for key, own in ours.items()}) for name in names
        ]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return warnings_first([*_check_claim(self), *_verdict(self), *self.evaluation.findings])


def _with_waves_together(changes: Mapping[str, float | None]) -> dict[str, float | None]:
    together: dict[str, float | None] = {}
    for name, change in changes.items():
        if name in WAVE_SYSTEMS:
            together["waves"] = (together.get("waves") or 0.0) + (change or 0.0)
        else:
            together[name] = change
    return together


def require_reported(trial: Trial) -> None:
    if trial.reported_speed and trial.contract.power is None:
        cause = "reported.speed holds at the contract's power, and there is none"
        raise InputError.at(Place(trial.origin.file), cause, "Add contract.power.")
    has_runs = any(np.isfinite(values).any() for values in (trial.reported or {}).values())
    if not (trial.reported_speed or trial.reported_steps or has_runs):
        remedy = (
            "Add `reported: {speed: 14.6 kn}`, or a table with run and any of speed_through_water, current, "
            "shaft_power, shaft_speed."
        )
        raise InputError.at(Place(trial.origin.file), "there are no reported results to audit", remedy)


def audit_reported(evaluation: Result) -> Audit:
    evaluation = with_traditional(evaluation)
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


def _check_claim(found: Audit) -> Iterator[Finding]:
    """Where our verdict is undecided, theirs is held against our best estimate."""
    answer = found.evaluation.answer
    theirs, ours = found.claimed_settlement, answer.settlement
    if not (theirs and ours and answer.deciding.margin):
        return
    effects = []
    if (found.claimed_verdict == "met") != (answer.deciding.margin.value >= 0):
        verdicts = (str(verdict).replace("-", " ") for verdict in (answer.verdict, found.claimed_verdict))
        effects.append("the verdict from '{}' to '{}'".format(*verdicts))
    if theirs.penalty != ours.penalty:
        sums = (money(one.penalty or 0.0, one.currency) for one in (ours, theirs))
        effects.append("the penalty from {} to {}".format(*sums))
    if theirs.may_cancel != ours.may_cancel:
        effects.append("the owner's right to cancel")
    if effects:
        remedy = "Ask for their corrections, and give those as reported.steps."
        if found.steps:
            remedy = "Ask how they found the corrections that differ most."
        yield warning("reported-differs", f"The reported speed changes {listing(effects)}.", remedy)


def _verdict(found: Audit) -> Iterator[Finding]:
    if found.claim and found.is_claim_within is False:
        difference, radius = found.claim.value, found.claim.radius
        yield warning(
            "reported-differs",
            f"The reported speed is {knots(abs(difference))} {'above' if difference > 0 else 'below'} ours, and "
            f"outside our interval of ± {knots(radius)}.",
            "Ask the other party for each correction from the speed over ground, and hold those against ours.",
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
