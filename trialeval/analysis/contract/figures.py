"""The contract's figures, read from one curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from trialeval.analysis.contract.curves import MOST_POWER, Curve
from trialeval.core.uncertain import Uncertain
from trialeval.model.contract import Contract
from trialeval.model.trial import Trial

ShaftSpeedLaw = Callable[[Uncertain, Uncertain], Uncertain]  # from the power and the speed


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
        has_sea_margin = self.agreed.clause and self.agreed.clause.sea_margin  # the two are then at different powers
        return self.shaft_speed - agreed if self.shaft_speed and agreed and not has_sea_margin else None
