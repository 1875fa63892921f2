"""Millions of time stamps. Minutes and seconds are read as arrays; the rest is read each time that it changes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.inputs.columns.times import date_in, mixed_zones
from trialeval.parsing.numbers import CellError
from trialeval.parsing.stamps import Days, Stamp, read_stamp

_COLON, _ZERO = b":0"
_ROOM = 8  # zeros behind the longest cell, so that no position looked at lies outside


class StampReader:
    """Reads stamps as seconds of the day in the first one's zone, and dates as their places in `dates`."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.dates: dict[Days | None, int] = {None: 0}
        self.first: Stamp | None = None
        self.is_twelve_hour = False

    def read_times(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """NaN for a cell that is no time."""
        text = cells.astype(f"S{cells.itemsize + _ROOM}")
        within_hour = _take_minutes(text.view(np.uint8).reshape(len(text), -1))
        hours, dates = _by_change(text, self._hour).T
        return hours + within_hour, dates.astype(np.int32)

    def read_dates(self, cells: np.ndarray) -> np.ndarray:
        return _by_change(cells, lambda cell: self._place_of(date_in(_decoded(cell)))).astype(np.int32)

    def _place_of(self, days: Days | None) -> int:
        return self.dates.setdefault(days, len(self.dates))

    def _hour(self, cell: bytes) -> tuple[float, int]:
        stamp = _stamp(cell)
        if stamp is None or stamp.seconds is None:
            return np.nan, 0
        self.first = self.first or stamp
        self.is_twelve_hour |= stamp.twelve_hour
        if (stamp.zone is None) != (self.first.zone is None):
            raise mixed_zones(self.place)
        if len(self.dates) > 50_000:
            raise InputError.at(self.place, "the times are spread over centuries", "Check this column.")
        return stamp.seconds + (self.first.zone or 0.0) - (stamp.zone or 0.0), self._place_of(stamp.days)


def _by_change(cells: np.ndarray, read: Callable[[bytes], object]) -> np.ndarray:
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    return np.repeat(np.array([read(cell) for cell in cells[starts].tolist()]), np.diff([*starts, len(cells)]), axis=0)


def _decoded(cell: bytes) -> str:
    try:
        return cell.decode().strip()
    except UnicodeDecodeError:  # as numpy.loadtxt encodes
        return cell.decode("latin-1").strip()


@lru_cache(maxsize=4096)
def _stamp(cell: bytes) -> Stamp | None:
    try:
        return read_stamp(_decoded(cell))
    except CellError:
        return None


def _take_minutes(text: np.ndarray) -> np.ndarray:
    """The seconds in the `:MM:SS.fff` of each row of characters. Its digits are set to zero."""
    total = np.zeros(len(text))
    colons = (text == _COLON).argmax(axis=1)

    def take(rows: np.ndarray, position: int, worth: float) -> None:
        digit = (text[:, position] - _ZERO) * rows
        np.add(total, digit * worth, out=total)
        text[:, position] -= digit

    def is_digit(position: int, below: int = 10) -> np.ndarray:
        return text[:, position] - _ZERO < below  # smaller characters wrap around

    for colon in (np.flatnonzero(np.bincount(colons)[1:]) + 1).tolist():
        rows = colons == colon
        for start, worth in ((colon, 60.0), (colon + 3, 1.0)):
            rows &= (text[:, start] == _COLON) & is_digit(start + 1, 6) & is_digit(start + 2)
            take(rows, start + 1, 10 * worth)
            take(rows, start + 2, worth)
        rows &= (text[:, colon + 6] == ord(".")) | (text[:, colon + 6] == ord(","))
        position = colon + 7
        worth = 0.1
        rows &= is_digit(position)
        while rows.any():
            take(rows, position, worth)
            position += 1
            worth /= 10
            rows &= is_digit(position)
    return total
