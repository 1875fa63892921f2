"""The radii of a test's results.

Its noise is correlated in time and between the channels, and the wake is far from linear in it. So the radii come
from the jackknife: the evaluation is repeated without each period in turn.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.analysis.monitoring.readings import Calibration
from trialeval.core.uncertain import Source, Uncertain
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.physics.wind import LOADS

from .estimate import Choices, SampleSeries, estimate
from .samples import Samples
from .signal import Signal
from .speed import MeasuredCurrent, measured_current

_NUDGE = 1e-4


class SampleSubset(NamedTuple):
    """All of the samples, or all but a period, with their speed through water."""

    signal: Signal
    series: SampleSeries
    current: MeasuredCurrent


class Repeats:
    def __init__(self, test: QuasiSteadyTest, samples: Samples, reference: Calibration | Uncertain) -> None:
        """`reference` is the stated current, or the calibration that measures it."""
        self.test = test
        groups = samples.groups
        self.whole, *self.parts = [
            _part(test, samples, groups != group, reference) for group in range(-1, groups[-1] + 1)
        ]
        self.source = Source(hash((samples.time.tobytes(), self.whole.series.power.tobytes())), len(self.parts) - 1)

    @property
    def current(self) -> Uncertain:
        whole = self.whole.current
        others = [part.current.series.mean() for part in self.parts]
        value = float(whole.series.mean())
        return whole.error + (value if whole.advance_ratio is None else self._spread(value, others))

    def jackknife(self, choices: Choices) -> dict[str, Uncertain]:
        whole, *others = [estimate(self.test, p.signal, p.series, choices).values for p in (self.whole, *self.parts)]
        return {
            name: self._spread(float(value), [other.get(name, np.nan) for other in others])
            for name, value in whole.items()
            if np.isfinite(value)
        }

    def with_radii(self, choices: Choices, held: Mapping[str, Uncertain]) -> dict[str, Uncertain]:
        """The jackknife's values, with the errors of the current and of the held choices added."""
        values = self.jackknife(choices)
        signal, series, current = self.whole
        step = _NUDGE * choices.speed
        nudges = [(current.error, series._replace(speed=series.speed - step), choices, step)]
        for name, number in held.items():
            step = _NUDGE * max(number.value, 1.0)
            nudges.append((number, series, choices._replace(**{name: number.value + step}), step))
        for error, other_series, other_choices, change in nudges:
            if error.errors:
                other = estimate(self.test, signal, other_series, other_choices).values
                slopes = {name: (other.get(name, np.nan) - value.value) / change for name, value in values.items()}
                values = {name: value + error.through(0.0, slopes[name]) for name, value in values.items()}
        return values

    def _spread(self, value: float, others: list[float]) -> Uncertain:
        return Uncertain(value, {self.source: (np.array(others) - np.mean(others)) * np.sqrt(1 - 1 / len(others))})


def _part(
    test: QuasiSteadyTest, samples: Samples, rows: np.ndarray, reference: Calibration | Uncertain
) -> SampleSubset:
    signal = samples.signal(rows)
    time = samples.time[rows]
    channels = {name: values[rows] for name, values in samples.channels.items()}
    if isinstance(reference, Calibration):
        current = measured_current(reference, test.scale.water_density, signal, time, channels)
    else:
        current = MeasuredCurrent(np.full(len(time), reference.value), reference - reference.value, None)
    speed = channels["speed_over_ground"] - current.series
    load = np.zeros_like(speed)
    if test.record.has_wind:
        load = LOADS[test.wind_convention].beyond_still_air(channels["wind_ahead"], channels["wind_across"], speed)
    series = SampleSeries(channels["shaft_speed"], channels["shaft_power"], speed, load, channels.get("thrust"))
    return SampleSubset(signal, series, current)
