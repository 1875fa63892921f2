"""The clock of a table: what its times, in seconds, are counted from."""

import datetime
import math
from typing import NamedTuple

from .units import DAY, HOUR


class Clock(NamedTuple):
    is_time_of_day: bool = False  # else the times are bare numbers, from any origin
    days: tuple[int, ...] = ()  # the ordinal of day 0; two where day and month may be exchanged
    zone: float | None = None  # seconds east of UTC

    def label(self, time: float, seconds: bool = False) -> str | None:
        """A time for people: `13:44`, `00:13+1` on the next day, or hours."""
        if not math.isfinite(time):
            return None
        if not self.is_time_of_day:
            return f"{time / HOUR:.{4 if seconds else 2}f} h"
        day, rest = divmod(round(time if seconds else time + 30), int(DAY))
        text = f"{rest // 3600:02}:{rest // 60 % 60:02}" + (f":{rest % 60:02}" if seconds else "")
        return f"{text}{day:+}" if day else text

    def stamp(self, time: float) -> str:
        """A time that reads back as the same instant."""
        if len(self.days) == 1:
            zone = None if self.zone is None else datetime.timezone(datetime.timedelta(seconds=self.zone))
            midnight = datetime.datetime.fromordinal(self.days[0]).replace(tzinfo=zone)
            return (midnight + datetime.timedelta(seconds=round(time))).isoformat(sep=" ")
        whole = round(time)
        return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}" if whole >= 0 else f"{time / HOUR:.5f}"

    def shift_to(self, other: "Clock") -> float | None:
        """What to add to a time on this clock to get it on the other; None where the dates leave that open."""
        zones = 0.0 if self.zone is None or other.zone is None else other.zone - self.zone
        if self.days == other.days:
            return zones
        if len(self.days) == len(other.days) == 1:
            return (self.days[0] - other.days[0]) * DAY + zones
        return None
