"""The time of sentences that the logger has not stamped. It is that of one receiver, so that no other can spoil it."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from trialeval.core.units import DAY, HOUR

SAME_CLOCK = 30.0  # s
_MOST_MISSED = 5  # times from other receivers, before one of them takes over from a silent one
_TIME_FIELDS = {"RMC": 0, "GGA": 0, "GNS": 0, "ZDA": 0, "GLL": 4}
_EPOCH = datetime.date(1970, 1, 1)


class Fix(NamedTuple):
    seconds: float  # of the day
    day: int | None  # since 1970


def fix_in(kind: str, fields: list[str]) -> Fix | None:
    if kind not in _TIME_FIELDS or not fields[_TIME_FIELDS[kind]]:
        return None
    text = fields[_TIME_FIELDS[kind]]
    if not re.fullmatch(r"([01]\d|2[0-3])[0-5]\d[0-6]\d(\.\d*)?", text):
        raise ValueError(text)
    date = {"RMC": fields[8], "ZDA": "".join(fields[1:3]) + fields[3][-2:]}.get(kind)
    return Fix(int(text[:2]) * HOUR + int(text[2:4]) * 60 + float(text[4:]), _day(date) if date else None)


@lru_cache(maxsize=16)
def _day(text: str) -> int:
    return (datetime.datetime.strptime(text, "%d%m%y").date() - _EPOCH).days


class BusClock:
    def __init__(self, leader: str | None, has_dates: bool) -> None:
        self.leader = leader
        self.has_dates = has_dates
        self.text = ""  # the time of whatever comes next
        self._time: float | None = None  # in seconds, since 1970 once a date has been seen
        self._is_dated = False
        self._offsets: dict[str, float] = {}  # of the receivers whose clocks are others
        self._missed = 0

    def hear(self, source: str, fix: Fix, is_valid: bool) -> str:
        """Takes in a receiver's time, and returns the stamp for that sentence's own readings."""
        now = self._time
        time = fix.seconds + DAY * (fix.day or 0)
        if now is not None and (fix.day is None or not self._is_dated):
            time = now + (fix.seconds - now + DAY / 2) % DAY - DAY / 2
        time -= self._offsets.get(source, 0.0)
        is_near = now is not None and abs(time - now) <= 2 * SAME_CLOCK
        if not is_valid and not (is_near and source == self.leader):
            return self.text
        if source != self.leader and self.leader is not None:
            self._missed += 1
            if self._missed <= _MOST_MISSED:
                if now is not None and not is_near and self._missed == 1 and source not in self._offsets:
                    self._offsets[source] = time - now
                return self._stamp(time) if now is not None and abs(time - now) <= SAME_CLOCK else self.text
        if fix.day is not None and not self._is_dated and is_valid:
            time = fix.seconds + DAY * fix.day
            self._is_dated = True
        self.leader = source
        self._missed = 0
        self._time = time
        self.text = self._stamp(time)
        return self.text

    def _stamp(self, time: float) -> str:
        if self.has_dates and not self._is_dated:
            return ""
        moment = (datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time)).isoformat(" ", "milliseconds")
        return f"{moment if self._is_dated else moment[11:]}Z"
