"""The one place where a curve is judged against the contract. Every fit and every command comes here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import MOST_POWER, Curve
from trialeval.analysis.contract.draught import Conversion, convert
from trialeval.core.uncertain import Uncertain
from trialeval.model.trial import Contract, Trial

ShaftSpeedLaw = Callable[[Uncertain, Uncertain], Uncertain]  # from the power and the speed


class Fitted(NamedTuple):
    """What a method has found at the trial's own conditions."""

    curve: Curve
    speeds: np.ndarray  # through water, of the points that the curve was fitted to
    shaft_speed: ShaftSpeedLaw | None = None
    point_factors: Any = 1.0  # each point's power over the curve's, for a method that converts its points


@dataclass(frozen=True, eq=False)
class Figures:
    """The contract's figures, read from one curve. A figure is None where the curve does not reach it."""

    trial: Trial
    curve: Curve | None
    shaft_speed_law: ShaftSpeedLaw | None = None

    @property
    def agreed(self) -> Contract:
        return self.trial.contract

    @cached_property
    def reference_speed(self) -> Uncertain | None:
        """The speed at the contract power, or near the runs' mean power where there is no contract."""
        return self.curve.speed(self.trial.reference_power) if self.curve else None

    @property
    def speed(self) -> Uncertain | None:
        """The speed at the contract power."""
        return self.reference_speed if self.agreed.power else None

    @cached_property
    def shaft_speed(self) -> Uncertain | None:
        """The shaft speed at the contract power."""
        if self.speed is None or self.shaft_speed_law is None:
            return None
        return self.shaft_speed_law(Uncertain(self.agreed.power), self.speed)

    @cached_property
    def power(self) -> Uncertain | None:
        """The power at the contract speed."""
        speed = self.agreed.speed
        if self.curve and speed and 0 < self.curve.power_value(speed) < MOST_POWER:
            return self.curve.power(speed)
        return None

    @cached_property
    def margin(self) -> Uncertain | None:
        """Positive where she is faster than the contract asks."""
        return self.speed - self.agreed.speed if self.speed and self.agreed.speed else None

    @property
    def shaft_speed_margin(self) -> Uncertain | None:
        """Positive where the propeller runs light."""
        agreed = self.agreed.shaft_speed
        return self.shaft_speed - agreed if self.shaft_speed and agreed else None


class Answer(NamedTuple):
    at_trial: Figures
    conversion: Conversion | None  # to the contract draught, where the file has model tests
    deciding: Figures
    verdict: str | None  # None unless the contract names both a power and a speed


def verdict_on(figures: Figures) -> str | None:
    """`met` or `not-met` only where the whole 95 % interval lies on one side of the contract speed."""
    if not (figures.agreed.power and figures.agreed.speed):
        return None
    margin = figures.margin
    is_clear = margin is not None and abs(margin.value) > margin.radius  # false without a radius
    if margin is None or not is_clear or any(finding.withholds_verdict for finding in figures.trial.notes):
        return "undecided"
    return "met" if margin.value > 0 else "not-met"


def judge(fitted: Fitted, at_trial: Figures) -> Answer:
    """The figures at the contract draught decide if there are model tests, and else those at the trial's."""
    trial = at_trial.trial
    given = trial.particulars
    conversion = None
    deciding = at_trial
    if given and given.trial_draught_test and given.contract_draught_test:
        powers = fitted.curve.power(fitted.speeds) * fitted.point_factors
        conversion = convert(fitted.speeds, powers, given.trial_draught_test, given.contract_draught_test)
        deciding = Figures(trial, conversion.curve)
    return Answer(at_trial, conversion, deciding, verdict_on(deciding))
