"""A record by time, at the times of a trial's runs: its clock against the protocol's, and its value on each run."""

import re
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.units import DAY, HOUR
from trialeval.inputs.log.date_parts import BUOY_HEADER
from trialeval.inputs.log.samples import LogSamples
from trialeval.model.record import Windows, interpolated, is_angle, is_bridged
from trialeval.model.trial import Runs
from trialeval.parsing.numbers import CellError
from trialeval.parsing.stamps import read_stamp
from trialeval.prepare.reduction.legs import FEWEST_SAMPLES, USUAL_RUN
from trialeval.prepare.reduction.means import Averager
from trialeval.prepare.reduction.pipeline import LEAST_SPIKE

from .series import Series

_SAYS_UTC = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)(?: ?([-+]\d\d?(?::?\d\d)?))?(?![a-z])")
ZONE_REMEDY = 'State the zone of the protocol\'s clock, as in `trial: {time_zone: "+08:00"}`, or `UTC`.'


class RunWindows(NamedTuple):
    """When each run began and ended. NaN for a run without a time."""

    start: np.ndarray
    end: np.ndarray

    @classmethod
    def of(cls, runs: Runs) -> "RunWindows":
        """A run whose duration is not known counts as ten minutes about its time."""
        duration = np.full(len(runs.time), np.nan) if runs.duration is None else runs.duration
        half = np.where(duration > 0, duration, USUAL_RUN) / 2
        return cls(runs.time - half, runs.time + half)

    @property
    def middle(self) -> np.ndarray:
        return (self.start + self.end) / 2

    def rows_in(self, time: np.ndarray) -> Windows:
        """The samples within each run, among those with these times."""
        return Windows(time.searchsorted(self.start), time.searchsorted(self.end, "right"))


def _zone_in(text: str) -> float | None:
    found = _SAYS_UTC.search(text)
    with suppress(CellError):
        return read_stamp(f"00:00 UTC{found[1] or ''}").zone if found else None
    return None


def stated_zone(samples: LogSamples) -> float | None:
    """The zone that a record's stamps have, or the header above them."""
    header = samples.columns.by_name["time"].text if "time" in samples.columns else ""
    if samples.clock.zone is not None or header == BUOY_HEADER:
        return samples.clock.zone
    return _zone_in(header)


def likely_zone(samples: LogSamples) -> float | None:
    """The zone that a record states, or else one that its format or the lines above its table suggest."""
    zone = stated_zone(samples)
    table = samples.columns.table
    texts = [*(cell for row in table.above for cell in row), table.columns[0].text]
    return _zone_in(" ".join(texts)) if zone is None else zone


def day_shifts(record: Clock, time: np.ndarray, protocol: Clock, middle: float) -> list[float]:
    """What may have to be added to a record's times, in whole days, to get them on the protocol's clock.

    `middle` is that of the runs. With dates on both there is one shift. Else any day of the record may be the trial's.
    """
    if not (record.is_time_of_day and protocol.is_time_of_day):
        return [0.0] if record.is_time_of_day == protocol.is_time_of_day else []
    if record.days and protocol.days:
        shifts = [DAY * (own - other) for own, other in product(record.days, protocol.days)]
        return [min(shifts, key=lambda shift: max(time[0] + shift - middle, middle - time[-1] - shift))]
    first, last = (round((middle - end) / DAY) for end in (time[-1], time[0]))
    central = (middle - (time[0] + time[-1]) / 2) / DAY
    return [DAY * day for day in sorted(range(first, last + 1), key=lambda day: abs(day - central))]


@np.errstate(invalid="ignore", divide="ignore")
def run_means(series: Series, windows: RunWindows, name: str) -> np.ndarray:
    """The mean of the samples within each run, without spikes. NaN where they cover less than half of the run."""
    time, values = series
    means = np.full(len(windows.start), np.nan)
    rows = windows.rows_in(time)
    if not len(time):
        return means
    span = time.take(rows.ends - 1, mode="clip") - time.take(rows.starts, mode="clip") + series.step
    is_covered = (rows.lengths > 0) & (span >= (windows.end - windows.start) / 2)
    if not is_covered.any():
        return means
    averager = Averager(time, Windows(rows.starts[is_covered], rows.ends[is_covered]))
    samples = values[averager.rows]
    if is_angle(name):
        east, north = (averager.plain_means(part(samples)) for part in (np.sin, np.cos))
        means[is_covered] = np.arctan2(east, north) % (2 * np.pi)
    else:
        is_spike = averager.spikes(samples, *LEAST_SPIKE) & averager.spread(averager.lengths >= FEWEST_SAMPLES)
        means[is_covered] = averager.plain_means(np.where(is_spike, np.nan, samples))
    return means


def slow_values(series: Series, windows: RunWindows, name: str) -> np.ndarray:
    """For what changes over hours, such as waves: the mean within each run, or else the value at its time.

    NaN where the record has a gap, or has not begun or has ended.
    """
    time, values = series
    if not len(time):
        return np.full(len(windows.start), np.nan)
    step = series.step if len(time) > 1 else HOUR
    at = np.nan_to_num(windows.middle, nan=time[0] - DAY)
    from_end = np.minimum(np.abs(at - time[0]), np.abs(at - time[-1]))
    is_covered = is_bridged(time, at, max(2.5 * step, 3 * HOUR)) | (
        from_end <= np.clip(step / 2, USUAL_RUN, 1.5 * HOUR)
    )
    at_middle = np.where(is_covered, interpolated(time, values, at, name), np.nan)
    means = run_means(series, windows, name)
    return np.where(np.isfinite(means) & (windows.rows_in(time).lengths > 1), means, at_middle)
