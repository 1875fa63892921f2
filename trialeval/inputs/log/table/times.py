"""A log's times on one clock, and the order of its rows."""

import datetime
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError
from trialeval.core.findings import warning
from trialeval.core.units import DAY, HOUR, Kind
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.times import (
    ADD_DATES,
    SERIAL_DAYS,
    SERIAL_ORIGIN,
    TWELVE_HOUR_CLOCK,
    day_offsets,
    is_bare,
)
from trialeval.parsing.naming import Header
from trialeval.parsing.stamps import read_date
from trialeval.parsing.unit_names import CLOCK_UNITS, unit_key, unit_size

from .cells import Numeric
from .stamps import StampReader

JITTER = 600.0  # s; a stamp that is earlier by less than this is merely out of order
LONGEST_STEP_IN_HOURS = 0.02  # a bare time that steps by more is counted in seconds
_ELAPSED = Kind("time", "s", -1e19, 1e19)
_UNIX_ORIGIN = datetime.date(1970, 1, 1).toordinal()
_UNIX_SECONDS = (6e8, 4e9)  # the years 1989 to 2096


class Times(NamedTuple):
    seconds: np.ndarray  # NaN for a row without a time
    clock: Clock
    bare_unit: str = "h"  # of a number that stands for a time in this log


def take_days_for_times(columns: Columns) -> None:
    """A record with one row a day may have the day's number, and no time."""
    cells = [cell for cell in columns.by_name["date"].cells if cell] if "date" in columns else []
    if "time" not in columns and cells and all(cell.isdecimal() and len(cell) < 6 for cell in cells):
        columns.by_name["time"] = column = columns.by_name.pop("date")
        column.header = Header("time", unit="d")


def numeric_time(columns: Columns) -> Numeric | None:
    """How to read a time column of bare numbers; None for one of stamps."""
    cells = [cell for cell in columns.by_name["time"].cells[:500] if cell] if "time" in columns else []
    if sum(map(is_bare, cells)) * 2 <= len(cells):
        return None
    unit = _stated_unit(columns)
    if unit is not None:
        columns.has_usable_unit("time")
    return Numeric(_ELAPSED, unit or "s", "," if any("," in cell for cell in cells) else ".")


def from_numbers(columns: Columns, seconds: np.ndarray) -> Times:
    """The times of a column of numbers. Where it has no unit, `seconds` holds the numbers as they stand."""
    known = seconds[np.isfinite(seconds)]
    unit = _stated_unit(columns)
    if len(known) < 2:
        return Times(seconds, Clock())
    if unit is None and not next(filter(None, columns.by_name["time"].cells))[-1].isalpha():
        unit, words = _guessed_unit(known)
        columns.units["time"] = (unit, "cells")
        columns.reader.note("reading", f"The log's times were read as {words}.", "If not, state it, as in `time [s]`.")
        if unit == "hhmmss":
            return Times(seconds // 10_000 * HOUR + seconds // 100 % 100 * 60 + seconds % 100, Clock(True))
        if unit == "yyyymmddhhmmss":
            return Times(_from_fourteen_digits(seconds), Clock(True, (_UNIX_ORIGIN,)))
        seconds, known = (values * (unit_size(unit, "time") or 1.0) for values in (seconds, known))
    middle = known[len(known) // 2]
    is_days = unit_size(unit or "s", "time") == DAY
    if is_days:  # Excel's days carry rounding
        is_dated = SERIAL_DAYS[0] < float(middle) / DAY < SERIAL_DAYS[1]
        if not is_dated and np.ptp(known) > 2 * DAY:  # counted from a start of their own
            return Times(seconds.round(3), Clock(), "d")
        return Times(seconds.round(3), Clock(True, (SERIAL_ORIGIN,) if is_dated else ()))
    if _UNIX_SECONDS[0] < middle < _UNIX_SECONDS[1]:
        return Times(seconds.round(6), Clock(True, (_UNIX_ORIGIN,), 0.0))
    return Times(seconds, Clock(), unit or "s")


def with_dates_and_zones(times: Times, days: np.ndarray | None, stamps: StampReader, columns: Columns) -> Times:
    """The times with their dates added, or else with the days by which the clock has passed midnight."""
    seconds = times.seconds
    clock = times.clock
    if days is not None and len(stamps.dates) > 1 and not clock.days:
        offsets, first = day_offsets(list(stamps.dates), columns, stamps.place)
        seconds = seconds + np.array(offsets, dtype=float)[days] * DAY
        clock = clock._replace(is_time_of_day=True, days=first)
    rows = np.flatnonzero(np.isfinite(seconds))
    rows = rows[~_strays(seconds[rows])]
    kept = seconds[rows]
    if len(kept) > 1 and clock.is_time_of_day and not clock.days:
        kept = _past_midnight(kept, stamps)
    if len(kept) and clock.days:  # day 0 is the first day of the log
        passed = int(kept.min() // DAY)
        kept = kept - passed * DAY
        clock = clock._replace(days=tuple(day + passed for day in clock.days))
    seconds = np.full(len(seconds), np.nan)
    seconds[rows] = kept
    return times._replace(seconds=seconds, clock=clock)


def time_order(times: Times, columns: Columns) -> tuple[np.ndarray | slice, int]:
    """The rows to keep, in time order and the first of each stamp; and how many were out of order."""
    rows = np.flatnonzero(np.isfinite(times.seconds))
    seconds = times.seconds[rows]
    steps = np.diff(seconds)
    if len(rows) == len(times.seconds) and (steps > 0).all():
        return slice(None), 0
    backs = int((steps < 0).sum())
    if backs:
        is_dial = np.abs(steps + DAY / 2) < JITTER
        if times.clock.days and (np.abs(seconds[:-1][is_dial] % DAY - 13 * HOUR) < JITTER).any():
            raise InputError.at(columns.by_name["time"].place, *TWELVE_HOUR_CLOCK)
        for row in hour_jumps(steps, float(np.median(steps)), -HOUR):
            message = f"After {times.clock.moment(seconds[row])} the log's time jumps back by exactly an hour."
            remedy = "If the clock was set back, split the log there and give the later part `offset: 1 h`."
            columns.reader.notes.append(warning("clock-jump", message, remedy, figure=(-1, 0, "h")))
        order = np.argsort(seconds, kind="stable")
        _warn_of_overlap(seconds, order, times.clock, columns)
        rows = rows[order]
        steps = np.diff(seconds[order])
    return rows[np.append(True, steps > 0)[: len(rows)]], backs


def hour_jumps(steps: np.ndarray, usual: float, jump: float) -> np.ndarray:
    """The first few rows after which the time steps by `jump` more than usual. A slow log cannot show that."""
    if not 0 < usual < JITTER:
        return np.empty(0, dtype=int)
    return np.flatnonzero(np.abs(steps - usual - jump) < max(usual / 2, 1))[:3]


def _stated_unit(columns: Columns) -> str | None:
    unit = columns.unit("time")
    return None if columns.units["time"][1] == "default" or unit_key(unit or "") in CLOCK_UNITS.split() else unit


def _guessed_unit(numbers: np.ndarray) -> tuple[str, str]:
    steps = np.abs(np.diff(numbers))
    middle = numbers[len(numbers) // 2]
    step = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    if 1.97e13 < middle < 2.2e13:
        return "yyyymmddhhmmss", "stamps, yyyymmddhhmmss"
    for unit, word, size in (("ms", "milli", 1e3), ("us", "micro", 1e6), ("ns", "nano", 1e9)):
        if _UNIX_SECONDS[0] < middle / size < _UNIX_SECONDS[1]:
            return unit, f"{word}seconds since 1970"
    if round(step, 6) >= LONGEST_STEP_IN_HOURS or _UNIX_SECONDS[0] < middle < _UNIX_SECONDS[1]:
        is_clock = numbers.min() >= 0 and numbers.max() < 240_000 and np.ptp(numbers) > 200 and step < 60
        if is_clock and (numbers % 100 < 60).all() and (numbers // 100 % 100 < 60).all():
            return "hhmmss", "clock times, hhmmss"
        return "s", "seconds"
    whole_in_days = step * DAY > 0.9 and abs(step * DAY - round(step * DAY)) < 0.05
    if SERIAL_DAYS[0] < middle < SERIAL_DAYS[1] or (numbers.max() < 2 and whole_in_days and step * HOUR < 0.45):
        return "d", "days, as in Excel"
    return "h", "hours"


def _from_fourteen_digits(numbers: np.ndarray) -> np.ndarray:
    """Seconds since 1970; NaN for a number that is no stamp."""
    dates, clock = np.divmod(np.nan_to_num(numbers), 1e6)
    distinct, rows = np.unique(dates, return_inverse=True)
    days = np.array([(read_date(f"{date:.0f}") or [np.nan])[0] for date in distinct.tolist()], dtype=float)
    hours = clock // 10_000
    minutes = clock // 100 % 100
    seconds = clock % 100
    stamps = (days[rows] - _UNIX_ORIGIN) * DAY + hours * HOUR + minutes * 60 + seconds
    return np.where((hours < 24) & (minutes < 60) & (seconds < 61), stamps, np.nan)


def _strays(seconds: np.ndarray) -> np.ndarray:
    """Single stamps far from both their neighbours, which are close to each other: garbled, and not late."""
    strays = np.zeros(len(seconds), dtype=bool)
    steps = np.diff(seconds)
    far = np.flatnonzero(np.abs(steps[:-1]) > JITTER)
    if len(far) < 0.1 * len(seconds):  # else the rows are shuffled, or far apart anyway
        strays[far + 1] = np.abs(steps[far] + steps[far + 1]) < JITTER
    return strays


def _past_midnight(seconds: np.ndarray, stamps: StampReader) -> np.ndarray:
    steps = np.diff(seconds)
    if np.sign(steps).sum() < 0:  # the newest row is first
        return _past_midnight(seconds[::-1], stamps)[::-1]
    days = (steps < -0.75 * DAY).astype(int) - (steps > DAY - JITTER)
    for row in np.flatnonzero(steps + days * DAY < -JITTER)[:1]:
        if not stamps.is_twelve_hour and abs(steps[row] + DAY / 2) < JITTER:
            raise InputError.at(stamps.place, *TWELVE_HOUR_CLOCK)
        before, after = (Clock(True).moment(time % DAY) for time in seconds[row : row + 2])
        cause = f"the times are ambiguous: they step back from {before} to {after}, which may be on the next day"
        if abs(steps[row] + HOUR) < 120:
            cause = f"the time jumps back by an hour, from {before} to {after}"
            raise InputError.at(stamps.place, cause, "Split the log there, and give the later part `offset: 1 h`.")
        raise InputError.at(stamps.place, cause, ADD_DATES)
    return seconds + np.append(0, days.cumsum()) * DAY


def _warn_of_overlap(seconds: np.ndarray, order: np.ndarray, clock: Clock, columns: Columns) -> None:
    """Sorting mixes two stretches of the file where the clock was set back, or the count began again."""
    steps = np.diff(seconds)
    leaps = np.abs(np.diff(order)) > 30
    if (steps < 0).sum() < 0.1 * len(steps) and leaps.sum() > max(30, 3 * (steps < 0).sum()):
        message = (
            f"The log's times step back to {clock.moment(seconds[steps.argmin() + 1])}, and cover a stretch twice."
        )
        remedy = "If the clock was set back there, split the log or correct its times."
        columns.reader.notes.append(warning("reading", message, remedy))
