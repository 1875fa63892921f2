"""The one instruction: sail the return run, repeat a run, go on, or stop."""

from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import RANGE_ALLOWANCE, is_covered
from trialeval.analysis.planning.day import TrialDay
from trialeval.analysis.planning.search import FEWEST_SETTINGS, SAME_SETTING, count_settings, highest_power
from trialeval.analysis.rational.result import Result
from trialeval.core.units import kilowatts
from trialeval.model.trial import PlannedRun

from .credible import is_within_engine

LEAST_CHANCE = 0.25  # that three more double runs decide the verdict; with less they are not worth their cost
LEAST_LATE_CHANCE = 0.5  # the same, once a usual trial's double runs have been sailed
USUAL_DOUBLE_RUNS = 5
LEAST_GAIN = 0.1  # where no verdict is asked for: the share by which they should narrow the interval


class Advice(NamedTuple):
    action: str  # `return`, `repeat`, `continue` or `stop`
    reason: str
    next: PlannedRun | None = None
    run: int | None = None  # to be repeated, or returned from


class Prospect(NamedTuple):
    """What more double runs would bring."""

    power: float  # of the best next one
    chance_decided: float | None
    radius: float
    lacks_wanted_radius: bool


def advise(day: TrialDay, so_far: Result | None, prospect: Prospect) -> Advice:
    runs = day.trial.runs
    waiting = day.waiting
    if waiting and not waiting.fault:
        row = waiting.row
        back = day.setting_of(row)._replace(heading=(runs.heading[row] + np.pi) % (2 * np.pi))
        return Advice("return", f"run {day.trial.run_names[row]} has no return yet", back, int(runs.number[row]))
    # One that lies on the way back comes first, since it needs no extra turn.
    repeats = sorted(
        day.to_repeat,
        key=lambda one: day.last is not None and day.trial.direction[one[0].row] == day.trial.direction[day.last],
    )
    for slot, like in repeats[:1]:
        turn = np.pi if day.trial.direction[slot.row] != day.trial.direction[like] else 0.0
        again = day.setting_of(like)._replace(heading=(runs.heading[like] + turn) % (2 * np.pi))
        return Advice("repeat", slot.fault or "", again, int(runs.number[slot.row]))
    if lack := _lack_of_settings(day, so_far):
        return Advice("continue", lack, _next_double_run(day, prospect.power))
    assert so_far is not None
    is_done, reason = _is_done(so_far, prospect, day)
    return Advice("stop", reason) if is_done else Advice("continue", reason, _next_double_run(day, prospect.power))


def _lack_of_settings(day: TrialDay, so_far: Result | None) -> str | None:
    powers = day.settings
    count = count_settings(powers)
    wanted = day.trial.reference_power
    if count < FEWEST_SETTINGS:
        verb = "is" if count < 2 else "are"
        return f"{FEWEST_SETTINGS} power settings are needed, and {count or 'none'} {verb} complete"
    highest = highest_power(day.trial)
    if not is_covered(min(wanted, highest), powers[0], powers[-1]):
        return f"no setting is {'above' if wanted > powers[-1] else 'below'} {kilowatts(wanted)} yet"
    if so_far is None or (speed := so_far.solution.reference_speed) is None:
        return "the runs so far give no answer"
    if speed.value > so_far.solution.curve.speed_range[1] * (1 + RANGE_ALLOWANCE) and powers[-1] < highest / (
        1 + SAME_SETTING
    ):
        return "no run has been as fast as the answer yet"
    return None


def _is_done(so_far: Result, prospect: Prospect, day: TrialDay) -> tuple[bool, str]:
    verdict = so_far.answer.verdict if day.encloses_power else None
    double_runs = len(day.settings)
    if prospect.lacks_wanted_radius:
        return False, "the interval is wider than you asked for"
    if verdict in ("met", "not-met"):
        return True, f"the verdict is decided: the contract is {verdict.replace('-', ' ')}"
    if verdict and prospect.chance_decided is not None:
        chance = f"three more double runs would decide it with a chance of {100 * prospect.chance_decided:.0f} %"
        if prospect.chance_decided < (LEAST_CHANCE if double_runs < USUAL_DOUBLE_RUNS else LEAST_LATE_CHANCE):
            return True, f"more runs are unlikely to decide the verdict: {chance}"
        return False, f"the verdict is undecided, and {chance}"
    speed = so_far.answer.reported.reference_speed
    gain = 1 - prospect.radius / speed.radius if speed else 0.0
    return not gain >= LEAST_GAIN, f"three more double runs would narrow the interval by {100 * max(gain, 0):.0f} %"


def _next_double_run(day: TrialDay, power: float) -> PlannedRun:
    """The schedule's next row, as far as it goes; else the best power."""
    trial = day.trial
    planned = trial.schedule[0] if trial.schedule else PlannedRun()
    heading = planned.heading
    if heading is None and day.last is not None:
        heading = (trial.runs.heading[day.last] + np.pi) % (2 * np.pi)
    elif heading is None and trial.conditions.has_course:
        heading = trial.conditions.reference_course % (2 * np.pi)
    if planned.shaft_speed:
        by_shaft_speed = day.power_for(planned.shaft_speed)
        if by_shaft_speed is None or is_within_engine(trial, by_shaft_speed):
            stated = planned.shaft_power
            is_credible = stated and is_within_engine(trial, stated)
            return PlannedRun(heading, planned.shaft_speed, stated if is_credible else by_shaft_speed)
    if planned.shaft_power and is_within_engine(trial, planned.shaft_power):
        power = planned.shaft_power
    return PlannedRun(heading, day.shaft_speed_for(power), power)


def scheduled_powers(day: TrialDay) -> list[float]:
    """One for each double run that the rows ahead hold, after the return that is due."""
    rows = day.trial.schedule[1 if day.waiting else 0 :: 2]
    powers = [row.shaft_power or (row.shaft_speed and day.power_for(row.shaft_speed)) for row in rows]
    return [power for power in powers if power and is_within_engine(day.trial, power)]
