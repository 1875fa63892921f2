"""From the tables of several instruments and hours to one set of columns at common times."""

import os
from itertools import product
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing, warning
from trialeval.core.units import DAY
from trialeval.inputs.log.samples import LogSamples
from trialeval.model.record import GAP, interpolated, is_angle, is_bridged
from trialeval.parsing.reader import Reader

OFFSET_REMEDY = "Give the offset of its clock: under `log`, `{{file: {0}, offset: {1}}}`; or --offset {0}={1}."


class Series(NamedTuple):
    """One column with its own times, and without its missing values."""

    time: np.ndarray
    values: np.ndarray

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.time))) if len(self.time) > 1 else np.inf


def series_of(part: LogSamples, name: str) -> Series:
    known = np.isfinite(part.values[name])
    return Series(part.time, part.values[name]) if known.all() else Series(part.time[known], part.values[name][known])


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


def joined(parts: list[LogSamples], name: str, reader: Reader) -> Series:
    """Where two files have a column at the same times, the shaft's meter has the say on the shaft, and not else."""

    def rank(part: LogSamples) -> tuple[bool, bool, int]:
        has_power = any(one.startswith(("shaft_power", "shaft_torque")) for one in part.values)
        is_vague = name in part.columns and part.columns.header(name).is_vague
        return is_vague and name == "heading", has_power != name.startswith("shaft"), -len(part.time)

    kept: list[tuple[LogSamples, Series]] = []
    holders = sorted((part for part in parts if name in part.values), key=rank)
    for part in holders:
        series = series_of(part, name)
        for other, before in kept:
            if len(before.time) and (
                is_new := (series.time < before.time[0]) | (series.time > before.time[-1])
            ).sum() < len(is_new):
                _report_overlap(part, other, name, series.time[~is_new], reader)
                series = Series(series.time[is_new], series.values[is_new])
        kept.append((part, series))
    if len(kept) == 1:
        return kept[0][1]
    time, values = (np.concatenate(columns) for columns in zip(*(series for _, series in kept)))
    order = time.argsort(kind="stable")
    return Series(time[order], values[order])


def _report_overlap(part: LogSamples, other: LogSamples, name: str, times: np.ndarray, reader: Reader) -> None:
    own = os.path.basename(part.file)
    taken = os.path.basename(other.file)
    if own == taken or len(times) < 10:
        return
    if part.values.keys() != other.values.keys():
        message = f"{own} and {taken} both have {name}. Where they overlap, that of {taken} was taken."
        reader.note("reading", message, "To take the other, ignore this one under that file's `columns`.")
        return
    shared = series_of(other, name)
    if not np.allclose(np.interp(times, *shared), np.interp(times, *series_of(part, name))):
        message = f"{own} and {taken} have the same columns at the same times, with other values. {taken} was taken."
        found = warning("clocks-differ", message, OFFSET_REMEDY.format(own, "1h"))
        reader.notes += [found] if found not in reader.notes else []


def common_times(series: dict[str, Series], files: list[LogSamples], clock: Clock) -> np.ndarray:
    """Those of the fastest of the ship's motion channels, which must all have been logged at some one time."""
    motion = {name: one for name, one in series.items() if name.startswith(("shaft", "speed"))}
    if max(one.time[0] for one in motion.values()) >= min(one.time[-1] for one in motion.values()):
        spans = {os.path.basename(p.file): f"from {clock.stamp(p.time[0])} to {clock.stamp(p.time[-1])}" for p in files}
        cause = f"the files have no time in common: {listing([f'{name} {span}' for name, span in spans.items()][:6])}"
        raise InputError.at(Place(files[-1].file), cause, OFFSET_REMEDY.format(list(spans)[-1], "-8h"))
    return min(motion.values(), key=lambda one: (round(np.log2(one.step) * 4), -len(one.time))).time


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
