"""Takes a curve through the corrections for the conditions that a contract names."""

from functools import cached_property
from typing import Any

import numpy as np

from trialeval.core.uncertain import Uncertain
from trialeval.model.conditions import CONDITIONS
from trialeval.model.conditions.condition import CurveChange, PowerAt, Target
from trialeval.model.hull import KnownHull, completed_hull, with_derived_values
from trialeval.model.trial import Trial

from .curves import Curve

ROUGH_HULL = 2.0  # the errors for depth and water are so much larger where a main dimension had to be estimated
MAIN_DIMENSIONS = ("length", "beam", "draught")


class ChangedCurve(Curve):
    """A curve after one correction, with that correction's error."""

    def __init__(self, before: Curve, change: CurveChange) -> None:
        self.before = before
        self.change = change
        self.speed_range = before.speed_range

    def power(self, speed: Any) -> Uncertain:
        before = self.before.power(speed)
        ratio = self.power_value(speed) / before.value
        if not before.errors:  # the correction's error alone must not pass for the whole interval
            return before * ratio
        change = self.change
        after = before * (Uncertain.stated(0.0, change.error, change.name) * (ratio - 1) + ratio)
        if change.doubt:
            return after + Uncertain.stated(0.0, 1.0, (change.name, "doubt")) * change.doubt(speed)
        return after

    @np.errstate(all="ignore")  # a search may pass the critical speed of shallow water
    def power_value(self, speed: Any) -> Any:
        return self.change.power(self.before.power_value, speed)


class Corrector:
    """The corrections of one trial. `speeds` are those through water of the runs in use."""

    def __init__(self, trial: Trial, curve: Curve, speeds: np.ndarray) -> None:
        self.trial = trial
        self.power_on_trial: PowerAt = curve.power_value
        self.speeds = speeds
        self.given = with_derived_values(trial)

    @cached_property
    def known(self) -> KnownHull:
        return completed_hull(self.trial)

    def error_on_this_hull(self, share: float) -> float:
        """A correction's error is larger where a main dimension had to be estimated."""
        return share * ROUGH_HULL if self.known.estimates.keys() & MAIN_DIMENSIONS else share

    def changes(self, target: Target) -> list[CurveChange]:
        """Those at the trial's draught, as far as the trial has the records for them."""
        found = [condition.correct(self, target) for condition in CONDITIONS if condition.is_in(target)]
        return [change for change in found if change]

    def changes_at(self, draught: float | None, target: Target) -> list[CurveChange]:
        """Those that follow the conversion to the contract draught."""
        found = [one.correct_at_draught(self, target, draught) for one in CONDITIONS if one.is_in(target)]
        return [change for change in found if change]
