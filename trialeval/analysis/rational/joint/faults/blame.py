"""From the weighed faults to what is said of them: each run's chance of being faulty, and the findings."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from trialeval.analysis.rational.result import Suggestion
from trialeval.analysis.rational.slips import digit_slips
from trialeval.analysis.rational.solution import RunChances, Solution
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.findings import LEAST_EFFECT, Finding, listing, note, warning
from trialeval.core.units import knots
from trialeval.model.quantities import MOTION

from .causes import RESISTANCE, VENTILATION, RunFault
from .weighing import Weighing

LIKELY = 0.6  # the chance of any fault, from which one is named
LEAST_RIVAL = 0.15
# Steps in the current are rarer than slips. From this chance, one fits about as well, and no run is blamed.
LEAST_STEP = 0.05
LEAST_CAUSE = 0.15  # of a run's chance; a less likely cause is not mentioned
FAULT_WORDS = {
    "shaft_power": "power",
    "speed_over_ground": "speed",
    "shaft_speed": "shaft speed",
    RESISTANCE: "resistance",
    "pair_power": "power of both runs",
    "pair_resistance": "resistance on both runs",
    "speeds_exchanged": "order of the speeds",
    "hour_early": "time",
    "hour_late": "time",
    "other_course": "heading",
    VENTILATION: "ventilation",
}
_SLIPS = {
    "speeds_exchanged": "their speeds over ground are exchanged",
    "hour_early": "its time is an hour too early",
    "hour_late": "its time is an hour too late",
    "other_course": "it was sailed on the other course",
}


def causes_by_run(weighing: Weighing) -> list[Counter[str]]:
    """For each run, the chance of each cause. Where a set has two faults on one run, the first counts."""
    causes: list[Any] = [Counter() for _ in weighing.as_measured.laws.trial.used]
    for chance, faults in weighing.chances:
        for row, cause in {row: fault.cause for fault in faults[::-1] for row in fault.blamed_rows}.items():
            causes[row][cause] += chance
    return causes


def run_chances(weighing: Weighing) -> RunChances:
    causes = causes_by_run(weighing)
    chances = np.where(weighing.as_measured.laws.trial.used, [own.total() for own in causes], np.nan)
    words = [FAULT_WORDS[own.most_common(1)[0][0]] if own.total() > LEAST_RIVAL else None for own in causes]
    return RunChances(np.minimum(chances, 1), words)


class Blame:
    """The faults that are likely enough to be named."""

    def __init__(self, weighing: Weighing, is_weighed: bool) -> None:
        self.is_weighed = is_weighed  # else the answer keeps the runs as measured
        self.trial = weighing.as_measured.laws.trial
        self.causes = causes_by_run(weighing)
        self.chances = weighing.chances
        faulty = [(chance, faults) for chance, faults in weighing.chances if any(f.cause != "helm" for f in faults)]
        is_likely = sum(chance for chance, _ in faulty) > LIKELY
        likeliest = max(faulty, key=lambda one: one[0])[1] if is_likely else ()
        self.faults = [fault for fault in likeliest if fault.cause != "helm"]
        steps = [(chance, one) for chance, faults in self.chances for one in faults if one.cause == "current_step"]
        self.step = max(steps, key=lambda step: step[0])[1] if steps else None
        self.in_doubt: list[RunFault] = []  # the faults that a step in the current would explain as well
        if self._chance_of("current_step") > LEAST_STEP and all(one.cause != "current_step" for one in self.faults):
            self.in_doubt = [fault for fault in self.faults if fault.blamed_rows]
        # Leaving out the runs that drew air would leave one course only, so they are no suspects to be dropped.
        blamed = [one for one in self.faults if not self._is_in_doubt(one) and one.cause != VENTILATION]
        self.rows = sorted({row for fault in blamed for row in fault.blamed_rows})
        self._sizes = {}
        if weighing.leading.posterior:
            mean, covariance = weighing.leading.posterior.moments
            self._sizes = dict(zip(weighing.leading.laws.index, zip(mean, DEVIATIONS * np.sqrt(covariance.diagonal()))))

    @property
    def suspects(self) -> list[int]:
        return [int(self.trial.runs.number[row]) for row in self.rows if self.causes[row].total() > 0.5]

    def suggestions(self) -> Iterator[Suggestion]:
        for fault in self.faults:
            if fault.cause in MOTION and fault.name in self._sizes:
                (row,) = fault.rows
                error, radius = self._sizes[fault.name]
                measured = float(getattr(self.trial.runs, fault.cause)[row])
                ratio = math.exp(-error)
                slips = tuple(digit_slips(self.trial, fault.cause, row, ratio, ratio * radius))
                run = int(self.trial.runs.number[row])
                yield Suggestion(run, fault.cause, measured, measured * ratio, measured * ratio * radius, slips)

    def findings(self, weighed: Solution, as_measured: Solution | None) -> Iterator[Finding]:
        """The two solutions are that with the faults weighed, and that with all runs as measured."""
        if not self.faults:
            return
        own, other = weighed.reference_speed, as_measured.reference_speed if as_measured else None
        moves = own is None or other is None or abs(own.value - other.value) > LEAST_EFFECT
        make = warning if moves else note
        if self.is_weighed:
            effect = f"The answer allows for that. With all runs as measured, {_outcome(as_measured)}."
        else:
            effect = f"The answer does not allow for that. If it did, {_outcome(weighed)}."
        for fault in self.faults:
            if fault.cause == VENTILATION:  # it has a warning of its own
                continue
            chance = self._chance_of(fault.cause)
            size = self._sizes.get(fault.name, (None,))[0]
            if self.step and self._is_in_doubt(fault):
                named = self.trial.name_runs(map(self._number, fault.rows))
                message = (
                    f"Either the current changed suddenly before run {self.trial.run_names[self.step.rows[0]]}, "
                    f"or on {named} {_in_words(fault, size)}. The runs cannot tell which."
                )
                remedy = "Check the ship's record of the current, and the speeds and times in the protocol."
                figure = (100 * self._chance_of("current_step"), 100 * LEAST_STEP, "%")
                yield make("current-step", f"{message} {effect}", remedy, figure=figure)
            elif fault.cause == "current_step":
                amount = f" by about {knots(abs(size))}" if size else ""
                message = (
                    f"The current probably changed suddenly{amount} before run {self.trial.run_names[fault.rows[0]]}."
                )
                remedy = "None is needed. Compare it with the ship's record of the current."
                yield make("current-step", f"{message} {effect}", remedy, figure=(100 * chance, 100 * LIKELY, "%"))
            elif fault.cause == "torque_drift":
                amount = f" by about {100 * size:+.1f} % of the top torque" if size else ""
                message = f"The power drifts{amount} over the trial, as it does when the torque meter's zero moves."
                remedy = "Give the zero as read before and after the trial, under instruments.torque_zero."
                yield make("torque-drift", f"{message} {effect}", remedy, figure=(100 * chance, 100 * LIKELY, "%"))
            else:
                message, runs, chance = self._of_runs(fault, size)
                remedy = "Check the records. Then correct the value under `corrections`, or exclude the run."
                yield make(
                    "outlier", f"{message} {effect}", remedy, runs=runs, figure=(100 * chance, 100 * LIKELY, "%")
                )

    def _number(self, row: int) -> int:
        return int(self.trial.runs.number[row])

    def _chance_of(self, cause: str) -> float:
        return sum(chance for chance, faults in self.chances if any(one.cause == cause for one in faults))

    def _is_in_doubt(self, fault: RunFault) -> bool:
        return any(fault is one for one in self.in_doubt)

    def _of_runs(self, fault: RunFault, size: float | None) -> tuple[str, list[int], float]:
        causes = self.causes[fault.rows[0]]
        chance = min(causes.total(), 1.0)
        runs = [self._number(row) for row in fault.rows]
        message = f"{self.trial.name_runs(runs, 'Run')} {'do' if len(runs) > 1 else 'does'} not fit the others "
        message += f"(chance of a fault {100 * min(chance, 0.99):.0f} %): probably {_in_words(fault, size)}."
        others = {FAULT_WORDS[cause] for cause, own in causes.items() if own > LEAST_CAUSE * chance}
        others.discard(FAULT_WORDS[fault.cause])
        if others:
            message += f" The fault may also be in the {listing(sorted(others), 'or')}."
        rivals = []
        if chance < 1 - LEAST_RIVAL:
            likely = [row for row, own in enumerate(self.causes) if own.total() > LEAST_RIVAL]
            rivals = [self._number(row) for row in likely if row not in self.rows]
        if rivals:
            message += f" It may as well be in {self.trial.name_runs(rivals)}."
        return message, runs + rivals, chance


def _outcome(solution: Solution | None) -> str:
    speed = solution.answer.deciding.reference_speed if solution else None
    if not (solution and speed):
        return "there is no answer"
    return f"the speed at {solution.answer.where} would be {knots(speed.value)}"


def _in_words(fault: RunFault, size: float | None) -> str:
    if fault.cause in _SLIPS:
        return _SLIPS[fault.cause]
    if size is None:
        return f"the {FAULT_WORDS[fault.cause]} is off"
    amount = f"{abs(math.expm1(size)) * 100:.{0 if abs(size) > 0.1 else 1}f} %"
    if fault.column == RESISTANCE:
        reasons = "shallow water, a wrong wind" if len(fault.rows) > 1 else "helm, a short approach, a wrong wind"
        return f"the ship met {amount} {'more' if size > 0 else 'less'} resistance ({reasons})"
    return f"the {FAULT_WORDS[fault.cause]} is {amount} too {'high' if size > 0 else 'low'}"
