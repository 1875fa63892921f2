"""The samples of a test that can be used, and whether they hold a test signal."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted
from trialeval.core.least_squares import RankDeficientError
from trialeval.model.record import Record
from trialeval.prepare.reduction.means import SPIKE
from trialeval.prepare.reduction.pipeline import LEAST_SPIKES

from .signal import Signal

FEWEST_PERIODS = 3  # the radii come from leaving out one at a time
FEWEST_PER_PERIOD = 8  # samples
LEAST_AMPLITUDE = 0.02  # of the shaft speed
LEAST_REPETITION = 0.5  # of the shaft speed's variance
MOST_GROUPS = 12
_LEAST_SPIKE = 0.05  # of the median; the corners of the signal stand out by less


@dataclass(frozen=True, eq=False)
class Samples:
    time: np.ndarray
    channels: Mapping[str, np.ndarray]
    spikes: int
    period: float

    @cached_property
    def periods(self) -> float:
        """The number of periods that the samples cover, without the gaps."""
        steps = np.diff(self.time)
        return float(np.minimum(steps, self.period / 4).sum() + np.median(steps)) / self.period if len(steps) else 0.0

    @property
    def whole_periods(self) -> int:
        return int(self.periods + 0.05)

    @property
    def groups(self) -> np.ndarray:
        """The group that each sample belongs to. A group is a period, or several."""
        return np.arange(len(self.time)) * min(self.whole_periods, MOST_GROUPS) // len(self.time)

    def signal(self, rows: np.ndarray | slice = slice(None)) -> Signal:
        return Signal(self.time[rows], self.period, self.whole_periods, len(self.time) / self.periods)


class Excitation(NamedTuple):
    amplitude: float  # of a saw-tooth with the same variance, as a share of the mean shaft speed
    repetition: float  # the share of the shaft speed's variance that repeats with the period


def usable_samples(record: Record, period: float) -> Samples:
    """Rows that have every channel, and no spike. The wind is often logged less frequently, and is interpolated."""
    channels = dict(record.channels)
    spikes = 0
    for name, values in record.channels.items():
        rows = np.flatnonzero(np.isfinite(values))
        if name != "heading" and len(rows):
            is_spike = _spikes(values[rows], LEAST_SPIKES.get(name, (0, 0))[0])
            spikes = spikes + int(is_spike.sum())
            rows = rows[~is_spike]
            channels[name] = np.full(len(values), np.nan)
            channels[name][rows] = values[rows]
            if name.startswith("wind"):
                channels[name] = np.interp(record.time, record.time[rows], values[rows])
    kept = np.all([np.isfinite(values) for name, values in channels.items() if name != "heading"], axis=0)
    if not all((channels[name][kept] > 0).all() for name in ("shaft_speed", "speed_over_ground")):
        remedy = "Cut the log to the test, or name that part under log.windows."
        raise EvaluationError("The shaft or the ship stands still in a part of the record", remedy)
    return Samples(record.time[kept], {name: values[kept] for name, values in channels.items()}, spikes, period)


def require_excitation(samples: Samples) -> Excitation:
    period = samples.period
    count = len(samples.time)
    if samples.whole_periods < FEWEST_PERIODS:
        raise EvaluationError(
            f"Too few periods: the record covers {samples.periods:.1f} of {period:g} s, and needs {FEWEST_PERIODS}",
            "Check test_signal.period and the unit of the time, or record for longer.",
        )
    too_coarse = EvaluationError(
        f"Too few samples: {counted(count, 'complete sample')} do not give {FEWEST_PER_PERIOD} in each period "
        f"of {period:g} s",
        "Check test_signal.period and the unit of the time, or log more often.",
    )
    if count < FEWEST_PER_PERIOD * samples.periods - 1 or np.median(np.diff(samples.time)) > period / 4:
        raise too_coarse
    try:
        signal = samples.signal()
    except RankDeficientError:
        raise too_coarse from None
    shaft_speed = samples.channels["shaft_speed"]
    trend = signal.trend(shaft_speed)
    whole, repeating = (
        float(np.std(part - trend) / trend.mean()) for part in (shaft_speed, signal.smoothed(shaft_speed))
    )
    found = Excitation(3**0.5 * repeating, min(1.0, (repeating / (whole or 1)) ** 2))
    if found.repetition < LEAST_REPETITION and 3**0.5 * whole > LEAST_AMPLITUDE:
        raise EvaluationError(
            f"Too little excitation at this period: only {found.repetition * 100:.0f} % of the shaft speed's variation "
            f"repeats every {period:g} s (limit {LEAST_REPETITION * 100:.0f} %). Its strongest period is about "
            f"{_strongest_period(samples.time, shaft_speed - trend):.3g} s",
            "Correct test_signal.period, and cut the log to the test with log.windows.",
        )
    if found.amplitude < LEAST_AMPLITUDE:
        raise EvaluationError(
            f"Too little excitation: the shaft speed follows the signal by ±{found.amplitude * 100:.1f} % "
            f"(limit ±{LEAST_AMPLITUDE * 100:.0f} %)",
            "Repeat the test with a saw-tooth of ±10 % in the ordered shaft speed.",
        )
    return found


def _spikes(values: np.ndarray, least: float) -> np.ndarray:
    """Which values lie far from the median of five neighbours, which follows the signal's ramps and steps."""
    neighbours = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2, mode="reflect"), 5)
    off = np.abs(values - np.median(neighbours, axis=1))
    step = np.median(np.abs(np.diff(values))) if len(values) > 1 else 0.0
    return off > max(SPIKE * step, least, _LEAST_SPIKE * abs(np.median(values)))


def _strongest_period(time: np.ndarray, values: np.ndarray) -> float:
    even, step = np.linspace(time[0], time[-1], len(time), retstep=True)
    length = 16 * len(time)
    spectrum = np.abs(np.fft.rfft(np.interp(even, time, values) * np.hanning(len(time)), length))
    return float(length * step / (16 + spectrum[16:].argmax()))
