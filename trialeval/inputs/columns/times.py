"""A column of times as seconds on one clock. It asks only where the readings give different intervals."""

import datetime
import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import warning
from trialeval.core.units import DAY, HOUR
from trialeval.model.quantities import TIME
from trialeval.model.rules import RULES
from trialeval.parsing.numbers import CellError, read_quantity
from trialeval.parsing.reader import key_remedy, quoted
from trialeval.parsing.stamps import DATE_ORDERS, Days, Stamp, read_date, read_stamp
from trialeval.parsing.unit_names import CLOCK_UNITS, plain_text, unit_key

from .columns import Columns

SERIAL_ORIGIN = datetime.date(1899, 12, 30).toordinal()
SERIAL_DAYS = (20_000, 80_000)  # Excel's numbers for the years 1954 to 2119
_BARE = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?\s*(s|sec|min|h|hrs?|hours?|d|days?)?")
_MINUTES_AND_SECONDS = re.compile(r"""^(\d{1,2}) ?(?:['′分분]|m|min) ?(\d\d?(?:\.\d+)?) ?(?:"|''|′′|[秒초]|s|sec)?$""")
ADD_DATES = "Add the date to each time, or a date column."
TWELVE_HOUR_CLOCK = (
    "the times are ambiguous: they look like a 12-hour clock",
    "Write them from 00:00 to 23:59, or add AM and PM.",
)


def is_bare(cell: str) -> bool:
    return ":" not in cell and _BARE.fullmatch(plain_text(cell)) is not None


def read_times(columns: Columns, name: str, needed: np.ndarray, order: Sequence[int]) -> tuple[np.ndarray, Clock]:
    """`order` is the rows by run number: the order in which the runs were presumably made."""
    column = columns.by_name[name]
    filled = [cell for cell in column.cells if cell]
    bare = sum(map(is_bare, filled)) * 2 > len(filled)
    stamps: dict[int, Stamp] = {}
    style = _style_of_numbers(columns, name) if bare else None
    if bare and style is None:
        hours = columns.values(name, needed)
        if "date" not in columns:
            return hours, Clock()
        stamps = {row: Stamp(None, hours[row]) for row in order if math.isfinite(hours[row])}
    else:
        columns.units[name] = (style if bare else "clock", "cells")
        for row in order:
            try:
                cell = column.cells[row]
                stamps[row] = _from_number(cell, style) if bare and is_bare(cell) else read_stamp(cell)
                if stamps[row].seconds is None:
                    del stamps[row]
                    raise CellError(f"{quoted(cell)} has no time of day", "Add it, as in 2013-06-05 13:44.")
            except CellError as error:
                if needed[row]:
                    columns.refuse_cell(name, row, error.cause, error.remedy)
    if "date" in columns:
        _add_date_column(columns, stamps, order, needed)
    times = np.full(len(column.cells), np.nan)
    if not stamps:
        return times, Clock(True)
    rows = list(stamps)
    times[rows], clock = seconds_of_stamps(list(stamps.values()), columns, column.place)
    return times, clock


def seconds_of_stamps(stamps: list[Stamp], columns: Columns, place: Place) -> tuple[list[float], Clock]:
    seconds = [stamp.seconds or 0.0 for stamp in stamps]
    zone = stamps[0].zone
    if any((stamp.zone is None) != (zone is None) for stamp in stamps):
        raise mixed_zones(place)
    if zone is not None:
        seconds = [time + zone - (stamp.zone or 0.0) for time, stamp in zip(seconds, stamps)]
    if not any(stamp.days for stamp in stamps):
        twelve_hour = any(stamp.twelve_hour for stamp in stamps)
        return _without_dates(seconds, twelve_hour, columns, place), Clock(True, (), zone)
    if not stamps[0].days:
        raise InputError.at(place, "the first time has no date, and others have one", ADD_DATES)
    offsets, days = day_offsets([stamp.days for stamp in stamps], columns, place)
    times: list[float] = []
    for time, offset in zip(seconds, offsets):
        # A date that is written once holds until the clock passes midnight.
        times.append(times[-1] + (time - times[-1]) % DAY if offset is None else time + offset * DAY)
    for (before, after), offset in zip(pairwise(times), offsets[1:]):
        if offset is not None and before // DAY == after // DAY and before - after > 16 * HOUR:
            cause = "the clock passes midnight, and the date stays the same"
            raise InputError.at(place, cause, "Give the runs after midnight their own date.")
    return times, Clock(True, days, zone)


def mixed_zones(place: Place) -> InputError:
    return InputError.at(place, "some times have a zone and some have none", "Give it on all of them, or on none.")


def day_offsets(
    dates: Sequence[Days | None], columns: Columns, place: Place
) -> tuple[list[int | None], tuple[int, ...]]:
    """Each date in days after the earliest, and what that earliest day may be."""
    readings = {}
    for index, order in enumerate(DATE_ORDERS):
        days = [date[index] if date else None for date in dates]
        if columns.options.date_order in (None, order) and all(day or not date for day, date in zip(days, dates)):
            first = min(filter(None, days))
            readings[order] = [day and day - first for day in days], first
    remedy = key_remedy(
        "Write the dates as 2013-06-05, or state", "date_order", "day_first", ", `month_first` or `year_first`."
    )
    if not readings:
        raise InputError.at(place, "the dates fit no one order of day and month", remedy)
    # Taking the day for the year puts a year between two days.
    within_a_year = {order: one for order, one in readings.items() if max(filter(None, [1, *one[0]])) < 360}
    (order, (offsets, first)), *others = (within_a_year or readings).items()
    if any(other != offsets for _, (other, _) in others):
        raise InputError.at(place, "the dates are ambiguous: their possible orders give different intervals", remedy)
    firsts = [first for _, first in readings.values()]
    if len(firsts) > 1 and "year_first" in readings and firsts[-1] not in firsts[:-1]:
        message = f"The dates were read {order.replace('_', ' ')}, from {datetime.date.fromordinal(first)} on."
        columns.reader.note("reading", message, remedy)
    return offsets, tuple(dict.fromkeys([first, *(day for name, (_, day) in others if name != "year_first")]))


def read_instant(text: str, clock: Clock, near: float, bare_unit: str = "h") -> float:
    """A time that stands alone, on a table's clock. Without a date, it is the one nearest to `near`."""
    if is_bare(text):
        if clock.is_time_of_day and re.fullmatch(r"\d\d?[.,][0-5]\d|\d{3,4}", text):
            raise CellError(f"{quoted(text)} may be hours or a clock time", "Write it as 13:44, or as 13.73 h.")
        time = read_quantity(text, TIME._replace(default_unit=bare_unit))
        return time + DAY * round((near - time) / DAY) if clock.is_time_of_day and 0 <= time < DAY else time
    stamp = read_stamp(text)
    if stamp.seconds is None:
        raise CellError(f"{quoted(text)} has no time of day", "Add it, as in 2013-06-05 13:44.")
    time = stamp.seconds
    if stamp.zone is not None:
        if clock.zone is None:
            raise CellError(f"{quoted(text)} has a zone, and the table's times have none", "Use the table's clock.")
        time += clock.zone - stamp.zone
    if stamp.days is None:
        return time + DAY * round((near - time) / DAY)
    if not clock.days:
        raise CellError(f"{quoted(text)} has a date, and the runs have none", "Give the trial's `date` too.")
    times = [time + (day - first) * DAY for day in stamp.days if day for first in clock.days]
    return min(times, key=lambda time: abs(time - near))


def read_durations(columns: Columns, needed: np.ndarray) -> np.ndarray:
    """Seconds, or `mm:ss`, or `h:mm:ss`."""
    column = columns.by_name["duration"]
    unit = unit_key(columns.unit("duration") or "")
    column.cells[:] = [
        _MINUTES_AND_SECONDS.sub(lambda f: f"{f[1]}:{float(f[2]):04.1f}", plain_text(c)) for c in column.cells
    ]
    if not any(":" in cell for cell in column.cells):
        return columns.values("duration", needed)
    columns.units["duration"] = ("clock", "cells")
    # No run lasts under a minute or for hours, so 00:10 and 10:00 both mean ten minutes.
    in_hours = unit in ("hh:mm", "h:mm") or all(re.match("0+:|$", cell) for cell in column.cells)
    if any(column.cells) and all(re.fullmatch(r"(0?[2-9]|[1-5]\d):[0-5]\d:00(\.0+)?|", cell) for cell in column.cells):
        column.cells[:] = [cell and f"0:{cell.rpartition(':')[0]}" for cell in column.cells]
        message = "The durations are stored as hours and minutes, as Excel does with 4:31. They were read as mm:ss."
        columns.reader.note("reading", message, "None is needed, if no run lasted for hours.")
        in_hours = False
    durations = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells):
        if found := re.fullmatch(r"(?:(\d{1,2}):)?(\d{1,2}):([0-5]\d(?:\.\d+)?)", cell, re.ASCII):
            seconds = int(found[1] or 0) * HOUR + int(found[2]) * 60 + float(found[3])
            durations[row] = seconds * 60 if in_hours and not found[1] else seconds
        if needed[row] and not 0 < durations[row] < 3 * HOUR:
            cause = f"{quoted(cell)} is not the duration of a run"
            columns.refuse_cell("duration", row, cause, "Write it as mm:ss, or all of them in seconds.")
    return durations


def _style_of_numbers(columns: Columns, name: str) -> str | None:
    """Whether bare numbers are Excel's serial days or a clock without its colon; None if they are what they seem."""
    column = columns.by_name[name]
    unit = unit_key(columns.unit(name) or "")
    stated = columns.units[name][1] != "default"
    cells = [plain_text(cell).replace(",", ".") for cell in column.cells if is_bare(cell)]
    if any(cell[-1].isalpha() for cell in cells):
        return None
    numbers = sorted(map(float, cells))
    span = numbers[-1] - numbers[0]
    is_dated = SERIAL_DAYS[0] < numbers[0] <= numbers[-1] < SERIAL_DAYS[1]
    four_digits = all(re.fullmatch(r"(0?\d?|1\d|2[0-3])[0-5]\d", cell) for cell in cells)
    if unit in CLOCK_UNITS.split():
        return "serial days" if is_dated or numbers[-1] < 2 else "hhmm" if four_digits else "hh.mm"
    if stated:
        return "serial days" if unit in ("d", "day", "days") and is_dated else None
    step = float(np.median(np.diff(numbers))) if len(numbers) > 1 else math.inf
    style = None
    if (is_dated and span < 10 and step < 0.125) or (numbers[0] >= 0 and numbers[-1] < 2 and span < 1 and step < 0.125):
        if step >= 0.05 and not is_dated:
            remedy = "State the unit in the header: `time [h]`, or `time [d]` for Excel's fractions of a day."
            raise InputError.at(column.place, "the times are ambiguous: they may be hours or days", remedy)
        style = "serial days"
    elif four_digits and numbers[-1] > 100:
        style = "hhmm"
    elif all(re.fullmatch(r"\d\d?(\.[0-5]\d?)?", cell) for cell in cells):
        _question_clock_with_point(columns, column.place, [round(number * 100) % 100 for number in numbers])
    if style:
        message = f"The times were read as {'clock times, hhmm' if style == 'hhmm' else 'serial days, as in Excel'}."
        columns.reader.note("reading", message, "If they are hours, head the column `time [h]`.")
    return style


def _question_clock_with_point(columns: Columns, place: Place, fractions: list[int]) -> None:
    """Decimal hours pass .59 on two runs in five. Quarters of an hour prove nothing."""
    remedy = "State which: `units: {time: hh.mm}` or `units: {time: h}`."
    telling = sum(fraction % 25 != 0 for fraction in fractions)
    if telling >= 8 and RULES[columns.reader.format].readings.asks_about_clock_times:
        raise InputError.at(place, "the times look like hours and minutes, hh.mm, and not like decimal hours", remedy)
    if telling >= 3 or any(fraction % 5 for fraction in fractions):
        message = "The times were read as decimal hours, yet they look like hours and minutes, hh.mm."
        columns.reader.notes.append(warning("reading", message, remedy))


def _from_number(cell: str, style: str | None) -> Stamp:
    text = plain_text(cell).replace(",", ".")
    if style == "hhmm":
        return read_stamp(f"{text[:-2] or 0}:{text[-2:]}")
    if style == "hh.mm":
        hours, _, minutes = text.partition(".")
        return read_stamp(f"{hours}:{minutes:0<2}")
    day, fraction = divmod(float(text), 1)
    if day < SERIAL_DAYS[0]:
        return Stamp(None, round(float(text) * DAY, 1))
    return Stamp((SERIAL_ORIGIN + int(day),) * 3, round(fraction * DAY, 1))


def date_in(cell: str) -> Days | None:
    if re.fullmatch(r"\d{5}([.,]0*)?", cell, re.ASCII) and SERIAL_DAYS[0] < int(cell[:5]) < SERIAL_DAYS[1]:
        return (SERIAL_ORIGIN + int(cell[:5]),) * 3
    return read_date(re.sub(r"[ T]\d\d?:\d\d.*", "", plain_text(cell)))


def _add_date_column(columns: Columns, stamps: dict[int, Stamp], order: Sequence[int], needed: np.ndarray) -> None:
    column = columns.by_name["date"]
    columns.units["date"] = ("date", "cells")
    counts_days = all(re.fullmatch(r"\d?\d?", cell, re.ASCII) for cell in column.cells)
    for row in order:
        if row in stamps and column.cells[row] and not stamps[row].days:
            if counts_days:
                stamps[row] = stamps[row]._replace(seconds=(stamps[row].seconds or 0) + int(column.cells[row]) * DAY)
            elif days := date_in(column.cells[row]):
                stamps[row] = stamps[row]._replace(days=days)
            elif needed[row]:
                cause = f"date: {quoted(column.cells[row])} is not a date"
                columns.reader.problem(column.locate(row), cause, "Write it as 2013-06-05.")


def _without_dates(seconds: list[float], twelve_hour: bool, columns: Columns, place: Place) -> list[float]:
    """Tell a clock that passes midnight from runs that are listed out of order."""
    steps = [(after - before) % DAY for before, after in pairwise(seconds)]
    if max(seconds) > DAY:  # hours counted on past 24
        return seconds
    backs = [index for index, (before, after) in enumerate(pairwise(seconds)) if after < before]
    on_dial = not twelve_hour and all(HOUR <= time < 13 * HOUR for time in seconds)
    if on_dial and backs and all(step % (DAY / 2) < 4 * HOUR for step in steps):
        raise InputError.at(place, *TWELVE_HOUR_CLOCK)
    if all(step <= DAY / 2 for step in steps) and (len(backs) < 2 or max(steps) < 6 * HOUR):
        return np.cumsum([seconds[0], *steps]).tolist()
    # The trial is taken to start after the longest time without a run.
    ordered = sorted(seconds)
    gap, start = max((after - before, after) for before, after in pairwise([ordered[-1] - DAY, *ordered]))
    if not backs and start == ordered[0]:
        return seconds
    two_days = len(backs) == 1 and 1 <= backs[0] < len(steps) - 1 and steps[backs[0]] < 21 * HOUR
    if gap < DAY / 2 or two_days or not backs:
        cause = "the times are ambiguous: the runs may be out of order, or on different days"
        raise InputError.at(place, cause, ADD_DATES)
    columns.reader.note("reading", "The runs are not in time order, and were taken to be within one day.", ADD_DATES)
    return [start + (time - start) % DAY for time in seconds]
