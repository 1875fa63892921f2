"""A logger's record as the evaluation sees it: in time order, in SI units, with NaN where a value is missing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.units import DAY

from .approaches import Trace

GAP = 5  # usual steps; a longer one is counted as a gap
_BURST = 12  # samples


class Flaws(NamedTuple):
    """What was left out of a file, or put right, to make a record of it."""

    broken_rows: int = 0
    rows_without_time: int = 0
    repeated_stamps: int = 0
    rows_out_of_order: int = 0
    empty_cells: int = 0
    unreadable_cells: int = 0
    bad_checksums: int = 0
    void_fixes: int = 0  # and other sentences that their instrument marks as not valid


class Fault(NamedTuple):
    """A stretch in which an instrument cannot be believed."""

    channel: str  # of the record
    words: str  # such as "the anemometer reads zero"
    start: float
    end: float
    is_left_out: bool = True  # else the two shafts differ, and the values are in the record
    is_gross: bool = False  # they differ so much that the ship's power is not known


@dataclass(frozen=True, eq=False)
class Record:
    time: np.ndarray  # rising, in seconds on the clock
    clock: Clock
    channels: Mapping[str, np.ndarray]  # the relative wind as wind_ahead and wind_across
    flaws: Flaws
    is_twin: bool = False
    outside: int = 0  # rows that were joined with others, or lie outside the stretch that was asked for
    faults: tuple[Fault, ...] = ()
    absent_side: str | None = None  # the shaft whose columns hold nothing
    time_words: str = ""  # a sentence that says where its times came from

    @property
    def rows(self) -> int:
        """In the file."""
        return len(self.time) + self.outside + self.rows_left_out

    @property
    def rows_left_out(self) -> int:
        return self.flaws.broken_rows + self.flaws.rows_without_time + self.flaws.repeated_stamps

    @cached_property
    def step(self) -> float:
        return usual_step(self.time)

    @cached_property
    def gaps(self) -> int:
        return int((np.diff(self.time) > GAP * self.step).sum())

    @property
    def is_of_many_days(self) -> bool:
        return bool(self.clock.is_time_of_day and self.time[-1] - self.time[0] > DAY)

    def moment(self, time: float) -> str:
        """A time, for people. In a record of more than a day, it has its date."""
        return self.clock.dated(time) if self.is_of_many_days else self.clock.moment(time)

    @property
    def has_wind(self) -> bool:
        return "wind_ahead" in self.channels

    def bridged(self, name: str, shortest: float = 0.0, over_faults: bool = False) -> np.ndarray:
        """A channel with a value at every time between those of its own, if its own are further apart than this."""
        values = self.channels[name]
        if (known := np.isfinite(values)).all() or known.sum() < 2:
            return values
        own = float(np.median(np.diff(self.time[known])))
        wanted = np.zeros(len(values), dtype=bool)
        if own > max(shortest, 1.5 * self.step):
            wanted = is_bridged(self.time[known], self.time, 2.5 * own)
        for fault in self.faults if over_faults else ():
            wanted[slice(*self.rows_of(fault))] |= fault.channel == name
        return np.where(wanted & ~known, interpolated(self.time[known], values[known], self.time, name), values)

    def filled(self) -> "Record":
        """With a value of every channel in every row, where a slower instrument had none."""
        return replace(self, channels={name: self.bridged(name) for name in self.channels})

    def rows_of(self, fault: Fault) -> tuple[int, int]:
        return int(self.time.searchsorted(fault.start)), int(self.time.searchsorted(fault.end, "right"))


def usual_step(time: np.ndarray) -> float:
    """The median step. Where samples come in bursts, it is that over several of them."""
    step = float(np.median(np.diff(time)))
    if len(time) < 4 * _BURST:
        return step
    over_bursts = float(np.median(np.diff(time[::_BURST]))) / _BURST
    return over_bursts if over_bursts > 1.5 * step else step


def is_angle(name: str) -> bool:
    return name.endswith(("heading", "angle", "direction", "course_over_ground"))


def interpolated(time: np.ndarray, values: np.ndarray, at: np.ndarray, name: str) -> np.ndarray:
    return np.interp(at, time, np.unwrap(values)) % (2 * np.pi) if is_angle(name) else np.interp(at, time, values)


def is_bridged(time: np.ndarray, at: np.ndarray, longest: float) -> np.ndarray:
    """Whether each of `at` is one of the times, or lies between two that are no further apart than this."""
    edges = np.concatenate([[-np.inf], time, [np.inf]])
    return edges[edges.searchsorted(at)] - edges[edges.searchsorted(at, "right") - 1] <= longest


class Windows(NamedTuple):
    """Stretches of a record that do not overlap: the first row of each, and the row after its last."""

    starts: np.ndarray
    ends: np.ndarray

    @classmethod
    def of(cls, pairs: list[tuple[int, int]]) -> "Windows":
        return cls(*np.array(pairs, dtype=int).reshape(-1, 2).T)

    @classmethod
    def every(cls, length: float, time: np.ndarray) -> "Windows":
        """Windows of this length in time, at round times. Those without a sample are left out."""
        starts = np.flatnonzero(np.diff(np.floor(time / length + 1e-9), prepend=-np.inf))
        return cls(starts, np.append(starts[1:], len(time)))

    @property
    def lengths(self) -> np.ndarray:
        return self.ends - self.starts

    def pairs(self) -> list[tuple[int, int]]:
        return list(zip(self.starts.tolist(), self.ends.tolist()))


def turned(angle: np.ndarray) -> np.ndarray:
    """An angle between −π and π."""
    return angle - 2 * np.pi * np.rint(angle / (2 * np.pi))


class RunsOfLog(NamedTuple):
    """Where a trial's runs lie in its record."""

    record: Record
    windows: Windows
    unsettled: Windows
    set_aside: Mapping[int, str]  # the reasons, by the runs' numbers
    traces: Mapping[int, Trace] = {}  # of the approaches, likewise
