"""The run at the end of a log that is still being written."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.limits import SHORTEST_RUN
from trialeval.core.units import DEGREE
from trialeval.model.trial import Exclusion, Trial

_END_OF_LOG = 120  # s
_USUAL_SHARE = 0.8  # of the other runs' duration, from which this one is long enough


class UnderWay(NamedTuple):
    state: str  # `settled`, `settling` or `manoeuvring`
    duration: float | None  # in that state, unless she is manoeuvring
    heading: float
    shaft_speed: float
    speed: float
    run: int | None  # its number, once it has settled
    is_finished: bool  # it has lasted long enough to count


def run_under_way(trial: Trial) -> UnderWay | None:
    if (log := trial.log) is None:
        return None
    record = log.record
    recent = slice(int(record.time.searchsorted(record.time[-1] - max(30, 3 * record.step))), None)
    heading = float(np.angle(np.nansum(np.exp(1j * record.channels["heading"][recent]))) % (2 * np.pi))
    now = [
        float(np.median(own[np.isfinite(own)].tolist() or np.nan))
        for own in (record.channels[name][recent] for name in ("shaft_speed", "speed_over_ground"))
    ]
    for state, (starts, ends) in (("settled", log.windows), ("settling", log.unsettled)):
        if len(starts) and record.time[-1] - record.time[ends[-1] - 1] < _END_OF_LOG:
            held = np.angle(np.nansum(np.exp(1j * record.channels["heading"][starts[-1] : ends[-1]])))
            if np.cos(held - heading) > np.cos(10 * DEGREE):
                duration = float(record.time[-1] - record.time[starts[-1]])
                others = [] if trial.runs.duration is None else trial.runs.duration[:-1].tolist()
                enough = min(60 * SHORTEST_RUN, _USUAL_SHARE * np.median(others or np.inf))
                is_settled = state == "settled"
                return UnderWay(
                    state,
                    duration,
                    heading,
                    now[0],
                    now[1],
                    len(starts) if is_settled else None,
                    is_settled and duration >= enough,
                )
    return UnderWay("manoeuvring", None, heading, now[0], now[1], None, False)


def without_unfinished_run(trial: Trial, under_way: UnderWay | None) -> Trial:
    """A log may end within a run, or within an approach that only looks steady."""
    if under_way is None or under_way.run is None or under_way.is_finished:
        return trial
    notes = tuple(one for one in trial.notes if one.runs != (under_way.run,))
    exclusion = Exclusion((under_way.run,), "the log ends within it", is_set_aside=True)
    return replace(trial, notes=notes, exclusions=(*trial.exclusions, exclusion))
