"""The clock of a table: what its times, in seconds, are counted from."""

import datetime
import math
from typing import NamedTuple

import numpy as np

from .units import DAY, HOUR


class Clock(NamedTuple):
    is_time_of_day: bool = False  # else the times are bare numbers, from any origin
    days: tuple[int, ...] = ()  # the ordinal of day 0; two where day and month may be exchanged
    zone: float | None = None  # seconds east of UTC

    def label(self, time: float) -> str | None:
        """The time of a run, for people: `13:44`, `00:13+1` on the next day, or hours."""
        if not math.isfinite(time):
            return None
        return _time_of_day(round(time + 30), 5) if self.is_time_of_day else f"{time / HOUR:.2f} h"

    def moment(self, time: float) -> str:
        """The time of a sample, for people: `13:44:10`, with its date after the first day, or seconds."""
        if not self.is_time_of_day:
            return f"{round(time, 3):.10g} s"
        if self.days and time >= DAY:
            return self.dated(time)
        return _time_of_day(round(time), 8)

    def dated(self, time: float) -> str:
        """`2026-05-12 13:44:10`, or `day 3 13:44:10` where the date is not known."""
        day, rest = divmod(round(time), int(DAY))
        date = datetime.date.fromordinal(self.days[0] + day).isoformat() if self.days else f"day {day + 1}"
        return f"{date} {_time_of_day(rest, 8)}"

    def stamp(self, time: float) -> str:
        """A time that reads back as the same instant."""
        if len(self.days) == 1:
            zone = None if self.zone is None else datetime.timezone(datetime.timedelta(seconds=self.zone))
            midnight = datetime.datetime.fromordinal(self.days[0]).replace(tzinfo=zone)
            return (midnight + datetime.timedelta(seconds=round(time))).isoformat(sep=" ")
        whole = round(time)
        return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}" if whole >= 0 else f"{time / HOUR:.5f}"

    def stamps(self, times: np.ndarray) -> np.ndarray:
        """The stamps of many times, as bytes. Each minute is written once, and the seconds are put in."""
        whole = np.rint(times).astype(np.int64)
        if whole.min() < 0:
            return np.array([self.stamp(time) for time in times.tolist()], dtype=bytes)
        minutes, rows = np.unique(whole // 60, return_inverse=True)
        texts = np.array([self.stamp(minute * 60) for minute in minutes.tolist()], dtype=bytes)
        ones = np.char.find(texts, b":")[rows] + 5
        texts = texts[rows]
        characters = texts.view(np.uint8).reshape(len(texts), -1)
        every = np.arange(len(texts))
        characters[every, ones - 1] = ord("0") + whole % 60 // 10
        characters[every, ones] = ord("0") + whole % 10
        return texts

    def shift_to(self, other: "Clock") -> float | None:
        """What to add to a time on this clock to get it on the other; None where the dates leave that open."""
        zones = 0.0 if self.zone is None or other.zone is None else other.zone - self.zone
        if self.days == other.days:
            return zones
        if len(self.days) == len(other.days) == 1:
            return (self.days[0] - other.days[0]) * DAY + zones
        return None


def _time_of_day(seconds: int, length: int) -> str:
    day, rest = divmod(seconds, int(DAY))
    text = f"{rest // 3600:02}:{rest // 60 % 60:02}:{rest % 60:02}"[:length]
    return f"{text}{day:+}" if day else text


def duration_words(seconds: float) -> str:
    """In the largest unit that leaves a round number, or else a readable one."""
    units = ((DAY, "days"), (HOUR, "h"), (60, "min"))
    for size, name in units:
        if seconds > size * (1.5 if size == DAY else 0.999) and (round(seconds, 1) % size == 0 or seconds >= 3 * size):
            return f"{seconds / size:.4g} {name}" if seconds % size == 0 else f"{seconds / size:.3g} {name}"
    return f"{seconds:.3g} s"
