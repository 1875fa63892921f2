"""Steady stretches that are no runs of the trial: a passage, or one that a dead instrument has spoilt."""

import numpy as np

from trialeval.core.units import DEGREE
from trialeval.model.record import Fault, Record, Windows

from .legs import FEWEST_SAMPLES

PASSAGE = "a passage, with no run back"
MOST_OFF_LINE = 20 * DEGREE
LEAST_LEFT = 0.3  # of a run, once an instrument's fault is taken out
_NEIGHBOURS = 3  # runs to either side, among which a run has its return


def shares_covered(record: Record, windows: Windows, faults: list[Fault]) -> np.ndarray:
    covered = np.zeros(len(record.time) + 1, dtype=np.int32)
    for fault in faults:
        covered[1:][slice(*record.rows_of(fault))] = 1
    total = covered.cumsum()
    return (total[windows.ends] - total[windows.starts]) / windows.lengths


def spoilt_runs(record: Record, windows: Windows) -> dict[int, str]:
    reasons: dict[int, str] = {}
    for words in dict.fromkeys(fault.words for fault in record.faults if fault.is_left_out):
        left = 1 - shares_covered(record, windows, [fault for fault in record.faults if fault.words == words])
        spoilt = (left < 1) & ((left < LEAST_LEFT) | (left * windows.lengths < FEWEST_SAMPLES))
        reasons |= dict.fromkeys((np.flatnonzero(spoilt) + 1).tolist(), words)
    return reasons


def passages(heading: np.ndarray, shaft_speed: np.ndarray, duration: np.ndarray) -> dict[int, str]:
    """Stretches with no return that lie off the line of the double runs, or are long and come before or after them."""
    is_paired = np.zeros(len(heading), dtype=bool)
    for gap in range(1, min(_NEIGHBOURS + 1, len(heading))):
        is_back = np.cos(heading[gap:] - heading[:-gap]) < -np.cos(MOST_OFF_LINE)
        is_back &= np.abs(shaft_speed[gap:] / shaft_speed[:-gap] - 1) < 0.08
        is_paired[gap:] |= is_back
        is_paired[:-gap] |= is_back
    if not is_paired.any():
        return {}
    line = np.angle(np.exp(2j * heading[is_paired]).sum()) / 2
    is_off = np.abs(np.sin(heading - line)) > np.sin(MOST_OFF_LINE)
    is_outside = (is_paired.cumsum() == 0) | (is_paired[::-1].cumsum()[::-1] == 0)
    is_long = duration > 2 * np.median(duration[is_paired])
    return dict.fromkeys((np.flatnonzero(~is_paired & (is_off | (is_outside & is_long))) + 1).tolist(), PASSAGE)
