"""A logger's record as the evaluation sees it: in time order, in SI units, with NaN where a value is missing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock

GAP = 5  # usual steps; a longer one is counted as a gap


class Flaws(NamedTuple):
    """What was left out of a file, or put right, to make a record of it."""

    broken_rows: int = 0
    rows_without_time: int = 0
    repeated_stamps: int = 0
    rows_out_of_order: int = 0
    empty_cells: int = 0
    unreadable_cells: int = 0


@dataclass(frozen=True, eq=False)
class Record:
    time: np.ndarray  # rising, in seconds on the clock
    clock: Clock
    channels: Mapping[str, np.ndarray]  # the relative wind as wind_ahead and wind_across
    flaws: Flaws
    is_twin: bool = False
    outside: int = 0  # samples outside the stretch that was asked for

    @property
    def rows(self) -> int:
        """In the file."""
        return len(self.time) + self.outside + self.rows_left_out

    @property
    def rows_left_out(self) -> int:
        return self.flaws.broken_rows + self.flaws.rows_without_time + self.flaws.repeated_stamps

    @cached_property
    def step(self) -> float:
        return float(np.median(np.diff(self.time)))

    @cached_property
    def gaps(self) -> int:
        return int((np.diff(self.time) > GAP * self.step).sum())

    @property
    def has_wind(self) -> bool:
        return "wind_ahead" in self.channels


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
