"""The evaluation of a quasi-steady test: the stages in order."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np

from trialeval.analysis.monitoring.readings import Calibration
from trialeval.analysis.rational.pipeline import evaluate_lender, evaluate_trial
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.analysis.rational.staged.solves import fixed_value
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, warnings_first
from trialeval.core.least_squares import RankDeficientError
from trialeval.core.uncertain import Uncertain
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.model.trial import Trial
from trialeval.prepare.reduction.checks import check_faults, check_record

from .balance import bounded_bend
from .checks import check_current, check_signal, check_steady_state, check_wind
from .estimate import Choices, SampleSeries, Solve, estimate
from .repeats import Repeats
from .samples import Excitation, Samples, require_excitation, usable_samples
from .signal import Signal

LEAST_WIND_CHANGE = 0.25  # of the load of still air; less cannot be told from a drift of the current
_NO_RESPONSE = (
    "Too little excitation: the ship's speed does not follow the signal beyond its noise",
    "Check that the speed over ground is measured finely. A longer period moves it more.",
)


@final
@dataclass(frozen=True, eq=False)
class QuasiSteadyResult:
    test: QuasiSteadyTest
    samples: Samples
    excitation: Excitation
    signal: Signal
    series: SampleSeries
    speed: float
    current: Uncertain
    wind_origin: str | None  # of the wind parameter; None where the power is not reduced for wind
    values: Mapping[str, Uncertain]  # only those that have a solution
    solves: Mapping[str, Solve]
    findings: tuple[Finding, ...]

    @property
    def propeller(self) -> PropellerLine:
        return PropellerLine(self.values["p0"], self.values["p1"], self.test.scale)

    @cached_property
    def advance_ratio(self) -> np.ndarray:
        return self.signal.smoothed(self.test.scale.advance_ratio(self.series.speed, self.series.shaft_speed))

    @cached_property
    def smoothed_power_ratio(self) -> np.ndarray:
        return self.signal.smoothed(self.test.scale.power_ratio(self.series.power, self.series.shaft_speed))


@np.errstate(all="ignore")  # what has no solution is NaN
def evaluate_test(test: QuasiSteadyTest) -> QuasiSteadyResult:
    findings = list(test.notes)
    try:
        samples = usable_samples(test.record, test.period)
        findings += [*check_record(test.record, samples.spikes), *check_faults(test.record)]
        excitation = require_excitation(samples)
        findings += check_signal(samples, excitation)
        reference = _calibration(test.current) if isinstance(test.current, Trial) else test.current
        repeats = Repeats(test, samples, reference)
        signal, series, current = repeats.whole
        findings += check_current(reference, current)
        if not (series.speed > 0).all():
            raise EvaluationError("The current leaves the ship no speed through water", "Check it, and the units.")
        wind, origin = _given_wind(test, reference)
        choices, bend = _choices(repeats, wind.value)
        values = repeats.with_radii(choices, {"wind": wind, "bend": bend})
        _refuse_unphysical(values)
    except RankDeficientError:
        raise EvaluationError(*_NO_RESPONSE, warnings_first(findings)) from None
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    origin = "fitted" if choices.wind is None else origin
    findings += [*check_wind(test, series, origin), *check_steady_state(test, values)]
    solves = estimate(test, signal, series, choices).solves
    stages = samples, excitation, signal, series, choices.speed, repeats.current, origin, values, solves
    return QuasiSteadyResult(test, *stages, warnings_first(findings))


def _calibration(trial: Trial) -> Calibration:
    try:
        return Calibration(evaluate_trial(trial))
    except EvaluationError as error:
        raise EvaluationError(f"{trial.origin.file} calibrates no propeller. {error.cause}", error.remedy) from None


def _given_wind(test: QuasiSteadyTest, reference: Calibration | Uncertain) -> tuple[Uncertain, str | None]:
    """The wind parameter and its origin; zero where there is none to use."""
    wind = None
    source = None
    if test.wind is not None:
        wind = fixed_value("wind", test.wind, lambda trial: evaluate_lender(trial).solution)
        source = test.wind.source
    elif isinstance(reference, Calibration):
        wind = reference.wind.parameter if reference.wind else None
        source = reference.trial
    if wind is None or not wind.is_surely_positive or not test.record.has_wind:
        return Uncertain(0.0), None
    return wind, "fixed" if source is None else f"from {source.origin.id}"


def _choices(repeats: Repeats, wind: float) -> tuple[Choices, Uncertain]:
    """An unknown wind parameter is fitted if the wind changes enough, and κ is kept within its bounds."""
    signal, series, _ = repeats.whole
    choices = Choices(signal.mean(series.speed), wind, None)
    if not wind and np.std(signal.trend(series.extra_load)) > LEAST_WIND_CHANGE * choices.speed**2:
        fitted = repeats.jackknife(choices._replace(wind=None)).get("wind")
        if fitted is not None and fitted.value > 2 * fitted.radius:
            choices = choices._replace(wind=None)
    bend = bounded_bend(repeats.jackknife(choices).get("bend"))
    return choices._replace(bend=bend.value), bend


def _refuse_unphysical(values: Mapping[str, Uncertain]) -> None:
    if "response" not in values or not values["response"].is_surely_positive:
        raise EvaluationError(*_NO_RESPONSE)
    if not values["p0"].value > 0 > values["p1"].value:
        raise EvaluationError(
            "The propeller line is not physical: a real propeller has p0 > 0 and p1 < 0",
            "Check the columns of power and shaft speed, and that they are logged on one clock.",
        )
    if "shaft_speed" not in values:
        raise EvaluationError("The steady power is not positive", "Check the wind data and the wind parameter.")
