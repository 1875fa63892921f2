"""One cell that holds a date, a clock time, or both."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from trialeval.core.units import HOUR

from .numbers import CellError
from .reader import quoted
from .unit_names import plain_text

DATE_ORDERS = ("day_first", "month_first", "year_first")
Days = tuple[int | None, ...]  # a date's ordinal under each of these orders
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT,_]))(\d{1,3})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))"
    r"\s*(?:([ap])\.?m\.?|h|hrs|uhr|lt)?"
    r"\s*(?:(z|utc|gmt)?\s*(?:([-+])(\d\d?)(?::?(\d\d))?)?)$",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)(?!\d)")
_HALF_DAYS = dict.fromkeys(("오전", "上午", "午前"), "am") | dict.fromkeys(("오후", "下午", "午後"), "pm")
_HALF_DAY = re.compile(rf"\s*({'|'.join(_HALF_DAYS)})\s*(\d[\d:.]*)")
_MONTHS = {
    name: number
    for number, names in enumerate(
        ["jan", "feb", "mar,mär", "apr", "may,mai", "jun", "jul", "aug", "sep", "oct,okt", "nov", "dec,dez"], 1
    )
    for name in names.split(",")
}
_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_REMEDY = "Write it as 13:44, or with its date as 2013-06-05 13:44."


class Stamp(NamedTuple):
    days: Days | None
    seconds: float | None
    zone: float | None = None
    twelve_hour: bool = False


def read_stamp(cell: str) -> Stamp:
    text = plain_text(cell).strip(" '")
    if not text.isascii():
        text = _HALF_DAY.sub(lambda found: f" {found[2]} {_HALF_DAYS[found[1]]}", text).strip()
    text = _COMPACT.sub(r"\1 \2:\3:\4", text)
    clock = _CLOCK.search(text)
    date = text[: clock.start()].rstrip(" T,_") if clock else text
    days = read_date(date) if date else None
    if (date and days is None) or not text:
        raise CellError(f"{quoted(cell)} is not a time" if text else "the cell is empty", _REMEDY)
    if clock is None:
        return Stamp(days, None)
    hours = int(clock[1])
    minutes = int(clock[2] or 0)
    seconds = float((clock[3] or "0").replace(",", "."))
    if minutes > 59 or seconds >= 61 or (clock[4] and hours > 12) or (days and hours > 24):
        raise CellError(f"{quoted(cell)} is not a time of day", _REMEDY)
    if clock[4]:
        hours = hours % 12 + 12 * (clock[4] in "pP")
    zone = 0.0 if clock[5] else None
    if clock[6]:
        zone = (int(clock[7]) * HOUR + int(clock[8] or 0) * 60) * (1 if clock[6] == "+" else -1)
        if abs(zone) > 14 * HOUR:
            raise CellError(f"{quoted(cell)} ends in no time zone", _REMEDY)
    return Stamp(days, hours * HOUR + minutes * 60 + seconds, zone, bool(clock[4]))


@lru_cache(maxsize=256)
def read_date(text: str) -> Days | None:
    """The ordinal under each order of day, month and year; None for no date at all."""
    text = _WEEKDAY.sub("", text.strip())
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[^\W\d_年月日년월일]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(parts) != 3 or ":" in text or max(map(len, parts)) > 9:
        return None
    numbers = [part for part in parts if part.isdecimal()]
    if len(numbers) == 2:
        month = _MONTHS.get(next(part for part in parts if part not in numbers)[:3].lower(), 0)
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        readings = [(year, month, day)] * 3
    elif len(numbers) != 3:
        return None
    elif len(parts[0]) == 4 or re.search("[年년]", text):
        readings = [(parts[0], int(parts[1]), parts[2])] * 3
    else:
        readings = [(parts[2], int(parts[1]), parts[0]), (parts[2], int(parts[0]), parts[1])]
        if "." in text and _ordinal(*readings[0]):  # dates with points have the day first
            readings[1] = readings[0]
        readings.append((parts[0], int(parts[1]), parts[2] if len(parts[2]) == 2 else "0"))
    days = tuple(_ordinal(*reading) for reading in readings)
    return days if any(days) else None


def _ordinal(year: str, month: int, day: str) -> int | None:
    full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        return datetime.date(full, month, int(day)).toordinal() if 1800 < full < 2300 else None
    except ValueError:
        return None
