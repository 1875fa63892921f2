"""One channel at its own times."""

from typing import NamedTuple

import numpy as np

from trialeval.inputs.log.samples import LogSamples
from trialeval.model.record import usual_step


class Series(NamedTuple):
    """One column with its own times, and without its missing values."""

    time: np.ndarray
    values: np.ndarray

    @property
    def step(self) -> float:
        return usual_step(self.time) if len(self.time) > 1 else np.inf


def series_of(part: LogSamples, name: str) -> Series:
    known = np.isfinite(part.values[name])
    return Series(part.time, part.values[name]) if known.all() else Series(part.time[known], part.values[name][known])
