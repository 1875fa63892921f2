"""How the day stands: which double runs are whole, which run waits for its return, and which should be sailed again."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from trialeval.analysis.contract.answer import engine_shaft_speed
from trialeval.analysis.contract.curves import is_covered
from trialeval.core.findings import Finding
from trialeval.model.particulars import Particulars
from trialeval.model.trial import PlannedRun, Trial

from .credible import SAME_PROPELLER, credible_runs, is_within_engine, rating

SPOILT = {
    "outlier": "it does not fit the others",
    "drift": "it was not steady",
    "unsteady": "it was not steady",
    "few-samples": "too little of it was logged",
    "sensor-fault": "an instrument failed",
    "shafts-differ": "the two shafts disagree",
    "not-reciprocal": "it was off the course",
}
SAME_SHAFT_SPEED = 0.015
SAME_POWER = 0.04
SHAFT_SPEED_EXPONENT = 3.2  # of the shaft speed in the power, along the curve


@dataclass
class Slot:
    """One run of a double run. A run that was sailed again has taken the place of the first."""

    row: int
    fault: str | None
    was_repeated: bool = False


class TrialDay:
    def __init__(self, trial: Trial, findings: Iterable[Finding]) -> None:
        self.trial = trial
        self.double_runs: list[list[Slot]] = []  # one with a single slot has had no return
        self.last: int | None = None  # the row of the latest run
        self.credible = credible_runs(trial)
        self.faults = faults = _faults(trial, findings)
        runs = trial.runs
        is_known = np.isfinite(runs.time + runs.heading)
        for row in sorted(np.flatnonzero(is_known).tolist(), key=runs.time.__getitem__):
            if trial.used[row] or row in faults:
                self._add(Slot(row, faults.get(row)))
                self.last = row

    def _add(self, slot: Slot) -> None:
        direction = self.trial.direction
        if self.waiting and direction[self.waiting.row] != direction[slot.row]:
            self.double_runs[-1].append(slot)
            return
        for pair in reversed(self.double_runs):
            for place, old in enumerate(pair):
                is_open = old.fault and not old.was_repeated and direction[old.row] == direction[slot.row]
                if is_open and any(self._is_same_setting(one.row, slot.row) for one in pair):
                    pair[place] = Slot(slot.row, slot.fault, was_repeated=True)
                    return
        self.double_runs.append([slot])

    def _is_same_setting(self, first: int, second: int) -> bool:
        """A misprint spoils only one of the two quantities. At a controllable pitch, only the power tells."""
        runs = self.trial.runs
        turning, power = (abs(values[first] / values[second] - 1) for values in (runs.shaft_speed, runs.shaft_power))
        return bool(power < SAME_POWER or (turning < SAME_SHAFT_SPEED and not self.trial.ship.has_controllable_pitch))

    @property
    def waiting(self) -> Slot | None:
        """The latest run, if it has had no return."""
        pair = self.double_runs[-1] if self.double_runs else []
        return pair[0] if len(pair) == 1 and pair[0].row == self.last else None

    @property
    def to_repeat(self) -> list[tuple[Slot, int]]:
        """Each with the row whose setting it had. No run is asked for a third time."""
        found = []
        for pair in self.double_runs:
            sound = next((slot.row for slot in pair if not slot.fault), None)
            is_given_up = not self.trial.used[[slot.row for slot in pair]].any() and pair[0] is not self.waiting
            if not is_given_up and (len(pair) == 2 or pair[0] is self.waiting):
                found += [
                    (one, one.row if sound is None else sound) for one in pair if one.fault and not one.was_repeated
                ]
        return found

    @property
    def settings(self) -> np.ndarray:
        """The power of each whole double run, from the lowest."""
        pairs = [pair for pair in self.double_runs if len(pair) == 2 and self.trial.used[[s.row for s in pair]].all()]
        rows = [[slot.row for slot in pair if not slot.fault] or [pair[0].row] for pair in pairs]
        return np.sort([np.mean([self.setting_of(row).shaft_power or 0 for row in own]) for own in rows])

    @property
    def _sound_rows(self) -> list[int]:
        return [slot.row for pair in self.double_runs for slot in pair if not slot.fault and self.credible[slot.row]]

    def setting_of(self, row: int) -> PlannedRun:
        """The shaft speed and the power at which a run was sailed. Where they disagree, the other runs mend one."""
        runs = self.trial.runs
        turning, power = float(runs.shaft_speed[row]), float(runs.shaft_power[row])
        if row in self._sound_rows:
            return PlannedRun(None, turning, power)
        # A run has three witnesses of its power, and one slip spoils only one of them.
        by_shaft_speed = self.power_for(turning)
        by_speed = self._power_by_speed(row)
        possible = [one for one in (power, by_shaft_speed) if one and is_within_engine(self.trial, one)]
        likely = min(possible, key=lambda one: abs(math.log(one / by_speed)), default=self.trial.reference_power)
        if by_shaft_speed and abs(math.log(likely / by_shaft_speed)) < math.log(SAME_PROPELLER):
            return PlannedRun(None, turning, likely)
        likely = min(likely, rating(self.trial))
        usual = turning if likely == power and not self._sound_rows else None  # nothing can check it
        return PlannedRun(None, self.shaft_speed_for(likely) or usual, likely)

    def _power_by_speed(self, row: int) -> float:
        speeds, sound = self.trial.runs.speed_over_ground, self._sound_rows
        if not (sound and speeds[row] > 0):
            return self.trial.reference_power
        return float(np.median(self.trial.runs.shaft_power[sound] * (speeds[row] / speeds[sound]) ** 3))

    def shaft_speed_for(self, power: float) -> float | None:
        """In today's weather, by the runs so far. Before them, by the model test or else the engine's curve."""
        runs = self.trial.runs
        rows = self._sound_rows
        if not rows:
            test = (self.trial.particulars or Particulars()).tests.get("trial")
            tested = test.shaft_speed_for(power) if test else None
            return tested or engine_shaft_speed(self.trial, power) or self.trial.contract.shaft_speed
        if self.trial.ship.has_controllable_pitch:
            return float(runs.shaft_speed[rows[-1]])
        return float(np.median(runs.shaft_speed[rows] * (power / runs.shaft_power[rows]) ** (1 / SHAFT_SPEED_EXPONENT)))

    def power_for(self, shaft_speed: float) -> float | None:
        power = self.trial.reference_power
        usual = None if self.trial.ship.has_controllable_pitch else self.shaft_speed_for(power)
        return usual and power * (shaft_speed / usual) ** SHAFT_SPEED_EXPONENT

    @property
    def encloses_power(self) -> bool:
        """Whether the complete settings lie on both sides of the contract power, or at it. A verdict needs that."""
        powers = self.settings
        return bool(len(powers) and is_covered(self.trial.reference_power, powers[0], powers[-1]))


def _faults(trial: Trial, findings: Iterable[Finding]) -> dict[int, str]:
    """By row. A finding on most of the runs is about the instruments, and sailing again would not mend it."""
    by_run = {
        run: f"it is excluded: {one.reason}" for one in trial.exclusions if not one.is_set_aside for run in one.runs
    }
    for finding in findings:
        is_general = len(finding.runs) > max(2, len(trial.used) / 2)
        if finding.code in SPOILT and (finding.severity == "warning" or finding.code == "outlier") and not is_general:
            by_run |= dict.fromkeys(finding.runs, SPOILT[finding.code])
    return {row: by_run[run] for row, run in enumerate(trial.runs.number.tolist()) if run in by_run}
