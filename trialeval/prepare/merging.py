"""From the tables of several instruments and hours to one set of columns at common times."""

import os
from collections.abc import Collection
from itertools import product

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing
from trialeval.core.units import DAY, HOUR
from trialeval.inputs.log.samples import LogSamples
from trialeval.model.record import GAP, interpolated, is_angle, is_bridged
from trialeval.prepare.clocks import OFFSET_REMEDY
from trialeval.prepare.on_change import even_times

from .series import Series


def parts_on_one_clock(parts: list[LogSamples]) -> tuple[list[LogSamples], Clock]:
    """A table without dates is put on the day on which it lies nearest to the others."""
    first = min(parts, key=lambda part: (len(part.clock.days) != 1, part.clock.days or (np.inf,), part.time[0]))
    if odd := [part for part in parts if part.clock.is_time_of_day != first.clock.is_time_of_day]:
        cause = "the files' times cannot be matched: some are times of day, and some count from a start of their own"
        raise InputError.at(
            Place(odd[0].file), cause, "Give all of them stamps, or all of them seconds from one start."
        )
    zone = next((part.clock.zone for part in (first, *parts) if part.clock.zone is not None), None)
    clock = first.clock._replace(zone=zone)
    placed = list[LogSamples]()
    waiting = sorted(parts, key=lambda part: (part is not first, not part.clock.days, part.time[0]))
    for part in waiting:
        shift = 0.0 if zone is None or part.clock.zone is None else zone - part.clock.zone
        if part.clock.days and clock.days:
            shift += DAY * min((own - other for own, other in product(part.clock.days, clock.days)), key=abs)
        elif clock.is_time_of_day and placed:
            start, end = min(one.time[0] for one in placed), max(one.time[-1] for one in placed)
            shift += DAY * round(((start + end) - (part.time[0] + part.time[-1]) - 2 * shift) / 2 / DAY)
        placed.append(part._replace(time=part.time + shift) if shift else part)
    if (days := min(part.time[0] for part in placed) // DAY) < 0 and clock.is_time_of_day:
        placed = [part._replace(time=part.time - days * DAY) for part in placed]
        clock = clock._replace(days=tuple(day + int(days) for day in clock.days))
    return placed, clock


def common_times(
    series: dict[str, Series], files: list[LogSamples], clock: Clock, on_change: Collection[str]
) -> np.ndarray:
    """Those of the fastest of the ship's motion channels, which must all have been logged at some one time."""
    motion = {name: one for name, one in series.items() if name.startswith(("shaft", "speed_over_ground"))}
    if max(one.time[0] for one in motion.values()) >= min(one.time[-1] for one in motion.values()):
        spans = {os.path.basename(p.file): f"from {clock.stamp(p.time[0])} to {clock.stamp(p.time[-1])}" for p in files}
        cause = f"the files have no time in common: {listing([f'{name} {span}' for name, span in spans.items()][:6])}"
        hours = round((files[0].time[0] - files[-1].time[0]) / HOUR)
        if abs(hours) == 12:
            cause += ". One may be on a 12-hour clock"
        raise InputError.at(Place(files[-1].file), cause, OFFSET_REMEDY.format(list(spans)[-1], f"{hours or -8}h"))
    if not (regular := [one for name, one in motion.items() if name not in on_change]):
        return even_times(motion.values())
    return min(regular, key=lambda one: (round(np.log2(one.step) * 4), -len(one.time))).time


def at_times(series: Series, time: np.ndarray, name: str) -> np.ndarray:
    """A channel of the same rate is interpolated, and a faster one averaged. A slower one keeps its own samples."""
    if series.time is time or np.array_equal(series.time, time):
        return series.values
    step = Series(time, time).step
    if 0.67 < series.step / step < 1.5:
        return np.where(is_bridged(series.time, time, GAP * step / 2), interpolated(*series, time, name), np.nan)
    nearest = ((time[1:] + time[:-1]) / 2).searchsorted(series.time)
    is_near = np.abs(time[nearest] - series.time) <= step
    rows = nearest[is_near]
    values = series.values[is_near]
    count = np.bincount(rows, minlength=len(time))
    if is_angle(name):
        east, north = (np.bincount(rows, part(values), len(time)) for part in (np.sin, np.cos))
        return np.where(count, np.arctan2(east, north) % (2 * np.pi), np.nan)
    return np.where(count, np.bincount(rows, values, len(time)) / np.maximum(count, 1), np.nan)
